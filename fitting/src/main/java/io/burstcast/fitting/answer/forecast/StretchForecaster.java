package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.future.Clue;
import io.burstcast.fitting.traffic.future.ComingTraffic;
import io.burstcast.fitting.traffic.future.PastTraffic;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts stretches from one moment of a stream: it draws {@link TrafficPaths}, serves each from the present backlog, and reads the
 * figures off the outcomes. The same input gives the same forecast. Files and the service both come through here.
 */
public final class StretchForecaster {
    /** Without a cycle, fewer arrivals than this say too little of the rate. */
    public static final int FEWEST_ARRIVALS = 20;

    /** The mean wait of fewer arrivals is mostly luck, and nobody asks for it, so paths that sparse do not count toward it. */
    static final int FEWEST_FOR_A_MEAN = 5;

    /** The p99 is the median over this many paths whose mean waits lie in the middle. */
    private static final int MIDDLE_PATHS = 7;

    private static final MathContext DIGITS = new MathContext(4);

    private final PastTraffic past;
    private final List<Prediction.Phase> phases;
    private final Cycle cycle;
    private final long now;
    private final ServiceTime service;
    private final Pool pool;
    private final PoolFutures.Start start;
    private final double backlog;
    private final @Nullable Target target;
    private final Set<Clue> clues;

    /**
     * Takes stock of the present.
     *
     * @param model the window's, if it has one
     * @param chosen the queue, which must have a service time
     * @param silence nanoseconds from the last arrival to the present
     */
    public StretchForecaster(
            StreamSnapshot snapshot,
            Prediction.@Nullable Model model,
            ChosenQueue chosen,
            @Nullable Target target,
            PresentBacklog backlog,
            long silence,
            Set<Clue> clues) {
        Summary summary = snapshot.window().summary();
        service = Objects.requireNonNull(chosen.service());
        pool = chosen.pool();
        this.target = target;
        this.clues = clues;
        Summary recent = snapshot.sinceChange();
        past = recent != null && clues.contains(Clue.TREND) && isEnough(recent)
                ? new PastTraffic(recent, recent.span() + silence / 1e9, silence / 1e9)
                : new PastTraffic(summary, snapshot.window().windowNanos() / 1e9, silence / 1e9);
        phases = model == null ? List.of() : model.phases();
        cycle = snapshot.present().cycle();
        now = summary.end() + silence;

        double busy = past.count(-service.mean() * Math.max(1, service.scv()), 0) / Math.max(1, service.scv());
        double error = service instanceof MeasuredService ? Math.sqrt(service.scv() / (double) summary.arrivals()) : 0;
        IntToDoubleFunction waiting = clues.contains(Clue.BACKLOG)
                ? backlog.waiting(
                        summary,
                        service.mean() * (chosen.servers() / chosen.throughput()),
                        chosen.servers(),
                        silence / 1e9)
                : servers -> 0;
        start = new PoolFutures.Start(waiting, busy, Math.min(1, error));
        this.backlog = clues.contains(Clue.BACKLOG)
                ? Math.min(backlog.seconds(), pool.hosts().get(0).longestWait(service.mean()))
                : 0;
    }

    /** Why a stream has no forecast, or null if it has one. */
    public static @Nullable String obstacle(StreamSnapshot snapshot, ChosenQueue chosen) {
        long arrivals = snapshot.window().summary().arrivals();
        if (chosen.service() == null) {
            return "No service time is set, such as exp:10ms, and the arrivals show none.";
        }
        boolean enough = snapshot.present().cycle().period() == Cycle.Period.NONE
                ? isEnough(snapshot.window().summary())
                : arrivals > 0;
        return enough
                ? null
                : "A forecast needs " + FEWEST_ARRIVALS + " arrivals in the window, at different times, and it has "
                        + arrivals + ".";
    }

    private static boolean isEnough(Summary traffic) {
        return traffic.arrivals() >= FEWEST_ARRIVALS && traffic.span() > 0;
    }

    /** For the next so many seconds, without the search for servers that a target would cost. */
    public Forecast forecastWaits(double ahead) {
        return forecast(ahead, this::onThePool, null);
    }

