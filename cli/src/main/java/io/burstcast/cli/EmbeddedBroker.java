package io.burstcast.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real single-node KRaft broker in this process, on loopback. All use of the broker's internal classes is here. */
final class EmbeddedBroker implements AutoCloseable {
    private static final String CONTROLLER = "CONTROLLER";

    private final KafkaRaftServer server;

    private EmbeddedBroker(KafkaRaftServer server) {
        this.server = server;
    }

    static EmbeddedBroker start(Path directory, int port) throws IOException {
        return start(directory, port, Map.of());
    }

    /** A value for {@code listeners} among the overrides adds to the broker's own. */
    static EmbeddedBroker start(Path directory, int port, Map<String, String> overrides) throws IOException {
        String log = Files.createDirectories(directory).toAbsolutePath().toString();
        if (log.contains(",")) {
            throw new IllegalArgumentException("Kafka cannot keep its log in a path with a comma: " + log);
        }
        int controllerPort = freePort();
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
        if (!Files.exists(directory.resolve("meta.properties"))) {
            format(log);
        }
        KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException e) {
            server.shutdown();
            throw new IllegalStateException("the embedded broker did not start: " + e.getMessage(), e);
        }
        return new EmbeddedBroker(server);
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static void format(String log) throws IOException {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setNodeId(1)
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
        server.shutdown();
        server.awaitShutdown();
    }
}
