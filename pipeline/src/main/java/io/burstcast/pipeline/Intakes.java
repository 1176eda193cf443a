package io.burstcast.pipeline;

import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.pipeline.clients.GuardedProducer.Safeguards;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.intake.IntakeStatus;
import io.burstcast.pipeline.intake.IntakeThread;
import io.burstcast.pipeline.intake.Outbox;
import io.burstcast.pipeline.intake.follow.LogFollower;
import io.burstcast.pipeline.intake.prometheus.PrometheusPoller;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Utils;

/** Starts the ways in that fetch their own arrivals: a thread for each followed log, and one for Prometheus. */
final class Intakes implements AutoCloseable {
    /** A server's workers have all reopened a rotated log within this, and it is well inside the grace period. */
    private static final Duration QUIET = Duration.ofSeconds(2);

    private final List<IntakeThread> threads = new ArrayList<>();
    private final Settings settings;
    private final Cluster cluster;
    private final Safeguards safeguards;
    private final MeterRegistry meters;

    Intakes(Settings settings, Cluster cluster, Safeguards safeguards, MeterRegistry meters) {
        this.settings = settings;
        this.cluster = cluster;
        this.safeguards = safeguards;
        this.meters = meters;
    }

    /** Refuses what can never work, before anything is started. */
    static void check(Settings settings) {
        settings.followed().forEach(LogFollower::check);
        settings.prometheus().ifPresent(PrometheusPoller::check);
    }

    void start(DataDirectory directory, Supplier<ReadSettings> layout) throws IOException {
        if (settings.followed().isEmpty() && settings.prometheus().isEmpty()) {
            return;
        }
        cluster.createBookmarks();
        Path scratch = directory.resolve("scratch");
        Utils.delete(scratch.toFile());
        Files.createDirectories(scratch);
        for (Path file : settings.followed()) {
            IntakeStatus status = new IntakeStatus(file.toString(), meters);
            // Instances on other machines may follow other logs of the same name.
            Outbox outbox = outbox(directory.identity() + " " + file, status);
            String unnamed = settings.followed().size() > 1 ? file.toString() : null;
            LogFollower follower = new LogFollower(file, layout, unnamed, scratch, QUIET, status);
            threads.add(new IntakeThread(() -> follower.run(outbox), outbox, status));
        }
        settings.prometheus().ifPresent(server -> {
            IntakeStatus status = new IntakeStatus(server.url().toString(), meters);
            Outbox outbox = outbox("prometheus", status);
            PrometheusPoller poller = new PrometheusPoller(settings, directory.identity(), outbox, status);
            poller.recall();
            threads.add(new IntakeThread(poller::run, outbox, status));
        });
    }

    private Outbox outbox(String identity, IntakeStatus status) {
        return new Outbox(identity, settings.kafka(), cluster.clientConfig(), safeguards, status);
    }

    @Override
    public void close() {
        threads.forEach(IntakeThread::close);
    }
}
