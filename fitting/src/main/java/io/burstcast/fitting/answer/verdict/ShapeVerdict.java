package io.burstcast.fitting.answer.verdict;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Sharing;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says in plain words what limits a pool that is not equal, independent workers. */
public final class ShapeVerdict {
    /** More workers are of no use once those of now get this share of the ceiling done. */
    private static final double AT_THE_CEILING = 0.9;

    /** A what-if is beyond the log from this factor on the load. */
    private static final double BEYOND = 1.05;

    private ShapeVerdict() {}

    static List<Prediction.Reason> of(PoolShape shape, int servers, ServiceTime work) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        if (shape.hosts() > 1) {
            reasons.add(ReasonCode.FLEET.because("The log names " + hosts(shape, servers) + "."
                    + shape.slowHosts().stream()
                            .map(slow -> " Host " + slow.name() + " takes " + Verdict.rounded(1 / slow.speed())
                                    + " times as long as the others.")
                            .collect(Collectors.joining())));
        }
        PoolShape.Slowing slowing = shape.slowing();
        PoolShape.Steps steps = shape.steps();
        if (slowing != null) {
            reasons.add(ReasonCode.SLOWING.because(slowing(slowing, Shapes.slots(shape, servers), work.mean())));
        }
        if (steps != null) {
            reasons.add(ReasonCode.BATCHING.because(
                    "This is a language model that works in batches. A prompt stops the others for "
                            + Durations.format(steps.prompt()) + ", and " + Durations.format(1000 * steps.promptToken())
                            + " more for each 1,000 tokens. A step takes " + Durations.format(steps.step()) + ", "
                            + Durations.format(steps.stepRequest()) + " more for each request in the batch, and "
                            + Durations.format(1000 * steps.stepToken()) + " more for each 1,000 tokens in it. "
                            + (shape.slotsLimited()
                                    ? "A batch holds at most " + Shapes.slots(shape, servers) + " requests."
                                    : "No limit on the batch shows up to the " + shape.busiest()
                                            + " requests that it held.")));
        }
        return reasons;
    }

    /** Such as {@code 3 hosts of 4 servers, taken in turn}. */
    public static String hosts(PoolShape shape, int servers) {
        String each = !shape.slotsLimited()
                ? " for any number of requests at once"
                : servers == shape.hosts() ? "" : " of " + servers / shape.hosts() + " servers";
        return shape.hosts() == 1
                ? "1 host" + each
                : shape.hosts() + " hosts" + each
                        + switch (shape.balancer()) {
                            case Shapes.LEAST_CONN -> ", picked by the fewest connections";
                            case "random" -> ", picked at random";
                            default -> ", taken in turn";
                        };
    }

    private static String slowing(PoolShape.Slowing slowing, int slots, double work) {
        double ceiling = slowing.units() / slowing.share();
        double reached = new Sharing(slowing.units(), slowing.share()).throughput(slots);
        String shared = slowing.share() > AT_THE_CEILING
                ? "They share about " + Verdict.rounded(slowing.units()) + (slowing.units() < 1.05 ? " core" : " cores")
                        + ", or something like it, for nearly all their work."
                : "Part of each is a plain delay, and for the rest they queue for something that they share, such as an event loop or a database.";
        return "Requests slow each other down. " + shared + " A host can finish at most "
                + Verdict.rounded(ceiling / work) + " requests a second. "
                + (slots == Host.ANY || reached >= AT_THE_CEILING * ceiling
                        ? "More workers would not help"
                                + (slots == Host.ANY ? "" : ", if " + slots + " really are at work")
                                + ". More hosts would, unless they share that limit too."
                        : "Its workers reach " + Verdict.rounded(reached / work)
                                + ", so more of them would help up to that limit.");
    }

    /** How far a what-if lies beyond the log, from the load of each and the mean number of requests at a host. */
    public static List<Prediction.Reason> beyond(@Nullable PoolShape shape, double loadFactor, double present) {
        if (shape == null || !Shapes.slows(shape) || loadFactor < BEYOND) {
            return List.of();
        }
        PoolShape.Steps steps = shape.steps();
        return List.of(
                ReasonCode.BEYOND_THE_LOG.because(
                        "This is " + Verdict.rounded(loadFactor) + " times the logged load. A host has "
                                + Verdict.rounded(present) + " requests on average, and the log never had more than "
                                + shape.busiest() + " at work at one."
                                + (steps == null || steps.memory() != null
                                        ? ""
                                        : " A limit on the batch or on the tokens in memory does not show until it is reached: state it with batch=N or memory=TOKENS.")));
    }
}
