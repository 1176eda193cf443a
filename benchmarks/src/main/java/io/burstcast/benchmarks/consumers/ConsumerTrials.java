package io.burstcast.benchmarks.consumers;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Report;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.kafka.common.utils.Utils;

/**
 * Runs real consumer groups of each kind beside the service, which is told only their names, and compares what it says with what
 * they did. Halfway, two groups are scaled: one as advised, and one to a consumer fewer. It needs Python's confluent_kafka.
 */
public final class ConsumerTrials {
    private static final Target TARGET = Target.parse("p99=1s");
    private static final ServiceTime USUAL = ServiceTime.lognormal(0.1, 0.7);
    private static final int CONSUMERS = 2;

    private final List<TrialGroup> groups = new ArrayList<>();
    private final Path directory = Files.createTempDirectory("burstcast-consumers");
    private final int port = freePort();
    private final int kafkaPort = freePort();
    private final String bootstrap = "127.0.0.1:" + kafkaPort;

    private ConsumerTrials() throws IOException {}

    /** Takes the minutes to run for (12), and a seed. */
    public static void main(String[] args) throws Exception {
        ConsumerTrials trials = new ConsumerTrials();
        Process service = trials.startService();
        try {
            trials.run(
                    args.length > 0 ? Double.parseDouble(args[0]) * 60 : 720,
                    args.length > 1 ? Long.parseLong(args[1]) : 1);
        } finally {
            trials.groups.forEach(TrialGroup::close);
            service.destroy();
            service.waitFor();
            Utils.delete(trials.directory.toFile());
        }
        Runtime.getRuntime().halt(0);
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private Process startService() throws IOException {
        String flags = "run --group trial-* --target " + TARGET + " --port " + port + " --kafka-port " + kafkaPort;
        ProcessBuilder command = new ProcessBuilder(
                Stream.concat(Stream.of(System.getProperty("burstcast.launcher")), Arrays.stream(flags.split(" ")))
                        .toList());
        // Each of the many groups is then looked at as often as a single one would be.
        command.environment().put("BURSTCAST_LIMITS_GROUP_LOOKS", "300");
        command.environment()
                .put("BURSTCAST_DATA_DIR", directory.resolve("data").toString());
        return command.inheritIO().start();
    }

    private void run(double seconds, long seed) throws IOException, InterruptedException, ExecutionException {
        TrialTraffic.createTopics(bootstrap);
        for (TrialGroup.Kind kind : List.of(
                TrialGroup.Kind.JAVA_CLASSIC,
                TrialGroup.Kind.JAVA_NEW_PROTOCOL,
                TrialGroup.Kind.STREAMS,
                TrialGroup.Kind.LIBRDKAFKA)) {
            for (int commit : new int[] {100, 1_000, 5_000, 30_000}) {
                add(kind, commit, TrialTraffic.KEYED, USUAL);
            }
        }
        add(TrialGroup.Kind.JAVA_EACH_POLL, 0, TrialTraffic.KEYED, USUAL);
        add(TrialGroup.Kind.JAVA_NEW_PROTOCOL_EACH_POLL, 0, TrialTraffic.KEYED, USUAL);
        add(TrialGroup.Kind.STREAMS_NEW_PROTOCOL, 5_000, TrialTraffic.KEYED, USUAL);
        add(TrialGroup.Kind.JAVA_CLASSIC, 5_000, TrialTraffic.STICKY, USUAL);
        add(TrialGroup.Kind.JAVA_CLASSIC, 5_000, TrialTraffic.TRANSACTIONAL, USUAL);
        for (String service : List.of("det:100ms", "lognormal:100ms,scv=4", "lognormal:50ms,scv=0.7", "exp:2ms")) {
            add(TrialGroup.Kind.JAVA_CLASSIC, 5_000, TrialTraffic.KEYED, ServiceTime.parse(service));
        }
        add(TrialGroup.Kind.JAVA_BATCHES, 5_000, TrialTraffic.KEYED, ServiceTime.parse("det:4ms"));
        add(TrialGroup.Kind.JAVA_BATCHES, 0, TrialTraffic.KEYED, ServiceTime.parse("det:40ms"));
        add(TrialGroup.Kind.JAVA_4_THREADS, 2_000, TrialTraffic.KEYED, ServiceTime.parse("exp:400ms"));
        add(TrialGroup.Kind.JAVA_16_THREADS, 2_000, TrialTraffic.KEYED, ServiceTime.parse("exp:500ms"));
        List<TrialGroup> steady = List.copyOf(groups);
        List<TrialGroup> scaled = List.of(
                add(TrialGroup.Kind.JAVA_CLASSIC, 5_000, TrialTraffic.KEYED, USUAL),
                add(TrialGroup.Kind.JAVA_CLASSIC, 5_000, TrialTraffic.KEYED, USUAL));
        // The consumers have joined and the service has found them by then.
        Thread.sleep(45_000);
        Thread traffic = new Thread(() -> TrialTraffic.send(bootstrap, seed));
        traffic.setDaemon(true);
        traffic.start();
        Thread.sleep((long) (seconds * 500));
        double scaledAt = scale(scaled.get(0), scaled.get(1));
        Thread.sleep((long) (seconds * 500));
        System.out.println(
                "| Consumer | Commits | Topic | Service | Real time | Learned | Real mean wait | Observed | Predicted"
                        + " | Real p99 | Observed | Predicted |");
        for (TrialGroup group : steady) {
            System.out.println(row(group, report(group)));
        }
        for (TrialGroup group : scaled) {
            System.out.println("With " + group.consumers() + " consumers the real p99 is "
                    + time(p99(group.servedSince(scaledAt))));
        }
    }

    private TrialGroup add(TrialGroup.Kind kind, int commit, String topic, ServiceTime service) throws IOException {
        TrialGroup group = new TrialGroup("trial-" + groups.size(), kind, commit, topic, service, bootstrap, directory);
        groups.add(group);
        group.growTo(CONSUMERS);
        return group;
    }

    /** Gives the epoch second from which the new consumers count as at work. */
    private double scale(TrialGroup advised, TrialGroup fewer) throws IOException {
        Report report = report(advised);
        Prediction.Capacity capacity =
                Objects.requireNonNull(report.prediction()).capacity();
        int needed = Objects.requireNonNull(Objects.requireNonNull(capacity).requiredServers(), report.verdict());
        System.out.println("With " + CONSUMERS + " consumers the real p99 is " + time(p99(advised.servedSince(0)))
                + ", for a target of " + TARGET + ". The service says: " + report.verdict());
        Objects.requireNonNull(report.group())
                .options()
                .forEach(option -> System.out.println("  " + option.consumers() + " consumers: predicted p99 "
                        + time(option.waited().p99())));
        advised.growTo(needed);
        fewer.growTo(needed - 1);
        return System.currentTimeMillis() / 1e3 + 20;
    }

    private Report report(TrialGroup group) throws IOException {
        try (InputStream reply = URI.create("http://127.0.0.1:" + port + "/api/v1/stream?name=" + group.name)
                .toURL()
                .openStream()) {
            return Json.read(reply.readAllBytes(), Report.class);
        }
    }

    private static String row(TrialGroup group, Report report) {
        List<TrialGroup.Served> served = group.servedSince(0);
        GroupReport.Speed speed = report.group() == null ? null : report.group().speed();
        Prediction prediction = report.prediction();
        Wait predicted = prediction == null ? null : prediction.predicted();
        Wait observed = prediction == null || prediction.observed() == null
                ? null
                : prediction.observed().waited();
        return Stream.of(
                        group.kind,
                        time(group.commitMillis / 1e3),
                        group.topic,
                        group.service.spec(),
                        time(served.stream()
                                .mapToDouble(TrialGroup.Served::took)
                                .average()
                                .orElseThrow()),
                        speed == null || speed.style() != null
                                ? report.verdict()
                                : speed.upperBound()
                                        ? "at most " + time(speed.mean())
                                        : time(speed.mean()) + " ± " + Math.round(100 * speed.error()) + "%, scv "
                                                + speed.scv(),
                        time(served.stream()
                                .mapToDouble(TrialGroup.Served::waited)
                                .average()
                                .orElseThrow()),
                        observed == null ? "none" : time(observed.mean()),
                        predicted == null ? "none" : time(predicted.mean()),
                        time(p99(served)),
                        observed == null ? "none" : time(observed.p99()),
                        predicted == null ? "none" : time(predicted.p99()))
                .map(String::valueOf)
                .collect(Collectors.joining(" | ", "| ", " |"));
    }

    private static double p99(List<TrialGroup.Served> served) {
        return StatUtils.percentile(
                served.stream().mapToDouble(TrialGroup.Served::waited).toArray(), 99);
    }

    private static String time(double seconds) {
        return Durations.format(seconds);
    }
}
