package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.fitting.pool.responses.PoolAtWork;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.ingest.Completion;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a pool of any kind from one stretch of requests, and splits their response times under it.
 *
 * <p>Where the log names hosts, their requests are laid end to end and read as those of one host. That host is independent workers, unless
 * tokens or a slowing curve explain it clearly better.
 */
public final class PoolSearch {
    /** Servers with a line each, picked at random, look like so many shared cores. Past this many, nothing here can tell the two apart. */
    private static final double MOST_UNITS = 24;

    /** Only a long recording has samples of this size. Workers that one of those has shown, and the next confirms, need no other rival. */
    private static final int SETTLED = 16_384;

    private PoolSearch() {}

    /** As {@link QueueInference#find}. */
    public static Finding find(RequestSample sample, PoolSettings given, @Nullable Finding known) {
        Fleet fleet = sample.kind == RequestSample.Kind.RESPONSES ? Fleet.of(sample) : null;
        Integer servers = given.servers();
        if (fleet == null || given.routing() == Routing.SHARED || (servers != null && servers % fleet.hosts != 0)) {
            return ofOneHost(
                    sample,
                    given,
                    known == null || (known.shape() != null && known.shape().hosts() > 1) ? null : known);
        }
        RequestSample joined = fleet.asOneHost();
        Finding host = ofOneHost(
                joined,
                new PoolSettings(servers == null ? null : servers / fleet.hosts, Routing.SHARED),
                known == null || known.shape() == null ? null : eachHost(known, known.shape()));
        PoolShape own = Objects.requireNonNullElse(host.shape(), Shapes.plain(1, ""));
        PoolShape shape = Shapes.spread(
                own,
                fleet.hosts,
                fleet.balancer(),
                fleet.slowHosts(
                        inOrderOf(sample, joined, splitOneHost(joined, host).services())));
        IntUnaryOperator inAll = each -> Math.min(ServerLimit.MOST / fleet.hosts, each) * fleet.hosts;
        return new Finding(
                host.pool().isAmple()
                        ? ServerPool.AMPLE
                        : new ServerPool(inAll.applyAsInt(host.pool().servers()), Shapes.routing(shape)),
                inAll.applyAsInt(host.fewest()),
                host.pool().isAmple() ? host.most() : inAll.applyAsInt(host.most()),
                true,
                host.method(),
                host.misfit(),
                shape);
    }

    private static Finding eachHost(Finding fleet, PoolShape shape) {
        int hosts = shape.hosts();
        return new Finding(
                fleet.pool().isAmple()
                        ? ServerPool.AMPLE
                        : new ServerPool(Math.max(1, fleet.pool().servers() / hosts), Routing.SHARED),
                Math.max(1, fleet.fewest() / hosts),
                fleet.pool().isAmple() ? fleet.most() : Math.max(1, fleet.most() / hosts),
                true,
                fleet.method(),
                fleet.misfit(),
                Shapes.slows(shape)
                        ? Shapes.oneHost(shape.slotsLimited(), shape.slowing(), shape.steps(), shape.busiest())
                        : null);
    }

    private static Finding ofOneHost(RequestSample sample, PoolSettings given, @Nullable Finding known) {
        PoolShape before = known == null ? null : known.shape();
        boolean followed = (given.routing() == null || given.routing() == Routing.SHARED)
                && sample.mostFound() > 0
                && QueueInference.isFine(sample, ServerPool.AMPLE);
        StepFit steps = followed ? StepFit.find(sample, given.servers()) : null;
        if (steps != null) {
            return shaped(steps.occupancy, null, steps.steps());
        }
        Finding workers = QueueInference.find(sample, given, before == null ? known : null);
        if (followed
                && given.isOpen()
                && workers.pool().routing() == Routing.RANDOM
                && workers.method() == Finding.Method.CALIBRATED
                && workers.pool().servers() > MOST_UNITS) {
            return tooLarge(workers);
        }
        if (!followed
                || workers.method() != Finding.Method.RECOVERED
                || (workers.misfit() != null && !workers.misfit().isOfOrder())) {
            return workers;
        }
        if (known != null
                && before == null
                && sample.size() > SETTLED
                && workers.misfit() == null
                && !workers.pool().isAmple()
                && workers.pool().equals(known.pool())) {
            return workers;
        }
        SlowingSearch search = new SlowingSearch(sample, workers);
        SlowingFit fit = search.find(given.servers());
        double ceiling = fit != null
                ? Math.min(fit.occupancy.slots, fit.slowing.units() / fit.slowing.share())
                : workers.misfit() != null ? workers.fewest() : 0;
        Integer servers = given.servers();
        if (ceiling > MOST_UNITS && given.routing() == null) {
            if (servers == null) {
                return tooLarge(workers);
            }
            Finding lanes = servers > MOST_UNITS && (fit == null || servers < 1.5 * ceiling)
                    ? QueueInference.find(sample, new PoolSettings(servers, Routing.RANDOM), null)
                    : null;
            if (lanes != null && lanes.misfit() == null && lanes.pool().agreesWith(given)) {
                return lanes;
            }
        }
        if (fit != null) {
            return shaped(fit.occupancy, fit.slowing, null);
        }
        boolean kept = known != null
                && before != null
                && known.pool().agreesWith(given)
                && (before.slowing() == null
                        ? workers.pool().isAmple() && workers.misfit() == null
                        : search.allows(
                                before.slowing(),
                                Shapes.slots(before, known.pool().servers())));
        return known != null && kept ? known : workers;
    }

