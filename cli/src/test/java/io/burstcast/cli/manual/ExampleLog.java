package io.burstcast.cli.manual;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * The log of the README's examples: six minutes of a simulated service in nginx's JSON form. Four workers share one line, and
 * their work is lognormal with a mean of 60 ms. Three tenants send steadily, and a fourth sends in bursts. It shares no code
 * with the product, and uses only {@link Random} and {@link StrictMath}, which give the same numbers on every JVM.
 */
final class ExampleLog {
    private static final long START = 1_761_487_200;
    private static final double SECONDS = 360;
    private static final int WORKERS = 4;
    private static final double MEAN_WORK = 0.06;
    private static final double WORK_SIGMA = 0.6;

    private record Request(double arrival, String tenant) {}

    private record Served(Request request, double end) {}

    private final Random random = new Random(1);
    private final List<Request> requests = new ArrayList<>();

    private ExampleLog() {}

    static String text() {
        ExampleLog log = new ExampleLog();
        log.send("acme", 8, 0, SECONDS);
        log.send("globex", 5, 0, SECONDS);
        log.send("initech", 2, 0, SECONDS);
        log.sendBursts("importer");
        return log.serve().stream().map(ExampleLog::line).collect(Collectors.joining());
    }

    private void send(String tenant, double rate, double from, double to) {
        for (double time = from + exponential(1 / rate); time < to; time += exponential(1 / rate)) {
            requests.add(new Request(time, tenant));
        }
    }

    /** Sends 110 a second for one to three seconds, after pauses of 20 s on average. */
    private void sendBursts(String tenant) {
        double from = exponential(20);
        while (from < SECONDS) {
            double to = from + 1 + 2 * random.nextDouble();
            send(tenant, 110, from, Math.min(to, SECONDS));
            from = to + exponential(20);
        }
    }

    /** The requests in the order in which they end, which is that of a log. */
    private List<Served> serve() {
        requests.sort(Comparator.comparingDouble(Request::arrival));
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(WORKERS, 0.0));
        List<Served> served = new ArrayList<>();
        for (Request request : requests) {
            double work = MEAN_WORK * StrictMath.exp(WORK_SIGMA * (random.nextGaussian() - WORK_SIGMA / 2));
            double end = Math.max(request.arrival, free.remove()) + work;
            free.add(end);
            served.add(new Served(request, end));
        }
        served.sort(Comparator.comparingDouble(Served::end));
        return served;
    }

    private double exponential(double mean) {
        return -mean * StrictMath.log(1 - random.nextDouble());
    }

    private static String line(Served served) {
        return String.format(
                Locale.ROOT,
                "{\"msec\":%.3f,\"request_time\":%.3f,\"status\":200,\"tenant\":\"%s\"}\n",
                START + served.end,
                served.end - served.request.arrival,
                served.request.tenant);
    }
}
