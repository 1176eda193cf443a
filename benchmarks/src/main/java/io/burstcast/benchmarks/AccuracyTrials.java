package io.burstcast.benchmarks;

import io.burstcast.fitting.Backtest;
import io.burstcast.fitting.BacktestReport;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Backtests the files that it is given, and prints the tables behind docs/accuracy.md. Only the first three windows of each
 * count, so that a long trace does not outweigh the others.
 */
public final class AccuracyTrials {
    private static final int WINDOWS = 3;
    private static final long LARGEST_WINDOW = 20_000;
    private static final List<Double> LOADS = List.of(0.3, 0.5, 0.7, 0.85);
    private static final String EXPONENTIAL = "exp:1s";

    private AccuracyTrials() {}

    /** Takes the files. */
    public static void main(String[] args) throws IOException {
        List<String> files = List.of(args);
        System.out.println("| Case | Mean | p99 | Next mean | Next p99 |\n|---|---|---|---|---|");
        for (BacktestReport.Score score : scores(files, ModelKind.AUTO, EXPONENTIAL, 1)) {
            print(score.predictor(), score);
        }
        for (ModelKind kind : List.of(ModelKind.MMPP, ModelKind.MTCP, ModelKind.MMPP2, ModelKind.MTCP_OPT)) {
            print("--model " + kind, scores(files, kind, EXPONENTIAL, 1).get(0));
        }
        for (int servers : new int[] {1, 8, 64}) {
            for (String service : List.of(EXPONENTIAL, "det:1s", "lognormal:1s,scv=4")) {
                print(
                        service + " on " + servers,
                        scores(files, ModelKind.AUTO, service, servers).get(0));
            }
        }
        for (String file : files) {
            for (BacktestReport.Score score :
                    scores(List.of(file), ModelKind.AUTO, EXPONENTIAL, 1).subList(0, 2)) {
                print(Path.of(file).getFileName() + ", " + score.predictor(), score);
            }
        }
    }

    private static List<BacktestReport.Score> scores(List<String> files, ModelKind kind, String service, int servers)
            throws IOException {
        ForecastSettings settings = new ForecastSettings(kind, ServiceTime.parse(service), servers, null);
        ArrivalReader reader = new ArrivalReader(new ReadSettings(), System.in, note -> {});
        List<BacktestReport.Window> windows = new ArrayList<>();
        for (String file : files) {
            try (SortedArrivals input = reader.sorted(List.of(file))) {
                for (StreamArrivals stream : input.streams()) {
                    windows.addAll(firstWindows(stream, settings));
                }
            }
        }
        return BacktestReport.score(windows);
    }

    private static List<BacktestReport.Window> firstWindows(StreamArrivals stream, ForecastSettings settings) {
        long size = Math.min(LARGEST_WINDOW, stream.arrivals() / WINDOWS);
        Backtest backtest = Backtest.byCount(settings, LOADS, size);
        long[] given = {0};
        stream.replay((time, service, count) -> {
            if (given[0] < WINDOWS * size) {
                backtest.accept(time, service, count);
                given[0] += count;
            }
        });
        return backtest.finish().windows();
    }

    private static void print(String name, BacktestReport.Score score) {
        System.out.println(String.join(
                        " | ",
                        "| " + name,
                        cell(score.mean()),
                        cell(score.p99()),
                        cell(score.nextMean()),
                        cell(score.nextP99()))
                + " |");
    }

    private static String cell(BacktestReport.@Nullable Factor factor) {
        return factor == null ? "" : String.format(Locale.ROOT, "%.2f / %.2f", factor.median(), factor.p90());
    }
}
