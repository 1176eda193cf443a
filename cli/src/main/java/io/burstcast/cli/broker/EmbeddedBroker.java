package io.burstcast.cli.broker;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.apache.kafka.server.common.MetadataVersion;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real single-node KRaft broker in this process, on loopback. All use of the broker's internal classes is here. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);
    private static final String CONTROLLER = "CONTROLLER";
    private static final int NODE = 1;
    /** The former session lasts two seconds, so only a controller that does not work takes this long. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final ControllerServer controller;
    private final BrokerServer broker;

    /** Puts together what {@link KafkaRaftServer} does, which would start the broker straight after the controller. */
    private EmbeddedBroker(KafkaConfig config, ServerSocketChannel controllerSocket) {
        var stored = KafkaRaftServer.initializeLogDirs(config, LOG, "");
        QuorumConfig quorum = config.quorumConfig();
        SharedServer shared = new SharedServer(
                config,
                stored._1(),
                Time.SYSTEM,
                Server.initializeMetrics(
                        config, Time.SYSTEM, stored._1().clusterId().orElseThrow()),
                CompletableFuture.completedFuture(QuorumConfig.parseVoterConnections(quorum.voters())),
                QuorumConfig.parseBootstrapServers(quorum.bootstrapServers()),
                new StandardFaultHandlerFactory(),
                (listener, address, backlog, buffer) -> listener.equals(CONTROLLER)
                        ? controllerSocket
                        : ServerSocketFactory.INSTANCE.openServerSocket(listener, address, backlog, buffer));
        controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), stored._2());
        broker = new BrokerServer(shared);
    }

    public static EmbeddedBroker start(Path directory, int port) throws IOException {
        return start(directory, port, Map.of());
    }

    /** A value for {@code listeners} among the overrides adds to the broker's own. */
    public static EmbeddedBroker start(Path directory, int port, Map<String, String> overrides) throws IOException {
        String log = Files.createDirectories(directory).toAbsolutePath().toString();
        if (log.contains(",")) {
            throw new IllegalArgumentException("Kafka cannot keep its log in a path with a comma: " + log);
        }
        // The broker ends the process when it cannot write, in words that do not mention space.
        Exit.setHaltProcedure((status, message) -> {
            LOG.error(
                    "The embedded broker has stopped. If the disk of {} is full, free some space: it has {} MB left",
                    log,
                    directory.toFile().getUsableSpace() >> 20);
            Runtime.getRuntime().halt(status);
        });
        // The controller's port has to be known before it starts. It is held from now on, lest another socket take it.
        ServerSocketChannel controllerSocket = ServerSocketChannel.open();
        try {
            InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
            controllerSocket.bind(new InetSocketAddress(loopback, 0)).configureBlocking(false);
            KafkaConfig config = configure(log, port, controllerSocket.socket().getLocalPort(), overrides);
            if (!Files.exists(directory.resolve("meta.properties"))) {
                format(log);
            }
            EmbeddedBroker node = new EmbeddedBroker(config, controllerSocket);
            node.startUp();
            return node;
        } catch (IOException | RuntimeException e) {
            controllerSocket.close();
            throw e;
        }
    }

    private static KafkaConfig configure(String log, int port, int controllerPort, Map<String, String> overrides)
            throws IOException {
        Properties config = new Properties();
        try (InputStream defaults = EmbeddedBroker.class.getResourceAsStream("broker.properties")) {
            config.load(defaults);
        }
        config.putAll(overrides);
        String listeners = "PLAINTEXT://127.0.0.1:" + port
                + (overrides.containsKey("listeners") ? "," + overrides.get("listeners") : "");
        config.put("log.dirs", log);
        config.put("listeners", listeners + "," + CONTROLLER + "://127.0.0.1:" + controllerPort);
        config.put("advertised.listeners", listeners);
        config.put("controller.listener.names", CONTROLLER);
        config.put("controller.quorum.voters", "1@127.0.0.1:" + controllerPort);
        return KafkaConfig.fromProps(config, false);
    }

    private void startUp() {
        try {
            controller.startup();
            awaitEndOfFormerSession();
            broker.startup();
        } catch (RuntimeException e) {
            close();
            throw new IllegalStateException("the embedded broker did not start: " + e.getMessage(), e);
        }
    }

    /**
     * After a crash the controller takes the dead broker for the leader of everything, until its session ends. A broker
     * that starts before then gains, loses and regains its partitions. A transaction that it ends while they have no
     * leader gets no markers (KAFKA-20734), and a coordinator's load can fail on the way. One that starts afterwards
     * gains them once.
     */
    private void awaitEndOfFormerSession() {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (controller.metadataCache().currentImage().isEmpty()
                || controller.metadataCache().getAliveBrokerEpoch(NODE).isPresent()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("its controller does not end the session from before the crash");
            }
            LockSupport.parkNanos(20_000_000);
        }
    }

    private static void format(String log) throws IOException {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setNodeId(NODE)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setDirectories(List.of(log))
                    .setMetadataLogDirectory(log)
                    .setControllerListenerName(CONTROLLER)
                    .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                    .run();
        } catch (Exception e) {
            throw new IOException("cannot prepare " + log + " for the embedded broker: " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        broker.shutdown();
        controller.shutdown();
        broker.awaitShutdown();
        controller.awaitShutdown();
    }
}
