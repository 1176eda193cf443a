package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.engine.pool.Batching;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.LogVerdict;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The queue to predict for. Each part is what the user gave, else what the log states, else what was inferred from it.
 *
 * @param service null if nothing tells it
 * @param settings name the pool in full
 * @param findings what the log says of this queue, which holds for any what-if that starts from it
 * @param shape null for equal, independent workers, which the settings describe in full
 */
public record ChosenQueue(
        @Nullable ServiceTime service,
        PoolSettings settings,
        Prediction.@Nullable Inferred inferred,
        List<Prediction.Reason> findings,
        @Nullable PoolShape shape) {
    public ChosenQueue(
            @Nullable ServiceTime service,
            PoolSettings settings,
            Prediction.@Nullable Inferred inferred,
            List<Prediction.Reason> findings) {
        this(service, settings, inferred, findings, null);
    }

    /** The queue for these settings, where {@code logged} is the service time that the arrivals carry. */
    public static ChosenQueue of(
            ForecastSettings settings, @Nullable ServiceTime logged, @Nullable Observation observation) {
        ChosenQueue queue = choose(settings, logged, settings.isReconstructed() ? null : observation);
        return queue.noting(settings.caveats(), queue.findings);
    }

    private static ChosenQueue choose(
            ForecastSettings settings, @Nullable ServiceTime logged, @Nullable Observation observation) {
        ServiceTime stated = settings.service() == null ? logged : settings.service();
        PoolSettings given = settings.pool();
        PoolReview review = observation == null ? null : observation.review();
        if (observation == null || review == null) {
            return new ChosenQueue(stated, GivenPool.completed(given, 1, Routing.SHARED), null, List.of());
        }
        Finding finding = review.finding();
        if (finding.method() == Finding.Method.NONE) {
            return new ChosenQueue(
                    stated,
                    GivenPool.completed(given, 1, Routing.SHARED),
                    null,
                    LogVerdict.of(finding, given, null, null, observation));
        }
        // A service time that is logged where requests slow each other includes the slowing.
        stated = Shapes.slows(finding.shape()) ? settings.service() : stated;
        ServiceTime service = stated == null ? observation.service() : stated;
        boolean ample = finding.pool().isAmple();
        int fewest = ample ? Math.max(finding.fewest(), observation.provenServers()) : finding.fewest();
        int servers = Objects.requireNonNullElse(
                given.servers(), ample ? fewest : finding.pool().servers());

        boolean infersService = stated == null && service != null;
        boolean infersServers = given.servers() == null;
        PoolShape shape = finding.shape();
        Prediction.Inferred inferred = new Prediction.Inferred(
                infersService,
                infersServers,
                given.routing() == null && servers > 1,
                finding.method().name().toLowerCase(Locale.ROOT),
                service != null && infersService
                        ? serviceError(service, observation.services(), review, infersServers)
                        : null,
                infersServers ? fewest : servers,
                infersServers ? ample ? null : Integer.valueOf(finding.most()) : Integer.valueOf(servers),
                given.routing() != null || finding.routingSure(),
                review.since() == PoolReview.ALWAYS ? null : BigDecimal.valueOf(review.since(), 9));
        Routing routing = given.routing();
        shape = shape == null || routing == null || shape.hosts() == 1
                ? shape
                : Shapes.spread(shape, shape.hosts(), routing.toString(), shape.slowHosts());
        return new ChosenQueue(
                service,
                GivenPool.completed(
                        given, servers, shape == null ? finding.pool().routing() : Shapes.routing(shape)),
                inferred,
                LogVerdict.of(finding, given, inferred, service, observation),
                shape == null || Shapes.isPlain(shape, servers) ? null : shape);
    }

    /** The queue of a prediction, to start a what-if from. */
    public static ChosenQueue of(Prediction prediction) {
        Prediction.Queue queue = prediction.queue();
        List<Prediction.Reason> findings =
                prediction.reasons().stream().filter(ReasonCode::isLasting).toList();
        return queue == null
                ? new ChosenQueue(null, new PoolSettings(1, Routing.SHARED), null, findings)
                : of(queue).noting(findings, List.of());
    }

    /** The same without its findings. */
    public static ChosenQueue of(Prediction.Queue queue) {
        return new ChosenQueue(queue.serviceTime(), PoolSettings.of(queue), queue.inferred(), List.of(), queue.shape());
    }

    /** Where waits are long, the log fixes only the service time over the servers, so doubt about those is doubt about it. */
    private static double serviceError(ServiceTime service, long samples, PoolReview review, boolean infersServers) {
        Finding finding = review.finding();
        int servers = finding.pool().servers();
        double ofServers = infersServers && !finding.pool().isAmple()
                ? (double) Math.max(finding.most() - servers, servers - finding.fewest()) / servers
                : 0;
        return Math.max(Math.max(review.error(), ofServers), 2 * Math.sqrt(service.scv() / samples));
    }

    /** The same queue, for arrivals that were counted per interval, unless that is 0, or of which only a share was recorded. */
    public ChosenQueue fedBy(double intervalSeconds, double sampledShare) {
        return noting(Verdict.onInput(intervalSeconds, sampledShare), findings);
    }

    /** The same queue, for a window with these gaps. */
    ChosenQueue around(List<Gap> gaps) {
        return noting(findings, Verdict.onGaps(gaps));
    }

    private ChosenQueue noting(List<Prediction.Reason> first, List<Prediction.Reason> then) {
        return new ChosenQueue(
                service,
                settings,
                inferred,
                Stream.concat(first.stream(), then.stream()).toList(),
                shape);
    }

    /** Whether the log shows that the real system is of another kind. */
    public boolean isRefuted() {
        return findings.stream().anyMatch(ReasonCode::refutes);
    }

    public ChosenQueue withService(ServiceTime other) {
        double factor = service == null ? 1 : other.mean() / service.mean();
        return new ChosenQueue(
                other,
                settings,
                inferred,
                findings,
                shape == null ? null : Shapes.withSteps(shape, steps -> Shapes.scaled(steps, factor, steps.memory())));
    }

    /** The service time keeps its shape, or is exponential if none is known. */
    public ChosenQueue withServiceMean(double mean) {
        return withService(service == null ? ServiceTime.exponential(mean) : service.withMean(mean));
    }

    /**
     * Another pool. Its servers and its routing are no longer inferred if they differ, and stay if it leaves them open. A fleet, or a host
     * without slots, grows by whole hosts, so it may get more servers than were asked for.
     */
    public ChosenQueue withPool(PoolSettings pool) {
        ChosenQueue workers = withWorkers(pool);
        if (shape == null) {
            return workers;
        }
        int each = servers() / shape.hosts();
        boolean bySlots = shape.slotsLimited()
                && (shape.hosts() == 1 || (workers.routing() == Routing.SHARED && routing() != Routing.SHARED));
        int hosts = bySlots ? 1 : (workers.servers() + each - 1) / each;
        String balancer = workers.routing() == routing()
                ? shape.balancer()
                : workers.routing() == Routing.SHARED
                        ? Shapes.LEAST_CONN
                        : workers.routing().toString();
        return workers.withShape(
                Shapes.spread(shape, hosts, balancer, shape.slowHosts()), bySlots ? workers.servers() : hosts * each);
    }

    /** The shape, which equal workers have too. */
    public PoolShape anyShape() {
        return shape != null
                ? shape
                : routing() == Routing.SHARED
                        ? Shapes.plain(1, Routing.ROUND_ROBIN.toString())
                        : Shapes.plain(servers(), routing().toString());
    }

    /** A pool of another shape, with so many servers in all. Another number of them keeps the room to wait at each host. */
    public ChosenQueue withShape(PoolShape other, int servers) {
        ServerLimit.check(servers);
        Integer capacity = settings.capacity();
        int hosts = servers == servers() ? other.hosts() : anyShape().hosts();
        Integer room = capacity == null
                ? null
                : Math.min(QueueSpec.MAX_CAPACITY, servers + (capacity - servers()) / hosts * other.hosts());
        PoolSettings pool = GivenPool.completed(
                new PoolSettings(null, null, room, settings.timeout()), servers, Shapes.routing(other));
        return new ChosenQueue(
                service, pool, withWorkers(pool).inferred, findings, Shapes.isPlain(other, servers) ? null : other);
    }

    /** So many hosts, each like those of now. */
    public ChosenQueue withHosts(int hosts) {
        PoolShape now = anyShape();
        return withShape(Shapes.spread(now, hosts, now.balancer(), now.slowHosts()), hosts * (servers() / now.hosts()));
    }

    /** The pool that a search means by so many servers. */
    public ChosenQueue sizedTo(int servers) {
        return shape == null ? withPool(settings.resized(servers)) : withHosts(servers / (servers() / shape.hosts()));
    }

    private ChosenQueue withWorkers(PoolSettings pool) {
        int servers = servers();
        Routing routing = routing();
        int other = Objects.requireNonNullElse(pool.servers(), servers);
        Routing dealt = Objects.requireNonNullElse(pool.routing(), routing);
        Prediction.Inferred rest = inferred == null || (other == servers && dealt == routing)
                ? inferred
                : new Prediction.Inferred(
                        inferred.service(),
                        false,
                        inferred.routing() && dealt == routing,
                        inferred.method(),
                        inferred.serviceError(),
                        other,
                        other,
                        inferred.routingSure(),
                        inferred.resized());
        return new ChosenQueue(service, GivenPool.completed(pool, other, dealt), rest, findings);
    }

    public int servers() {
        return Objects.requireNonNull(settings.servers());
    }

    public Routing routing() {
        return Objects.requireNonNull(settings.routing());
    }

    public Pool pool() {
        return pool(List.of());
    }

    /** The same, where a language model is to serve requests of these sizes. */
    Pool pool(List<Batching.Size> sizes) {
        return shape == null ? GivenPool.of(settings) : Shapes.pool(shape, settings, sizes);
    }

    /** The seconds of work that all servers do in a second when they are full. */
    public double throughput() {
        return shape == null
                ? servers()
                : pool().hosts().stream().mapToDouble(Host::throughput).sum();
    }

    /** This queue as a prediction describes it. It must have a service time. */
    public Prediction.Queue describe(double utilization, double horizon, Solution.Method method) {
        ServiceTime work = Objects.requireNonNull(service);
        return new Prediction.Queue(
                work.spec(),
                work.mean(),
                work.scv(),
                work instanceof MeasuredService measured ? SignificantDigits.histogram(measured) : null,
                servers(),
                utilization,
                horizon,
                method != Solution.Method.EXACT,
                routing().toString(),
                inferred,
                settings.capacity(),
                settings.timeout(),
                method.toString(),
                0,
                shape);
    }
}
