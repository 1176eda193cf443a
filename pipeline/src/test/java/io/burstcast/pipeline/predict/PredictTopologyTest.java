package io.burstcast.pipeline.predict;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Predictor;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.History;
import io.burstcast.pipeline.summarise.Reading;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PredictTopologyTest {
    @TempDir
    Path directory;

    private final Board board = new Board();
    private final AtomicInteger fits = new AtomicInteger();
    private final AtomicInteger simulating = new AtomicInteger();
    private final Semaphore gate = new Semaphore(0);
    private Settings settings;
    private PredictTopology predict;
    private TopologyTestDriver driver;

    /** Streams with 2 servers wait at the gate, deaf to interrupts, those with 3 break, and those with 4 work for ever. */
    private void start(String fitLimit) {
        settings = SampleStreams.settings(
                "service",
                "exp:50ms",
                "limits.fit",
                fitLimit,
                "streams.0.match",
                "slow*",
                "streams.0.servers",
                "2",
                "streams.1.match",
                "broken",
                "streams.1.servers",
                "3",
                "streams.2.match",
                "endless*",
                "streams.2.servers",
                "4");
        if (!board.isLoading()) {
            board.markLoaded();
        }
        predict = new PredictTopology(
                settings, 1, board, new SimpleMeterRegistry(), GroupFigures.NONE, (snapshot, queue, previous) -> {
                    fits.incrementAndGet();
                    if (queue.servers() == 2) {
                        gate.acquireUninterruptibly();
                    } else if (queue.servers() == 3) {
                        throw new ArithmeticException("singular");
                    } else if (queue.servers() == 4) {
                        simulateForEver();
                    }
                    return Predictor.predict(snapshot, queue, previous);
                });
        Properties config = new Properties();
        config.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
        config.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        config.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        driver = new TopologyTestDriver(predict.topology(), config);
    }

    private void simulateForEver() {
        simulating.incrementAndGet();
        try {
            while (true) {
                QueueSpec.of(ServiceTime.deterministic(1))
                        .withServers(2)
                        .solve(Processes.poisson(1))
                        .refined();
            }
        } finally {
            simulating.decrementAndGet();
        }
    }

    @AfterEach
    void stop() {
        gate.release(1000);
        driver.close();
        predict.close();
    }

    private void pipe(String topic, String key, byte[] value) {
        driver.createInputTopic(topic, new StringSerializer(), new ByteArraySerializer())
                .pipeInput(key, value);
    }

    private void send(String stream, int arrivals, long silence, double lateShare) {
        byte[] snapshot = SampleStreams.snapshot(settings, SampleStreams.poisson(1, 10, arrivals))
                .toBytes();
        Reading reading = new Reading(
                SampleStreams.NOW,
                arrivals,
                silence,
                lateShare,
                "",
                new History(0, 0, List.of()),
                ByteBuffer.wrap(snapshot));
        pipe("burstcast-summaries", stream, reading.toBytes());
    }

    private void drain() {
        driver.advanceWallClockTime(Duration.ofSeconds(1));
        driver.createOutputTopic("burstcast-predictions", new StringDeserializer(), new ByteArrayDeserializer())
                .readKeyValuesToList()
                .forEach(entry -> board.update(entry.key, entry.value));
    }

    private Report expect(String stream, String status, long total) {
        await().pollInSameThread().atMost(Duration.ofSeconds(60)).untilAsserted(() -> {
            drain();
            assertThat(board.find(stream).map(report -> report.status() + " " + report.total()))
                    .contains(status + " " + total);
        });
        return board.find(stream).orElseThrow();
    }

    @Test
    void poissonTraffic_getsTheWaitOfMM1() {
        start("1m");
        send("web", 8_000, 0, 0);
        // M/M/1 at 10/s and 50 ms: ρ / (μ − λ) = 0.5 / 10.
        assertThat(expect("web", "ok", 8_000).prediction().predicted().mean()).isCloseTo(0.05, within(0.005));
        assertThat(predict.owned()).extracting(Report::stream).containsExactly("web");
        assertThat(predict.owned().get(0).forecast().stretches())
                .hasSize(2)
                .allSatisfy(stretch -> assertThat(stretch.mean()).isCloseTo(0.05, within(0.015)));
    }

    @Test
    void nothingIsPredicted_untilTheEarlierReportsHaveBeenRead() {
        board.markLoading();
        start("1m");
        send("web", 8_000, 0, 0);

        await().pollInSameThread().during(Duration.ofMillis(300)).untilAsserted(() -> {
            drain();
            assertThat(fits).hasValue(0);
        });
        board.markLoaded();
        expect("web", "ok", 8_000);
    }

    @Test
    void fewArrivals_sayHowManyMoreAreNeeded() {
        start("1m");
        send("web", 3, 0, 0);
        assertThat(expect("web", "warming_up", 3).prediction().arrivalsNeeded()).isPositive();
    }

    @Test
    void silence_holdsTheAdviceForAWindow_andThenWithdrawsIt_withoutARefit() {
        start("1m");
        send("web", 9_000, 0, 0);
        expect("web", "ok", 9_000);
        send("web", 9_000, 450_000, 0);
        Report idle = expect("web", "idle", 9_000);
        assertThat(idle.rate()).isCloseTo(5, within(0.4));
        assertThat(idle.current()).isNull();
        assertThat(idle.conclusion().held()).isTrue();
        assertThat(idle.conclusion().text()).contains("missing input");
        assertThat(idle.incidents()).extracting(Assessment.Incident::cause).containsExactly("gap");
        assertThat(idle.forecast().stretches().get(0).arrivals()).isCloseTo(3000, withinPercentage(5));

        send("web", 9_000, 901_000, 0);
        await().until(() -> {
            drain();
            return board.find("web").orElseThrow().silence() > 900;
        });
        Report stopped = expect("web", "idle", 9_000);
        assertThat(stopped.conclusion().held()).isFalse();
        assertThat(stopped.forecast().stretches()).isEmpty();
        assertThat(stopped.forecast().problem()).startsWith("No arrivals");
        assertThat(fits).hasValue(1);

        pipe("burstcast-summaries", "web", null);
        drain();
        assertThat(board.reports()).isEmpty();
    }

    @Test
    void mostlyLate_isTheStatus() {
        start("1m");
        send("web", 1_000, 0, 0.9);
        assertThat(expect("web", "late", 1_000).verdict()).startsWith("90%");
    }

    @Test
    void behind_fitsOnlyTheNewestSummary() {
        start("1m");
        send("slow", 1_000, 0, 0);
        await().until(gate::hasQueuedThreads);
        for (int arrivals = 1_001; arrivals <= 1_020; arrivals++) {
            send("slow", arrivals, 0, 0);
        }
        gate.release(100);
        expect("slow", "ok", 1_020);
        assertThat(fits).hasValue(2);
    }

    @Test
    void fitsThatBreakOrHang_touchNoOtherStream() {
        start("1s");
        int hung = Runtime.getRuntime().availableProcessors() + 1;
        for (int i = 0; i < hung; i++) {
            send("slow-" + i, 1_000, 0, 0);
        }
        send("broken", 1_000, 0, 0);
        send("web", 3, 0, 0);
        expect("web", "warming_up", 3);
        assertThat(expect("broken", "failed", 1_000).verdict()).contains("singular");
        assertThat(expect("slow-0", "failed", 1_000).verdict()).contains("limits.fit");

        send("slow-0", 1_001, 0, 0);
        expect("slow-0", "failed", 1_001);
    }

    @Test
    void fitsThatHang_addNoMoreThanAFewThreads() {
        start("50ms");
        int most = Runtime.getRuntime().availableProcessors() + FitPool.MOST_SPARE_THREADS;
        for (int i = 0; i < 3 * most; i++) {
            send("slow-" + i, 1_000, 0, 0);
        }

        await().until(() -> fits.get() > FitPool.MOST_SPARE_THREADS);
        await().during(Duration.ofSeconds(1)).until(() -> fits.get() <= most);

        gate.release(1000);
        await().until(() -> fits.get() == 3 * most);
    }

    @Test
    void aFit_endsAtItsLimit() {
        start("200ms");
        send("endless", 1_000, 0, 0);

        assertThat(expect("endless", "failed", 1_000).verdict()).contains("limits.fit");
        await().until(() -> fits.get() == 1 && simulating.get() == 0);
    }

    @Test
    void aFit_endsWhenItsStreamExpires() {
        start("10m");
        send("endless", 1_000, 0, 0);
        await().until(() -> simulating.get() == 1);

        pipe("burstcast-summaries", "endless", null);

        await().until(() -> simulating.get() == 0);
    }

    @Test
    void rejections_areCountedByReason() {
        start("1m");
        for (String value : List.of("{\"reason\":\"late\"}", "{\"reason\":\"late\"}", "junk", "{}")) {
            pipe("burstcast-rejected", null, value.getBytes(UTF_8));
        }
        assertThat(predict.rejections())
                .containsEntry("late", 2L)
                .containsEntry("other", 2L)
                .containsEntry("not_json", 0L);
    }
}
