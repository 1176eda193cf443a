package io.burstcast.fitting.pool.speed;

import io.burstcast.ingest.summary.Histogram;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * One consumer, serving in order the records that come in a row of bins. Times are in seconds.
 *
 * <p>A bin with few records is replayed record by record, at random places within it. A full bin is one step of a
 * reflected Brownian motion: the work changes by a normal amount X, and the path's lowest point is drawn as that of a
 * Brownian bridge, so the work at the end is the larger of W + X and (X + √(X² + 2σ²E)) / 2 for an exponential E. In a
 * steady bin that gives the Pollaczek-Khinchine mean, and the cost does not grow with the rate.
 */
public final class LineReplay {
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
    public interface Sink {
        /** The records came evenly over a time. The first and the last waited, and started, as given. */
        void accept(long records, double firstWait, double lastWait, double firstStart, double lastStart);
    }

    public LineReplay(ServiceShape shape, double mean, long seed, Sink sink) {
        this.shape = shape;
        this.mean = mean;
        this.sink = sink;
        random = new SplittableRandom(seed);
    }

    /** A sink that counts the waits. */
    public static Sink into(Histogram waits) {
        return (records, firstWait, lastWait, firstStart, lastStart) -> {
            waits.add(firstWait, records - records / 2);
            if (records > 1) {
                waits.add(lastWait, records / 2);
            }
        };
    }

    /** Starts no record for this long. */
    void pause(double seconds) {
        free = Math.max(free, now) + seconds;
    }

    /** First serves a backlog of so many records, whose waits are of no interest. */
    public void workOff(double records) {
        pause(work(records));
    }

    /** Puts records in the line that came earlier, behind the rest of one that is being served. */
    void inherit(long records, Sink earlier) {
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
        // renewal
        // theorem, whole records start (1 + scv) / 2 services sooner than an even flow of them does.
        double sooner = mean * (1 + shape.scv()) / 2;
        while (taken < records) {
            long lot = Math.min(records - taken, taken / 2);
            double first = free;
            free += work((double) lot);
            earlier.accept(lot, 0, 0, first - sooner, free - sooner);
            taken += lot;
        }
    }

    /** Replays the bins, with the counts multiplied by {@code growth} and rounded at random. */
    public void pass(int[] bins, double width, double growth) {
        double start = now;
        for (int bin = 0; bin < bins.length; bin++) {
            long records =
                    growth == 1 || bins[bin] == 0 ? bins[bin] : (long) (bins[bin] * growth + random.nextDouble());
            now = start + bin * width;
            if (records >= FULL_BIN) {
                passFull(records, width);
            } else if (records > 0) {
                passFew((int) records, width);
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
        // A Brownian queue is never empty and a real one often is, so its work is put into the share of time that it is
        // busy.
        double busy = Math.min(1, records * mean / width);
        double spread = 2 * records * (1 + shape.scv()) * mean * mean * random.nextExponential() / busy;
        double reflected = (change + Math.sqrt(change * change + (random.nextDouble() < busy ? spread : 0))) / 2;
        double after = Math.max(before + change, reflected);
        sink.accept(records, before, after, now + before, now + width + after);
        free = now + width + after;
    }

    private double work(double records) {
        return mean * Math.max(0, records + Math.sqrt(records * shape.scv()) * random.nextGaussian());
    }
}
