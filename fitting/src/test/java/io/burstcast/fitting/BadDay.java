package io.burstcast.fitting;

import io.burstcast.ingest.Completion;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** Half an hour of eight workers behind a proxy, in which one thing goes wrong from the 1,200th second. It shares no code with the product. */
enum BadDay {
    CALM(0),
    STATIC_FILES(0),
    QUICK_REQUESTS_IN_THE_POOL(0),
    RATE(240),
    BURSTINESS(240),
    SERVICE(240),
    SERVERS(240),
    STALL(12),
    ERRORS(240),
    GAP(45);

    static final double BEGINS = 1200;
    static final int WORKERS = 8;

    /** How long the cause lasts, in seconds. */
    final double lasts;

    BadDay(double lasts) {
        this.lasts = lasts;
    }

    private boolean is(BadDay kind, double time) {
        return this == kind && time >= BEGINS && time < BEGINS + lasts;
    }

    List<Completion> log(long seed) {
        return log(seed, WORKERS);
    }

    /** The lines in the order of their ends, in milliseconds. Forty requests a second take 100 ms each. */
    List<Completion> log(long seed, int workers) {
        SplittableRandom random = new SplittableRandom(seed);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(workers, 0.0));
        List<Completion> lines = new ArrayList<>();
        boolean lost = false;
        for (double time : arrivals(seed)) {
            double work = this == QUICK_REQUESTS_IN_THE_POOL && random.nextInt(4) == 0
                    ? 0.0002
                    : 0.1 * Math.exp(0.8 * random.nextGaussian() - 0.32) * (is(SERVICE, time) ? 2.5 : 1);
            for (int i = 0; i < workers / 2 && is(SERVERS, time) && !lost; i++) {
                free.remove();
                free.add(BEGINS + lasts);
            }
            lost |= is(SERVERS, time);
            if (is(ERRORS, time)) {
                lines.add(line(time, time + 0.001).with(Completion.Fate.REFUSED));
                continue;
            }
            double start = Math.max(time, free.remove());
            double end = start
                    + work
                    + (this == STALL && start < BEGINS + lasts && start + work > BEGINS
                            ? BEGINS + lasts - Math.max(start, BEGINS)
                            : 0);
            free.add(end);
            if (!is(GAP, end)) {
                lines.add(line(time, end));
            }
            if (this == STATIC_FILES && random.nextBoolean()) {
                double asked = time + random.nextDouble();
                lines.add(line(asked, asked + 0.0004));
            }
        }
        lines.sort(Comparator.comparingLong(Completion::end));
        return lines;
    }

    private double[] arrivals(long seed) {
        double extra = this == RATE ? 1.2 * lasts : 0;
        return Arrays.stream(SimulatedServers.bursts(100_000, 40, 1, seed))
                .map(time -> this != RATE || time < BEGINS
                        ? time
                        : time < BEGINS + 2.2 * lasts ? BEGINS + (time - BEGINS) / 2.2 : time - extra)
                .map(time -> is(BURSTINESS, time) ? time - time % 15 * 13 / 15 : time)
                .filter(time -> time < 1800)
                .toArray();
    }

    private static Completion line(double arrival, double end) {
        return SimulatedServers.log(List.of(new SimulatedServers.Request(arrival, arrival, end)), 0.001, true)
                .get(0);
    }

    static double secondsIn(BigDecimal time) {
        return time.doubleValue() - SimulatedServers.ORIGIN / 1e9;
    }

    static double p99(List<Completion> lines) {
        return lines.stream()
                .filter(line -> line.fate() == Completion.Fate.SERVED)
                .mapToDouble(Completion::response)
                .sorted()
                .toArray()[
                (int) (0.99
                        * lines.stream()
                                .filter(line -> line.fate() == Completion.Fate.SERVED)
                                .count())];
    }
}
