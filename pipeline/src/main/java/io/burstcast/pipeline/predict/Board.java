package io.burstcast.pipeline.predict;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.pipeline.json.Json;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latest report of every stream in the cluster, with a short past for the page. It mirrors the predictions topic, so
 * it holds only what was committed, and any instance can show all streams or take over exporting some.
 */
public final class Board {
    private static final Logger LOG = LoggerFactory.getLogger(Board.class);
    private static final int POINTS = 180;

    private final Map<String, Entry> entries = new ConcurrentSkipListMap<>();
    private final Map<String, EncodedReport> expected = new ConcurrentHashMap<>();
    private volatile boolean loaded;
    private volatile boolean fed;
    private boolean warned;

    /** One past report: epoch seconds, arrivals per second, and waits in seconds. */
    public record Point(
            double time,
            @Nullable Float rate,
            @Nullable Waits predicted,
            @Nullable Waits replayed,
            @Nullable Waits mm1,
            @Nullable Waits response,
            @Nullable Waits observedWait,
            @Nullable Waits observedResponse) {
        /** A point with no response times and nothing observed. */
        public Point(
                double time,
                @Nullable Float rate,
                @Nullable Waits predicted,
                @Nullable Waits replayed,
                @Nullable Waits mm1) {
            this(time, rate, predicted, replayed, mm1, null, null, null);
        }

        /** The point for a prediction, or a gap in the lines without one. */
        public static Point of(double time, @Nullable Double rate, @Nullable Prediction prediction) {
            Float plotted = rate == null ? null : rate.floatValue();
            if (prediction == null) {
                return new Point(time, plotted, null, null, null);
            }
            Prediction.Observed observed = prediction.observed();
            return new Point(
                    time,
                    plotted,
                    waits(prediction.predicted()),
                    waits(prediction.replayed()),
                    waits(prediction.mm1()),
                    waits(prediction.response()),
                    waits(observed == null ? null : observed.waited()),
                    waits(observed == null ? null : observed.response()));
        }

        private static @Nullable Waits waits(@Nullable Wait wait) {
            return wait == null ? null : new Waits((float) wait.mean(), (float) wait.p99());
        }
    }

    /** The part of a wait that the page plots. */
    public record Waits(float mean, float p99) {}

    private record Entry(Report report, Deque<Point> past) {}

    /** Notes a report that this instance is publishing. If the same bytes come back committed, they need no parsing. */
    void expect(EncodedReport own) {
        expected.put(own.report().stream(), own);
    }

    /** Takes one record of the predictions topic. Call from one thread. */
    public void update(String stream, byte @Nullable [] json) {
        EncodedReport own = expected.remove(stream);
        Report report =
                json == null ? null : own != null && Arrays.equals(own.json(), json) ? own.report() : parse(json);
        if (report == null) {
            entries.remove(stream);
            return;
        }
        Entry before = entries.get(stream);
        Deque<Point> past = before == null ? new ArrayDeque<>() : before.past;
        synchronized (past) {
            Point point = Point.of(report.asOf().doubleValue(), report.rate(), report.current());
            while (!past.isEmpty() && past.getLast().time >= point.time) {
                past.removeLast();
            }
            if (past.size() == POINTS) {
                past.removeFirst();
            }
            past.add(point);
        }
        entries.put(stream, new Entry(report, past));
    }

    private @Nullable Report parse(byte[] json) {
        try {
            Report report = Json.read(json, Report.class);
            if (report != null && report.version() == Report.VERSION) {
                return report;
            }
        } catch (UncheckedIOException e) {
            LOG.debug("Unreadable prediction", e);
        }
        if (!warned) {
            warned = true;
            LOG.warn("The predictions topic holds records of another format version; their streams are not shown");
        }
        return null;
    }

    /** Says that the topic is about to be read. Predicting then waits for {@link #markLoaded}, since it goes on from the last reports. */
    public void markLoading() {
        fed = true;
    }

    boolean isLoading() {
        return fed && !loaded;
    }

    /** The topic has been read to where it ended at the start. Until then its old counts are kept from view. */
    public void markLoaded() {
        loaded = true;
    }

    /** Whether {@link #markLoaded} was called. */
    public boolean isLoaded() {
        return loaded;
    }

    /** In the order of their names. */
    public List<Report> reports() {
        return loaded ? entries.values().stream().map(Entry::report).toList() : List.of();
    }

    /** The stream's latest report. */
    public Optional<Report> find(String stream) {
        return Optional.ofNullable(entries.get(stream)).map(Entry::report);
    }

    /** The stream's recent reports in brief, oldest first. */
    public List<Point> past(String stream) {
        Entry entry = entries.get(stream);
        if (entry == null) {
            return List.of();
        }
        synchronized (entry.past) {
            return List.copyOf(entry.past);
        }
    }
}
