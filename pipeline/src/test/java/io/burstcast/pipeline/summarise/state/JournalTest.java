package io.burstcast.pipeline.summarise.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.Reading;
import java.io.IOException;
import java.io.InputStream;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stream that is restored from its full save and its journal must equal one that never stopped. */
class JournalTest {
    private static final TopicPartition SOURCE = new TopicPartition("arrivals", 3);
    private static final int RECORDS_A_COMMIT = 20;
    private static final int FIXTURE_RECORDS = 1_500;

    private final SortedMap<Long, byte[]> stored = new TreeMap<>();
    private final List<String> refused = new ArrayList<>();
    private Settings settings = SampleStreams.settings("service", "exp:70ms");
    private long written;

    private static Watermark.Refusals into(List<String> list) {
        return (reason, time, by, source, offset) -> list.add(reason + " " + source + " " + offset);
    }

    private StreamState start(List<String> refusals) {
        return StreamState.start(
                "stream-1234", settings.stream("any"), settings.bounds(), into(refusals), new TreeMap<>());
    }

    private StreamState restore() {
        return StreamState.restore(
                "stream-1234", settings.stream("any"), settings.bounds(), into(refused), stored, SampleStreams.NOW);
    }

    private void commit(StreamState state) {
        state.drainChanges();
        state.save((bytes, value) -> {
            Unpacker key = new Unpacker(bytes);
            key.count();
            key.bytes();
            stored.compute(key.signed(), (part, old) -> value);
            written += bytes.length + (value == null ? 0 : value.length);
        });
    }

    private static void offer(StreamState state, long time, boolean withResponse, int offset) {
        state.expect(SampleStreams.NOW + offset);
        if (withResponse) {
            double response = (1 + offset * 7919 % 300) / 1e3;
            state.offer(new Completion(time, Completion.NO_END, response, Double.NaN, Double.NaN, 1), SOURCE, offset);
        } else {
            state.offer(time, ArrivalSink.NO_SERVICE, 1, SOURCE, offset);
        }
        state.review(Runnable::run, false, 0);
    }

    private static Reading read(StreamState state) {
        return state.read(2 * SampleStreams.NOW, SampleStreams.NOW);
    }

    /** Some records are late and some are a day ahead, and the traffic turns into clumps, which is a change. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void restore_atAnyCommit_changesNoReadingAndRepeatsNoRejection(boolean withResponse) {
        long[] times = SampleStreams.poisson(1, 10, 16_000);
        Random random = new Random(2);
        List<String> expected = new ArrayList<>();
        StreamState undisturbed = start(expected);
        StreamState state = start(refused);
        for (int i = 0; i < times.length; i++) {
            long time = i < 12_000 ? times[i] : times[i - i % 10] + i % 10;
            time += (random.nextInt(100) > 0 ? 0 : random.nextBoolean() ? -600 : 86_400) * SampleStreams.SECOND;
            offer(undisturbed, time, withResponse, i);
            offer(state, time, withResponse, i);
            if (random.nextInt(5) == 0) {
                undisturbed.drainChanges();
                commit(state);
                if (random.nextInt(30) == 0) {
                    state = restore();
                    assertThat(read(state)).isEqualTo(read(undisturbed));
                }
            }
        }
        assertThat(refused).hasSizeGreaterThan(100).isEqualTo(expected);
        assertThat(read(state).changes().rises()).isEqualTo(1);
    }

    /** Ten minutes of requests are counted in 50 s, and then the stream catches up. */
    @Test
    void backlog_isReviewedAsSeldomAsLiveTraffic_andAtOnceWhenItEnds() {
        StreamState state = start(refused);
        List<Long> reviews = new ArrayList<>();
        long[] times = SampleStreams.poisson(1, 100, 60_000);
        for (int i = 0; i <= times.length; i++) {
            boolean behind = i < times.length;
            long now = SampleStreams.NOW + 50_000L * i / times.length;
            if (behind) {
                state.offer(new Completion(times[i], Completion.NO_END, 0.01, Double.NaN, Double.NaN, 1), SOURCE, i);
            }
            state.review(
                    review -> {
                        reviews.add((now - SampleStreams.NOW) / 1000);
                        review.run();
                    },
                    behind,
                    now);
        }

        assertThat(reviews).startsWith(0L, 30L, 50L);
    }

