package io.burstcast.cli.analyze;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.forecast.ForecastBacktest;
import io.burstcast.fitting.recording.forecast.ForecastWalk;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.ingest.summary.SlidingWindow;
import io.burstcast.model.ServiceTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Chooses the stretch and the service times with which {@code backtest} scores the forecast on one stream. */
final class BacktestForecasts {
    /** Round lengths in seconds. Each divides a day, so that a stretch has its like in the day before. */
    private static final double[] LENGTHS = {0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600
    };

    /** The default stretch is short enough for the recording to hold this many. */
    private static final int FEWEST_STRETCHES = 50;

    private final StreamArrivals stream;
    private final long window;
    private final long ahead;
    private final ZoneId zone;

    BacktestForecasts(StreamArrivals stream, long window, @Nullable Long ahead, ZoneId zone) {
        this.stream = stream;
        this.window = Math.max(1_000_000, window);
        this.zone = zone;
        double longest = Math.min(window / 3e9, span() / FEWEST_STRETCHES);
        double usual =
                Arrays.stream(LENGTHS).filter(length -> length <= longest).max().orElse(LENGTHS[0]);
        this.ahead = ahead == null ? Math.round(1e9 * Math.max(usual, span() / (ForecastWalk.MOST_STOPS - 1))) : ahead;
    }

    private double span() {
        return ((double) stream.last() - (double) stream.first()) / 1e9;
    }

    /** With the service time as it is, or rescaled to each of some loads. */
    List<ForecastBacktest> score(ForecastSettings settings, List<Double> loads) {
        List<@Nullable ForecastBacktest> results = new ArrayList<>();
        if (window / 1e9 >= span() || stream.last() - stream.first() < 0) {
            return List.of();
        }
        ForecastWalk.Stops stops = ForecastWalk.Stops.until(stream.first() + window, ahead, stream.last());
        if (loads.isEmpty()) {
            results.add(ForecastBacktest.of(RecordedStream.of(stream), settings, null, window, zone, stops));
        }
        ServiceTime shape = loads.isEmpty() ? ServiceTime.exponential(1) : shape(settings);
        for (double load : loads) {
            ServiceTime service = shape.withMean(load * settings.servers() * span() / (double) stream.arrivals());
            ForecastSettings scaled = new ForecastSettings(settings.model(), service, settings.pool(), null);
            results.add(ForecastBacktest.of(RecordedStream.of(stream::replay), scaled, load, window, zone, stops));
        }
        return results.stream().filter(Objects::nonNull).toList();
    }

    private ServiceTime shape(ForecastSettings settings) {
        ServiceTime shape = settings.service();
        if (shape == null && stream.withService() > 0) {
            SlidingWindow whole = new SlidingWindow(Long.MAX_VALUE);
            stream.replay(whole);
            shape = WindowPredictor.measuredService(whole.summary());
        }
        return shape == null ? ServiceTime.exponential(1) : shape;
    }
}
