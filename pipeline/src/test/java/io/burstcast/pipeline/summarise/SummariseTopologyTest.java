package io.burstcast.pipeline.summarise;

import static io.burstcast.pipeline.SampleStreams.NOW;
import static io.burstcast.pipeline.SampleStreams.SECOND;
import static io.burstcast.pipeline.SampleStreams.START;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.SettingsWatcher;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.summarise.route.ReadPositions;
import io.burstcast.pipeline.summarise.state.Summariser;
import io.burstcast.pipeline.summarise.task.CommitStore;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SummariseTopologyTest {
    @TempDir
    Path directory;

    private final Map<String, Reading> readings = new HashMap<>();
    private final Map<String, Long> written = new HashMap<>();
    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
    private Settings settings;
    private SummariseTopology summarise;
    private TopologyTestDriver driver;
    private long now = NOW;

    private void start(String... pairs) {
        start(SampleStreams.settings(pairs));
    }

    private void start(Settings given) {
        settings = given;
        summarise = new SummariseTopology(settings, 1, Set::of, () -> true, meters, Clock.systemUTC());
        Properties config = new Properties();
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, "burstcast-summarise");
        config.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
        config.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        config.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        driver = new TopologyTestDriver(summarise.topology(), config, Instant.ofEpochMilli(NOW));
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    private void pipe(String topic, TestRecord<byte[], byte[]> record) {
        driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(record);
        written.merge(topic, 1L, Long::sum);
    }

    private static byte[] bytes(String text) {
        return text == null ? null : text.getBytes(UTF_8);
    }

    private void send(String key, String value) {
        pipe("arrivals", new TestRecord<>(bytes(key), bytes(value), Instant.ofEpochMilli(now)));
    }

    private void send(String key, long... times) {
        for (long time : times) {
            send(key, "{\"time\":" + BigDecimal.valueOf(time, 9).toPlainString() + "}");
        }
    }

    /** Lets the wall clock run, with so many records of each topic still unread. */
    private void pass(int seconds, long unread) {
        for (int i = 0; i < seconds; i++) {
            now += 1000;
            written.forEach((topic, count) -> summarise
                    .positions()
                    .update(
                            new TopicPartition(topic, 0),
                            new ReadPositions.Position(
                                    -1, count, new ReadPositions.End(count + unread, count + unread, now))));
            driver.advanceWallClockTime(Duration.ofSeconds(1));
        }
        driver.createOutputTopic("burstcast-summaries", new StringDeserializer(), new ByteArrayDeserializer())
                .readKeyValuesToList()
                .forEach(entry -> readings.compute(
                        entry.key, (name, old) -> entry.value == null ? null : Reading.fromBytes(entry.value)));
    }

    private void settle() {
        pass(15, 0);
    }

    private List<Rejection> rejected() {
        return driver
                .createOutputTopic("burstcast-rejected", new StringDeserializer(), new ByteArrayDeserializer())
                .readValuesToList()
                .stream()
                .map(value -> Json.read(value, Rejection.class))
                .toList();
    }

    @Test
    void summary_disorderedWithARowADayAhead_equalsThatOfSortedArrivals() {
        start("service", "exp:50ms");
        long[] sorted = SampleStreams.poisson(1, 10, 2_000);
        for (int i = 0; i < sorted.length; i += 2) {
            send("web", sorted[i + 1] - 86_400 * SECOND, sorted[i] - 86_400 * SECOND);
            if (i == 1000) {
                send("web", sorted[i]);
            }
        }
        settle();

        long[] expected =
                Arrays.stream(sorted).map(time -> time - 86_400 * SECOND).toArray();
        assertThat(readings.get("web").snapshotBytes())
                .isEqualTo(SampleStreams.snapshot(settings, expected).toBytes());
        assertThat(readings.get("web").total()).isEqualTo(2_000);
        assertThat(rejected()).extracting(Rejection::reason).containsExactly("ahead_of_stream");
    }

    @Test
    void reload_keepsEveryCount_andRestartsOnlyTheWindowThatChanged() throws IOException {
        Path file = Files.writeString(directory.resolve("settings.yml"), "service: exp:50ms");
        start(Settings.load(Map.of(), file, Map.of(), Map.of()));
        SettingsWatcher watcher = new SettingsWatcher(settings, meters, Clock.systemUTC());
        long[] times = SampleStreams.poisson(1, 10, 600);
        List<String> streams = List.of("same", "patient", "short");
        streams.forEach(stream -> send(stream, Arrays.copyOf(times, 400)));
        settle();

        Files.writeString(
                file, "service: exp:50ms\nstreams: [{match: short, window: 1m}, {match: patient, grace: 1m}]");
        watcher.check();
        watcher.check();
        pass(1, 0);
        streams.forEach(stream -> send(stream, Arrays.copyOfRange(times, 400, 600)));
        settle();

        for (String stream : List.of("same", "patient")) {
            assertThat(readings.get(stream).snapshotBytes())
                    .isEqualTo(SampleStreams.snapshot(settings, times).toBytes());
        }
        assertThat(readings.get("short").total()).isEqualTo(600);
        assertThat(readings.get("short").restarted()).contains("window");

        streams.forEach(stream -> send(stream, times[599] - 10 * SECOND));
        settle();
        assertThat(rejected()).extracting(Rejection::stream).containsExactly("same", "short");
    }

    @Test
    void stream_fromValueElseKeyElseDefault() {
        start();
        send("key", "{\"stream\":\"named\",\"count\":3}");
        send("key", "{}");
        send(null, "{}");
        settle();
        assertThat(readings).containsOnlyKeys("named", "key", "default");
        assertThat(readings.get("named").total()).isEqualTo(3);
        assertThat(Snapshot.fromBytes(readings.get("key").snapshotBytes())
                        .summary()
                        .end())
                .isEqualTo(NOW * 1_000_000);
    }

    @Test
    void badRecords_goToTheRejectedTopicWithTheirOrigin() {
        start();
        send("web", START, START + SECOND, START + 2 * SECOND);
        send("web", "{not json");
        send("web", (String) null);
        send("web", "{\"time\":\"soon\"}");
        send("web", "{\"service\":-1}");
        send("web", "{\"a\":" + "[".repeat(1000) + "]".repeat(1000) + "}");
        send("web", (NOW + 86_400_000) * 1_000_000);
        send("a\nb", "{}");
        send("web", START - 60 * SECOND, START + 3 * SECOND);
        settle();

        List<Rejection> rejected = rejected();
        assertThat(rejected)
                .extracting(Rejection::reason, Rejection::topic, Rejection::offset)
                .containsExactly(
                        tuple("not_json", "arrivals", 3L),
                        tuple("null_value", "arrivals", 4L),
                        tuple("wrong_type", "arrivals", 5L),
                        tuple("negative_service", "arrivals", 6L),
                        tuple("oversized", "arrivals", 7L),
                        tuple("future", "arrivals", 8L),
                        tuple("bad_stream_name", "arrivals", 9L),
                        tuple("late", "arrivals", 10L));
        assertThat(rejected.get(0).value()).isEqualTo("{not json");
        assertThat(readings.get("web").total()).isEqualTo(4);
    }

    @Test
    void clockOfOneStream_leavesAnotherAlone() {
        start();
        for (int i = 0; i < 10; i++) {
            send("now", START + i * SECOND);
            send("1989", 620_000_000 * SECOND + i * SECOND);
        }
        settle();
        assertThat(rejected()).isEmpty();
        assertThat(readings.get("1989").total()).isEqualTo(10);
    }

    @Test
    void silence_growsThenExpiresTheStream_andMakesNoRecordLate() {
        start("window", "1m", "limits.expiry", "5m");
        send("web", START, START + SECOND, START + 2 * SECOND);
        pass(200, 0);
        assertThat(readings.get("web").silence()).isBetween(185_000L, 200_000L);

        send("web", START + SECOND / 2);
        settle();
        assertThat(readings.get("web").total()).isEqualTo(4);
        assertThat(readings.get("web").silence()).isLessThan(16_000);

        pass(310, 0);
        assertThat(readings).isEmpty();
        assertThat(meters.get("burstcast.streams").gauge().value()).isZero();
        ((CommitStore) driver.getAllStateStores().get(Summariser.STORE))
                .forEach((key, value) -> assertThat(key).as("state left behind").isNull());
    }

    @Test
    void cycle_isLearntFromOldLogsAndAcrossExpiries_andThenKeepsItsStream() {
        start("window", "1m", "limits.expiry", "1m");
        for (int day = 0; day < 4; day++) {
            assertThat(readings).isEmpty();
            for (int quarter = 0; quarter < 16; quarter++) {
                send(
                        "office",
                        "{\"count\":50,\"time\":" + ((20_000L + day) * 86_400 + 9 * 3600 + quarter * 900L) + "}");
            }
            pass(75, 0);
        }

        assertThat(StreamSnapshot.fromBytes(readings.get("office").snapshotBytes())
                        .present()
                        .cycle()
                        .rate(11 * 3600))
                .isBetween(45 / 900.0, 55 / 900.0);
    }

    @Test
    void backlog_isLagAndNotSilence() {
        start("window", "1m", "limits.expiry", "1m");
        send("web", START);
        now += 1;
        driver.advanceWallClockTime(Duration.ofMillis(1));
        send("web", START + SECOND);
        pass(200, 1_000_000);
        assertThat(readings.get("web").silence()).isLessThan(1000);
        assertThat(meters.get("burstcast.input.lag.records").gauge().value()).isEqualTo(1_000_000);
    }

    @Test
    void mostlyLateStream_isFlagged() {
        start();
        send("web", START, START + SECOND, START + 2 * SECOND);
        for (int i = 0; i < 27; i++) {
            send("web", START - 100 * SECOND);
        }
        settle();
        assertThat(readings.get("web").lateShare()).isBetween(0.88, 0.92);
    }

    @Test
    void floodOfNames_meetsTheCap_andKnownStreamsGoOn() {
        start("limits.streams", "3");
        for (int i = 0; i < 50; i++) {
            send("stream-" + i, START);
        }
        settle();
        send("stream-0", START + SECOND);
        settle();
        assertThat(readings).containsOnlyKeys("stream-0", "stream-1", "stream-2");
        assertThat(readings.get("stream-0").total()).isEqualTo(2);
        assertThat(rejected())
                .hasSize(47)
                .allMatch(rejection -> rejection.reason().equals("too_many_streams"));
    }

    @Test
    void mappedRecord_endTimeAndSize_giveArrivalAndService() {
        start(
                "record.time", "request.end",
                "record.time-is-end", "true",
                "record.stream", "model",
                "record.size", "tokens",
                "record.speed", "100",
                "record.fixed-cost", "1s");
        send(null, "{\"request\":{\"end\":1760000005000},\"model\":\"small\",\"tokens\":400}");
        settle();
        assertThat(Snapshot.fromBytes(readings.get("small").snapshotBytes())
                        .summary()
                        .end())
                .isEqualTo(START);
    }

    @Test
    void watchedSpans_areArrivalsOfTheirService_andABadOneCostsOnlyItself() {
        start("watch.0.topic", "traces", "watch.0.format", "otlp", "watch.0.sampling", "0.5");
        long at = NOW * 1_000_000 - 3 * SECOND;
        String span = "{'kind': %d, 'startTimeUnixNano': '%d', 'endTimeUnixNano': '%d'}";
        String spans = String.join(
                ",",
                span.formatted(2, at + SECOND, at + 2 * SECOND),
                span.formatted(3, at, at),
                span.formatted(2, at, at + SECOND),
                span.formatted(2, at, at - 1));
        String value =
                "{'resourceSpans': [{'resource': {'attributes': [{'key': 'service.name', 'value': {'stringValue': 'shop'}}]}, 'scopeSpans': [{'spans': ["
                        + spans + "]}]}]}";
        pipe("traces", new TestRecord<>(null, bytes(value.replace('\'', '"')), Instant.ofEpochMilli(NOW)));
        pipe("traces", new TestRecord<>(null, bytes("no traces"), Instant.ofEpochMilli(NOW)));
        settle();
        assertThat(readings).containsOnlyKeys("shop");
        assertThat(readings.get("shop").total()).isEqualTo(4);
        assertThat(rejected()).extracting(Rejection::reason).containsExactly("negative_service", "wrong_type");
    }

    @Test
    void watchedTopics_nameStreamsAsConfigured_withoutReadingValues() {
        start(
                "watch.0.topic", "orders",
                "watch.0.stream", "partition",
                "watch.1.pattern", "keyed.*",
                "watch.1.stream", "key",
                "watch.2.topic", "tagged",
                "watch.2.header", "tenant",
                "watch.3.pattern", ".*");
        byte[] opaque = {0, -1, -2};
        Instant at = Instant.ofEpochMilli(NOW);
        pipe("orders", new TestRecord<>(null, opaque, at));
        pipe("keyed-1", new TestRecord<>(bytes("alpha"), null, at));
        pipe("keyed-1", new TestRecord<>(opaque, opaque, at));
        pipe("tagged", new TestRecord<>(null, opaque, new RecordHeaders().add("tenant", bytes("acme")), at));
        pipe("tagged", new TestRecord<>(null, opaque, at));
        pipe("other", new TestRecord<>(null, opaque, at));
        settle();
        assertThat(readings).containsOnlyKeys("orders/0", "alpha", "0x00fffe", "acme", "tagged", "other");
        assertThat(rejected()).isEmpty();
    }

    /** Three workers take 8 s on average, longer than the grace period, and nginx logs each request as it ends. */
    @Test
    void nginxRecords_giveThePool_andLoseNoSlowRequest() {
        start("record.time", "msec", "record.time-is-end", "true", "record.response", "request_time", "window", "2h");
        SplittableRandom random = new SplittableRandom(1);
        PriorityQueue<Long> free = new PriorityQueue<>(List.of(0L, 0L, 0L));
        SortedMap<Long, Long> responses = new TreeMap<>();
        long arrival = NOW - 5_000_000;
        while (responses.size() < 1200) {
            arrival += Math.round(3_400 * random.nextExponential());
            long end = Math.max(arrival, free.remove()) + Math.round(8_000 * random.nextExponential());
            free.add(end);
            responses.put(end, end - arrival);
        }
        responses.forEach((end, took) -> send(
                "web",
                "{\"msec\":" + BigDecimal.valueOf(end, 3) + ",\"request_time\":" + BigDecimal.valueOf(took, 3) + "}"));
        settle();

        Reading reading = readings.get("web");
        Prediction prediction = Predictor.predict(
                Snapshot.fromBytes(reading.snapshotBytes()),
                SampleStreams.settings().stream("web").forecast(),
                null);
        assertThat(rejected()).isEmpty();
        assertThat(reading.total()).isEqualTo(1200);
        assertThat(prediction.queue().servers()).isEqualTo(3);
        assertThat(prediction.queue().serviceMean()).isCloseTo(8, withinPercentage(8));
        assertThat(prediction.observed().response().mean())
                .isCloseTo(
                        responses.values().stream()
                                        .mapToLong(took -> took)
                                        .average()
                                        .orElseThrow()
                                / 1e3,
                        withinPercentage(1));
    }
}
