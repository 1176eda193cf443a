package io.burstcast.pipeline.metrics;

import io.burstcast.pipeline.predict.Report;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Makes the per-stream series from the latest reports at each scrape, in the registry that Micrometer writes from. No
 * meter is registered for them, so none can outlive its stream or its owner, and an unknown value is simply not there.
 */
public final class ReportCollector implements MultiCollector {
    private static final String PREFIX = "burstcast_";
    private static final String COUNTER = "_total";

    private final Supplier<List<Report>> reports;
    private final Supplier<Map<String, Long>> rejections;
    private final Clock clock;
    private final boolean onlyAlerts;

    /** The reports are those that this instance owns; the rejections are counts by reason. */
    public ReportCollector(Supplier<List<Report>> reports, Supplier<Map<String, Long>> rejections, Clock clock) {
        this(reports, rejections, clock, false);
    }

    /** With {@code onlyAlerts}, a stream has little more than the series that the shipped alerts read. */
    public ReportCollector(
            Supplier<List<Report>> reports, Supplier<Map<String, Long>> rejections, Clock clock, boolean onlyAlerts) {
        this.onlyAlerts = onlyAlerts;
        this.reports = reports;
        this.rejections = rejections;
        this.clock = clock;
    }

    private record Sample(Report report, double value) {}

    private interface Points {
        void each(ObjDoubleConsumer<Labels> point);
    }

    /** Every metric of a stream, for a scrape at so many epoch seconds. */
    static List<StreamGauges.Metric> metrics(double now) {
        List<StreamGauges.Metric> metrics = new ArrayList<>(StreamGauges.ALL);
        metrics.addAll(ConclusionGauges.ALL);
        metrics.addAll(SourceGauges.ALL);
        metrics.addAll(ForecastGauges.ALL);
        metrics.addAll(GroupGauges.ALL);
        metrics.add(new StreamGauges.Metric(
                "prediction_age_seconds",
                "How long ago the newest input in the prediction was sent",
                (report, series) -> series.add(Math.max(0, now - report.asOf().doubleValue()))));

        return metrics;
    }

    @Override
    public MetricSnapshots collect() {
        List<Report> owned = reports.get();
        List<StreamGauges.Metric> metrics = metrics(clock.millis() / 1e3);
        Map<String, StreamGauges.Metric> named =
                metrics.stream().collect(Collectors.toMap(StreamGauges.Metric::name, metric -> metric));
        Map<String, Samples> found = new HashMap<>();
        for (Report report : owned) {
            Function<String, StreamGauges.Series> sinks =
                    name -> found.computeIfAbsent(name, any -> new Samples()).of(report);
            if (onlyAlerts) {
                AlertSeries.read(report, named, sinks);
            } else {
                metrics.forEach(metric -> metric.source().read(report, sinks.apply(metric.name())));
            }
        }
        List<MetricSnapshot> families = new ArrayList<>();
        for (StreamGauges.Metric metric : metrics) {
            families.add(family(metric.name(), metric.help(), found.getOrDefault(metric.name(), new Samples())));
        }
        families.add(family(
                "rejected_records_total",
                "Records set aside on the rejected topic",
                point -> rejections
                        .get()
                        .forEach((reason, count) -> point.accept(Labels.of("reason", reason), count.doubleValue()))));
        return new MetricSnapshots(families);
    }

    /** One metric's series. It gives them in the order of their labels, which leaves the registry nothing to sort. */
    private static final class Samples implements Points {
        private final Map<String[], List<Sample>> groups = new TreeMap<>(Arrays::compare);

        StreamGauges.Series of(Report report) {
            return (value, labels) -> {
                if (value != null && StreamGauges.exists(value)) {
                    groups.computeIfAbsent(labels, key -> new ArrayList<>())
                            .add(new Sample(report, value.doubleValue()));
                }
            };
        }

        @Override
        public void each(ObjDoubleConsumer<Labels> point) {
            groups.forEach((labels, samples) ->
                    samples.forEach(sample -> point.accept(labels(sample.report, labels), sample.value)));
        }
    }

    private static Labels labels(Report report, String[] others) {
        String[] all = Arrays.copyOf(others, others.length + 2);
        all[others.length] = "stream";
        all[others.length + 1] = report.stream();
        return Labels.of(all);
    }

    private static MetricSnapshot family(String name, String help, Points points) {
        if (name.endsWith(COUNTER)) {
            CounterSnapshot.Builder counter = CounterSnapshot.builder()
                    .name(PREFIX + name.substring(0, name.length() - COUNTER.length()))
                    .help(help);
            points.each((labels, value) ->
                    counter.dataPoint(new CounterSnapshot.CounterDataPointSnapshot(value, labels, null, 0)));
            return counter.build();
        }
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name(PREFIX + name).help(help);
        points.each((labels, value) -> gauge.dataPoint(new GaugeSnapshot.GaugeDataPointSnapshot(value, labels, null)));
        return gauge.build();
    }
}
