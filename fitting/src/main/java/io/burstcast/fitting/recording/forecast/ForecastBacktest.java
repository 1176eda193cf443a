package io.burstcast.fitting.recording.forecast;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.answer.forecast.MetWaits;
import io.burstcast.fitting.answer.forecast.ScoredStretch;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.model.ServiceTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts consecutive stretches of a recording, and compares them and two simple guesses with the mean waits that came.
 *
 * @param utilization the load that the service time was rescaled to over the whole recording, if it was
 * @param observed whether those waits are the log's own, and not a replay's
 * @param cycle the one in use at the end
 * @param coverage the share of the waits that came within the 90% range
 * @param scores for {@code last-stretch} and, where there is one, {@code yesterday}
 */
public record ForecastBacktest(
        @Nullable Double utilization,
        double window,
        double ahead,
        boolean observed,
        Cycle.Period cycle,
        double coverage,
        List<Score> scores) {
    /** More stretches than this are sampled evenly, which leaves an error factor within about 4%. */
    private static final int MOST_FORECASTS = 500;

    private static final double DAY_NANOS = 86_400e9;

    /**
     * The geometric mean factor by which a simple guess was off, and the forecast on the same stretches.
     */
    public record Score(String guess, int stretches, double error, double forecastError) {}

    private static final class Stretch {
        @Nullable
        MetWaits met;

        @Nullable
        Forecast forecast;

        double serviceMean;
        double real = Double.NaN;
    }

    /** Null if no stretch can be scored. The stops are one stretch apart. */
    public static @Nullable ForecastBacktest of(
            RecordedStream stream,
            ForecastSettings settings,
            @Nullable Double utilization,
            long window,
            ZoneId zone,
            ForecastWalk.Stops stops) {
        List<Stretch> stretches = new ArrayList<>();
        Cycle.Period[] cycle = {Cycle.Period.NONE};
        // A stride of 1 more than a multiple of 6 shares no factor with a day's stretches, bar 5, and so meets every
        // hour.
        long stride = (stops.times().length / MOST_FORECASTS + 5) / 6 * 6L + 1;
        ScoredStretch ranges = new ScoredStretch(stops.every() / 1e9, null);
        ForecastWalk.run(stream, settings, window, zone, stops, stop -> {
            Stretch stretch = new Stretch();
            ServiceTime service = stop.queue().service();
            MetWaits met = stop.met();
            if (service != null && met != null) {
                stretch.serviceMean = service.mean();
                stretch.met = met;
                Stretch last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
                if (last != null && last.met != null) {
                    last.real = met.meanSince(last.met);
                }
                ranges.settle(stop.time() / 1e9, met, service.mean());
                if (stretches.size() % stride == 0 && stop.obstacle() == null) {
                    stretch.forecast =
                            ranges.issue(stop.forecaster().forecastWaits(ranges.ahead()), met, service.mean());
                }
            }
            cycle[0] = stop.snapshot().present().cycle().period();
            stretches.add(stretch);
        });
        List<Score> scores = Stream.of(score("last-stretch", stretches, 1), score("yesterday", stretches, (int)
                        Math.min(Integer.MAX_VALUE, Math.round(DAY_NANOS / (double) stops.every()))))
                .filter(score -> score.stretches > 0)
                .toList();
        int covered = 0;
        int scored = 0;
        boolean observed = false;
        for (Stretch stretch : stretches) {
            if (stretch.forecast != null && stretch.met != null && !Double.isNaN(stretch.real)) {
                scored++;
                covered += stretch.forecast.low() <= stretch.real && stretch.real <= stretch.forecast.high() ? 1 : 0;
                observed = stretch.met.observed();
            }
        }
        return scores.isEmpty()
                ? null
                : new ForecastBacktest(
                        utilization,
                        window / 1e9,
                        stops.every() / 1e9,
                        observed,
                        cycle[0],
                        (double) covered / scored,
                        scores);
    }

    /** A guess from a stretch with hardly any arrivals is that nobody waits. */
    private static Score score(String guess, List<Stretch> stretches, int back) {
        double errors = 0;
        double forecastErrors = 0;
        int count = 0;
        for (int i = back; back > 0 && i < stretches.size(); i++) {
            Stretch stretch = stretches.get(i);
            double earlier = stretches.get(i - back).real;
            if (stretch.forecast != null && !Double.isNaN(stretch.real)) {
                errors += MetWaits.logError(Double.isNaN(earlier) ? 0 : earlier, stretch.real, stretch.serviceMean);
                forecastErrors += MetWaits.logError(stretch.forecast.mean(), stretch.real, stretch.serviceMean);
                count++;
            }
        }
        return new Score(
                guess, count, Math.exp(errors / Math.max(1, count)), Math.exp(forecastErrors / Math.max(1, count)));
    }
}
