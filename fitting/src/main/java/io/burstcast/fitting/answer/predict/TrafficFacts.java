package io.burstcast.fitting.answer.predict;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.summary.Gaps;
import io.burstcast.ingest.summary.Summary;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Describes the traffic of a window that has a span. */
final class TrafficFacts {
    private static final int SERIES_BINS = 128;
    private static final int PARTS_PER_THIRD = 8;
    private static final double LEAST_TREND = 1.25;

    /** In standard errors. It is high because neighbouring stretches of bursty traffic are correlated. */
    private static final double CLEAR_TREND = 5;

    private TrafficFacts() {}

    /** {@code fitted} is the model's dispersion at each width of the ladder, or empty. */
    static Prediction.Traffic of(StreamWindow snapshot, List<Summary.Scale> ladder, double[] fitted) {
        Summary summary = snapshot.summary();
        List<Prediction.Dispersion> dispersion = new ArrayList<>();
        for (int i = 0; i < ladder.size(); i++) {
            Summary.Scale scale = ladder.get(i);
            dispersion.add(
                    new Prediction.Dispersion(scale.width(), scale.dispersion(), i < fitted.length ? fitted[i] : null));
        }
        Gaps gaps = summary.gaps();
        long[] bins = summary.bins();
        return new Prediction.Traffic(
                gaps.scv(),
                gaps.scv() == 0 ? null : gaps.autocorrelation(1),
                snapshot.resolution(),
                snapshot.tiesSpread(),
                (double) summary.arrivals() / summary.instants(),
                trend(bins),
                List.copyOf(dispersion),
                series(summary, bins));
    }

    /** The last stretch is left out unless it is whole, since its rate would be noise. */
    private static Prediction.Series series(Summary summary, long[] bins) {
        int joined = 1;
        while (bins.length > joined * SERIES_BINS) {
            joined *= 2;
        }
        double width = joined * summary.binWidth();
        List<Double> rates = new ArrayList<>();
        for (int from = 0; from + joined < bins.length; from += joined) {
            rates.add(SignificantDigits.round(sum(bins, from, joined) / width));
        }
        return new Prediction.Series(BigDecimal.valueOf(summary.start(), 9), width, List.copyOf(rates));
    }

    /** The noise is judged from the differences between neighbouring stretches, which a trend barely changes. */
    private static @Nullable Double trend(long[] bins) {
        int parts = 3 * PARTS_PER_THIRD;
        int length = (bins.length - 1) / parts;
        double squares = 0;
        for (int part = 1; part < parts; part++) {
            squares += Math.pow(sum(bins, part * length, length) - sum(bins, (part - 1) * length, length), 2);
        }
        double error = Math.sqrt(PARTS_PER_THIRD * squares / (parts - 1));
        double first = sum(bins, 0, PARTS_PER_THIRD * length);
        double last = sum(bins, 2 * PARTS_PER_THIRD * length, PARTS_PER_THIRD * length);
        double ratio = Math.max(1, last) / Math.max(1, first);
        boolean clear = Math.abs(last - first) > CLEAR_TREND * error && Math.max(ratio, 1 / ratio) > LEAST_TREND;
        return clear ? ratio : null;
    }

    private static double sum(long[] bins, int from, int length) {
        double sum = 0;
        for (int i = from; i < from + length; i++) {
            sum += (double) bins[i];
        }
        return sum;
    }
}
