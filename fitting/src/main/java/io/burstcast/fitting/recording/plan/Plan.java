package io.burstcast.fitting.recording.plan;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.approximation.SolvedQueues;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.Prediction;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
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
        Candidate current,
        @Nullable Candidate required,
        ErlangC erlangC) {

    /** What the real traffic gets from some number of servers, and what could change with the target still met.
     *
     * @param standardError of the figures, relative; null if they are exact
     */
    public record Candidate(
            int servers,
            @Nullable Integer capacity,
            double utilization,
            boolean approximate,
            String method,
            @Nullable Double standardError,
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
            @Nullable Candidate outcome) {}

    public static Plan of(PlannedPool pool, Target target) {
        QueueSpec queue = pool.queue();
        if (!target.limitsTime() && !queue.canLose()) {
            throw new IllegalArgumentException(
                    "a target on the loss alone needs a --capacity or a --timeout, or nothing is lost");
        }
        ModelledTraffic traffic = pool.modelled();
        Sizing now = new Sizing(traffic, Pool.of(queue), target, Effort.COMMAND);
        Sizing textbook = now.erlangC();
        Prediction fitted = pool.fitted();
        String note = (pool.note() + (fitted == null ? "" : fitted.verdict())).strip();
        Candidate current = candidate(now, traffic, fitted);
        Map<Integer, Candidate> known = new HashMap<>(Map.of(current.servers, current));
        Function<OptionalInt, @Nullable Candidate> with = servers -> servers.isEmpty()
                ? null
                : known.computeIfAbsent(
                        servers.getAsInt(), count -> candidate(now.of(now.pool().resized(count)), traffic, null));
        Candidate required = with.apply(now.fewestServers());
        Candidate advised = with.apply(textbook.fewestServers());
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
                        slowestService(textbook, traffic),
                        textbook.headroom(),
                        advised));
    }

    /** A prediction's queue has its service times rounded, so only the prediction itself has every digit that analyze prints. */
    private static Candidate candidate(Sizing sizing, ModelledTraffic traffic, @Nullable Prediction predicted) {
        Pool pool = sizing.pool();
        QueueSpec queue = pool.asQueue(traffic.work(), traffic.horizon());
        // There is no wait in a steady state that does not exist.
        Outcome outcome = Engine.isBounded(traffic, pool) ? sizing.outcome() : null;
        Solution.Method method = outcome != null
                ? outcome.method()
                : SolvedQueues.isExact(queue, traffic.arrivals())
                        ? Solution.Method.EXACT
                        : Solution.Method.APPROXIMATION;
        OptionalDouble moreSources = sizing.headroomForMoreClients(traffic, traffic.window() == null);
        return new Candidate(
                queue.servers(),
                queue.capacity() == QueueSpec.UNLIMITED ? null : queue.capacity(),
                sizing.load(),
                method != Solution.Method.EXACT,
                method.toString(),
                outcome == null || method == Solution.Method.EXACT ? null : outcome.error(),
                sizing.meetsTarget(),
                predicted != null
                        ? predicted.predicted()
                        : outcome == null ? null : outcome.waiting().summary(),
                predicted != null
                        ? predicted.response()
                        : outcome == null ? null : outcome.response().summary(),
                predicted != null
                        ? predicted.loss()
                        : outcome == null || !pool.canLose() ? null : Double.valueOf(outcome.loss()),
                outcome == null ? 1 : sizing.goal().missedIn(outcome),
                slowestService(sizing, traffic),
                new Growth(sizing.headroom(), moreSources.isPresent() ? moreSources.getAsDouble() : null));
    }

    private static @Nullable Double slowestService(Sizing sizing, Traffic traffic) {
        OptionalDouble factor = sizing.slowdown();
        return factor.isPresent() ? factor.getAsDouble() * traffic.work().mean() : null;
    }
}
