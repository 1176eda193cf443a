package io.burstcast.fitting.recording.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.answer.forecast.FutureOutcomes;
import io.burstcast.fitting.answer.forecast.Futures;
import io.burstcast.fitting.answer.forecast.PoolFutures;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.recording.plan.PlanSources;
import io.burstcast.fitting.recording.plan.PlannedPool;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.fitting.traffic.future.PastTraffic;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.ingest.summary.SlidingWindow;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The servers that a target needs in each hour of a recording's cycle.
 *
 * @param hours from midnight, and from Monday in a weekly cycle
 */
public record HourlySchedule(Cycle.Period cycle, String zone, List<Hour> hours) {
    /** No cycle can prove itself on less, so a shorter recording is not read again. */
    private static final Duration SHORTEST = Duration.ofDays(2);

    /** No hour is left overloaded, so a backlog does not outlast many. */
    private static final int LEAD_HOURS = 6;

    /**
     * One hour of local time.
     *
     * @param day such as {@code monday}; null in a daily cycle
     * @param rate the usual arrivals per second
     * @param servers the fewest with which nine such hours in ten meet the target, after what the hour before has left waiting; null if no number does
     */
    public record Hour(
            @Nullable String day,
            int hour,
            double rate,
            @Nullable Integer servers) {}

    /** The schedule of a pool that one recording feeds, or null if it has other sources or no cycle proves itself. */
    public static @Nullable HourlySchedule of(PlannedPool pool, Target target, ZoneId zone) {
        PlanSources.Recording recording = pool.recording();
        if (recording == null || recording.last() - recording.first() < SHORTEST.toNanos()) {
            return null;
        }
        ChosenQueue queue = ChosenQueue.of(recording.prediction());
        if (queue.isRefuted()) {
            return null;
        }
        SlidingWindow whole = new SlidingWindow(Long.MAX_VALUE);
        CycleHistory history = new CycleHistory(zone);
        TieSpreader spreader = new TieSpreader((time, service, count) -> {
            whole.accept(time, service, count);
            history.accept(time, count);
        });
        recording.arrivals().accept(spreader);
        spreader.flush();
        Cycle cycle = history.cycle();
        if (cycle.period() == Cycle.Period.NONE) {
            return null;
        }
        ServiceTime service = Objects.requireNonNull(queue.service());
        Summary summary = whole.summary();
        PastTraffic past = new PastTraffic(summary, summary.span(), 0);
        Goal goal = new Goal(target);
        Pool present = queue.pool();
        boolean weekly = cycle.period() == Cycle.Period.WEEK;
        // No zone changes its clock in the second week of January.
        LocalDateTime monday = LocalDateTime.of(2024, 1, 8, 0, 0);
        List<Hour> hours = new ArrayList<>();
        double leftWaiting = 0;
        // The hours before the first only build up the backlog that it starts from.
        for (int i = -LEAD_HOURS; i < (weekly ? 7 * 24 : 24); i++) {
            LocalDateTime local = monday.plusHours(i);
            double start = (double) local.atZone(zone).toEpochSecond();
            double rate = IntStream.range(0, 4)
                            .mapToDouble(quarter -> cycle.rate(start + (quarter + 0.5) * 900))
                            .sum()
                    / 4;
            double waiting = leftWaiting;
            Futures futures = new PoolFutures(
                    TrafficPaths.usualHour(past, cycle, start),
                    service,
                    rate,
                    present,
                    new PoolFutures.Start(any -> waiting, rate * service.mean(), 0));
            Integer servers = new FutureOutcomes(futures, present).against(goal).servers();
            leftWaiting = servers == null ? 0 : leftBy(new FutureOutcomes(futures, present.resized(servers)));
            hours.add(new Hour(
                    weekly ? local.getDayOfWeek().name().toLowerCase(Locale.ROOT) : null,
                    local.getHour(),
                    rate,
                    servers));
        }
        return new HourlySchedule(
                cycle.period(), Cycle.nameOf(zone), List.copyOf(hours.subList(LEAD_HOURS, hours.size())));
    }

    /** The requests that wait at the end of the hour, which one such hour in ten exceeds. */
    private static double leftBy(FutureOutcomes hour) {
        double[] left = hour.all().stream()
                .mapToDouble(FiniteOutcome::leftWaiting)
                .sorted()
                .toArray();
        return left[left.length - 1 - FutureOutcomes.TOLERATED];
    }
}
