package io.burstcast.fitting.recording.forecast;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.answer.forecast.MetWaits;
import io.burstcast.fitting.answer.forecast.PresentBacklog;
import io.burstcast.fitting.answer.forecast.ScoredStretch;
import io.burstcast.fitting.answer.forecast.StretchForecaster;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.future.Clue;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The forecasts along one recorded stream. Its JSON is the answer of {@code burstcast forecast}.
 *
 * @param present what the last of them started from
 * @param problem why there are none, or why the first that is missing is
 */
public record StreamForecasts(
        String stream,
        double window,
        @Nullable Start present,
        List<Forecast> forecasts,
        @Nullable String problem,
        List<Changed> whatIfs) {
    /** The forecasts from the last of those times, had some changes been made then. */
    public record Changed(String change, List<Forecast> forecasts) {}

    /** A lone forecast learns its range from up to this many stretches before it, which is about as far as a correction remembers. */
    private static final int REHEARSALS = 40;

    /** The present as a forecast took it.
     *
     * @param rate arrivals per second over the window
     * @param backlog the wait of an arrival at that time
     * @param zone whose clock the cycle follows
     */
    public record Start(
            BigDecimal time,
            double rate,
            double serviceMean,
            int servers,
            int hosts,
            String routing,
            double backlog,
            boolean backlogObserved,
            Cycle.Period cycle,
            String zone) {}

    /**
     * Forecasts stretches of these lengths in seconds.
     *
     * @param every the nanoseconds between forecasts, from one window after the first arrival; null for one at the last arrival
     */
    public static StreamForecasts of(
            StreamArrivals stream,
            ForecastSettings settings,
            long window,
            ZoneId zone,
            @Nullable Long every,
            List<Double> lengths,
            List<WhatIf> whatIfs) {
        List<Changed> changed = new ArrayList<>();
        ForecastWalk.Stops asked = every == null
                ? new ForecastWalk.Stops(new long[] {stream.last()}, window, true)
                : ForecastWalk.Stops.until(stream.first() + window, every, stream.last());
        List<Forecast> forecasts = new ArrayList<>();
        List<Start> starts = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        if (asked.times().length == 0) {
            problems.add("The stream is shorter than the window of " + Durations.format(window / 1e9)
                    + ", after which --every begins.");
        }
        List<ScoredStretch> stretches =
                lengths.stream().map(ahead -> new ScoredStretch(ahead, null)).toList();
        // Forecasts are scored where their stretches end, as the service scores them.
        ForecastWalk.Stops stops = asked.and(stretches.stream()
                .flatMapToLong(stretch -> every == null
                        ? LongStream.rangeClosed(1, REHEARSALS).map(back -> stream.last() - back * nanos(stretch))
                        : Arrays.stream(asked.times()).map(time -> time + nanos(stretch)))
                .filter(time -> time - stream.first() >= window && time <= stream.last()));
        ForecastWalk.run(RecordedStream.of(stream), settings, window, zone, stops, stop -> {
            String obstacle = stop.obstacle();
            MetWaits met = stop.met();
            ServiceTime service = stop.queue().service();
            boolean wanted = asked.has(stop.time());
            for (ScoredStretch stretch : stretches) {
                if (met == null || service == null) {
                    break;
                }
                stretch.settle(stop.time() / 1e9, met, service.mean());
                if (obstacle == null && wanted) {
                    forecasts.add(stretch.issue(stop.forecaster().forecast(stretch.ahead()), met, service.mean()));
                } else if (obstacle == null && every == null && (stream.last() - stop.time()) % nanos(stretch) == 0) {
                    stretch.issue(stop.forecaster().forecastWaits(stretch.ahead()), met, service.mean());
                }
            }
            if (wanted && obstacle == null) {
                starts.clear();
                starts.add(startOf(stop, zone));
                if (stop.time() == asked.time(asked.times().length - 1)) {
                    whatIfs.forEach(change -> changed.add(changed(change, stop, lengths)));
                }
            } else if (wanted && problems.isEmpty()) {
                problems.add(obstacle);
            }
        });
        return new StreamForecasts(
                stream.name(),
                window / 1e9,
                starts.isEmpty() ? null : starts.get(0),
                List.copyOf(forecasts),
                problems.isEmpty() ? null : problems.get(0),
                changed);
    }

    /** The requests that wait now are there for the changed pool to clear. */
    private static Changed changed(WhatIf change, ForecastWalk.Stop stop, List<Double> lengths) {
        ChosenQueue now = stop.queue();
        WhatIf.Scenario then = change.applyTo(new WhatIf.Scenario(now, 1));
        double waiting = stop.backlog().seconds()
                * now.throughput()
                / Objects.requireNonNull(now.service()).mean();
        StretchForecaster forecaster =
                stop.forecaster(then.queue(), PresentBacklog.of(stop.snapshot(), then.queue(), waiting, 0), Clue.ALL);
        return new Changed(
                change.text(),
                lengths.stream()
                        .map(ahead -> forecaster.forecastGrown(ahead, then.growth()))
                        .toList());
    }

    private static long nanos(ScoredStretch stretch) {
        return Math.round(stretch.ahead() * 1e9);
    }

    private static Start startOf(ForecastWalk.Stop stop, ZoneId zone) {
        ChosenQueue queue = stop.queue();
        PresentBacklog backlog = stop.backlog();
        return new Start(
                BigDecimal.valueOf(stop.time(), 9),
                stop.snapshot()
                        .window()
                        .rateAfter(
                                stop.time() - stop.snapshot().window().summary().end()),
                Objects.requireNonNull(queue.service()).mean(),
                queue.servers(),
                queue.anyShape().hosts(),
                queue.routing().toString(),
                backlog.seconds(),
                backlog.observed(),
                stop.snapshot().present().cycle().period(),
                Cycle.nameOf(zone));
    }
}
