package io.burstcast.fitting.traffic.log;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** A load test in which each of so many users sends a request, waits for its answer, and pauses for so many seconds. */
public record ClosedLoop(int users, double pause) {
    /** Every user must have come round this often, and this many of those moments are looked at. */
    private static final int ROUNDS = 5;

    private static final int LOOKED_AT = 200;

    /** Pauses count as fixed if they vary this many times less than the response times, and than the time between two arrivals. */
    private static final double STEADIER = 4;

    private static final int MOST_USERS = 5000;

    /**
     * With n users and a fixed pause, arrival number k + n follows end number k by just that pause. Open traffic has no such n, since
     * its arrivals know nothing of the ends. Returns null if none is found, as it does for pauses that are random.
     */
    public static @Nullable ClosedLoop find(double[] arrivals, double[] responses) {
        int size = arrivals.length;
        double[] ends = MathArrays.ebeAdd(arrivals, responses);
        if (size < LOOKED_AT || Arrays.stream(ends).anyMatch(Double::isNaN)) {
            return null;
        }
        Arrays.sort(ends);
        double gap = (arrivals[size - 1] - arrivals[0]) / size;
        double least = Math.min(spread(responses.clone()), gap) / STEADIER;
        ClosedLoop best = null;
        for (int users = 1; users <= Math.min(MOST_USERS, size / ROUNDS); users++) {
            double[] pauses = new double[LOOKED_AT];
            for (int i = 0; i < LOOKED_AT; i++) {
                int end = (int) ((long) i * (size - users) / LOOKED_AT);
                pauses[i] = arrivals[end + users] - ends[end];
            }
            double spread = spread(pauses);
            if (spread < least && pauses[LOOKED_AT / 2] > -gap / 2) {
                least = spread;
                best = new ClosedLoop(users, pauses[LOOKED_AT / 2] > 1e-5 ? pauses[LOOKED_AT / 2] : 0);
            }
        }
        return best;
    }

    /** Sorts the values, and gives the range of their middle half. */
    private static double spread(double[] sorted) {
        Arrays.sort(sorted);
        return sorted[sorted.length * 3 / 4] - sorted[sorted.length / 4];
    }
}
