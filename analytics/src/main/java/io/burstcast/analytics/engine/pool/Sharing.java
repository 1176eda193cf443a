package io.burstcast.analytics.engine.pool;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Requests slow each other down. Each spends a share of its work on some units that all have in common, such as cores or the
 * connections to a database, and the rest in a plain delay.
 *
 * <p>With n requests present this is the machine repairman's model. If j of them are at the k units, one more comes at the rate
 * (n − j)/(1 − share) and one leaves at min(j, k)/share. The throughput is the mean of the latter, and rises from 1 to k/share.
 */
public final class Sharing implements Discipline {
    /** Terms below this share of the largest are left out of the mean, and a throughput this near to its ceiling has reached it. */
    private static final double NEGLIGIBLE = 1e-9;

    /** The throughputs that are remembered. No more requests than these are present in any pool that is not overloaded. */
    private static final int REMEMBERED = 512;

    private final double units;
    private final double share;

    /** Threads that share it may each work a value out, with the same result. */
    private final double[] known = new double[REMEMBERED];

    /** There is at least one unit, and their number need not be whole. The share is above 0 and at most 1. */
    public Sharing(double units, double share) {
        this.units = units;
        this.share = share;
    }

    @Override
    public double throughput(int requests) {
        if (share == 1 || requests <= units) {
            return Math.min(requests, units);
        }
        if (requests >= REMEMBERED) {
            return solve(requests);
        }
        known[requests] = known[requests] == 0 ? solve(requests) : known[requests];
        return known[requests];
    }

    /** The probabilities of j have one peak, so they are summed outward from it. */
    private double solve(int requests) {
        double ceiling = units / share;
        if (requests > 2 * ceiling - 4 * Math.log(NEGLIGIBLE)) {
            return ceiling;
        }
        double odds = share / (1 - share);
        int peak = (int) Math.max(requests * share, requests - units / odds);
        double total = 1;
        double working = Math.min(peak, units);
        double term = 1;
        for (int j = peak + 1; j <= requests && term > NEGLIGIBLE; j++) {
            term *= (requests - j + 1) * odds / Math.min(j, units);
            total += term;
            working += term * Math.min(j, units);
        }
        term = 1;
        for (int j = peak - 1; j >= 0 && term > NEGLIGIBLE; j--) {
            term /= (requests - j) * odds / Math.min(j + 1, units);
            total += term;
            working += term * Math.min(j, units);
        }
        return working / total / share;
    }

    @Override
    public <R> Slots<R> open(double speed) {
        return new EqualPace<>(this, speed);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Sharing that && units == that.units && share == that.share;
    }

    @Override
    public int hashCode() {
        return Objects.hash(units, share);
    }
}
