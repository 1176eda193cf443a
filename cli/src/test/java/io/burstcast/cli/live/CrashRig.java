package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.analytics.Target;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.LiveTraffic;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.StockBroker;
import io.burstcast.cli.rig.TestConsumer;
import io.burstcast.cli.rig.Wiretap;
import io.burstcast.fitting.pool.review.SeenTimes;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.pipeline.summarise.Reading;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;

/** Two instances of two threads each, on one broker and under live traffic, and the faults that they are put through. */
final class CrashRig implements AutoCloseable {
    private static final int RATE = Integer.getInteger("burstcast.rate", 200);

    private final Path directory;
    private final Random random;
    private final StockBroker external;
    private final String address;
    private final Path brokerLogs;
    private final Instance first;
    private final Instance second;
    private int lostDisks;

    /** What is killed with {@code kill -9}. The first instance holds the embedded broker, where that is in use. */
    enum Fault {
        /** The embedded broker takes its instance with it. */
        BROKER,
        BROKER_AND_INSTANCE,
        /** It is killed once more while it starts, and then comes back without its data directory. */
        INSTANCE
    }

    CrashRig(Path directory, boolean embedded, long seed) throws IOException, InterruptedException {
        this.directory = directory;
        random = new Random(seed);
        if (embedded) {
            int port = Ports.next();
            external = null;
            address = "127.0.0.1:" + port;
            first = instance("first", "disturbed", "--kafka-port", port);
            brokerLogs = first.directory.resolve("burstcast-data/kafka");
        } else {
            external = new StockBroker(directory.resolve("broker"));
            address = external.address;
            first = instance("first", "disturbed", "--bootstrap", address);
            brokerLogs = external.logs;
        }
        second = instance("second", "disturbed", "--bootstrap", address);
    }

    /** The window is longer than any run, so that the final summary holds every arrival. */
    private Instance instance(String name, String prefix, String flag, Object broker) throws IOException {
        Instance instance = new Instance(
                directory.resolve(name), "run", flag, broker, "--service", "exp:3ms", "--window", "6h", "--step", "5s");
        instance.environment.putAll(Map.of(
                "JAVA_OPTS",
                "-Xmx512m -XX:+UseSerialGC -XX:TieredStopAtLevel=1"
                        + " -Dorg.slf4j.simpleLogger.log.org.apache.kafka.streams=warn"
                        + " -Dorg.slf4j.simpleLogger.log.kafka.coordinator.transaction=info",
                "BURSTCAST_MODEL",
                "poisson",
                "BURSTCAST_WATCH_0_GROUP",
                LiveTraffic.GROUP,
                "BURSTCAST_KAFKA_PREFIX",
                prefix,
                "BURSTCAST_KAFKA_THREADS",
                "2",
                "BURSTCAST_KAFKA_TIMEOUT",
                "30s"));
        return instance;
    }

    /** Runs the faults, each with its seconds of outage, and gives a line on what was counted. */
    String survive(List<Map.Entry<Fault, Integer>> faults) throws Exception {
        startBroker();
        if (external != null) {
            first.launch();
        }
        second.launch();
        awaitReady();
        try (Wiretap tap = new Wiretap(address)) {
            tap.create(LiveTraffic.TOPIC, 2, Map.of());
        }
        try (Wiretap tap = new Wiretap(address);
                TestConsumer consumer =
                        new TestConsumer(address, LiveTraffic.GROUP, LiveTraffic.TOPIC, Duration.ofMillis(1));
                LiveTraffic traffic = new LiveTraffic(tap, RATE, random.nextLong())) {
            for (Map.Entry<Fault, Integer> fault : faults) {
                awaitCounted(traffic);
                Thread.sleep(random.nextInt(3_000));
                System.out.printf(
                        "%tT %s: %s for %d s%n",
                        LocalTime.now(ZoneId.systemDefault()),
                        directory.getFileName(),
                        fault.getKey(),
                        fault.getValue());
                inflict(fault.getKey(), fault.getValue());
            }
            awaitCounted(traffic);
            traffic.stop();
            tap.flush();
            Map<String, String> disturbed = finalSummaries(List.of(first, second), traffic, tap, "disturbed");
            second.kill();
            try (Instance control = instance("control", "undisturbed", "--bootstrap", address)) {
                assertThat(disturbed)
                        .hasSize(LiveTraffic.STREAMS)
                        .isEqualTo(finalSummaries(List.of(control.start()), traffic, tap, "undisturbed"));
            }
            return ("%s: %d faults, %.0f arrivals and %d bad records, each counted once. The broker skipped markers"
                            + " %d times, and the service wrote %d")
                    .formatted(
                            directory.getFileName(),
                            faults.size(),
                            traffic.total(),
                            traffic.bad.get(),
                            logged("hence can be skipped"),
                            logged("had left a transaction open"));
        } catch (AssertionError e) {
            first.dumpThreads();
            second.dumpThreads();
            throw e;
        }
    }

