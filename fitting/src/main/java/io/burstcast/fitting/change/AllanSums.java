package io.burstcast.fitting.change;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Arrays;

/**
 * The two sums behind the Allan factor, for counting widths that double from 1/128 of a step to 32 steps.
 *
 * <p>For adjacent windows with counts a and b, the factor is the sum of (a - b)^2 over the sum of a + b. It is 1 for
 * Poisson traffic at any rate, and barely sees a trend. Windows advance by half their width, which gives 1.7 times the
 * information of windows that do not overlap. An arrival only increments a bin; the rest is done once a step.
 */
final class AllanSums {
    /** Bins in a step: the narrowest width is 1/128 of a step, and windows advance by half a width. */
    static final int BINS = 256;

    /** Five tiers, each two doublings above the last and with five widths, span 13 widths. */
    static final int LEVELS = 13;

    /** After this many empty steps, no level remembers an arrival. */
    static final int MEMORY_STEPS = 64;

    private static final int WHOLE_STEP = Integer.numberOfTrailingZeros(BINS);

    /** By level, for the last step that was closed. */
    final double[] squares = new double[LEVELS];

    final double[] counts = new double[LEVELS];

    private final long[] bins = new long[BINS];
    private final long[] recent = new long[3 * LEVELS];
    private boolean occupied;

    void add(int bin, int count) {
        bins[bin] += count;
        occupied = true;
    }

    /** Empties the bins without ending the step. */
    void discard() {
        Arrays.fill(bins, 0);
        occupied = false;
    }

    /** Ends the step of this number, and empties the bins. */
    void close(long step) {
        Arrays.fill(squares, 0);
        Arrays.fill(counts, 0);
        for (int level = 0; level < LEVELS; level++) {
            int halves = Math.max(1, BINS >> level);
            // With nothing in the step, only the first three halves can pair up with an arrival.
            slide(level, occupied ? halves : Math.min(3, halves));
            if (halves == 1) {
                if ((step >> (level - WHOLE_STEP) & 1) == 0) {
                    break;
                }
                bins[0] += recent[3 * level + 1];
            } else if (occupied) {
                for (int i = 0; i < halves / 2; i++) {
                    bins[i] = bins[2 * i] + bins[2 * i + 1];
                }
            }
        }
        Arrays.fill(bins, 0, occupied ? BINS : 1, 0);
        occupied = false;
    }

    private void slide(int level, int halves) {
        long first = recent[3 * level];
        long second = recent[3 * level + 1];
        long third = recent[3 * level + 2];
        double square = 0;
        long count = 0;
        for (int i = 0; i < halves; i++) {
            long fourth = bins[i];
            double difference = (double) (first + second - third - fourth);
            square += difference * difference;
            count += first + second + third + fourth;
            first = second;
            second = third;
            third = fourth;
        }
        recent[3 * level] = first;
        recent[3 * level + 1] = second;
        recent[3 * level + 2] = third;
        squares[level] = square;
        counts[level] = (double) count;
    }

    void copyFrom(AllanSums other) {
        System.arraycopy(other.bins, 0, bins, 0, BINS);
        System.arraycopy(other.recent, 0, recent, 0, recent.length);
        occupied = other.occupied;
    }

    void write(Packer out) {
        for (long count : recent) {
            out.count(count);
        }
        int used = BINS;
        while (used > 0 && bins[used - 1] == 0) {
            used--;
        }
        out.count(used);
        for (int bin = 0; bin < used; bin++) {
            out.count(bins[bin]);
        }
    }

    void read(Unpacker in) {
        Arrays.setAll(recent, i -> in.count());
        int used = in.size(BINS);
        for (int bin = 0; bin < used; bin++) {
            bins[bin] = in.count();
        }
        occupied = used > 0;
    }
}
