package io.burstcast.fitting.answer.whatif;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.model.internal.Require;
import java.util.List;
import java.util.Objects;

/** The changes that a what-if can make to a pool. Each throws an {@link IllegalArgumentException} that says why, if the pool rules it out. */
final class PoolChanges {
    private static final List<String> BALANCERS = List.of("shared", "round-robin", "random", Shapes.LEAST_CONN);

    private PoolChanges() {}

    /** The slots in all. Where each host is one worker, that is the hosts. */
    static ChosenQueue servers(ChosenQueue queue, int servers) {
        PoolShape shape = queue.anyShape();
        if (queue.shape() == null) {
            return queue.withPool(queue.settings().resized(servers));
        }
        if (shape.slotsLimited() && !Shapes.slows(shape) && queue.servers() == shape.hosts()) {
            return queue.withHosts(servers);
        }
        Require.that(
                servers % shape.hosts() == 0,
                "the servers must divide evenly among the " + shape.hosts() + " hosts. To add hosts, write hosts=N");
        return slots(queue, servers / shape.hosts());
    }

    static ChosenQueue slots(ChosenQueue queue, int each) {
        return queue.withShape(
                Shapes.limited(queue.anyShape()), each * queue.anyShape().hosts());
    }

    static ChosenQueue memory(ChosenQueue queue, int tokens) {
        Require.that(
                queue.anyShape().steps() != null,
                "only a language model has tokens in memory, and this log does not show one");
        return queue.withShape(
                Shapes.withSteps(queue.anyShape(), steps -> Shapes.scaled(steps, 1, tokens)), queue.servers());
    }

    static String balancer(String name) {
        Require.that(BALANCERS.contains(name), "the routing is one of " + String.join(", ", BALANCERS));
        return name;
    }

    /** Workers on one line each become a host. Hosts become one line only if they are equal and do not slow as they fill. */
    static ChosenQueue routing(ChosenQueue queue, String balancer) {
        PoolShape shape = queue.anyShape();
        if (balancer.equals(Routing.SHARED.toString())) {
            Require.that(
                    shape.hosts() == 1
                            || (!Shapes.slows(shape) && shape.slowHosts().isEmpty()),
                    "hosts that slow as they fill, or that differ, cannot share one line. The nearest is routing=least-conn");
            return queue.withShape(Shapes.spread(shape, 1, shape.balancer(), List.of()), queue.servers());
        }
        Require.that(
                shape.hosts() > 1 || !Shapes.slows(shape),
                "there is only one host. Add some first, as in hosts=2,routing=" + balancer);
        return queue.withShape(
                Shapes.spread(shape, shape.hosts() == 1 ? queue.servers() : shape.hosts(), balancer, shape.slowHosts()),
                queue.servers());
    }

    static ChosenQueue speed(ChosenQueue queue, double factor) {
        return queue.withServiceMean(Objects.requireNonNull(queue.service()).mean() / factor);
    }

    static ChosenQueue timeout(ChosenQueue queue, double seconds) {
        PoolSettings now = queue.settings();
        Require.that(
                queue.anyShape().slotsLimited() || seconds == QueueSpec.NO_TIMEOUT,
                "a timeout drops requests that wait for a slot, and these hosts take any number at once. Limit them first, as in batch=32,timeout=2s");
        return queue.withPool(new PoolSettings(
                now.servers(), now.routing(), now.capacity(), seconds == QueueSpec.NO_TIMEOUT ? null : seconds));
    }
}
