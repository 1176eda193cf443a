package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.pool.WaitStatistics;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.jspecify.annotations.Nullable;

/**
 * The results of a {@link Backtest}, in seconds.
 *
 * @param scores for the predictors {@code burstcast}, {@code mm1}, {@code kingman} and {@code previous-replay}
 * @param leftOver arrivals after the last complete window
 */
public record BacktestReport(List<Score> scores, List<Window> windows, long leftOver) {
    /** Waits below this share of a service time count as equal, since a ratio of near-zeros means nothing. */
    private static final double NEGLIGIBLE = 0.01;

    /**
     * One window.
     *
     * @param index its place in the recording; empty windows have no entry
     * @param start the time of its first arrival
     * @param problem why it lacks a prediction
     * @param observed what its requests really met, if the recording says
     */
    public record Window(
            long index,
            BigDecimal start,
            double span,
            long arrivals,
            @Nullable ModelKind model,
            @Nullable String problem,
            List<Load> loads,
            @Nullable Observed observed) {
        /** A window of which nothing was observed. */
        public Window(
                long index,
                BigDecimal start,
                double span,
                long arrivals,
                @Nullable ModelKind model,
                @Nullable String problem,
                List<Load> loads) {
            this(index, start, span, arrivals, model, problem, loads, null);
        }
    }

    /**
     * What a window's requests really met.
     *
     * @param response that of the served
     * @param failed the share of its arrivals
     */
    public record Observed(@Nullable Wait response, double failed) {}

    /**
     * One window at one load.
     *
     * @param next the replay of the next window. With a chosen utilization, it is rescaled to this one's service time
     * @param mm1 null in overload, as is {@code kingman}
     */
    public record Load(
            double utilization,
            double serviceMean,
            @JsonProperty("wait") @Nullable Wait predicted,
            Prediction.@Nullable Interval interval,
            Wait replayed,
            @Nullable Wait next,
            @Nullable Wait mm1,
            @Nullable Wait kingman) {}

    /** A predictor's errors on the mean and the p99 wait, in the window that it saw and in the next. */
    public record Score(
            String predictor,
            @Nullable Factor mean,
            @Nullable Factor p99,
            @Nullable Factor nextMean,
            @Nullable Factor nextP99) {}

    /** The spread of max(predicted / replayed, replayed / predicted) over windows and loads: 1 is perfect. */
    public record Factor(double median, double p90, int cases) {}

    static BacktestReport of(List<Window> unpaired, boolean rescaled, long leftOver) {
        List<Window> windows = new ArrayList<>();
        for (int i = 0; i < unpaired.size(); i++) {
            Window window = unpaired.get(i);
            Window next = unpaired.get(Math.min(i + 1, unpaired.size() - 1));
            boolean paired = next.index() == window.index() + 1 && !next.loads().isEmpty();
            windows.add(paired ? pair(window, next, rescaled) : window);
        }
        return new BacktestReport(score(windows), List.copyOf(windows), leftOver);
    }

    /** The scores over any windows, such as those of several reports. */
    public static List<Score> score(List<Window> windows) {
        List<Load> loads =
                windows.stream().flatMap(window -> window.loads().stream()).toList();
        Score previous = score("previous-replay", loads, Load::replayed);
        return List.of(
                score("burstcast", loads, Load::predicted),
                score("mm1", loads, Load::mm1),
                score("kingman", loads, Load::kingman),
                new Score(previous.predictor(), null, null, previous.nextMean(), previous.nextP99()));
    }

    private static Window pair(Window window, Window next, boolean rescaled) {
        List<Load> loads = new ArrayList<>();
        for (int i = 0; i < window.loads().size(); i++) {
            Load now = window.loads().get(i);
            Load then = next.loads().get(i);
            loads.add(new Load(
                    now.utilization(),
                    now.serviceMean(),
                    now.predicted(),
                    now.interval(),
                    now.replayed(),
                    WaitStatistics.scaled(then.replayed(), rescaled ? now.serviceMean() / then.serviceMean() : 1),
                    now.mm1(),
                    now.kingman()));
        }
        return new Window(
                window.index(),
                window.start(),
                window.span(),
                window.arrivals(),
                window.model(),
                window.problem(),
                List.copyOf(loads));
    }

    private static Score score(String name, List<Load> loads, Function<Load, @Nullable Wait> predictor) {
        return new Score(
                name,
                factor(loads, predictor, Load::replayed, Wait::mean),
                factor(loads, predictor, Load::replayed, Wait::p99),
                factor(loads, predictor, Load::next, Wait::mean),
                factor(loads, predictor, Load::next, Wait::p99));
    }

    private static @Nullable Factor factor(
            List<Load> loads,
            Function<Load, @Nullable Wait> predictor,
            Function<Load, @Nullable Wait> truth,
            ToDoubleFunction<Wait> statistic) {
        double[] factors = new double[loads.size()];
        int cases = 0;
        for (Load load : loads) {
            Wait predicted = predictor.apply(load);
            Wait actual = truth.apply(load);
            if (predicted != null && actual != null) {
                double floor = NEGLIGIBLE * load.serviceMean();
                double ratio = Math.max(floor, statistic.applyAsDouble(predicted))
                        / Math.max(floor, statistic.applyAsDouble(actual));
                factors[cases++] = Math.max(ratio, 1 / ratio);
            }
        }
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
        return cases == 0
                ? null
                : new Factor(
                        percentile.evaluate(factors, 0, cases, 50), percentile.evaluate(factors, 0, cases, 90), cases);
    }
}
