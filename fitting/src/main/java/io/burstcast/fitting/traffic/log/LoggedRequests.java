package io.burstcast.fitting.traffic.log;

import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.analytics.engine.traffic.LoggedTraffic;
import io.burstcast.analytics.engine.traffic.RequestSink;
import io.burstcast.analytics.engine.traffic.ScalableTraffic;
import io.burstcast.analytics.numeric.Ranks;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Require;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** The requests of a log, each with its own work, to be served by other pools or in other numbers. Thread-safe. */
public final class LoggedRequests {
    /** A search serves a log some dozen times, which at this size takes a few seconds. */
    public static final int MOST = 250_000;

    /** Draws of a log together hold about this many requests, which leaves a few percent of noise in a mean. */
    private static final int DRAWN = 40_000;

    private static final int MOST_RUNS = 12;

    /** A log that grows past twice {@link #MOST} is cut into this many stretches, and only the start of each is served. */
    private static final int STRETCHES = 16;

    private final double[] times;
    private final double[] works;
    private final List<Traits> traits;
    private final double usualWork;
    private final double doubt;

    /** Those who send alike, with the factor on what they send. */
    private final List<Part> parts;

    private final Front front;

    /** The load test that sent them, if one with a fixed number of users did. */
    private final @Nullable ClosedLoop closed;

    /** The latest draws. A search or a grid serves each on many pools, and drawing it costs more than serving it. */
    private final Map<Draw, Drawn> drawn = new ConcurrentHashMap<>();

    private record Part(Senders senders, double factor) {}

    private record Draw(double growth, int run, double share) {}

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Drawn(double[] arrivals, int[] requests) {}

    /**
     * Takes requests in time order, of which the last is later than the first.
     *
     * @param works NaN where it is to be drawn
     * @param usualWork the mean service time that goes with these. Another one stretches them all
     * @param doubt the relative error of that mean that more requests would not remove
     */
    public LoggedRequests(
            double[] times,
            double[] works,
            List<Traits> traits,
            double usualWork,
            double doubt,
            @Nullable ClosedLoop closed) {
        this(
                times,
                works,
                traits,
                usualWork,
                doubt,
                List.of(new Part(new Senders(IntStream.range(0, times.length).toArray(), times), 1)),
                Front.NONE,
                closed);
    }

    private LoggedRequests(
            double[] times,
            double[] works,
            List<Traits> traits,
            double usualWork,
            double doubt,
            List<Part> parts,
            Front front,
            @Nullable ClosedLoop closed) {
        this.front = front;
        this.closed = closed;
        this.times = times;
        this.works = works;
        this.traits = traits;
        this.usualWork = usualWork;
        this.doubt = doubt;
        this.parts = parts;
    }

    public int size() {
        return times.length;
    }

    public double doubt() {
        return doubt;
    }

    public List<Traits> traits() {
        return traits;
    }

    /** The same arrivals, with the work dealt out afresh among those of the same sources. */
    public LoggedRequests reshuffled() {
        double[] dealt = new double[size()];
        Random random = new Random(1);
        for (List<Integer> alike : bySources().values()) {
            List<Integer> from = new ArrayList<>(alike);
            Collections.shuffle(from, random);
            for (int i = 0; i < alike.size(); i++) {
                dealt[alike.get(i)] = works[from.get(i)];
            }
        }
        return new LoggedRequests(times, dealt, traits, usualWork, doubt, parts, front, closed);
    }

    private Map<List<String>, List<Integer>> bySources() {
        return IntStream.range(0, size())
                .boxed()
                .collect(Collectors.groupingBy(i -> traits.get(i).sources(), LinkedHashMap::new, Collectors.toList()));
    }

    /**
     * Other arrivals for the same servers. One whose work is NaN gets that of a request of this log with the same sources, if there is one.
     */
    public LoggedRequests replacedBy(double[] arrivals, double[] ownWorks, List<Traits> theirs) {
        Map<List<String>, List<Integer>> known = bySources();
        SplittableRandom random = new SplittableRandom(1);
        double[] given = new double[arrivals.length];
        for (int i = 0; i < given.length; i++) {
            List<Integer> alike = known.get(theirs.get(i).sources());
            given[i] =
                    ownWorks[i] >= 0 || alike == null || theirs.get(i).sources().isEmpty()
                            ? ownWorks[i]
                            : works[alike.get(random.nextInt(alike.size()))];
        }
        return new LoggedRequests(arrivals, given, theirs, usualWork, doubt, null);
    }

    public @Nullable ClosedLoop closed() {
        return closed;
    }

    public Front front() {
        return front;
    }

    /** The same requests, which pass another front. */
    public LoggedRequests behind(Front other) {
        Require.that(closed == null, "the users of a load test are not told apart");
        return new LoggedRequests(times, works, traits, usualWork, doubt, parts, other, null);
    }

