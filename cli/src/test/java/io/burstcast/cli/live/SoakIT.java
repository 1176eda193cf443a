package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Tools;
import io.burstcast.cli.rig.Wiretap;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Streams come and go without end, on the embedded broker. Nothing may grow with their number. */
@Tag("long")
class SoakIT {
    private static final int SECONDS = Integer.getInteger("burstcast.soak", 900);
    private static final int NEW_PER_SECOND = 10;
    private static final int LIFE_SECONDS = 10;
    private static final int SAMPLES = 9;

    @TempDir
    Path directory;

    private record Sample(double heap, double series, double streams, double arrivalsDisk, double disk) {}

    private Sample sample(Instance service) throws Exception {
        String histogram = Tools.run("", Tools.ofJdk("jcmd"), service.pid(), "GC.class_histogram");
        File[] logs = directory.resolve("burstcast-data/kafka").toFile().listFiles(File::isDirectory);
        return new Sample(
                Double.parseDouble(histogram.replaceFirst("(?s).*Total +\\d+ +(\\d+).*", "$1")) / 1e6,
                (double) service.get("/metrics")
                        .lines()
                        .filter(line -> !line.startsWith("#"))
                        .count(),
                service.metric("streams"),
                megabytes(logs, "arrivals-"),
                megabytes(logs, ""));
    }

    private static double megabytes(File[] logs, String prefix) {
        return Arrays.stream(logs)
                        .filter(log -> log.getName().startsWith(prefix))
                        .flatMap(log -> Arrays.stream(log.listFiles((folder, name) -> name.endsWith(".log"))))
                        .mapToDouble(File::length)
                        .sum()
                / 1e6;
    }

    private static double mean(List<Sample> samples, ToDoubleFunction<Sample> part) {
        return samples.stream().mapToDouble(part).average().orElseThrow();
    }

    @Test
    void streamChurn_leavesHeapSeriesAndDiskFlat() throws Exception {
        int port = Ports.next();
        try (Instance service = new Instance(
                        directory,
                        "run",
                        "--kafka-port",
                        port,
                        "--service",
                        "exp:14ms",
                        "--window",
                        "10s",
                        "--step",
                        "2s");
                Wiretap tap = new Wiretap("127.0.0.1:" + port)) {
            service.environment.put("BURSTCAST_LIMITS_EXPIRY", "10s");
            service.environment.put("BURSTCAST_KAFKA_RETENTION_SIZE", "2MB");
            service.start();
            Random random = new Random(1);
            List<Sample> samples = new ArrayList<>();
            long start = System.currentTimeMillis();
            long sent = 0;
            for (double elapsed = 0; samples.size() < SAMPLES; elapsed += random.nextExponential() / 5_000) {
                Thread.sleep(Math.max(0, start + (long) (elapsed * 1e3) - System.currentTimeMillis()));
                int stream = (int) (elapsed * NEW_PER_SECOND) + random.nextInt(NEW_PER_SECOND * LIFE_SECONDS);
                tap.keyed("arrivals", "stream-" + stream, start * 1_000_000 + (long) (elapsed * 1e9));
                sent++;
                if (elapsed > (samples.size() + 1.0) * SECONDS / SAMPLES) {
                    samples.add(sample(service));
                    System.out.printf("%4.0f s, %d arrivals: %s%n", elapsed, sent, samples.get(samples.size() - 1));
                }
            }
            tap.flush();

            List<Sample> early = samples.subList(3, 6);
            List<Sample> late = samples.subList(6, 9);
            assertThat(mean(late, Sample::heap)).isLessThan(1.15 * mean(early, Sample::heap));
            assertThat(mean(late, Sample::series)).isLessThan(1.3 * mean(early, Sample::series));
            // Four partitions of 2 MB, a segment of 1 MB over in each, and what comes between two checks.
            assertThat(mean(late, Sample::arrivalsDisk)).isLessThan(20);
            service.eventually(() -> {
                assertThat(service.metric("streams")).isZero();
                assertThat(service.get("/metrics")).doesNotContain("stream=");
            });
            assertThat(service.metric("rejected_records_total")).isZero();
        }
    }
}