    @Test
    void restore_withAShorterGrace_keepsWhatWasAccepted() {
        StreamState state = start(refused);
        for (int second : new int[] {10, 11, 12, 13, 9, 10, 14, 2}) {
            offer(state, SampleStreams.START + second * SampleStreams.SECOND, false, second);
            commit(state);
        }
        settings = SampleStreams.settings("service", "exp:70ms", "grace", "0s");

        assertThat(read(restore()).total()).isEqualTo(7);
        assertThat(refused).containsExactly("late arrivals-3 2");
    }

    /** The fixture's stream: one record in ten is bare, and the fifth from the end is a day ahead and still undecided. */
    private static void offerFixture(StreamState state, long[] times, int index) {
        long ahead = index == FIXTURE_RECORDS - 5 ? 86_400 * SampleStreams.SECOND : 0;
        offer(state, times[index] + ahead, index % 10 > 0, index);
    }

    /** The fixture is a full save, and journal entries with every kind of record, after a commit at each 20 records. */
    @Test
    void version3_withItsJournal_carriesOn() throws IOException {
        load("state-v3.properties");
        long[] times = SampleStreams.poisson(1, 10, 2 * FIXTURE_RECORDS);

        StreamState state = restore();
        for (int i = FIXTURE_RECORDS; i < times.length; i++) {
            offerFixture(state, times, i);
        }

        Snapshot window = Snapshot.fromBytes(read(state).snapshotBytes());
        assertThat(read(state).restarted()).isEmpty();
        assertThat(read(state).total()).isEqualTo(times.length - 1);
        assertThat(window.summary().arrivals()).isEqualTo(times.length - 1);
        assertThat(window.summary().start()).isEqualTo(times[0]);
        assertThat(Predictor.predict(window, settings.stream("any").forecast(), null)
                        .observed()
                        .requests())
                .isEqualTo(times.length * 9 / 10 - 1);

        // Without the journal, the records since the full save would be missing.
        stored.headMap(-1_000L).clear();
        assertThat(read(restore()).total()).isLessThan(FIXTURE_RECORDS - 2 * RECORDS_A_COMMIT);
    }

    private void load(String name) throws IOException {
        Properties fixture = new Properties();
        try (InputStream in = JournalTest.class.getResourceAsStream(name)) {
            fixture.load(in);
        }
        fixture.forEach((part, hex) ->
                stored.put(Long.valueOf((String) part), HexFormat.of().parseHex((String) hex)));
    }

    /** The fixture is 1,500 requests that three hosts took in turn, of which every fourth is tenant a's and every 50th failed. */
    @Test
    void version4_keepsItsFailuresHostsAndSources() throws IOException {
        settings = SampleStreams.settings();
        load("state-v4.properties");
        Snapshot window = Snapshot.fromBytes(read(restore()).snapshotBytes());
        ForecastSettings forecast = settings.stream("any").forecast();
        Prediction prediction = Predictor.predict(window, forecast, null);
        Assessment assessment = Assessment.of(window, prediction, forecast, ZoneOffset.UTC, 0);

        assertThat(window.summary().arrivals()).isEqualTo(FIXTURE_RECORDS);
        assertThat(prediction.queue().hosts()).isEqualTo(3);
        assertThat(assessment.conclusion().failed()).isCloseTo(0.02, within(1e-9));
        assertThat(assessment.sources().get(1).arrivalShare()).isCloseTo(0.25, within(0.005));
    }

    /** Ten arrivals a second, and a commit every two seconds. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void changelog_ofAnOrdinaryStream_takesUnder15KbAMinute(boolean withResponse) {
        int minutes = 30;
        long[] times = SampleStreams.poisson(1, 10, 600 * minutes);
        StreamState state = start(refused);
        for (int i = 0; i < times.length; i++) {
            offer(state, times[i] / 1000 * 1000, withResponse, i);
            if (i % RECORDS_A_COMMIT == 0) {
                commit(state);
            }
        }

        assertThat(written / minutes).isLessThan(15_000);
    }
}
