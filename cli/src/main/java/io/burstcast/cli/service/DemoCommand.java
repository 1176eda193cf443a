package io.burstcast.cli.service;

import io.burstcast.pipeline.Cluster;
import io.burstcast.pipeline.Service;
import io.burstcast.pipeline.config.Settings;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "demo", description = "Run the service on made-up traffic, with a broker of its own. Needs no setup.")
public final class DemoCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    ServiceOptions options;

    @Option(names = "--traffic-only", description = "Only send the demo's traffic, to a service that runs elsewhere.")
    boolean trafficOnly;

    @Option(
            names = "--by",
            paramLabel = "FIELDS",
            description = "Up to three fields that tell sources apart within a stream, such as uri,tenant.")
    void by(String value) {
        options.put("by", value);
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        PrintWriter err = spec.commandLine().getErr();
        Path scratch = Path.of(System.getProperty("java.io.tmpdir"), "burstcast-demo-" + UUID.randomUUID());
        Map<String, String> presets = new HashMap<>(DemoTraffic.SETTINGS);
        presets.put("data-dir", scratch.toString());
        Settings settings = options.load(presets);
        err.println(DemoTraffic.STORY);
        if (trafficOnly) {
            try (Cluster cluster = Cluster.connect(settings.kafka())) {
                cluster.createArrivals();
                DemoGroup.parts(cluster).forEach(part -> inBackground(part, err));
                send(cluster, settings, err);
            }
            return 0;
        }
        ForegroundService.run(
                new Service(settings),
                settings,
                err,
                cluster -> sendInBackground(cluster, settings, err),
                () -> delete(scratch));
        return 0;
    }

    private static void send(Cluster cluster, Settings settings, PrintWriter err) {
        // On a second start the history would only be late.
        boolean withHistory = !cluster.hasArrivals();
        try (ArrivalPublisher publisher = new ArrivalPublisher(cluster, settings.kafka(), err)) {
            DemoTraffic.send(publisher, withHistory);
        }
    }

    private static void sendInBackground(Cluster cluster, Settings settings, PrintWriter err) {
        inBackground(() -> send(cluster, settings, err), err);
        DemoGroup.parts(cluster).forEach(part -> inBackground(part, err));
    }

    private static void inBackground(Runnable work, PrintWriter err) {
        Thread traffic = new Thread(work, "burstcast-demo");
        traffic.setUncaughtExceptionHandler(
                (thread, fault) -> err.println("burstcast: the demo's traffic has stopped: " + fault.getMessage()));
        traffic.setDaemon(true);
        traffic.start();
    }

    private static void delete(Path directory) {
        if (Files.exists(directory)) {
            try (Stream<Path> files = Files.walk(directory)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
