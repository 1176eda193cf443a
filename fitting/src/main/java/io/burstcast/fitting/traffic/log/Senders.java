package io.burstcast.fitting.traffic.log;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The clients behind some of a log's requests, who may send fewer of them or more. Thread-safe. */
final class Senders {
    private final int[] requests;
    private final double[] times;
    private @Nullable RatePath path;

    /** Takes a time, and the logged request that comes then or is copied there. */
    interface Sink {
        void accept(double time, int request);
    }

    /** {@code requests} are indexes into the times of the whole log, in rising order. */
    Senders(int[] requests, double[] allTimes) {
        this.requests = requests;
        times = Arrays.stream(requests).mapToDouble(i -> allTimes[i]).toArray();
    }

    int[] requests() {
        return requests;
    }

    /**
     * Gives so many times the requests, in no order. Further ones come at random at the rate of the moment, so bursts get higher and last as
     * long. Each is a copy of one that came at the same level, which keeps who sends in a burst.
     *
     * @param wanted the times at which any are needed
     */
    void send(double factor, int run, DoublePredicate wanted, Sink sink) {
        SplittableRandom kept = new SplittableRandom(run);
        for (int i = 0; i < times.length; i++) {
            if (kept.nextDouble() < factor && wanted.test(times[i])) {
                sink.accept(times[i], requests[i]);
            }
        }
        if (factor <= 1 || times.length == 0) {
            return;
        }
        RatePath rates = times[times.length - 1] > times[0] ? path() : null;
        int[] levels = rates == null ? new int[times.length] : rates.draw(kept);
        Map<Integer, List<Integer>> atLevel =
                IntStream.range(0, levels.length).boxed().collect(Collectors.groupingBy(gap -> levels[gap]));
        int[] gaps = IntStream.range(0, levels.length)
                .filter(gap -> wanted.test(times[gap]))
                .toArray();
        // Each layer is as many again, of which the last is thinned. A higher factor therefore only adds requests.
        for (int layer = 1; layer < factor; layer++) {
            SplittableRandom random = kept.split();
            double due = random.nextExponential();
            for (int gap : gaps) {
                double expected = rates == null ? 1 : rates.expected(gap, levels[gap]);
                for (; due < expected; due += random.nextExponential()) {
                    List<Integer> alike = Objects.requireNonNull(atLevel.get(levels[gap]));
                    int copied = requests[alike.get(random.nextInt(alike.size()))];
                    if (layer + random.nextDouble() < factor) {
                        sink.accept(
                                times[gap] + (rates == null ? 0 : (times[gap + 1] - times[gap]) * due / expected),
                                copied);
                    }
                }
                due -= expected;
            }
        }
    }

    private synchronized RatePath path() {
        path = path == null ? RatePath.of(times) : path;
        return path;
    }
}
