package io.burstcast.fitting.recording.plan;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a target needs. Its JSON is the answer of {@code plan}.
 *
 * @param required with the fewest servers that meet the target; null if no number does
 */
public record Plan(
        String target,
        double rate,
        String service,
        double serviceMean,
        String routing,
        @Nullable Double timeout,
        Prediction.@Nullable Inferred inferred,
        @Nullable Double horizon,
        boolean approximate,
        @Nullable String note,
        @Nullable Integer requiredServers,
        Sizing current,
        @Nullable Sizing required,
        ErlangC erlangC) {

    /** What the real traffic gets from some number of servers, and what could change with the target still met. */
    public record Sizing(
            int servers,
            @Nullable Integer capacity,
            double utilization,
            boolean approximate,
            String method,
            boolean meetsTarget,
            @JsonProperty("wait") @Nullable Wait waiting,
            @Nullable Wait response,
            @Nullable Double loss,
            double missProbability,
            @Nullable Double slowestService,
            Growth growth) {}

    /** Factors on the traffic. That for more sources is approximate, and null where the target is missed already. */
    public record Growth(double busierSources, @Nullable Double moreSources) {}

    /**
     * The advice for Poisson arrivals and exponential service. The service time and the growth are for the current servers.
     *
     * @param outcome what the real traffic gets from the servers that it advises
     */
    public record ErlangC(
            @Nullable Integer requiredServers,
            @Nullable Double slowestService,
            double growth,
            @Nullable Sizing outcome) {}

    public static Plan of(PlannedPool pool, Target target) {
        QueueSpec queue = pool.queue();
        if (!target.limitsTime() && !queue.canLose()) {
            throw new IllegalArgumentException(
                    "a target on the loss alone needs a --capacity or a --timeout, or nothing is lost");
        }
        PlannedPool.Sized now = pool.with(queue.servers(), target);
        Planner textbook = now.planner().erlangC();
        Prediction fitted = pool.fitted();
        String note = (pool.note() + (fitted == null ? "" : fitted.verdict())).strip();
        Sizing current = sizing(now);
        Sizing required = sizing(pool, target, now.planner().requiredServers(), current, null);
        Sizing advised = sizing(pool, target, textbook.requiredServers(), current, required);
        return new Plan(
                target.toString(),
                pool.traffic().rate(),
                queue.service().spec(),
                queue.service().mean(),
                queue.routing().toString(),
                queue.timeout() == QueueSpec.NO_TIMEOUT ? null : queue.timeout(),
                fitted == null || fitted.queue() == null ? null : fitted.queue().inferred(),
                queue.horizon() == QueueSpec.STEADY_STATE ? null : queue.horizon(),
                Stream.of(current, required, advised).anyMatch(sizing -> sizing != null && sizing.approximate()),
                note.isEmpty() ? null : note,
                required == null ? null : required.servers(),
                current,
                required,
                new ErlangC(
                        advised == null ? null : advised.servers(),
                        orNull(textbook.slowestService()),
                        textbook.headroom(),
                        advised));
    }

    private static @Nullable Sizing sizing(
            PlannedPool pool, Target target, OptionalInt servers, Sizing known, @Nullable Sizing alsoKnown) {
        if (servers.isEmpty()) {
            return null;
        }
        if (alsoKnown != null && alsoKnown.servers() == servers.getAsInt()) {
            return alsoKnown;
        }
        return known.servers() == servers.getAsInt() ? known : sizing(pool.with(servers.getAsInt(), target));
    }

    private static Sizing sizing(PlannedPool.Sized sized) {
        Planner planner = sized.planner();
        QueueSpec queue = sized.solution().queue();
        return new Sizing(
                queue.servers(),
                queue.capacity() == QueueSpec.UNLIMITED ? null : queue.capacity(),
                sized.solution().utilization(),
                sized.solution().approximate(),
                sized.solution().method().toString(),
                planner.meetsTarget(),
                sized.waiting(),
                sized.response(),
                sized.loss(),
                sized.missProbability(),
                orNull(planner.slowestService()),
                new Growth(planner.headroom(), orNull(planner.headroomForMoreSources())));
    }

    private static @Nullable Double orNull(OptionalDouble value) {
        return value.isPresent() ? value.getAsDouble() : null;
    }
}
