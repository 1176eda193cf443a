package io.burstcast.cli.rig;

import static org.awaitility.Awaitility.await;

import io.burstcast.cli.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;

/**
 * Kafka's own server as a process, which can be killed. It has the embedded broker's settings but not its careful start,
 * so after a crash it skips transaction markers as a user's broker can.
 */
public final class StockBroker implements AutoCloseable {
    public final String address;
    public final Path logs;

    private final Path directory;
    private final Path settings;
    private final String controller;
    private final Uuid cluster;
    private Process process;

    public StockBroker(Path directory) throws IOException, InterruptedException {
        this(directory, "127.0.0.1:" + Ports.next(), Uuid.randomUuid(), 1);
    }

    /** Broker 2 of this one's cluster. It is no controller. */
    public StockBroker second(Path directory) throws IOException, InterruptedException {
        return new StockBroker(directory, controller, cluster, 2);
    }

    private StockBroker(Path directory, String controller, Uuid cluster, int id)
            throws IOException, InterruptedException {
        this.controller = controller;
        this.cluster = cluster;
        this.directory = Files.createDirectories(directory);
        address = "127.0.0.1:" + Ports.next();
        logs = directory.resolve("kafka");

        Properties config = new Properties();
        try (InputStream defaults = EmbeddedBroker.class.getResourceAsStream("broker.properties")) {
            config.load(defaults);
        }
        config.putAll(Map.of(
                "log.dirs",
                logs.toString(),
                "listeners",
                "PLAINTEXT://" + address + (id == 1 ? ",CONTROLLER://" + controller : ""),
                "node.id",
                String.valueOf(id),
                "process.roles",
                id == 1 ? "broker,controller" : "broker",
                "controller.listener.names",
                "CONTROLLER",
                "controller.quorum.voters",
                "1@" + controller));
        settings = directory.resolve("server.properties");
        try (Writer out = Files.newBufferedWriter(settings)) {
            config.store(out, null);
        }
        Tools.run(
                "",
                java("kafka.tools.StorageTool", "format", "--cluster-id=" + cluster, "--config=" + settings)
                        .toArray());
    }

    /** For the next start. */
    public void set(String key, String value) throws IOException {
        Files.writeString(settings, key + "=" + value + "\n", StandardOpenOption.APPEND);
    }

    private static List<String> java(String... words) {
        return Stream.concat(
                        Stream.of(
                                Tools.ofJdk("java").toString(),
                                "-Xmx384m",
                                "-XX:+UseSerialGC",
                                "-XX:TieredStopAtLevel=1",
                                "-Dorg.slf4j.simpleLogger.log.kafka.coordinator.transaction=info",
                                "-cp",
                                Instance.HOME.resolve("lib") + "/*"),
                        Stream.of(words))
                .toList();
    }

    /** Returns once it answers. */
    public void start() throws IOException {
        process = new ProcessBuilder(java("kafka.Kafka", settings.toString()))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        directory.resolve("log").toFile()))
                .start();
        awaitAnswer(address);
    }

    public static void awaitAnswer(String address) {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", address))) {
            await().atMost(Duration.ofMinutes(10))
                    .ignoreExceptions()
                    .until(() -> !admin.describeCluster()
                            .nodes()
                            .get(5, TimeUnit.SECONDS)
                            .isEmpty());
        }
    }

    /** {@code kill -9}. */
    public void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() {
        kill();
    }
}