    private static Finding tooLarge(Finding guess) {
        return guess.withMisfit(new Misfit(Misfit.Cause.OUT_OF_ORDER, MOST_UNITS));
    }

    private static Finding shaped(
            Occupancy host, PoolShape.@Nullable Slowing slowing, PoolShape.@Nullable Steps steps) {
        boolean limited = host.slots != Host.ANY;
        int servers = limited ? host.slots : 1;
        return new Finding(
                new ServerPool(servers, Routing.SHARED),
                servers,
                servers,
                true,
                Finding.Method.RECOVERED,
                null,
                Shapes.oneHost(limited, slowing, steps, host.busiest()));
    }

    /** The index at which the last pool takes over, or 0. Of a pool with a shape, only a change of its hosts is looked for. */
    public static int lastResize(RequestSample sample, Finding whole) {
        if (whole.shape() == null) {
            return ResizeSearch.last(sample, whole);
        }
        Fleet fleet = Fleet.of(sample);
        return fleet == null || sample.size() - fleet.since < QueueInference.FEWEST_REQUESTS ? 0 : fleet.since;
    }

    /** The servers of the usual pool that were at work at the end of a stretch, which are fewer if a host had dropped out. */
    public static int serversIn(RequestSample stretch, Finding usual) {
        int hosts = usual.shape() == null ? 1 : usual.shape().hosts();
        int last = Math.max(QueueInference.FEWEST_REQUESTS, Fleet.SILENT_GAPS * hosts);
        long seen = stretch.size() < last
                ? 0
                : stretch.requests().subList(stretch.size() - last, stretch.size()).stream()
                        .map(request -> request.traits().host())
                        .filter(Objects::nonNull)
                        .distinct()
                        .count();
        return PoolAtWork.serversOf(usual) / hosts * (seen == 0 ? hosts : (int) Math.min(hosts, seen));
    }

    /** A service time is the work of a request: what it would take alone, on a host of the usual speed. Its wait is what it lost to others. */
    public static SplitResponses split(RequestSample sample, Finding finding) {
        PoolShape shape = finding.shape();
        if (shape == null || sample.size() == 0) {
            return SplitResponses.of(sample, finding);
        }
        Fleet fleet = Fleet.of(sample);
        if (fleet == null) {
            return splitOneHost(
                    sample,
                    shape.hosts() == 1
                            ? eachHost(finding, shape)
                            : new Finding(
                                    new ServerPool(finding.pool().servers(), Routing.SHARED),
                                    finding.fewest(),
                                    finding.most(),
                                    true,
                                    finding.method(),
                                    null));
        }
        RequestSample joined = fleet.asOneHost();
        SplitResponses split = splitOneHost(joined, eachHost(finding, shape));
        double[] works = inOrderOf(sample, joined, split.services());
        for (PoolShape.SlowHost slow : shape.slowHosts()) {
            Arrays.setAll(
                    works,
                    i -> slow.name().equals(sample.request(i).traits().host()) ? works[i] * slow.speed() : works[i]);
        }
        return new SplitResponses(inOrderOf(sample, joined, split.waits()), works, split.error());
    }

    private static SplitResponses splitOneHost(RequestSample sample, Finding host) {
        PoolShape shape = host.shape();
        if (shape == null) {
            return SplitResponses.of(sample, host);
        }
        PoolShape.Steps steps = shape.steps();
        double[] works = steps == null
                ? new SlowingFit(
                                new Occupancy(
                                        sample, Shapes.slots(shape, host.pool().servers())),
                                shape.slowing())
                        .works
                : sample.requests().stream()
                        .map(Completion::traits)
                        .mapToDouble(traits ->
                                traits.hasTokens() ? Shapes.costs(steps).alone(Shapes.size(traits)) : Double.NaN)
                        .toArray();
        double[] waits = new double[works.length];
        for (int i = 0; i < works.length; i++) {
            double lost = sample.length(i) - Math.max(0, works[i]);
            waits[i] = lost < 1e-6 ? 0 : lost;
            works[i] = works[i] >= 0 && sample.request(i).fate() == Completion.Fate.SERVED ? works[i] : Double.NaN;
        }
        return new SplitResponses(waits, works, 0);
    }

    /** A request that names no host gets NaN. */
    private static double[] inOrderOf(RequestSample sample, RequestSample joined, double[] values) {
        double[] ordered = new double[sample.size()];
        Arrays.fill(ordered, Double.NaN);
        for (int i = 0; i < values.length; i++) {
            ordered[joined.line(i)] = values[i];
        }
        return ordered;
    }
}
