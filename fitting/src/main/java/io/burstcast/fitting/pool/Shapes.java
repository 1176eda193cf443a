package io.burstcast.fitting.pool;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.engine.pool.Balancer;
import io.burstcast.analytics.engine.pool.Batching;
import io.burstcast.analytics.engine.pool.Discipline;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.InOrder;
import io.burstcast.analytics.engine.pool.LeastConnections;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.Sharing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.ingest.Traits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Changes a {@link PoolShape}, and takes it to the engine's terms. */
public final class Shapes {
    public static final String LEAST_CONN = "least-conn";

    private Shapes() {}

    /** Independent workers, so many hosts of them. */
    public static PoolShape plain(int hosts, String balancer) {
        return new PoolShape(hosts, balancer, true, List.of(), null, null, 0);
    }

    /** One host, whose further copies would take turns. */
    public static PoolShape oneHost(
            boolean slotsLimited, PoolShape.@Nullable Slowing slowing, PoolShape.@Nullable Steps steps, int busiest) {
        return new PoolShape(1, Routing.ROUND_ROBIN.toString(), slotsLimited, List.of(), slowing, steps, busiest);
    }

    /** Whether its requests slow each other down. */
    public static boolean slows(@Nullable PoolShape shape) {
        return shape != null && (shape.slowing() != null || shape.steps() != null);
    }

    /** Whether a number of servers and a {@link Routing} say all that it does. */
    public static boolean isPlain(PoolShape shape, int servers) {
        return !slows(shape)
                && shape.slowHosts().isEmpty()
                && (shape.hosts() == 1
                        || (servers == shape.hosts() && !shape.balancer().equals(LEAST_CONN)));
    }

    /** The nearest of the released routings, for which least connections is a shared line. */
    public static Routing routing(PoolShape shape) {
        return shape.hosts() == 1 || shape.balancer().equals(LEAST_CONN)
                ? Routing.SHARED
                : Routing.parse(shape.balancer());
    }

    /** The slow hosts stay, as far as another host is left. */
    public static PoolShape spread(PoolShape host, int hosts, String balancer, List<PoolShape.SlowHost> slow) {
        return new PoolShape(
                hosts,
                balancer,
                host.slotsLimited(),
                slow.subList(0, Math.min(slow.size(), hosts - 1)),
                host.slowing(),
                host.steps(),
                host.busiest());
    }

    public static PoolShape limited(PoolShape shape) {
        return new PoolShape(
                shape.hosts(),
                shape.balancer(),
                true,
                shape.slowHosts(),
                shape.slowing(),
                shape.steps(),
                shape.busiest());
    }

    /** With a language model's steps changed, if it has any. */
    public static PoolShape withSteps(PoolShape shape, UnaryOperator<PoolShape.Steps> change) {
        PoolShape.Steps steps = shape.steps();
        return steps == null
                ? shape
                : new PoolShape(
                        shape.hosts(),
                        shape.balancer(),
                        shape.slotsLimited(),
                        shape.slowHosts(),
                        null,
                        change.apply(steps),
                        shape.busiest());
    }

    public static PoolShape.Steps scaled(PoolShape.Steps steps, double by, @Nullable Integer memory) {
        return new PoolShape.Steps(
                by * steps.prompt(),
                by * steps.promptToken(),
                by * steps.step(),
                by * steps.stepRequest(),
                by * steps.stepToken(),
                steps.inputs(),
                steps.outputs(),
                memory);
    }

    public static Batching.Costs costs(PoolShape.Steps steps) {
        return new Batching.Costs(
                steps.prompt(), steps.promptToken(), steps.step(), steps.stepRequest(), steps.stepToken());
    }

    public static Batching.Size size(Traits traits) {
        return new Batching.Size(traits.inputTokens(), traits.outputTokens());
    }

    /** The slots of each host, where the pool has so many servers. */
    public static int slots(PoolShape shape, int servers) {
        return shape.slotsLimited() ? Math.max(1, servers / shape.hosts()) : Host.ANY;
    }

    /** The engine's pool. A language model serves requests of the given sizes or, if there are none, of those in its sample. */
    public static Pool pool(PoolShape shape, PoolSettings settings, List<Batching.Size> sizes) {
        Integer capacity = settings.capacity();
        Host usual = new Host(
                slots(shape, Objects.requireNonNull(settings.servers())),
                1,
                discipline(shape, sizes),
                capacity == null ? QueueSpec.UNLIMITED : Math.max(1, capacity / shape.hosts()),
                Objects.requireNonNullElse(settings.timeout(), QueueSpec.NO_TIMEOUT));
        List<Host> hosts = new ArrayList<>(
                Collections.nCopies(shape.hosts() - shape.slowHosts().size(), usual));
        shape.slowHosts().forEach(slow -> hosts.add(usual.withSpeed(slow.speed())));
        return new Pool(
                List.copyOf(hosts),
                shape.balancer().equals(LEAST_CONN)
                        ? new LeastConnections()
                        : Balancer.of(Routing.parse(shape.balancer())));
    }

    private static Discipline discipline(PoolShape shape, List<Batching.Size> sizes) {
        PoolShape.Steps steps = shape.steps();
        PoolShape.Slowing slowing = shape.slowing();
        if (steps == null) {
            return slowing == null ? new InOrder() : new Sharing(slowing.units(), slowing.share());
        }
        return new Batching(
                costs(steps),
                sizes.isEmpty()
                        ? IntStream.range(0, steps.inputs().size())
                                .mapToObj(i -> new Batching.Size(
                                        steps.inputs().get(i), steps.outputs().get(i)))
                                .toList()
                        : sizes,
                steps.memory() == null ? Double.POSITIVE_INFINITY : steps.memory());
    }
}
