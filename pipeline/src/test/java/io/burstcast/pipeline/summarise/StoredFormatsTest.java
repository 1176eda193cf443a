package io.burstcast.pipeline.summarise;

import static io.burstcast.pipeline.SampleStreams.NOW;
import static io.burstcast.pipeline.SampleStreams.START;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.Lookahead;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.merge.Merger;
import io.burstcast.pipeline.summarise.state.StreamState;
import io.burstcast.pipeline.summarise.state.Summariser;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import io.burstcast.pipeline.summarise.wire.BatchReader;
import io.burstcast.pipeline.summarise.wire.BatchWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Every later release must open these version 1 fixtures. They were written after the first arrivals of {@link #traffic}. */
class StoredFormatsTest {
    static final int STORED = 30_000;

    private static final byte NEWER = 50;
    private static final int ALL = 32_000;
    private static final TopicPartition A = new TopicPartition("arrivals", 0);
    private static final TopicPartition B = new TopicPartition("arrivals", 1);
    private static final Settings SETTINGS = SampleStreams.settings("window", "30m", "step", "1s", "target", "p99=1s");

    /** 100 arrivals a second, each taking 4 ms: Poisson for 200 s, and then in clumps of ten. */
    static long[] traffic() {
        long[] times = SampleStreams.poisson(1, 100, ALL);
        for (int i = 20_000; i < ALL; i++) {
            times[i] = times[i - i % 10] + 100_003L * (i % 10);
        }
        return times;
    }

    private static byte[] resource(String name) throws IOException {
        try (InputStream in = StoredFormatsTest.class.getResourceAsStream(name)) {
            return in.readAllBytes();
        }
    }

    private static SortedMap<byte[], byte[]> entries(String prefix) throws IOException {
        Properties all = new Properties();
        all.load(new ByteArrayInputStream(resource("state-v1.properties")));
        SortedMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);
        for (String name : all.stringPropertyNames()) {
            if (name.startsWith(prefix)) {
                entries.put(
                        HexFormat.of().parseHex(name.substring(prefix.length())),
                        HexFormat.of().parseHex(all.getProperty(name)));
            }
        }
        return entries;
    }

    private static byte[] summary() throws IOException {
        return entries("summary").get(new byte[0]);
    }

    private static SortedMap<Long, byte[]> streamParts() throws IOException {
        SortedMap<Long, byte[]> parts = new TreeMap<>();
        entries("stream.").forEach((bytes, value) -> {
            Unpacker key = new Unpacker(bytes);
            assertThat(ArrivalCodec.size(key)).isEqualTo(StreamState.KEY);
            assertThat(ArrivalCodec.text(key)).isEqualTo("web");
            parts.put(key.signed(), value);
        });
        return parts;
    }

    private static StreamState restore(SortedMap<Long, byte[]> parts) {
        return StreamState.restore(
                "web", SETTINGS.stream("web"), SETTINGS.bounds(), (reason, time, by, from, at) -> {}, parts, NOW);
    }

    private static void assertHolds(Reading reading, int arrivals) {
        Summary summary = Snapshot.fromBytes(reading.snapshotBytes()).summary();
        assertThat(reading.total()).isEqualTo(arrivals);
        assertThat(reading.restarted()).isEmpty();
        assertThat(reading.changes().recent()).extracting(Change::direction).containsExactly(Change.Direction.UP);
        assertThat(summary.arrivals()).isEqualTo(arrivals);
        assertThat(summary.start()).isEqualTo(traffic()[0]);
        assertThat(summary.end()).isEqualTo(traffic()[arrivals - 1]);
        assertThat(summary.service().mean()).isCloseTo(0.004, within(1e-12));
    }

    /** Later releases may add fields. */
    private static void assertKeeps(JsonNode now, JsonNode then, String path) {
        if (then.isObject()) {
            then.properties()
                    .forEach(field ->
                            assertKeeps(now.path(field.getKey()), field.getValue(), path + "." + field.getKey()));
        } else if (then.isArray()) {
            assertThat(now.size()).as(path).isEqualTo(then.size());
            for (int i = 0; i < then.size(); i++) {
                assertKeeps(now.path(i), then.get(i), path + "." + i);
            }
        } else {
            assertThat(now).as(path).isEqualTo(then);
        }
    }

    private static void assertKeeps(Record now, byte[] then) throws IOException {
        ObjectMapper json = new ObjectMapper();
        assertKeeps(json.readTree(Json.write(now)), json.readTree(then), "");
    }

    @Test
    void streamState_carriesOn() throws IOException {
        StreamState state = restore(streamParts());
        long[] times = traffic();
        state.expect(NOW);
        for (int i = STORED; i < ALL; i++) {
            state.offer(times[i], 0.004, 1, A, i);
        }
        assertHolds(state.read(NOW, NOW), ALL);
    }

    @Test
    void summary_isRead() throws IOException {
        Reading reading = Reading.fromBytes(summary());
        assertHolds(reading, STORED);
        assertThat(reading.asOf()).isEqualTo(NOW + 500);
        assertThat(reading.silence()).isEqualTo(500);
    }

    private static List<String> deliveredFrom(SortedMap<byte[], byte[]> stored) {
        List<String> delivered = new ArrayList<>();
        Merger merger = new Merger(
                () -> Set.of(A, B),
                1 << 20,
                (stream, stamp) -> (time, service, count, source, offset) ->
                        delivered.add(List.of(stream, time - START, service, count, source, offset)
                                .toString()));
        stored.forEach(merger::restore);
        merger.add(new BatchWriter().finish(A, 40), 9, 2_000);
        merger.add(new BatchWriter().finish(B, 40), 10, 2_000);
        return delivered;
    }

    /** The batch has three arrivals, of which the first had been delivered. */
    @Test
    void heldBatch_deliversItsRest() throws IOException {
        assertThat(deliveredFrom(entries("held.")))
                .containsExactly("[db, 1, 0.25, 1, arrivals-0, 101]", "[web, 2, 0.5, 3, arrivals-0, 102]");
    }

    /** The note is of version 1. Its round has the stamps before 1 in the batches up to number 2, and has delivered three arrivals. */
    @Test
    void openRound_goesOnWhereItStood() {
        SortedMap<byte[], byte[]> stored = new TreeMap<>(Arrays::compareUnsigned);
        for (int sequence = 1; sequence <= 2; sequence++) {
            BatchWriter batch = new BatchWriter();
            BatchWriter.Lane web = batch.open("web");
            web.add(START + sequence, 0.5, 1, 0, 7);
            batch.open("db").add(START + 5 - sequence, 0.5, 1, 0, 8);
            web.add(START + 5 - sequence, 0.5, 1, 0, 9);
            stored.put(
                    HexFormat.of().parseHex("01000000000000000" + sequence + "00"),
                    batch.finish(sequence == 1 ? A : B, 0));
        }
        stored.put(
                HexFormat.of().parseHex("017fffffffffffffff02"), HexFormat.of().parseHex("01010203"));

        assertThat(deliveredFrom(stored))
                .containsExactly(
                        "[web, 4, 0.5, 1, arrivals-0, 9]",
                        "[db, 3, 0.5, 1, arrivals-1, 8]",
                        "[db, 4, 0.5, 1, arrivals-0, 8]");
    }

    @Test
    void report_isShownWhole_andTheNextFitStartsFromIt() throws IOException {
        Board board = new Board();
        board.update("web", resource("report-v1.json"));
        Report report = board.find("web").orElseThrow();
        assertKeeps(report, resource("report-v1.json"));
        Prediction next = Predictor.predict(
                Snapshot.fromBytes(Reading.fromBytes(summary()).snapshotBytes()),
                SETTINGS.stream("web").forecast(),
                report.prediction());
        assertThat(next.model().basis()).isEqualTo(report.prediction().model().basis());
        assertThat(next.queue().utilization()).isCloseTo(0.4, within(0.01));
    }

    /** The fixture is a minute's forecasts of 10 Poisson arrivals a second, with their scores. */
    @Test
    void reportWithAForecast_isShownWhole_andItsScoresCarryOn() throws IOException {
        Report report = Json.read(resource("report-with-forecast.json"), Report.class);
        Snapshot window = SampleStreams.snapshot(SETTINGS, SampleStreams.poisson(1, 10, 6_000));

        ForecastReport next = new Lookahead(List.of(Duration.ofSeconds(60)), report.forecast())
                .update(
                        window,
                        report.prediction(),
                        SampleStreams.settings("service", "exp:50ms").stream("web")
                                .forecast(),
                        null,
                        0);

        assertKeeps(report, resource("report-with-forecast.json"));
        assertThat(next.scores()).isNotEmpty().isEqualTo(report.forecast().scores());
        // M/M/1 at 10 a second and 50 ms has a mean wait of 50 ms.
        assertThat(0.05)
                .isBetween(
                        next.stretches().get(0).low(), next.stretches().get(0).high());
    }

    @Test
    void changeAndRejection_keepTheirFields() throws IOException {
        byte[] change = resource("change-v1.json");
        assertKeeps(new Summariser.Announcement(1, "web", Json.read(change, Change.class)), change);
        byte[] rejection = resource("rejection-v1.json");
        assertKeeps(Json.read(rejection, Rejection.class), rejection);
    }

    @Test
    void newerVersions_areRefused() throws IOException {
        byte[] summary = summary();
        summary[0] = NEWER;
        assertRefused(() -> Reading.fromBytes(summary));
        for (long part : new long[] {-1, 0, 1}) {
            SortedMap<Long, byte[]> parts = streamParts();
            parts.get(part)[0] = NEWER;
            assertRefused(() -> restore(parts));
        }
        Merger merger = new Merger(Set::of, 1 << 20, (stream, stamp) -> (time, service, count, source, offset) -> {});
        entries("held.").forEach((key, value) -> {
            value[0] = NEWER;
            assertRefused(() -> merger.restore(key, value));
        });
        Board board = new Board();
        String report = new String(resource("report-v1.json"), UTF_8);
        board.update("web", report.replace("{\"version\":1,", "{\"version\":2,").getBytes(UTF_8));
        assertThat(board.find("web")).isEmpty();
    }

    private static void assertRefused(Runnable read) {
        assertThatIllegalStateException().isThrownBy(read::run).withMessageContaining("version " + NEWER);
    }

    /** The appendix follows the bytes that version 2 has, so a release that stops reading there takes the request as served. */
    @Test
    void failureInABatch_isAnAppendixOfVersion1() {
        String served = "02086172726976616c73000b0103776562020b1000feffffca9aabe3ec30140c000202020107010306d40fea07";
        BatchReader batch = new BatchReader(HexFormat.of().parseHex(served + "0106000200000000"));
        batch.advance();

        assertThat(batch.completion().fate()).isEqualTo(Completion.Fate.REFUSED);
        assertThat(HexFormat.of()
                        .formatHex(new BatchReader(batch.bytes()).drain().bytes()))
                .isEqualTo(served + "0106000200000000");
    }

    /** Version 2 of both: the batch's second arrival ended after 250 ms, and the state holds it as a leap. */
    @Test
    void completionsInABatchAndInAStreamsState_stillOpen() {
        Completion request = new Completion(START, START + 250_000_000, 0.25, Double.NaN, Double.NaN, 1);
        BatchReader batch = new BatchReader(HexFormat.of()
                .parseHex(
                        "02086172726976616c73000b0103776562020b1000feffffca9aabe3ec30140c000202020107010306d40fea07"));
        assertThat(batch.completion()).isNull();
        batch.advance();
        assertThat(batch.completion()).isEqualTo(request);

        StreamState state = restore(
                new TreeMap<>(
                        Map.of(
                                -1L,
                                HexFormat.of()
                                        .parseHex(
                                                "02000001020000000000ffffffffffffffff7f00000100808080cb9aabe3ec30086172726976616c73000e00ffffffffffffffff7f00010306d40fea07"))));
        state.offer(request.shifted(1_000_000), A, 8);
        state.offer(request.shifted(2_000_000), A, 9);

        Snapshot snapshot = Snapshot.fromBytes(state.read(NOW, NOW).snapshotBytes());
        assertThat(Predictor.predict(snapshot, SETTINGS.stream("web").forecast(), null)
                        .observed()
                        .requests())
                .isEqualTo(3);
    }
}
