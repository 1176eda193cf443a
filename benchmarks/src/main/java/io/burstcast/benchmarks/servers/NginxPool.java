package io.burstcast.benchmarks.servers;

import io.burstcast.analytics.Routing;
import io.burstcast.benchmarks.system.Bench;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** nginx on a free loopback port, in front of gunicorn's synchronous workers. Closing it stops them all. */
final class NginxPool implements AutoCloseable {
    private static final Duration START_LIMIT = Duration.ofMinutes(2);

    final Path directory;
    final int port;
    private final List<Process> processes = new ArrayList<>();

    /** What the workers really did, in seconds. A wait includes the millisecond or two that proxying takes. */
    record Truth(double service, double meanWait, double p99Wait) {}

    NginxPool(Path directory) throws IOException {
        this.directory = Files.createDirectories(directory);
        port = Bench.freePort();
    }

    /** Workers on one socket share a line. Otherwise each has its own socket, and nginx picks among them. */
    void start(int servers, Routing routing) throws IOException, InterruptedException {
        int hosts = routing == Routing.SHARED ? 1 : servers;
        start(hosts, servers / hosts, routing == Routing.RANDOM ? "random; " : "");
    }

    /** So many sockets with so many workers each, among which nginx picks by the directive, or in turn if that is empty. */
    void start(int hosts, int each, String directive) throws IOException, InterruptedException {
        int servers = hosts * each;
        Files.writeString(directory.resolve("worker.py"), resource("worker.py"));
        StringBuilder upstream = new StringBuilder(directive);
        for (int i = 0; i < hosts; i++) {
            String socket = "unix:" + directory.resolve(i + ".sock");
            upstream.append("server ").append(socket).append("; ");
            launchWorkers(each, socket);
        }
        Files.writeString(
                directory.resolve("nginx.conf"),
                resource("nginx.conf").replace("@UPSTREAM@", upstream).replace("@PORT@", String.valueOf(port)));
        launch("nginx", "-e", "stderr", "-p", directory.toString(), "-c", "nginx.conf");
        Instant limit = Instant.now().plus(START_LIMIT);
        while (Files.readString(output()).split("Booting worker", -1).length <= servers) {
            if (Instant.now().isAfter(limit) || !processes.stream().allMatch(Process::isAlive)) {
                throw new IOException("the pool did not start: " + Files.readString(output()));
            }
            Thread.sleep(200);
        }
    }

    /** Sends a signal such as {@code STOP} to each of a shared line's workers. */
    void signalWorkers(String signal) throws IOException, InterruptedException {
        String workers = processes
                .get(0)
                .children()
                .map(worker -> String.valueOf(worker.pid()))
                .collect(Collectors.joining(" "));
        new ProcessBuilder("sh", "-c", "kill -" + signal + " " + workers)
                .start()
                .waitFor();
    }

    /** Stops a shared line's gunicorn, so that nginx answers 502, and starts it again after a while. */
    void takeDown(int servers, Duration outage) throws IOException, InterruptedException {
        processes.get(0).destroy();
        Thread.sleep(outage.toMillis());
        launchWorkers(servers, "unix:" + directory.resolve("0.sock"));
    }

    private void launchWorkers(int workers, String socket) throws IOException {
        launch("gunicorn", "--preload", "--workers", String.valueOf(workers), "--bind", socket, "worker");
    }

    /** One request on a connection of its own, and the reply. */
    String get(String path) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
        }
    }

    /** Asks gunicorn for more workers, one signal each. */
    void grow(int more) throws IOException, InterruptedException {
        for (int i = 0; i < more; i++) {
            new ProcessBuilder("sh", "-c", "kill -TTIN " + processes.get(0).pid())
                    .start()
                    .waitFor();
            Thread.sleep(150);
        }
    }

    private Path output() {
        return directory.resolve("output.log");
    }

    private void launch(String... command) throws IOException {
        processes.add(new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(output().toFile()))
                .start());
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = Objects.requireNonNull(NginxPool.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    /** Of the requests that arrived from this epoch second on. */
    Truth truth(double since) throws IOException {
        DescriptiveStatistics waits = new DescriptiveStatistics();
        DescriptiveStatistics services = new DescriptiveStatistics();
        for (String line : Files.readAllLines(directory.resolve("truth.log"))) {
            double[] fields = Arrays.stream(line.split(" ", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            double arrival = fields[0] - fields[1];
            if (arrival >= since) {
                waits.addValue(fields[2] - arrival);
                services.addValue(fields[0] - fields[2]);
            }
        }
        return new Truth(services.getMean(), waits.getMean(), waits.getPercentile(99));
    }

    @Override
    public void close() {
        processes.forEach(Process::destroy);
        processes.forEach(process -> process.onExit().join());
    }
}
