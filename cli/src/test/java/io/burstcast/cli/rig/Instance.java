package io.burstcast.cli.rig;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ConditionTimeoutException;
import org.awaitility.core.ThrowingRunnable;

/** The packaged service as a process of its own, on a free loopback port. */
public final class Instance implements AutoCloseable {
    public static final Path HOME = Path.of(System.getProperty("burstcast.home", "."));

    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public final Path directory;
    public final int port;
    /** Tests start many short-lived processes, for which the optimising compiler only costs time. */
    public final Map<String, String> environment =
            new HashMap<>(Map.of("JAVA_OPTS", "-Xmx1g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));

    public Path home = HOME;
    private List<String> arguments;
    private Process process;

    public Instance(Path directory, Object... arguments) throws IOException {
        this.directory = Files.createDirectories(directory);
        port = Ports.next();
        arguments(arguments);
    }

    /** For the next start. */
    public Instance arguments(Object... words) {
        arguments = Arrays.stream(words).map(String::valueOf).toList();
        return this;
    }

    public Instance launch() throws IOException {
        if (process != null) {
            Files.writeString(
                    directory.resolve("earlier.log"), log(), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
        List<String> command =
                new ArrayList<>(List.of(home.resolve("bin/burstcast").toString()));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("log").toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("BURSTCAST_HTTP_PORT", String.valueOf(port));
        // Tests start their processes side by side, and a broker can then be slow to answer.
        builder.environment().put("BURSTCAST_KAFKA_TIMEOUT", "60s");
        builder.environment().putAll(environment);
        process = builder.start();
        return this;
    }

    public Instance start() throws IOException {
        launch().eventually(() -> {
            if (status("/ready") != 200) {
                throw new AssertionError("not ready: " + get("/ready"));
            }
        });
        return this;
    }

    /** Waits for the assertions to hold, and shows the log if they never do. */
    public void eventually(ThrowingRunnable assertions) {
        try {
            await().pollInSameThread()
                    .pollInterval(Duration.ofMillis(250))
                    .atMost(PATIENCE)
                    .failFast(() -> {
                        if (!process.isAlive()) {
                            throw new AssertionError("the process ended:\n" + log());
                        }
                    })
                    .untilAsserted(assertions);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(e.getMessage() + "\n" + log(), e);
        }
    }

    /** Null while nothing listens. */
    private HttpResponse<String> fetch(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .timeout(Duration.ofSeconds(20));
        if (environment.containsKey("BURSTCAST_HTTP_TOKEN")) {
            request.header("Authorization", "Bearer " + environment.get("BURSTCAST_HTTP_TOKEN"));
        }
        try {
            return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            return null;
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    public int status(String path) {
        HttpResponse<String> reply = fetch(path);
        return reply == null ? 0 : reply.statusCode();
    }

    public String get(String path) {
        HttpResponse<String> reply = fetch(path);
        return reply == null ? "" : reply.body();
    }

    public JsonNode json(String path) throws IOException {
        return new ObjectMapper().readTree(get(path));
    }

    /** The series of {@code burstcast_NAME}, by the value of one label, that have all the other given text. */
    public Map<String, Double> series(String name, String label, String... having) {
        Map<String, Double> found = new TreeMap<>();
        get("/metrics")
                .lines()
                .filter(line -> line.matches("burstcast_" + name + "[{ ].*"))
                .filter(line -> Arrays.stream(having).allMatch(line::contains))
                .forEach(line -> found.merge(
                        label.isEmpty() ? "" : line.replaceFirst(".*[{,]" + label + "=\"([^\"]*)\".*", "$1"),
                        Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)),
                        Double::sum));
        return found;
    }

    /** The sum of those series, or NaN if there is none. */
    public double metric(String name, String... having) {
        return series(name, "", having).getOrDefault("", Double.NaN);
    }

    public String log() {
        try {
            return Files.readString(directory.resolve("log"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Has the JVM add its threads' stacks to the log, which tells where a hang is. */
    public void dumpThreads() throws IOException, InterruptedException {
        if (process != null && process.isAlive()) {
            Tools.run("", "sh", "-c", "kill -QUIT " + process.pid() + "; sleep 3");
        }
    }

    public long pid() {
        return process.pid();
    }

    /** Waits for the process to end by itself, and gives its exit status. */
    public int exit() throws InterruptedException {
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            throw new AssertionError("still running:\n" + log());
        }
        return process.exitValue();
    }

    /** SIGTERM, which the JVM treats as it does Ctrl-C. */
    public int stop() throws InterruptedException {
        process.destroy();
        return exit();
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
