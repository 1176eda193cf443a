package io.burstcast.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.cli.Invocation;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Tools;
import io.burstcast.cli.rig.Traffic;
import io.burstcast.cli.rig.Wiretap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The service from outside, on whichever real broker a subclass provides. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class PipelineSuite {
    private static final long[] TRAFFIC = Traffic.bursty(1, 1500);
    private static final int LAST = Order.DEFAULT + 1;

    private Path directory;
    private String bootstrap;
    private Wiretap tap;
    private Instance service;

    /** Starts a broker that holds no topics, and gives its address. */
    abstract String startBroker(Path directory) throws IOException;

    abstract void stopBroker();

    @BeforeAll
    void start(@TempDir Path temporary) throws Exception {
        directory = temporary;
        bootstrap = startBroker(directory.resolve("broker"));
        tap = new Wiretap(bootstrap);
        tap.create("arrivals", 12, Map.of());
        tap.create("orders", 2, Map.of());
        tap.create("stamped", 1, Map.of("message.timestamp.type", "LogAppendTime"));
        // A backlog, of which the service is bound to read some partitions long before others.
        for (int i = 0; i < TRAFFIC.length; i++) {
            tap.unkeyed("arrivals", i / 7 % 12, "scattered", TRAFFIC[i]);
        }
        tap.flush();
        Files.writeString(directory.resolve("settings.yml"), """
                service: exp:28ms
                window: 30m
                step: 1s
                target: p99=1s
                limits: {idle: 1h}
                watch:
                  - {topic: orders, stream: partition}
                  - {pattern: 'stamped|later-.*', header: tenant}
                """);
        service = new Instance(directory, "run", "--bootstrap", bootstrap, "--config", "settings.yml");
        service.start();
    }

    @AfterAll
    void stop() {
        if (service != null) {
            service.close();
            tap.close();
        }
        stopBroker();
    }

    private static String named(String stream) {
        return "stream=\"" + stream + "\"";
    }

    private void awaitCount(String stream, double arrivals) {
        service.eventually(() ->
                assertThat(service.metric("arrivals_total", named(stream))).isEqualTo(arrivals));
    }

    private Path file(String name, long... times) throws IOException {
        return Files.write(
                directory.resolve(name),
                Stream.concat(Stream.of("time"), Arrays.stream(times).mapToObj(Wiretap::seconds))
                        .toList());
    }

    @Test
    void sentFile_becomesAPrediction_thatAgreesWithTheoryReplayAndAnalyze() throws IOException {
        Path file = file("web.csv", TRAFFIC);
        JsonNode sent = Invocation.of("send", file, "--bootstrap", bootstrap, "--stream", "web", "--json")
                .json();
        assertThat(sent.path("arrivals").asInt()).isEqualTo(TRAFFIC.length);
        awaitCount("web", TRAFFIC.length);

        Map<String, Double> predicted = service.series("predicted_wait_seconds", "stat", named("web"));
        Map<String, Double> replayed = service.series("replayed_wait_seconds", "stat", named("web"));
        JsonNode analysed = Invocation.of("analyze", file, "--service", "exp:28ms", "--step", "1s", "--json")
                .json()
                .at("/streams/0/predictions/0/wait");
        assertThat(predicted.get("mean"))
                .isCloseTo(Traffic.BURSTY_WAIT, withinPercentage(15))
                .isCloseTo(replayed.get("mean"), withinPercentage(15))
                .isCloseTo(analysed.path("mean").asDouble(), withinPercentage(5));
        assertThat(predicted.get("p99")).isCloseTo(analysed.path("p99").asDouble(), withinPercentage(8));
        // M/M/1 at a load of 0.7: 0.028 · 0.7 / 0.3.
        assertThat(service.metric("mm1_wait_seconds", named("web"), "mean")).isCloseTo(0.0653, withinPercentage(10));
        assertThat(tap.read("burstcast-predictions"))
                .extracting(ConsumerRecord::key)
                .contains("web");
    }

    @Test
    void unkeyedBacklogOnManyPartitions_givesTheSummaryOfKeyedRecords() throws IOException {
        Arrays.stream(TRAFFIC).forEach(time -> tap.keyed("arrivals", "keyed", time));
        tap.flush();
        awaitCount("keyed", TRAFFIC.length);
        awaitCount("scattered", TRAFFIC.length);
        assertThat(service.json("/api/v1/streams/scattered").at("/prediction/replayed"))
                .isNotEmpty()
                .isEqualTo(service.json("/api/v1/streams/keyed").at("/prediction/replayed"));
    }

    /** Streams sees one record for each poll, so this is what keeps the others from being read again after a restart. */
    @Test
    void committedOffset_liesPastTheWholePoll() throws Exception {
        for (int i = 0; i < 50; i++) {
            tap.unkeyed("arrivals", 5, "polled", TRAFFIC[i]);
        }
        tap.flush();
        awaitCount("polled", 50);
        assertThat(tap.committed("burstcast-summarise", "arrivals", 5))
                .isEqualTo(tap.read("arrivals").stream()
                        .filter(record -> record.partition() == 5)
                        .count());
    }

    @Test
    void sendWithSpeed_datesArrivalsFromNow() throws IOException {
        Path file = file("old.csv", Arrays.copyOf(TRAFFIC, 250));
        long before = System.currentTimeMillis() / 1000;
        assertThat(Invocation.of("send", file, "--bootstrap", bootstrap, "--stream", "paced", "--speed", 10)
                        .out())
                .startsWith("Sent 250 arrivals");
        awaitCount("paced", 250);
        List<Double> times = new ArrayList<>();
        for (ConsumerRecord<String, byte[]> record : tap.read("arrivals")) {
            if ("paced".equals(record.key())) {
                times.add(
                        new ObjectMapper().readTree(record.value()).path("time").asDouble());
            }
        }
        assertThat(times.get(0)).isGreaterThanOrEqualTo((double) before);
        assertThat(times.get(249) - times.get(0))
                .isCloseTo((double) (TRAFFIC[249] - TRAFFIC[0]) / 1e10, withinPercentage(0.01));
    }

    @Test
    void badRecords_areSetAsideAndCounted_andThePipelineGoesOn() throws IOException {
        for (int i = 0; i < 100; i++) {
            tap.send("arrivals", 3, "bad", "{not json".getBytes(UTF_8));
        }
        tap.send("arrivals", 3, "bad", null);
        tap.send("arrivals", 3, "bad", "{}".getBytes(UTF_8));
        tap.flush();
        awaitCount("bad", 1);
        service.eventually(() -> assertThat(service.series("rejected_records_total", "reason"))
                .containsEntry("not_json", 100.0)
                .containsEntry("null_value", 1.0)
                .containsEntry("late", 0.0));
        JsonNode first = new ObjectMapper()
                .readTree(tap.read("burstcast-rejected").get(0).value());
        assertThat(first.path("topic").asText() + first.path("partition")).isEqualTo("arrivals3");
        assertThat(service.log()).containsOnlyOnce("not_json");
    }

    @Test
    void watchedTopics_fedByKcat_areCountedAndLeftUntouched() throws Exception {
        Tools.require("kcat");
        Tools.run("opaque\n".repeat(300), "kcat", "-P", "-b", bootstrap, "-t", "orders", "-p", 0);
        Tools.run("opaque\n".repeat(20), "kcat", "-P", "-b", bootstrap, "-t", "orders", "-p", 1);
        Tools.run("a\nb\n", "kcat", "-P", "-b", bootstrap, "-t", "stamped", "-H", "tenant=acme");
        tap.create("later-1", 1, Map.of());
        Tools.run("a\nb\nc\n", "kcat", "-P", "-b", bootstrap, "-t", "later-1");
        awaitCount("orders/0", 300);
        awaitCount("orders/1", 20);
        awaitCount("acme", 2);
        awaitCount("later-1", 3);
        assertThat(tap.read("orders")).hasSize(320);
        assertThat(service.log()).containsOnlyOnce("append time").contains("Topic stamped");
    }

    @Test
    void metrics_passPromtool() throws Exception {
        Tools.require("promtool");
        awaitCount("scattered", TRAFFIC.length);
        String metrics = service.get("/metrics");
        assertThat(Tools.run(metrics, "promtool", "check", "metrics")).isEmpty();
        assertThat(Files.readString(Path.of("..", "docs/reference/metrics.md")))
                .contains(metrics.lines()
                        .filter(line -> line.startsWith("# TYPE "))
                        .map(line -> "`" + line.split(" ", -1)[2] + "`")
                        .map(name -> name.replaceFirst("^`(jvm|process|system)_.*", "`$1_*`"))
                        .collect(Collectors.toSet()));
    }

    @Test
    @Order(LAST)
    void restartWithOtherSettings_keepsTheCountAndSaysWhatRestarted() throws Exception {
        awaitCount("scattered", TRAFFIC.length);
        assertThat(service.stop()).isZero();
        service.arguments("run", "--bootstrap", bootstrap, "--service", "exp:20ms", "--window", "2m", "--step", "2s")
                .start();
        service.eventually(() -> assertThat(service.metric("window_restarted", named("scattered")))
                .isEqualTo(1));
        assertThat(service.json("/api/v1/streams/scattered").path("restarted").asText())
                .isNotEmpty();
        awaitCount("scattered", TRAFFIC.length);
    }

    @Test
    @Order(LAST + 1)
    void dataOfANewerFormat_isRefused_andFailsTheHealthCheck() throws Exception {
        assertThat(service.status("/health")).isEqualTo(200);
        tap.send("burstcast-routed", 0, null, new byte[] {99, 0, 0, 0});
        tap.flush();
        service.eventually(() -> assertThat(service.get("/health")).contains("format version 99"));
        assertThat(service.status("/health")).isEqualTo(503);
        assertThat(service.status("/ready")).isEqualTo(503);
    }
}