    /** Whether a request is of a source such as {@code uri=/search}, which the log must have. */
    public IntPredicate of(String source) {
        String field = source.substring(0, source.indexOf('='));
        Require.that(
                traits.stream().flatMap(own -> own.sources().stream()).anyMatch(own -> own.startsWith(field + "=")),
                "the requests are not told apart by " + field + ": give --by " + field);
        boolean[] own = new boolean[size()];
        IntStream.range(0, size()).forEach(i -> own[i] = traits.get(i).sources().contains(source));
        Require.that(IntStream.range(0, size()).anyMatch(i -> own[i]), "no request has " + source);
        return request -> own[request];
    }

    /** The same log, if some of its clients sent so many times as much. */
    public LoggedRequests scaled(IntPredicate whose, double factor) {
        Require.that(closed == null, "the users of a load test are not told apart");
        List<Part> split = new ArrayList<>();
        for (Part part : parts) {
            for (boolean own : new boolean[] {true, false}) {
                int[] requests = Arrays.stream(part.senders.requests())
                        .filter(i -> whose.test(i) == own)
                        .toArray();
                split.add(new Part(new Senders(requests, times), own ? factor * part.factor : part.factor));
            }
        }
        return new LoggedRequests(times, works, traits, usualWork, doubt, split, front, null);
    }

    /** The requests as the engine takes them, where the pool's service time is this one. A request's source is its number in the log. */
    public ScalableTraffic traffic(ServiceTime service) {
        if (closed != null) {
            return new ClosedTraffic(closed.users(), closed.pause(), service, new double[] {size() / span()});
        }
        double stretch = service.mean() / usualWork;
        double[] weights = new double[size()];
        parts.forEach(part -> Arrays.stream(part.senders.requests()).forEach(i -> weights[i] = part.factor));
        double sent = StatUtils.sum(weights);
        keepToThePool(weights);
        double count = StatUtils.sum(weights);
        Require.that(count > 0, "no request is left for the pool");
        Histogram mix = new Histogram();
        double work = 0;
        int unknown = 0;
        for (int i = 0; i < size(); i++) {
            work += weights[i] * (works[i] >= 0 ? stretch * works[i] : service.mean());
            unknown += works[i] >= 0 ? 0 : 1;
            if (works[i] >= 0 && weights[i] > 0) {
                mix.add(stretch * works[i], (long) Math.ceil(64 * weights[i]));
            }
        }
        // The shape serves only to draw the work that is unknown, and to tell a target that the work alone cannot meet.
        ServiceTime shape = 10 * unknown > size() || !(mix.mean() > 0)
                ? service
                : ServiceTime.measured(mix.values(), mix.weights());
        return new LoggedTraffic(
                (growth, run, sink) ->
                        give(new Draw(growth, run, Math.min(1, 2 * MOST / (growth * sent))), stretch, sink),
                1,
                work > 0 ? shape.withMean(work / count) : service,
                new double[] {count / span()},
                (int) Math.max(1, Math.min(MOST_RUNS, DRAWN / sent)),
                front);
    }

    /** Takes off what the front sends elsewhere or refuses in the long run. A limit refuses more in bursts, so the load is an upper bound. */
    private void keepToThePool(double[] weights) {
        for (Front.Limit limit : front.limits()) {
            double share = Math.min(
                    1,
                    limit.perSecond()
                            * span()
                            / IntStream.range(0, size())
                                    .filter(limit.whose())
                                    .mapToDouble(i -> weights[i])
                                    .sum());
            Arrays.setAll(weights, i -> limit.whose().test(i) ? share * weights[i] : weights[i]);
        }
        Front.Apart apart = front.apart();
        Arrays.setAll(weights, i -> apart != null && apart.whose().test(i) ? 0 : weights[i]);
    }

    public double span() {
        return times[size() - 1] - times[0];
    }

    private void give(Draw draw, double stretch, RequestSink sink) {
        if (!drawn.containsKey(draw)
                && drawn.values().stream()
                                .mapToInt(each -> each.requests.length)
                                .sum()
                        > MOST) {
            drawn.clear();
        }
        Drawn sent = drawn.computeIfAbsent(draw, key -> send(draw.growth, draw.run, draw.share));
        for (int i = 0; i < sent.requests.length; i++) {
            sink.arrive(sent.arrivals[i] - times[0], stretch * works[sent.requests[i]], 1, sent.requests[i]);
        }
    }

    private Drawn send(double growth, int run, double share) {
        DoubleStream.Builder when = DoubleStream.builder();
        IntStream.Builder which = IntStream.builder();
        for (int part = 0; part < parts.size(); part++) {
            parts.get(part)
                    .senders
                    .send(
                            growth * parts.get(part).factor,
                            run * parts.size() + part,
                            time -> share == 1 || (time - times[0]) / span() * STRETCHES % 1 < share,
                            (time, request) -> {
                                when.add(time);
                                which.add(request);
                            });
        }
        double[] arrivals = when.build().toArray();
        int[] requests = which.build().toArray();
        int[] order = Ranks.of(arrivals);
        return new Drawn(
                Ranks.pick(arrivals, order),
                Arrays.stream(order).map(i -> requests[i]).toArray());
    }
}
