package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.forecast.queue.PathOutcome;
import io.burstcast.fitting.answer.forecast.queue.PathRuns;
import io.burstcast.fitting.answer.forecast.queue.PoolRuns;
import io.burstcast.fitting.answer.forecast.queue.StartingQueue;
import io.burstcast.fitting.answer.forecast.queue.WaitGoal;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.QueueLimits;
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
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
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
    private final StartingQueue queue;

    private final @Nullable WaitGoal goal;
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
        ServiceTime service = Objects.requireNonNull(chosen.service());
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
        IntToDoubleFunction work = clues.contains(Clue.BACKLOG)
                ? backlog.work(summary, service.mean(), chosen.servers(), silence / 1e9)
                : servers -> 0;
        queue = new StartingQueue(service, chosen.pool(), chosen.limits(), work, busy, Math.min(1, error));
        goal = target == null ? null : WaitGoal.of(target, service);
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

    /** For the next so many seconds. */
    public Forecast forecast(double ahead) {
        return forecast(ahead, (paths, unused) -> new PoolRuns(paths, queue));
    }

    /** The same for a queue that is no pool of equal servers. The function serves the paths, with the goal if there is one. */
    public Forecast forecast(double ahead, BiFunction<TrafficPaths, @Nullable WaitGoal, PathRuns> server) {
        PathRuns runs = server.apply(ComingTraffic.draw(past, phases, cycle, now / 1e9, ahead, clues), goal);
        PathOutcome[] outcomes = runs.serveAll(goal == null ? Double.POSITIVE_INFINITY : goal.limit());
        double[] arrivals = Arrays.stream(outcomes)
                .mapToDouble(PathOutcome::arrivals)
                .sorted()
                .toArray();
        int[] ranked = rankedByWait(outcomes);
        // If no path has an arrival, one that did come would meet what is left of the backlog.
        double[] waits = ranked.length == 0
                ? new double[] {
                    0,
                    Math.pow(Math.min(ahead, queue.backlog()), 2) / (2 * ahead) + Math.max(0, queue.backlog() - ahead),
                    queue.backlog()
                }
                : Arrays.stream(ranked)
                        .mapToDouble(path -> outcomes[path].meanWait())
                        .toArray();
        int from = Math.max(0, (ranked.length - MIDDLE_PATHS) / 2);
        double[] tails = Arrays.stream(ranked, from, Math.min(ranked.length, from + MIDDLE_PATHS))
                .mapToDouble(path -> runs.quantile(path, 0.99))
                .sorted()
                .toArray();
        double lost = Arrays.stream(outcomes).mapToDouble(PathOutcome::lost).sum();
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
                queue.limits().equals(QueueLimits.NONE)
                        ? null
                        : rounded(lost / Math.max(1e-9, Arrays.stream(arrivals).sum())),
                goal == null
                        ? null
                        : (double) Arrays.stream(outcomes)
                                        .filter(goal::missedBy)
                                        .count()
                                / outcomes.length,
                goal == null ? null : runs.serversFor(goal, outcomes));
    }

    private static int[] rankedByWait(PathOutcome[] outcomes) {
        long ample = Arrays.stream(outcomes)
                .filter(outcome -> outcome.served() >= FEWEST_FOR_A_MEAN)
                .count();
        int fewest = ample >= MIDDLE_PATHS ? FEWEST_FOR_A_MEAN : 1;
        return IntStream.range(0, outcomes.length)
                .filter(path -> outcomes[path].served() >= fewest)
                .boxed()
                .sorted(Comparator.comparingDouble(path -> outcomes[path].meanWait()))
                .mapToInt(Integer::intValue)
                .toArray();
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