    private long logged(String text) throws IOException {
        long lines = 0;
        for (String process : List.of("broker", "first", "second")) {
            for (String name : List.of("earlier.log", "log")) {
                Path log = directory.resolve(process).resolve(name);
                lines += Files.exists(log)
                        ? Files.readAllLines(log).stream()
                                .filter(line -> line.contains(text))
                                .count()
                        : 0;
            }
        }
        return lines;
    }

    private void inflict(Fault fault, int seconds) throws Exception {
        awaitCommit();
        if (fault != Fault.INSTANCE) {
            if (external == null) {
                first.kill();
            } else {
                external.kill();
            }
        }
        if (fault != Fault.BROKER) {
            second.kill();
        }
        Thread.sleep(seconds * 1_000L);
        if (fault == Fault.INSTANCE) {
            second.launch();
            Thread.sleep(random.nextInt(10_000));
            second.kill();
            second.environment.put("BURSTCAST_DATA_DIR", "data-" + ++lostDisks);
        } else {
            startBroker();
        }
        if (fault != Fault.BROKER) {
            second.launch();
        }
    }

    private void startBroker() throws IOException {
        if (external == null) {
            first.launch();
            StockBroker.awaitAnswer(address);
        } else {
            external.start();
        }
    }

    /** A commit writes its offsets, then its decision, then its markers. This returns at a random point among those. */
    private void awaitCommit() {
        File offsets = brokerLogs.resolve("__consumer_offsets-0").toFile();
        long before = bytesIn(offsets);
        long deadline = System.nanoTime() + 5_000_000_000L;
        while (bytesIn(offsets) == before && System.nanoTime() < deadline) {
            LockSupport.parkNanos(500_000);
        }
        LockSupport.parkNanos(random.nextInt(20_000_000));
    }

    private static long bytesIn(File partition) {
        return Arrays.stream(partition.listFiles((folder, name) -> name.endsWith(".log")))
                .mapToLong(File::length)
                .sum();
    }

    private void awaitReady() {
        for (Instance instance : List.of(first, second)) {
            instance.eventually(() -> assertThat(instance.status("/ready"))
                    .as(instance.get("/ready"))
                    .isEqualTo(200));
        }
    }

    /** Both instances are ready, and as much has been counted as had been sent by then. */
    private void awaitCounted(LiveTraffic traffic) {
        awaitReady();
        double sent = traffic.total();
        first.eventually(() -> assertThat(merged(List.of(first, second), "arrivals_total", "stream").values().stream()
                        .mapToDouble(Double::doubleValue)
                        .sum())
                .isGreaterThanOrEqualTo(sent));
    }

    private static Map<String, Double> merged(List<Instance> instances, String metric, String label) {
        Map<String, Double> all = new TreeMap<>();
        instances.forEach(instance -> all.putAll(instance.series(metric, label)));
        return all;
    }

    private static Map<String, String> finalSummaries(
            List<Instance> instances, LiveTraffic traffic, Wiretap tap, String prefix) {
        instances.get(0).eventually(() -> {
            assertThat(merged(instances, "rejected_records_total", "reason").entrySet())
                    .filteredOn(count -> count.getValue() > 0)
                    .containsExactly(Map.entry("not_json", (double) traffic.bad.get()));
            assertThat(merged(instances, "arrivals_total", "stream")).isEqualTo(traffic.sent);
            assertThat(merged(instances, "group_lag_records", "stream")).isEqualTo(Map.of(LiveTraffic.GROUP, 0.0));
            assertThat(merged(instances, "silence_seconds", "stream").values()).allMatch(silence -> silence > 3);
        });
        Map<String, Reading> last = new TreeMap<>();
        tap.read(prefix + "-summaries").forEach(record -> last.put(record.key(), Reading.fromBytes(record.value())));
        Map<String, String> summaries = new TreeMap<>();
        last.forEach((stream, reading) -> summaries.put(
                stream,
                reading.total() + " " + reading.changes()
                        + Base64.getEncoder().encodeToString(comparable(stream, reading))));
        return summaries;
    }

    /** Which requests a pool's review has seen depends on when it ended, so that part of a snapshot is left out. */
    private static byte[] comparable(String stream, Reading reading) {
        if (!LiveTraffic.TIMED.contains(stream)) {
            return reading.snapshotBytes();
        }
        StreamWindow window = StreamSnapshot.fromBytes(reading.snapshotBytes()).window();
        Packer out = new Packer();
        window.summary().write(out);
        SeenTimes responses = window.observation().times(Target.Time.RESPONSE);
        responses.histogram().write(out);
        return out.toBytes();
    }

    @Override
    public void close() {
        second.close();
        first.close();
        if (external != null) {
            external.close();
        }
    }
}
