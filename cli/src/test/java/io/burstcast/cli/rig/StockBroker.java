package io.burstcast.cli.rig;

import static org.awaitility.Awaitility.await;

import io.burstcast.cli.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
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
    private Process process;

    public StockBroker(Path directory) throws IOException, InterruptedException {
        this.directory = Files.createDirectories(directory);
        address = "127.0.0.1:" + Ports.next();
        logs = directory.resolve("kafka");
        String controller = "127.0.0.1:" + Ports.next();
        Properties config = new Properties();
        try (InputStream defaults = EmbeddedBroker.class.getResourceAsStream("broker.properties")) {
            config.load(defaults);
        }
        config.putAll(Map.of(
                "log.dirs",
                logs.toString(),
                "listeners",
                "PLAINTEXT://" + address + ",CONTROLLER://" + controller,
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
                java("kafka.tools.StorageTool", "format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + settings)
                        .toArray());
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
