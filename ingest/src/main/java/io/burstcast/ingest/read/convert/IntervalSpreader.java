package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Turns each count into single arrivals at random times in its interval, the same on every run. That is the smoothest
 * traffic that is still random, so a wait that follows from it is a lower bound for traffic that is no smoother than Poisson.
 * The counts are held until they are flushed, so that too many are refused before any time is spent on them.
 */
final class IntervalSpreader implements RowOutput {
    /** Each arrival takes eight bytes of a temporary file, and time in every pass. */
    private static final long MOST_ARRIVALS = 500_000_000;

    /** Two years of minutes, in 60 MB. */
    private static final int MOST_HELD = 1 << 20;

    private final RowOutput next;
    private final long interval;
    private final CountCells counts;
    private final List<Count> held = new ArrayList<>();
    private long total;

    private record Count(
            int stream,
            int series,
            long start,
            long length,
            double service,
            int count,
            @Nullable Completion one) {}

    /** The length of the current row, which {@code counts} knows, is the usual {@code interval}, unless a running total has missed a reading. */
    IntervalSpreader(RowOutput next, long interval, CountCells counts) {
        this.next = next;
        this.interval = interval;
        this.counts = counts;
    }

    @Override
    public void accept(int stream, long time, double service, int count) {
        hold(new Count(stream, counts.series(), time, counts.length(), service, count, null));
    }

    @Override
    public void accept(int stream, Completion all) {
        hold(new Count(
                stream, counts.series(), all.arrival(), counts.length(), all.service(), all.count(), all.single()));
    }

    private void hold(Count row) {
        total += row.count;
        if (total > MOST_ARRIVALS) {
            throw new UnreadableInputException("the counts add up to more than the limit of " + MOST_ARRIVALS
                    + " arrivals: export a shorter time, or give --counter-field if they are a running total");
        }
        held.add(row);
        if (held.size() == MOST_HELD) {
            flush();
        }
    }

    void flush() {
        held.forEach(this::spread);
        held.clear();
    }

    /** The times come in order: the first of k uniform times leaves the share U^(1/k) of what is left. */
    private void spread(Count row) {
        next.countedPer(row.stream, interval);

        SplittableRandom random = new SplittableRandom(row.start + row.stream + row.series);
        double left = 1;
        for (int k = row.count; k > 0; k--) {
            left *= Math.exp(-random.nextExponential() / k);
            long at = row.start + Math.min(row.length - 1, (long) ((1 - left) * (double) row.length));
            if (row.one == null) {
                next.accept(row.stream, at, row.service, 1);
            } else {
                next.accept(row.stream, row.one.shifted(at - row.start));
            }
        }
    }
}
