package io.burstcast.pipeline;

import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.clients.GuardedProducer.Safeguards;
import io.burstcast.pipeline.clients.Timers;
import io.burstcast.pipeline.clients.TransactionGuard;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.SettingsWatcher;
import io.burstcast.pipeline.groups.GroupWatch;
import io.burstcast.pipeline.intake.Outbox;
import io.burstcast.pipeline.intake.receive.Receiver;
import io.burstcast.pipeline.metrics.JvmMetrics;
import io.burstcast.pipeline.metrics.ReportCollector;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.GroupFigures;
import io.burstcast.pipeline.predict.PredictTopology;
import io.burstcast.pipeline.summarise.GroupInputs;
import io.burstcast.pipeline.summarise.SummariseTopology;
import io.burstcast.pipeline.web.WebServer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance: both topologies, the metrics and the HTTP server. */
public final class Service implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Service.class);
    private static final String PREDICT = "predict";
    private static final String SUMMARISE = "summarise";

    private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
    private final List<Supplier<Optional<String>>> deaths = new CopyOnWriteArrayList<>();
    private final List<Supplier<Optional<String>>> delays = new CopyOnWriteArrayList<>();
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final List<LongSupplier> work = new CopyOnWriteArrayList<>();
    private final Liveness liveness = new Liveness();
    private final Board board = new Board();
    private final Settings settings;
    private final Supplier<ReadSettings> layout;
    private volatile Supplier<Optional<String>> blockage = Optional::empty;
    private volatile Supplier<Optional<String>> fullDisk = Optional::empty;
    private boolean wasFull;
    private volatile Optional<String> stall = Optional.empty();
    private volatile boolean started;
    private boolean closed;
    private int port;

    /** Starts a broker for a service that is configured without one. */
    @FunctionalInterface
    public interface Brokers {
        /** The broker keeps its log in the directory, and listens on that port of 127.0.0.1. */
        AutoCloseable start(Path directory, int port) throws IOException;
    }

    /** Starts nothing yet. */
    public Service(Settings settings) {
        this(settings, ReadSettings::new);
    }

    /** The same, where {@code layout} says how to read the logs that it follows, in a new object each time. */
    public Service(Settings settings, Supplier<ReadSettings> layout) {
        this.settings = settings;
        this.layout = layout;
    }

    /**
     * Starts everything and returns without waiting to be ready. After a failure, {@link #close} stops what did start.
     *
     * @return the cluster in use, which stays this service's to close
     * @throws IllegalArgumentException with one line for the user, if a port, the directory or Kafka cannot be used
     */
    public synchronized Cluster start(Brokers brokers) throws IOException {
        if (closed) {
            throw new IllegalStateException("the service was stopped");
        }
        KafkaSettings kafka = settings.kafka();
        Intakes.check(settings);
        Receiver receiver = new Receiver(settings, meters);
        port = own(WebServer.start(
                        settings.http(),
                        board,
                        meters,
                        new WebServer.Probes(this::illness, this::delay),
                        receiver::addTo))
                .port();
        if (kafka.bootstrap() == null) {
            WebServer.requireFree("127.0.0.1", kafka.port(), "--kafka-port, or use that broker with --bootstrap");
        }
        DataDirectory directory = own(DataDirectory.open(settings.dataDir()));
        if (kafka.bootstrap() == null) {
            fullDisk = DiskSpace.of(settings.dataDir(), meters)::problem;
        }
        fullDisk.get().ifPresent(problem -> {
            throw new IllegalArgumentException(problem);
        });
        directory.hostNativeLibraries();
        if (kafka.bootstrap() == null) {
            own(brokers.start(directory.resolve("kafka"), kafka.port()));
        }
        Cluster cluster = own(Cluster.connect(kafka));
        cluster.createAll();
        try {
            own(receiver).open(cluster.clientConfig());
            startTopologies(cluster, kafka, directory);
        } catch (KafkaException e) {
            throw cluster.explained(e);
        }
        started = true;
        everySecond("liveness", this::observeLiveness);
        everySecond("disk", this::observeDisk);
        everySecond("settings", new SettingsWatcher(settings, meters, Clock.systemUTC())::check);
        return cluster;
    }

    private void startTopologies(Cluster cluster, KafkaSettings kafka, DataDirectory directory) throws IOException {
        Clock clock = Clock.systemUTC();
        int routed = cluster.size(kafka.routed());
        int summaries = cluster.size(kafka.summaries());
        TransactionGuard transactions = cluster.guard(List.of(
                StreamsApp.application(kafka, PREDICT),
                StreamsApp.application(kafka, SUMMARISE),
                Outbox.application(kafka)));
        own(transactions).start();
        blockage = transactions::problem;
        Safeguards safeguards =
                new Safeguards(transactions, settings.watchable().asMatchPredicate(), cluster::deleted);
        own(new Intakes(settings, cluster, safeguards, meters)).start(directory, layout);
        BoardFeed feed = own(
                new BoardFeed(cluster.clientConfig(), kafka.predictions(), cluster.size(kafka.predictions()), board));
        feed.start();
        deaths.add(feed::death);
        work.add(feed::loaded);
        delays.add(() -> unless(board.isLoaded(), "reading earlier predictions"));
        GroupWatch groups =
                settings.groups().isEmpty() ? null : own(new GroupWatch(settings, cluster.clientConfig(), meters));
        Supplier<GroupInputs> groupInputs = groups == null ? () -> GroupInputs.NONE : groups::inputs;
        InputPartitions inputs = own(new InputPartitions(cluster, settings, groupInputs));
        delays.add(() -> unless(inputs.isReachable(), "Kafka does not answer"));
        delays.add(transactions::delay);

        // The fits have a pool too, and the two together must leave the counting its share of the cores.
        ScheduledExecutorService reviewer =
                Timers.daemons("review", Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
        parts.push(reviewer::shutdownNow);
        SummariseTopology summarise =
                new SummariseTopology(settings, routed, inputs, inputs::isSteady, groupInputs, reviewer, meters, clock);
        PredictTopology predict = own(
                new PredictTopology(settings, summaries, board, meters, groups == null ? GroupFigures.NONE : groups));
        meters.getPrometheusRegistry()
                .register(new ReportCollector(predict::owned, predict::rejections, clock, settings.onlyAlertSeries()));
        own(new JvmMetrics(meters));

        // Each commit writes the open part of every active stream, so commits are as rare as the step allows.
        Duration commit = Duration.ofMillis(
                Math.max(100, Math.min(2_000, settings.shortestStep().toMillis() / 5)));
        for (StreamsApp.Plan plan : List.of(
                new StreamsApp.Plan(PREDICT, predict.topology(), 1, commit.dividedBy(4), BoundedConsumer::new),
                new StreamsApp.Plan(SUMMARISE, summarise.topology(), kafka.threads(), commit, summarise::consumer))) {
            StreamsApp app = own(new StreamsApp(plan, kafka, cluster.clientConfig(), directory, safeguards));
            deaths.add(app::death);
            work.add(app::restored);
            delays.add(() -> unless(app.isRunning(), "the " + app.name() + " topology is taking up its work"));
            Gauge.builder(
                            "burstcast.topology.running",
                            () -> app.isRunning()
                                            && inputs.isReachable()
                                            && transactions.problem().isEmpty()
                                    ? 1
                                    : 0)
                    .description("1 while the topology processes records; 0 in a rebalance, an outage or after it died")
                    .tag("topology", app.name())
                    .register(meters);
            app.start();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The tasks throw nothing.
    private void everySecond(String name, Runnable task) {
        ScheduledExecutorService timer = Timers.daemon(name);
        parts.push(timer::shutdownNow);
        timer.scheduleWithFixedDelay(task, 0, 1, TimeUnit.SECONDS);
    }

    private void observeDisk() {
        Optional<String> problem = fullDisk.get();
        if (problem.isPresent() && !wasFull) {
            LOG.error("Writing will fail: {}", problem.get());
        }
        wasFull = problem.isPresent();
    }

    private void observeLiveness() {
        long done = work.stream().mapToLong(LongSupplier::getAsLong).sum();
        Optional<String> found = liveness.observe(first(delays), done, System.nanoTime());
        if (found.isPresent() && stall.isEmpty() && death().isEmpty()) {
            LOG.error("The service has made {}", found.get());
        }
        stall = found;
    }

    private <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }

    private static Optional<String> unless(boolean fine, String problem) {
        return fine ? Optional.empty() : Optional.of(problem);
    }

    private static Optional<String> first(List<Supplier<Optional<String>>> probes) {
        return probes.stream().flatMap(probe -> probe.get().stream()).findFirst();
    }

    /** Why the service has stopped working for good, if it has. */
    public Optional<String> death() {
        return first(deaths)
                .map(death -> fullDisk.get()
                                .map(problem -> problem + ". That caused: ")
                                .orElse("")
                        + death);
    }

    /** What {@code /health} reports: a death, or a standstill that waiting has not ended or cannot end. */
    private Optional<String> illness() {
        return death().or(fullDisk).or(blockage).or(() -> stall);
    }

    /** Why the service is not processing records now, if it is not. This is what {@code /ready} reports. */
    public Optional<String> delay() {
        return death().or(blockage).or(() -> unless(started, "starting")).or(() -> first(delays));
    }

    /** The HTTP port, once started. */
    public synchronized int port() {
        return port;
    }

    /** Stops the parts in the reverse of their order of starting. It waits for a start that is under way. */
    @Override
    public synchronized void close() {
        closed = true;
        started = false;
        for (AutoCloseable part = parts.poll(); part != null; part = parts.poll()) {
            try {
                part.close();
            } catch (Exception e) {
                LOG.warn("A part of the service did not stop cleanly", e);
            }
        }
    }
}