    private Futures onThePool(TrafficPaths paths) {
        return new PoolFutures(paths, service, paths.lastingRate(), pool, start);
    }

    /** The same, if from now on the same clients sent so many times as much. */
    public Forecast forecastGrown(double ahead, double growth) {
        return forecast(ahead, paths -> new PoolFutures(paths, service, paths.lastingRate(), pool, start, growth));
    }

    /** For the next so many seconds. */
    public Forecast forecast(double ahead) {
        return forecast(ahead, this::onThePool);
    }

    /** The same for requests that cannot go to any server. */
    public Forecast forecast(double ahead, Function<TrafficPaths, Futures> dealer) {
        return forecast(ahead, dealer, target);
    }

    private Forecast forecast(double ahead, Function<TrafficPaths, Futures> dealer, @Nullable Target limit) {
        Futures futures = dealer.apply(ComingTraffic.draw(past, phases, cycle, now / 1e9, ahead, clues));
        FutureOutcomes served = new FutureOutcomes(futures, futures.present());
        List<FiniteOutcome> outcomes = served.all();
        double[] arrivals =
                outcomes.stream().mapToDouble(FiniteOutcome::arrivals).sorted().toArray();
        List<TimeDistribution> ranked = rankedByWait(outcomes);
        // If no path has an arrival, one that did come would meet what is left of the backlog.
        double[] waits = ranked.isEmpty()
                ? new double[] {
                    0, Math.pow(Math.min(ahead, backlog), 2) / (2 * ahead) + Math.max(0, backlog - ahead), backlog
                }
                : ranked.stream().mapToDouble(TimeDistribution::mean).toArray();
        int from = Math.max(0, (ranked.size() - MIDDLE_PATHS) / 2);
        double[] tails = ranked.stream()
                .skip(from)
                .limit(MIDDLE_PATHS)
                .mapToDouble(wait -> wait.quantile(0.99))
                .sorted()
                .toArray();
        double lost = outcomes.stream().mapToDouble(FiniteOutcome::lost).sum();
        // Past some rate a language model's futures are served without their tokens.
        boolean judged = limit != null
                && !(limit.limitsTokens()
                        && outcomes.stream().anyMatch(outcome -> outcome.served() > 0 && outcome.tokens() == null));
        FutureOutcomes.Prospect prospect = limit == null || !judged ? null : served.against(new Goal(limit));
        return new Forecast(
                BigDecimal.valueOf(now, 9),
                ahead,
                quantile(waits, 0.5),
                quantile(waits, 0.05),
                quantile(waits, 0.95),
                tails.length == 0 ? quantile(waits, 0.95) : quantile(tails, 0.5),
                quantile(arrivals, 0.5),
                quantile(arrivals, 0.05),
                quantile(arrivals, 0.95),
                pool.canLose()
                        ? rounded(lost / Math.max(1e-9, Arrays.stream(arrivals).sum()))
                        : null,
                prospect == null ? null : prospect.missChance(),
                prospect == null ? null : prospect.servers() == null ? prospect.draining() : prospect.servers(),
                prospect != null && prospect.servers() == null);
    }

    private static List<TimeDistribution> rankedByWait(List<FiniteOutcome> outcomes) {
        long ample = outcomes.stream()
                .filter(outcome -> outcome.served() >= FEWEST_FOR_A_MEAN)
                .count();
        int fewest = ample >= MIDDLE_PATHS ? FEWEST_FOR_A_MEAN : 1;
        return outcomes.stream()
                .filter(outcome -> outcome.served() >= fewest)
                .map(FiniteOutcome::waiting)
                .sorted(Comparator.comparingDouble(TimeDistribution::mean))
                .toList();
    }

    /** Of n sorted draws, the i-th has the share i/(n + 1) of further draws below it. */
    private static double quantile(double[] sorted, double share) {
        double rank = Math.max(0, Math.min(sorted.length - 1, share * (sorted.length + 1) - 1));
        int below = (int) rank;
        return rounded(
                sorted[below] + (rank - below) * (sorted[Math.min(sorted.length - 1, below + 1)] - sorted[below]));
    }

    static double rounded(double value) {
        return new BigDecimal(value).round(DIGITS).doubleValue();
    }
}
