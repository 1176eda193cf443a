package io.burstcast.analytics.engine.traffic;

import io.burstcast.model.internal.Require;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What happens to requests before they reach a pool, by their source.
 *
 * @param first those that pass all others in a line, or null
 * @param retries how often a client tries again after a refusal or a timeout, about a second later
 */
public record Front(
        List<Limit> limits,
        @Nullable IntPredicate first,
        @Nullable Apart apart,
        int retries) {
    /** Every request simply goes to the pool. */
    public static final Front NONE = new Front(List.of(), null, null, 0);

    /** A token bucket that holds one second's worth, and at least one request. A request that finds it empty is refused. */
    public record Limit(IntPredicate whose, double perSecond) {}

    /** Further servers on one line, to which some requests go. */
    public record Apart(IntPredicate whose, int servers) {}

    public Front with(Limit limit) {
        return new Front(Stream.concat(limits.stream(), Stream.of(limit)).toList(), first, apart, retries);
    }

    public Front with(Apart other) {
        Require.that(apart == null, "only one source can be split off");
        return new Front(limits, first, other, retries);
    }

    public Front withFirst(IntPredicate whose) {
        return new Front(limits, first == null ? whose : first.or(whose), apart, retries);
    }

    public Front withRetries(int times) {
        return new Front(limits, first, apart, times);
    }
}
