package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Tools;
import io.burstcast.cli.rig.Traffic;
import io.burstcast.cli.rig.Wiretap;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged product, as someone meets it who has only the archive. */
class DistributionIT {
    @TempDir
    Path directory;

    @Test
    void archive_unpackedUnderSpaces_runsTheDemoAndFollowsItsSettings() throws Exception {
        Path archive = Path.of("target", Instance.HOME.getFileName() + ".tar.gz");
        assumeTrue(Files.exists(archive), "-Dquick builds no archive");
        assertThat(Files.size(archive)).isLessThan(90_000_000);
        Path place = Files.createDirectories(directory.resolve("my tools"));
        Tools.run("", "tar", "-xzf", archive, "-C", place);
        Path settings = Files.writeString(place.resolve("settings.yml"), "target: p99=500ms");
        try (Instance demo = new Instance(place, "demo", "--kafka-port", Ports.next(), "--config", settings)) {
            demo.home = place.resolve(Instance.HOME.getFileName());
            // No compiler or other tool of a JDK is in reach.
            demo.environment.merge(
                    "JAVA_OPTS", " --limit-modules java.se,jdk.management,jdk.unsupported", String::concat);
            demo.start().eventually(() -> {
                Map<String, Double> waits = demo.series("predicted_wait_seconds", "stream", "mean");
                assertThat(waits).containsKeys("steady", "bursty", "turns-bursty", "inference", "access-log");
                assertThat(waits.get("bursty")).isGreaterThan(5 * waits.get("steady"));
            });
            assertThat(demo.get("/metrics")).contains("jvm_memory_used_bytes{", "jvm_gc_", "process_cpu_usage");

            Files.writeString(settings, "target: p99=250ms");
            demo.eventually(() ->
                    assertThat(demo.metric("target_wait_seconds", "steady")).isEqualTo(0.25));
            assertThat(demo.stop()).isZero();
            assertThat(demo.log()).doesNotContain("WARN", "ERROR", "Exception");
        }
    }

    @Test
    void embeddedBroker_keepsItsDataThroughAStopAndAKill() throws Exception {
        int port = Ports.next();
        long[] times = Traffic.bursty(1, 60);
        try (Instance service = new Instance(directory, "run", "--kafka-port", port, "--step", "1s")) {
            service.environment.merge(
                    "JAVA_OPTS", " -Dorg.slf4j.simpleLogger.log.kafka.coordinator=info", String::concat);
            for (int start = 0; start < 3; start++) {
                service.start();
                try (Wiretap tap = new Wiretap("127.0.0.1:" + port)) {
                    Arrays.stream(times, 400 * start, 400 * start + 400)
                            .forEach(time -> tap.keyed("arrivals", "web", time));
                    tap.flush();
                }
                if (start == 0) {
                    assertThat(service.stop()).isZero();
                } else if (start == 1) {
                    service.kill();
                }
            }
            service.eventually(
                    () -> assertThat(service.metric("arrivals_total")).isEqualTo(1200));
            // A broker that leads, resigns and leads again after a crash can skip transaction markers on the way.
            assertThat(service.log()).containsOnlyOnce("Elected as the txn coordinator");

            try (Instance twin = new Instance(
                    directory.resolve("twin"),
                    "run",
                    "--kafka-port",
                    Ports.next(),
                    "--data-dir",
                    "../burstcast-data")) {
                assertRefused(twin, "another Burstcast is using");
            }
        }
    }

    private static void assertRefused(Instance instance, String cause) throws Exception {
        assertThat(instance.launch().exit()).isEqualTo(2);
        assertThat(instance.log()).hasLineCount(1).contains(cause);
    }

    @Test
    void takenPortOrUnreachableBroker_isOneLine() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Instance service = new Instance(directory)) {
            service.environment.put("BURSTCAST_KAFKA_TIMEOUT", "1s");
            assertRefused(service.arguments("run", "--port", taken.getLocalPort()), "--port");
            assertRefused(service.arguments("run", "--kafka-port", taken.getLocalPort()), "--kafka-port");
            assertRefused(
                    service.arguments("run", "--bootstrap", "127.0.0.1:" + taken.getLocalPort()), "cannot reach Kafka");
        }
    }

    @Test
    void analyze_loadsNoKafkaClass() throws Exception {
        Files.write(
                directory.resolve("times.txt"),
                Arrays.stream(Traffic.bursty(1, 60)).mapToObj(Wiretap::seconds).toList());
        try (Instance analyze = new Instance(directory, "analyze", "times.txt", "--utilization", "0.5")) {
            analyze.environment.put("JAVA_OPTS", "-verbose:class");
            assertThat(analyze.launch().exit()).isZero();
            assertThat(analyze.log()).contains("io.burstcast.fitting").doesNotContain("apache.kafka");
        }
    }
}
