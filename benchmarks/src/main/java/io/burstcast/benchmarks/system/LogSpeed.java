package io.burstcast.benchmarks.system;

import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/** The file commands on logs with response times, timed from outside. The logs have 100 bursty requests a second at 55% load. */
final class LogSpeed {
    private static final double START = 1_760_000_000;
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

    private record Request(double end, double response, int host) {}

    private LogSpeed() {}

    static void run(Bench bench, int rounds) throws IOException, InterruptedException {
        SplittableRandom random = new SplittableRandom(1);
        List<Request> shared = serve(1_000_000, 1, 8, request -> 0);
        Path seconds = write(bench, "seconds.log", shared, LogSpeed::accessLine);
        Path millis = write(bench, "millis.jsonl", shared, LogSpeed::jsonLine);
        Path fleet = write(
                bench,
                "fleet.jsonl",
                serve(11_000, 3, 4, request -> request % 3),
                request -> jsonLine(request).replace("}", ",\"upstream_addr\":\"10.0.0." + request.host + ":80\"}"));
        Path lanes =
                write(bench, "random.jsonl", serve(100_000, 8, 1, request -> random.nextInt(8)), LogSpeed::jsonLine);

        for (Path log : List.of(seconds, millis, fleet)) {
            time(bench, rounds, "analyze", log);
            time(bench, rounds, "analyze", log, "--report", bench.directory.resolve("report.html"));
        }
        time(bench, rounds, "plan", lanes, "--target", "p99=200ms");
    }

    private static void time(Bench bench, int rounds, String command, Path log, Object... options)
            throws IOException, InterruptedException {
        List<AnalyzeSpeed.Timing> runs = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            runs.add(AnalyzeSpeed.time(
                    bench,
                    Stream.concat(Stream.of(Bench.LAUNCHER, command, log), Stream.of(options))
                            .toArray()));
        }
        AnalyzeSpeed.Timing median = AnalyzeSpeed.median(runs);
        Bench.say(
                "%s %s %s: %.1f s (CPU %.1f s)",
                command, log.getFileName(), options.length == 0 ? "" : options[0], median.seconds(), median.cpu());
    }

    /** The requests in the order of their ends, on hosts whose servers share a line. */
    private static List<Request> serve(int count, int hosts, int servers, IntUnaryOperator balancer) {
        Sampler arrivals = Processes.mmpp(new double[][] {{-0.05, 0.05}, {0.1, -0.1}}, new double[] {75, 150})
                .sampler(1);
        SplittableRandom random = new SplittableRandom(2);
        double mean = 0.55 * hosts * servers / 100;
        double[][] free = new double[hosts][servers];
        List<Request> requests = new ArrayList<>();
        for (int request = 0; request < count; request++) {
            double time = arrivals.nextTime();
            int host = balancer.applyAsInt(request);
            Arrays.sort(free[host]);
            free[host][0] = Math.max(time, free[host][0]) + mean * Math.exp(0.7 * random.nextGaussian() - 0.245);
            requests.add(new Request(START + free[host][0], free[host][0] - time, host));
        }
        requests.sort(Comparator.comparingDouble(Request::end));
        return requests;
    }

    private static String accessLine(Request request) {
        return "10.0.0.9 - - [" + CLOCK.format(Instant.ofEpochSecond((long) request.end))
                + "] \"GET /items HTTP/1.1\" 200 512 \"-\" \"curl/8\" " + millis(request.response);
    }

    private static String jsonLine(Request request) {
        return "{\"msec\":" + millis(request.end) + ",\"request_time\":" + millis(request.response) + "}";
    }

    private static String millis(double seconds) {
        return BigDecimal.valueOf(Math.round(1000 * seconds), 3).toPlainString();
    }

    private static Path write(Bench bench, String name, List<Request> requests, Function<Request, String> line)
            throws IOException {
        return Files.write(
                bench.directory.resolve(name), requests.stream().map(line).toList());
    }
}
