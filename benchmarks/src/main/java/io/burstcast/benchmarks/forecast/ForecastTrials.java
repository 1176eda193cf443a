package io.burstcast.benchmarks.forecast;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.answer.forecast.MetWaits;
import io.burstcast.fitting.answer.forecast.ScoredStretch;
import io.burstcast.fitting.recording.forecast.ForecastWalk;
import io.burstcast.fitting.track.WaitTotal;
import io.burstcast.fitting.traffic.future.Clue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.ObjDoubleConsumer;

/**
 * The error of the forecast mean wait on real traces at two loads, with each clue left out in turn, beside two simple guesses. The
 * arguments are the folder of the traces and, optionally, a window in stretches to use in place of each trace's own.
 */
public final class ForecastTrials {
    private static final int FEWEST_COMING = 5;
    private static final int FEWEST_IN_WINDOW = 150;

    /** Sums by column, and the number of forecasts. */
    private final Map<String, Double> sums = new LinkedHashMap<>();

    private int count;

    private ForecastTrials() {}

    public static void main(String[] args) throws IOException {
        Map<String, Double> all = new LinkedHashMap<>();
        List<LoadedTrace> traces = LoadedTrace.readAll(Path.of(args[0]));
        for (LoadedTrace trace : traces) {
            Map<String, Double> both = new LinkedHashMap<>();
            for (double load : new double[] {0.6, 0.9}) {
                ForecastTrials trial = new ForecastTrials();
                trial.run(
                        trace.busying(load),
                        args.length > 1 ? trace.ahead() * Double.parseDouble(args[1]) : trace.window());
                trial.sums.forEach((column, sum) -> both.merge(column, sum / trial.count / 2, Double::sum));
            }
            both.forEach((column, mean) -> all.merge(column, mean / traces.size(), Double::sum));
            print(trace.name(), both);
        }
        print("all", all);
    }

    private static void print(String name, Map<String, Double> means) {
        System.out.printf(Locale.ROOT, "%-17s", name);
        means.forEach((column, mean) ->
                System.out.printf(Locale.ROOT, " %s %.2f", column, column.startsWith("share") ? mean : Math.exp(mean)));
        System.out.println();
    }

    private void run(LoadedTrace trace, double window) {
        double[] waits = trace.waits();
        long ahead = LoadedTrace.nanos(trace.ahead());
        double[] waited = new double[waits.length + 1];
        Arrays.setAll(waited, i -> i == 0 ? 0 : waited[i - 1] + waits[i - 1]);
        LongFunction<MetWaits> met =
                time -> new MetWaits(new WaitTotal(trace.countBy(time), waited[trace.countBy(time)]), 0, false);
        ScoredStretch scored = new ScoredStretch(trace.ahead(), null);
        ArrayDeque<Long> ends = new ArrayDeque<>();
        trace.withWindow(window).walk(new ForecastSettings(ModelKind.AUTO, null, 1, null), trace.every(), stop -> {
            int first = trace.countBy(stop.time());
            int end = trace.countBy(stop.time() + ahead);
            if (end - first < FEWEST_COMING
                    || first - trace.countBy(stop.time() - LoadedTrace.nanos(trace.window())) < FEWEST_IN_WINDOW
                    || stop.obstacle() != null) {
                return;
            }
            double real = Arrays.stream(waits, first, end).average().orElseThrow();
            ObjDoubleConsumer<String> guess = (column, wait) ->
                    sums.merge(column, MetWaits.logError(wait, real, trace.serviceMean()), Double::sum);
            for (; !ends.isEmpty() && ends.getFirst() <= stop.time(); ends.removeFirst()) {
                scored.settle(ends.getFirst() / 1e9, met.apply(ends.getFirst()), trace.serviceMean());
            }
            ends.addLast(stop.time() + ahead);
            Forecast drawn = stop.forecaster().forecast(trace.ahead());
            Forecast forecast = scored.issue(drawn, met.apply(stop.time()), trace.serviceMean());
            sums.merge("share-in-drawn-range", drawn.low() <= real && real <= drawn.high() ? 1.0 : 0, Double::sum);
            sums.merge("share-in-range", forecast.low() <= real && real <= forecast.high() ? 1.0 : 0, Double::sum);
            count++;
            guess.accept("forecast", forecast.mean());
            guess.accept(
                    "last-stretch",
                    Arrays.stream(waits, trace.countBy(stop.time() - ahead), first)
                            .average()
                            .orElse(0));
            guess.accept("present-backlog", stop.backlog().seconds());
            for (Clue clue : Clue.values()) {
                guess.accept(
                        "no-" + clue.name().toLowerCase(Locale.ROOT),
                        meanWith(stop, trace, EnumSet.complementOf(EnumSet.of(clue))));
            }
            guess.accept("no-clue", meanWith(stop, trace, Set.of()));
            sums.merge("share-below", real < forecast.low() ? 1.0 : 0, Double::sum);
            sums.merge("share-above", real > forecast.high() ? 1.0 : 0, Double::sum);
            sums.merge("share-under-median", real < forecast.mean() ? 1.0 : 0, Double::sum);
            sums.merge(
                    "share-arrivals-in-range",
                    forecast.arrivalsLow() <= end - first && end - first <= forecast.arrivalsHigh() ? 1.0 : 0,
                    Double::sum);
            double[] sorted = Arrays.stream(waits, first, end).sorted().toArray();
            sums.merge(
                    "p99",
                    MetWaits.logError(
                            forecast.p99(), sorted[(int) Math.ceil(0.99 * sorted.length) - 1], trace.serviceMean()),
                    Double::sum);
        });
    }

    private static double meanWith(ForecastWalk.Stop stop, LoadedTrace trace, Set<Clue> clues) {
        return stop.forecaster(stop.queue(), stop.backlog(), clues)
                .forecast(trace.ahead())
                .mean();
    }
}
