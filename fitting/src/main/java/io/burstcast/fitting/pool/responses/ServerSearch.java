package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.engine.CountSearch;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Searches the numbers of servers with few trials. */
public final class ServerSearch {
    private ServerSearch() {}

    /**
     * The number from 1 to {@code most} with the highest score. It climbs from each peak of a coarse grid, since nearly constant
     * service times give the true number a narrow peak and a single server a broad one.
     */
    public static int peak(IntToDoubleFunction score, int most) {
        Map<Integer, Double> known = new HashMap<>();
        IntToDoubleFunction at = servers -> known.computeIfAbsent(servers, score::applyAsDouble);
        int best = most;
        for (int before = 1, servers = 1, next; before < most; before = servers, servers = next) {
            next = Math.min(most, Math.max(servers + 1, servers * 3 / 2));
            double here = at.applyAsDouble(servers);
            if (here >= at.applyAsDouble(next) && (servers == 1 || here > at.applyAsDouble(before))) {
                int top = climb(at, servers, Math.max(1, servers / 4), most);
                best = at.applyAsDouble(top) > at.applyAsDouble(best) ? top : best;
            }
        }
        return best;
    }

    /** The nearest peak to a guess, in strides that halve. */
    static int climb(IntToDoubleFunction score, int guess, int firstStride, int most) {
        int best = guess;
        for (int stride = firstStride; stride > 0; ) {
            int from = best;
            for (int next : new int[] {Math.max(1, from - stride), Math.min(most, from + stride)}) {
                best = best == from && score.applyAsDouble(next) > score.applyAsDouble(from) ? next : best;
            }
            stride = best == from ? stride / 2 : stride;
        }
        return best;
    }

    /** The least number from 1 to {@code most} that is enough, or {@code most}, where more than enough is enough too. */
    static int fewest(IntPredicate enough, int most) {
        return CountSearch.fewest(enough, (int) Math.sqrt(most), most / 8 + 1, 0, most)
                .orElse(most);
    }
}
