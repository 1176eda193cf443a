package io.burstcast.benchmarks;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * Measures, on simulated traffic, how often the 90% interval holds the exact steady-state wait, and how far the
 * prediction is from the replay of 100,000 arrivals at load 0.7. Prints a Markdown table.
 */
public final class FitTrials {
    private static final long STEP = 1_000_000_000_000L;
    private static final int[] SIZES = {500, 3000, 20_000};
    private static final double[] LOADS = {0.3, 0.5, 0.7, 0.85};
    private static final int LARGE = 100_000;
    private static final int LARGE_SAMPLES = 10;
    private static final ForecastSettings NO_QUEUE = new ForecastSettings(ModelKind.AUTO, null, 1, null);

    private FitTrials() {}

    /** Takes the number of samples of each model and size, 100 by default. */
    public static void main(String[] args) {
        int samples = args.length > 0 ? Integer.parseInt(args[0]) : 100;
        System.out.println("| Traffic | Mean covered, 500 | 3,000 | 20,000 | p99 covered | Worst miss of the replay |");
        System.out.println("|---|---|---|---|---|---|");
        int models = KnownTraffic.values().length;
        double[] all = new double[SIZES.length + 2];
        for (KnownTraffic traffic : KnownTraffic.values()) {
            double[] row = new double[all.length];
            for (int size = 0; size < SIZES.length; size++) {
                double[] covered = coverage(traffic, SIZES[size], samples);
                row[size] = covered[0];
                row[SIZES.length] += covered[1] / SIZES.length;
            }
            row[row.length - 1] = worstMiss(traffic);
            print(traffic.toString(), row);
            for (int i = 0; i < row.length; i++) {
                all[i] = i == row.length - 1 ? Math.max(all[i], row[i]) : all[i] + row[i] / models;
            }
        }
        print("All", all);
    }

    /** Of the mean and of the p99. Every fourth sample has four servers. */
    private static double[] coverage(KnownTraffic traffic, int arrivals, int samples) {
        double[] covered = new double[2];
        double weight = 1.0 / samples / LOADS.length;
        for (int sample = 0; sample < samples; sample++) {
            long seed = 1_000_003L * sample + arrivals;
            Prediction fitted = Analysis.of(
                            sink -> traffic.feed(arrivals, seed, sink), NO_QUEUE, STEP, List.of(), false)
                    .predictions()
                    .get(0);
            int servers = sample % 4 == 3 ? 4 : 1;
            for (double load : LOADS) {
                double mean = load * servers / traffic.process.rate();
                QueueSpec queue = QueueSpec.of(ServiceTime.exponential(mean)).withServers(servers);
                Wait exact = queue.solve(traffic.process).waiting().summary();
                Prediction.Interval interval = Objects.requireNonNull(
                        Predictor.whatIf(fitted, servers, mean, 1).interval());
                covered[0] += interval.low().mean() <= exact.mean()
                                && exact.mean() <= interval.high().mean()
                        ? weight
                        : 0;
                covered[1] += interval.low().p99() <= exact.p99()
                                && exact.p99() <= interval.high().p99()
                        ? weight
                        : 0;
            }
        }
        return covered;
    }

    private static double worstMiss(KnownTraffic traffic) {
        double worst = 0;
        for (int sample = 0; sample < LARGE_SAMPLES; sample++) {
            long seed = sample;
            Prediction prediction = Analysis.of(
                            sink -> traffic.feed(LARGE, seed, sink), NO_QUEUE, STEP, List.of(0.7), true)
                    .predictions()
                    .get(0);
            double ratio = Objects.requireNonNull(prediction.predicted()).mean()
                    / Objects.requireNonNull(prediction.replayed()).mean();
            worst = Math.max(worst, Math.abs(ratio - 1));
        }
        return worst;
    }

    private static void print(String name, double[] shares) {
        StringBuilder line = new StringBuilder("| " + name + " |");
        for (double share : shares) {
            line.append(String.format(Locale.ROOT, " %.0f%% |", 100 * share));
        }
        System.out.println(line);
    }
}
