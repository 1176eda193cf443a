package io.burstcast.cli.print;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Target;
import io.burstcast.model.internal.Numbers;
import java.util.Optional;

/** The phrases about a target that {@code analyze} and {@code plan} share. */
public final class TargetText {
    /** Nobody sheds more traffic than this, so it is not offered as a way to meet a target. */
    private static final double MOST_SHED = 0.9;

    private TargetText() {}

    /** Such as {@code p99 wait}. */
    public static String limited(Target target) {
        return target.stat().replace("p999", "p99.9")
                + switch (target.time()) {
                    case WAIT -> " wait";
                    case RESPONSE -> " response time";
                    case FIRST_TOKEN -> " time to the first token";
                    case NEXT_TOKEN -> " time for each further token";
                };
    }

    /** Such as {@code 20% less traffic}, or nothing if the target is met or too much would have to go. */
    public static Optional<String> shedding(double headroom) {
        return headroom < 1 && 1 - headroom <= MOST_SHED
                ? Optional.of(Numbers.percent(1 - headroom) + " less traffic")
                : Optional.empty();
    }

    /** The sentence for a target that no pool meets. */
    public static String outOfReach(Target target) {
        return target.limits().stream().anyMatch(limit -> limit.time() != Target.Time.WAIT)
                ? "No number of servers meets the target, which leaves too little time for the service itself."
                : "Not even " + Numbers.count(QueueSpec.MAX_SERVERS, "server") + " meet the target.";
    }
}
