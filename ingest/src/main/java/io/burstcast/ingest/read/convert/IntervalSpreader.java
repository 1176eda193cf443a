package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * Turns each count into single arrivals at random times in its interval, the same on every run. That is the smoothest
 * traffic that is still random, so a wait that follows from it is a lower bound for traffic that is no smoother than Poisson.
 */
final class IntervalSpreader implements RowOutput {
    /** Each arrival takes eight bytes of a temporary file, and time in every pass. */
    private static final long MOST_ARRIVALS = 500_000_000;

    private final RowOutput next;
    private final long interval;
    private final LongSupplier length;
    private long total;

    /** The current row's {@code length} is the usual {@code interval}, unless a running total has missed a reading. */
    IntervalSpreader(RowOutput next, long interval, LongSupplier length) {
        this.next = next;
        this.interval = interval;
        this.length = length;
    }

    @Override
    public void accept(int stream, long time, double service, int count) {
        spread(stream, time, count, at -> next.accept(stream, at, service, 1));
    }

    @Override
    public void accept(int stream, Completion all) {
        Completion one = all.single();
        spread(stream, all.arrival(), all.count(), at -> next.accept(stream, one.shifted(at - one.arrival())));
    }

    /** The times come in order: the first of k uniform times leaves the share U^(1/k) of what is left. */
    private void spread(int stream, long start, int count, LongConsumer sink) {
        total += count;
        if (total > MOST_ARRIVALS) {
            throw new UnreadableInputException("the counts add up to more than the limit of " + MOST_ARRIVALS
                    + " arrivals: export a shorter time, or give --counter-field if they are a running total");
        }
        next.countedPer(stream, interval);
        SplittableRandom random = new SplittableRandom(start + stream);
        long width = length.getAsLong();
        double left = 1;
        for (int k = count; k > 0; k--) {
            left *= Math.exp(-random.nextExponential() / k);
            sink.accept(start + Math.min(width - 1, (long) ((1 - left) * (double) width)));
        }
    }
}
