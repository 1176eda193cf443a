package io.burstcast.fitting.pool.responses;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.SplitMix;
import java.util.Arrays;

/**
 * Places logged requests within the ticks of their clock, in seconds from the first stamp.
 *
 * <p>Where the stamps rise from line to line, the lines of one tick are spread evenly over it in their order. Stamps that step
 * backward are arrivals that were logged at their ends. Each such end lies within one tick after the stamp plus the response
 * time, no earlier than any end above it and no later than any below, and is spread evenly over what that leaves.
 */
final class StampPlacement {
    private static final long SECOND = 1_000_000_000;
    private static final long[] TICKS = {60 * SECOND, SECOND, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000
    };

    /**
     * On a finer clock than this many seconds, lines are out of order by more than a tick, so the stamps are left as they are.
     */
    private static final double FINEST_PLACED = 0.005;

    final double stampTick;
    final double lengthTick;
    final double[] arrival;
    final double[] end;

    StampPlacement(Completion[] lines, RequestSample.Kind kind) {
        long[] stamps = new long[lines.length];
        long[] lengths = new long[lines.length];
        for (int i = 0; i < lines.length; i++) {
            stamps[i] = lines[i].stamp();
            lengths[i] = Math.round(kind.lengthOf(lines[i]) * 1e9);
        }
        long tick = tickOf(stamps);
        stampTick = tick / 1e9;
        // Requests that all take equally long, such as a whole second, say nothing of the clock that timed them.
        boolean alike = Arrays.stream(lengths).allMatch(length -> length > 0 && length == lengths[0]);
        lengthTick = alike ? Math.min(stampTick, tickOf(lengths) / 1e9) : tickOf(lengths) / 1e9;
        long[] placed = stamps.clone();
        if (stampTick > FINEST_PLACED && rises(stamps)) {
            spread(placed, tick);
        } else if (stampTick > FINEST_PLACED) {
            enclose(placed, lines, tick);
        }
        arrival = new double[stamps.length];
        end = new double[stamps.length];
        for (int i = 0; i < stamps.length; i++) {
            long from = placed[i] - stamps[0] - (lines[i].end() == Completion.NO_END ? 0 : lengths[i]);
            arrival[i] = from / 1e9;
            end[i] = (from + lengths[i]) / 1e9;
        }
    }

    /** The longest round time that divides all but the odd stray value, in nanoseconds. */
    private static long tickOf(long[] values) {
        for (long tick : TICKS) {
            int strays = 0;
            for (int i = 0; i < values.length && 100 * strays <= values.length; i++) {
                strays += values[i] % tick == 0 ? 0 : 1;
            }
            if (100 * strays <= values.length) {
                return tick;
            }
        }
        return 1;
    }

    /** A server that stamps arrivals steps back around most ticks, where one that stamps ends does so only by accident. */
    private static boolean rises(long[] stamps) {
        int up = 0;
        int down = 0;
        for (int i = 1; i < stamps.length; i++) {
            up += stamps[i] > stamps[i - 1] ? 1 : 0;
            down += stamps[i] < stamps[i - 1] ? 1 : 0;
        }
        return 20 * down <= up;
    }

    private static void spread(long[] stamps, long tick) {
        for (int from = 0, to = 0; from < stamps.length; from = to) {
            while (to < stamps.length && stamps[to] == stamps[from]) {
                to++;
            }
            for (int i = from; i < to; i++) {
                stamps[i] += Math.round(tick * (i - from + 0.5) / (to - from));
            }
        }
    }

    /** Lines from several servers may be in no such order. Each is then only kept within its own tick. */
    private static void enclose(long[] stamps, Completion[] lines, long tick) {
        long[] latest = new long[stamps.length];
        for (int i = stamps.length - 1; i >= 0; i--) {
            latest[i] = Math.min(lines[i].loggedAt() + tick, i + 1 < stamps.length ? latest[i + 1] : Long.MAX_VALUE);
        }
        long[] earliest = Arrays.stream(lines).mapToLong(Completion::loggedAt).toArray();
        for (int i = 1; i < earliest.length; i++) {
            earliest[i] = Math.max(earliest[i], earliest[i - 1]);
        }
        SplitMix random = new SplitMix(stamps.length);
        for (int i = 0, first = 0, last = 0; i < stamps.length; i++) {
            // The lines that share this one's lower bound come after it in turn, and likewise before its upper bound.
            first = earliest[i] == earliest[first] ? first : i;
            while (last < i || (last + 1 < stamps.length && latest[last + 1] == latest[i])) {
                last++;
            }
            long end = earliest[i] + Math.round((latest[i] - earliest[i]) * (i - first + 1.0) / (last - first + 2));
            stamps[i] += earliest[i] <= latest[i] ? end - lines[i].loggedAt() : random.nextLong(tick);
        }
    }
}
