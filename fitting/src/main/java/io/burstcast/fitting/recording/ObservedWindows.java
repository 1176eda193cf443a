package io.burstcast.fitting.recording;

import io.burstcast.fitting.BacktestReport;
import io.burstcast.fitting.pool.review.SeenTimes;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Histogram;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts what a recording's requests really met beside the windows of its backtest, which know only the arrivals. */
public final class ObservedWindows {
    private final Histogram responses = new Histogram();
    private double longest;
    private long failed;

    private ObservedWindows() {}

    /** The same report with the observed figures, for the windows that have any. */
    public static BacktestReport addTo(BacktestReport report, RecordedStream stream) {
        List<BacktestReport.Window> windows = report.windows();
        NavigableMap<Long, ObservedWindows> byStart = new TreeMap<>();
        windows.forEach(window -> byStart.put(nanos(window.start()), new ObservedWindows()));
        if (!windows.isEmpty() && report.leftOver() > 0) {
            BacktestReport.Window last = windows.get(windows.size() - 1);
            byStart.put(nanos(last.start()) + Math.round(1e9 * last.span()) + 1, new ObservedWindows());
        }
        stream.completions().accept(request -> {
            Map.Entry<Long, ObservedWindows> window = byStart.floorEntry(request.arrival());
            if (window != null) {
                window.getValue().add(request);
            }
        });
        return new BacktestReport(
                report.scores(),
                windows.stream()
                        .map(window -> new BacktestReport.Window(
                                window.index(),
                                window.start(),
                                window.span(),
                                window.arrivals(),
                                window.model(),
                                window.problem(),
                                window.loads(),
                                Objects.requireNonNull(byStart.get(nanos(window.start())))
                                        .figures(window.arrivals())))
                        .toList(),
                report.leftOver());
    }

    private static long nanos(BigDecimal seconds) {
        return seconds.movePointRight(9).longValue();
    }

    private void add(Completion request) {
        if (request.fate() != Completion.Fate.SERVED) {
            failed += request.count();
        } else if (request.response() >= 0) {
            responses.add(request.response(), request.count());
            longest = Math.max(longest, request.response());
        }
    }

    private BacktestReport.@Nullable Observed figures(long arrivals) {
        return responses.count() + failed == 0
                ? null
                : new BacktestReport.Observed(
                        responses.count() == 0 ? null : new SeenTimes(responses, 1, longest).summary(),
                        Math.min(1, (double) failed / (double) arrivals));
    }
}
