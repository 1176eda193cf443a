package io.burstcast.fitting.pool.speed;

import io.burstcast.analytics.engine.fluid.BrownianStep;
import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.ingest.summary.Histogram;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * Replays what one consumer did between two commits, from the backlog that the first of them really had. Times are in seconds.
 *
 * <p>A fit makes tens of thousands of these, each of a few records, and needs the chance variation of the records that were started.
 * So it does not go through the engine. A bin with few records is replayed record by record, and a full one is a {@link BrownianStep}.
 */
final class IntervalReplay {
    /** From here on, the sum of the service times is near enough to normal. */
    private static final int FULL_BIN = 24;

    private final double[] places = new double[FULL_BIN];
    private final ServiceShape shape;
    private final double mean;
    private final RandomGenerator random;
    private final Sink sink;
    private double now;
    private double free;

    /** Takes the records in the order in which they came. */
    @FunctionalInterface
    private interface Sink {
        /** The records came evenly over a time. The first and the last waited, and started, as given. */
        void accept(long records, double firstWait, double lastWait, double firstStart, double lastStart);
    }

    private IntervalReplay(ServiceShape shape, double mean, long seed, Sink sink) {
        this.shape = shape;
        this.mean = mean;
        this.sink = sink;
        random = new SplittableRandom(seed);
    }

    /** The records that have not started by the second commit, in one draw. */
    static double backlogAfter(CommitInterval interval, ServiceShape shape, double mean, int draw) {
        double end = interval.seconds();
        double[] waiting = {0};
        Sink count = (records, firstWait, lastWait, firstStart, lastStart) -> {
            if (lastStart > end) {
                waiting[0] += firstStart > end ? records : records * (lastStart - end) / (lastStart - firstStart);
            }
        };
        IntervalReplay line = new IntervalReplay(shape, mean, seed(interval, draw), count);
        line.inherit(interval.before(), count);
        line.pass(interval.arrivals(), end / interval.arrivals().length);
        return waiting[0];
    }

    /**
     * Adds the waits of the interval's records, in one draw.
     *
     * @param commitInterval the usual time between commits
     */
    static void addWaits(
            CommitInterval interval,
            ServiceShape shape,
            double mean,
            double commitInterval,
            int draw,
            Histogram waits) {
        IntervalReplay line = new IntervalReplay(shape, mean, seed(interval, draw), into(waits));
        // A consumer at work would have committed sooner, so it stood still for all but the time that its records took.
        double working = interval.consumed() * mean;
        boolean stalled = interval.seconds() > 3 * (commitInterval + working) + 2;
        line.pause(Math.max(interval.paused(), stalled ? interval.seconds() - working - commitInterval / 2 : 0));
        line.inherit(interval.before(), (records, firstWait, lastWait, firstStart, lastStart) -> {});
        line.pass(interval.arrivals(), interval.seconds() / interval.arrivals().length);
    }

    private static long seed(CommitInterval interval, int draw) {
        return (interval.end() * 31 + interval.consumer().hashCode()) * 1_000_003 + draw;
    }

    /** A sink that counts the waits. */
    private static Sink into(Histogram waits) {
        return (records, firstWait, lastWait, firstStart, lastStart) -> {
            waits.add(firstWait, records - records / 2);
            if (records > 1) {
                waits.add(lastWait, records / 2);
            }
        };
    }

    /** Starts no record for this long. */
    private void pause(double seconds) {
        free = Math.max(free, now) + seconds;
    }

    /** Puts records in the line that came earlier, behind the rest of one that is being served. */
    private void inherit(long records, Sink earlier) {
        if (records == 0) {
            return;
        }
        // The rest of a service that is met at a random moment has the mean (1 + scv) / 2 services.
        pause(mean * (1 + shape.scv()) * random.nextDouble());
        long taken = Math.min(records, FULL_BIN);
        for (int i = 0; i < taken; i++) {
            earlier.accept(1, 0, 0, free, free);
            free += mean * shape.draw(random);
        }
        // The rest go in growing lots, so that the number started by any time keeps its chance variation. By the
        // renewal theorem, whole records start (1 + scv) / 2 services sooner than an even flow of them does.
        double sooner = mean * (1 + shape.scv()) / 2;
        while (taken < records) {
            long lot = Math.min(records - taken, taken / 2);
            double first = free;
            free += work((double) lot);
            earlier.accept(lot, 0, 0, first - sooner, free - sooner);
            taken += lot;
        }
    }

    private void pass(int[] bins, double width) {
        double start = now;
        for (int bin = 0; bin < bins.length; bin++) {
            int records = bins[bin];
            now = start + bin * width;
            if (records >= FULL_BIN) {
                passFull(records, width);
            } else if (records > 0) {
                passFew(records, width);
            }
        }
        now = start + bins.length * width;
    }

    private void passFew(int records, double width) {
        for (int i = 0; i < records; i++) {
            places[i] = now + width * random.nextDouble();
        }
        Arrays.sort(places, 0, records);
        for (int i = 0; i < records; i++) {
            double start = Math.max(free, places[i]);
            sink.accept(1, start - places[i], start - places[i], start, start);
            free = start + mean * shape.draw(random);
        }
    }

    private void passFull(long records, double width) {
        double before = Math.max(0, free - now);
        double change = work((double) records) - width;
        // A Brownian queue is never empty and a real one often is, so its work is put into the
        // share of time that it is busy.
        double busy = Math.min(1, records * mean / width);
        double variance = records * (1 + shape.scv()) * mean * mean / busy;
        double exponential = random.nextExponential();
        double after = BrownianStep.after(before, change, random.nextDouble() < busy ? variance : 0, exponential);
        sink.accept(records, before, after, now + before, now + width + after);
        free = now + width + after;
    }

    private double work(double records) {
        return mean * Math.max(0, records + Math.sqrt(records * shape.scv()) * random.nextGaussian());
    }
}
