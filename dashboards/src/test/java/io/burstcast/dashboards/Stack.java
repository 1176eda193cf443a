package io.burstcast.dashboards;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.awaitility.core.ThrowingRunnable;

/**
 * The Compose stack without Grafana, as plain processes on loopback. Prometheus and Alertmanager run if they are
 * installed. The logs stay in the build directory.
 */
final class Stack implements AutoCloseable {
    static final String[] ALERTMANAGER = {"prometheus-alertmanager", "alertmanager"};

    /** These lie below the range from which the system gives ports to other sockets, which could take one before its server starts. */
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(10_000 + (int) (ProcessHandle.current().pid() * 997 % 9_000));

    private static final Pattern ADDRESS =
            Pattern.compile("(?:kafka|burstcast|traffic|alertmanager|0\\.0\\.0\\.0|127\\.0\\.0\\.1):(\\d+)");
    private static final int FIRST_HTTP_PORT = 8080;
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static Stack shared;

    /** What Alertmanager has sent to any receiver. */
    final List<JsonNode> notifications = new CopyOnWriteArrayList<>();

    /** The streams that tests have added to the demo's. */
    final Set<String> added = ConcurrentHashMap.newKeySet();

    final List<Container> instances = new ArrayList<>();

    private final List<Container> running = new CopyOnWriteArrayList<>();
    private final Map<Integer, Integer> ports = new ConcurrentHashMap<>();
    private final Path directory = Files.createTempDirectory(Shipped.ROOT.resolve("dashboards/target"), "stack");
    private final HttpServer webhook = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

    Stack() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    /** One stack for all tests that only add to it. */
    static synchronized Stack shared() throws Exception {
        if (shared == null) {
            shared = new Stack();
            shared.start(1);
        }
        return shared;
    }

    void start(int replicas) throws Exception {
        startKafka();
        for (int replica = 0; replica < replicas; replica++) {
            String own = "burstcast:" + (FIRST_HTTP_PORT + replica);
            Container instance = new Container(
                    "burstcast",
                    directory.resolve("burstcast-" + replica),
                    text -> local(text.replace("burstcast:" + FIRST_HTTP_PORT, own)));
            assertThat(instance.isHealthy()).as("healthy before it runs").isFalse();
            instances.add(instance);
            running.add(instance.start(Container.instruction("ENTRYPOINT")));
        }
        for (Container instance : instances) {
            eventually(() -> assertThat(instance.isHealthy()).as("healthy").isTrue());
        }
        if (Programs.find(ALERTMANAGER).isPresent()) {
            startAlertmanager();
        }
        if (Programs.find("prometheus").isPresent()) {
            startPrometheus();
        }
        running.add(container("traffic").start(Container.instruction("ENTRYPOINT")));
    }

    /** The class that the image's start script calls to turn variables into settings, from the same Kafka release. */
    private void startKafka() throws Exception {
        Container kafka = container("kafka");
        String wrapper = String.join(
                "\n",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m\n-XX:+UseSerialGC\n-XX:TieredStopAtLevel=1\n-cp\n/opt/burstcast/lib/*\nkafka.docker.KafkaDockerWrapper\n");
        Programs.run(kafka.command(
                        (wrapper + "setup\n-D\nnone\n-M\nnone\n-F\n.").lines().toList()))
                .succeeded();
        running.add(kafka.start(
                (wrapper + "start\n--config\nserver.properties").lines().toList()));
        awaitPort(19092);
    }

    /** Gives the receivers a destination the way the file tells users to. */
    private void startAlertmanager() throws IOException {
        webhook.createContext("/", exchange -> {
            notifications.add(Shipped.JSON.readTree(exchange.getRequestBody()));
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        webhook.start();
        Container alertmanager = container("alertmanager");
        Path config = alertmanager.root.resolve("etc/alertmanager/alertmanager.yml");
        String here = "http://127.0.0.1:" + webhook.getAddress().getPort();
        Files.writeString(
                config, Files.readString(config).replace("    # ", "    ").replace("https://example.com", here));
        running.add(alertmanager.start(List.of(Programs.require(ALERTMANAGER).toString())));
    }

    private void startPrometheus() throws IOException {
        Container prometheus = container("prometheus");
        Path config = prometheus.root.resolve("etc/prometheus/prometheus.yml");
        List<String> targets = new ArrayList<>();
        for (int replica = 0; replica < instances.size(); replica++) {
            targets.add(address(FIRST_HTTP_PORT + replica));
        }
        // The labels are those that Prometheus would add on Kubernetes.
        String labelled = String.join("\", \"", targets) + "\"]\n        labels: {cluster: eu, namespace: production}";
        Files.writeString(config, Files.readString(config).replace(targets.get(0) + "\"]", labelled));
        running.add(prometheus.start(List.of(Programs.require("prometheus").toString())));
        eventually(() -> assertThat(get(9090, "/-/ready")).contains("Ready"));
    }

    private Container container(String name) throws IOException {
        return new Container(name, directory.resolve(name), this::local);
    }

    private void awaitPort(int port) {
        address(port);
        eventually(() -> new Socket(InetAddress.getLoopbackAddress(), ports.get(port)).close());
    }

    private String local(String text) {
        return ADDRESS.matcher(text).replaceAll(match -> address(Integer.parseInt(match.group(1))));
    }

    /** Where a port of docker-compose.yml is in this stack. */
    String address(int port) {
        return "127.0.0.1:" + ports.computeIfAbsent(port, any -> freePort());
    }

    private static int freePort() {
        while (true) {
            try (ServerSocket socket =
                    new ServerSocket(NEXT_PORT.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (BindException taken) {
                // The next one may be free.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    String get(int port, String path) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://" + address(port) + path))
                .timeout(Duration.ofSeconds(30))
                .build();
        return CLIENT.send(request, HttpResponse.BodyHandlers.ofString()).body();
    }

    /** The data of a call to Prometheus's API, which must succeed. The parameters are names and values in turn. */
    JsonNode prometheus(String call, Object... parameters) throws IOException, InterruptedException {
        StringBuilder path = new StringBuilder("/api/v1/" + call + "?");
        for (int i = 0; i < parameters.length; i++) {
            path.append(URLEncoder.encode(parameters[i].toString(), UTF_8)).append(i % 2 == 0 ? '=' : '&');
        }
        JsonNode reply = Shipped.JSON.readTree(get(9090, path.toString()));
        assertThat(reply.path("status").asText())
                .as("%s: %s", List.of(parameters), reply)
                .isEqualTo("success");
        return reply.path("data");
    }

    JsonNode query(String expression) throws IOException, InterruptedException {
        return prometheus("query", "query", expression).path("result");
    }

    /** Waits for the assertions to hold, but not after a process has died. */
    void eventually(ThrowingRunnable assertions) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(500))
                .pollDelay(Duration.ZERO)
                .atMost(Duration.ofMinutes(6))
                .ignoreExceptionsInstanceOf(IOException.class)
                .failFast(() -> running.forEach(Container::requireAlive))
                .untilAsserted(assertions);
    }

    /** {@code kill -9}. */
    void kill(Container container) {
        running.remove(container);
        container.kill();
    }

    @Override
    public void close() {
        running.forEach(this::kill);
        webhook.stop(0);
    }
}
