package io.burstcast.benchmarks.system;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A scratch directory and the processes of one benchmark, all of which go when it ends. */
public final class Bench implements AutoCloseable {
    public static final String LAUNCHER = System.getProperty("burstcast.launcher", "./burstcast");

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final int FIRST_PORT = Integer.getInteger("ports.from", 0);
    private static final AtomicInteger PORTS_TAKEN = new AtomicInteger();

    public final Path directory = Files.createTempDirectory("burstcast-benchmark");
    private final List<Process> processes = new ArrayList<>();

    public Bench() throws IOException {}

    /** The system picks it, unless {@code -Dports.from} names the first of a range. */
    public static int freePort() throws IOException {
        int wanted = FIRST_PORT == 0 ? 0 : FIRST_PORT + PORTS_TAKEN.getAndIncrement();
        try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    /** Starts a class of this class path in a JVM of its own, with any options in {@code CHILD_OPTS}. */
    Process java(String mainClass, Object... args) throws IOException {
        List<Object> command =
                new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java"), "-Xmx2g"));
        command.addAll(childOptions().toList());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(List.of(args));
        return start(builder(command.toArray()));
    }

    static Stream<String> childOptions() {
        return Arrays.stream(System.getenv().getOrDefault("CHILD_OPTS", "").split(" ", -1))
                .filter(option -> !option.isEmpty());
    }

    public static ProcessBuilder builder(Object... command) {
        return new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
    }

    public Process start(ProcessBuilder builder) throws IOException {
        Process process = builder.start();
        processes.add(process);
        return process;
    }

    static double cpuSeconds(ProcessHandle process) {
        return process.info().totalCpuDuration().orElse(Duration.ZERO).toNanos() / 1e9;
    }

    public static byte[] get(int port, String path, String encoding) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .header("Accept-Encoding", encoding)
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.ofByteArray()).body();
    }

    /** The values of one metric's series in a scrape. */
    static DoubleSummaryStatistics values(String scrape, String metric) {
        return scrape.lines()
                .filter(line -> line.startsWith(metric + "{") || line.startsWith(metric + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .summaryStatistics();
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    public static void say(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }

    @Override
    public void close() throws IOException {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
        try (Stream<Path> files = Files.walk(directory)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
    }
}
