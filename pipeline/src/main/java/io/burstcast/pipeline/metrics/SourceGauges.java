package io.burstcast.pipeline.metrics;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.sources.Blame;
import io.burstcast.pipeline.predict.Report;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The metrics of who sends a stream's requests, and of the hosts and tokens of a pool that has a shape. */
final class SourceGauges {
    static final List<StreamGauges.Metric> ALL = List.of(
            new StreamGauges.Metric(
                    "source_share_ratio",
                    "A source's share of the arrivals, the work and the bursts",
                    (report, series) -> report.sources().forEach(source -> {
                        series.add(
                                source.arrivalShare(),
                                "field",
                                source.field(),
                                "of",
                                "arrivals",
                                "value",
                                source.value());
                        series.add(
                                source.burstShare(), "field", source.field(), "of", "bursts", "value", source.value());
                        series.add(source.workShare(), "field", source.field(), "of", "work", "value", source.value());
                    })),
            new StreamGauges.Metric(
                    "source_response_seconds",
                    "A source's observed response time",
                    (report, series) -> report.sources()
                            .forEach(source -> meanAndTail(
                                    source.response(),
                                    (stat, seconds) -> series.add(
                                            seconds, "field", source.field(), "stat", stat, "value", source.value())))),
            new StreamGauges.Metric(
                    "burst_source",
                    "The share of the bursts of the source that they are put down to",
                    (report, series) -> Blame.ofBursts(report.sources())
                            .ifPresent(source ->
                                    series.add(source.burstShare(), "field", source.field(), "value", source.value()))),
            shaped("hosts", "Hosts among which the servers are divided", (report, queue) -> queue.hosts()),
            shaped(
                    "required_hosts",
                    "Fewest hosts like the present ones that meet the target",
                    (report, queue) -> report.conclusion().servers() == null
                            ? null
                            : Math.ceil((double) report.conclusion().servers() * queue.hosts() / queue.servers())),
            tokens(
                    "observed",
                    prediction -> prediction.observed() == null
                            ? null
                            : prediction.observed().tokens()),
            tokens("predicted", Prediction::tokens));

    private SourceGauges() {}

    /** For equal, independent workers the hosts would only repeat the servers. */
    private static StreamGauges.Metric shaped(
            String name, String help, BiFunction<Report, Prediction.Queue, @Nullable Number> value) {
        return new StreamGauges.Metric(name, help, (report, series) -> {
            Prediction.Queue queue =
                    report.current() == null ? null : report.current().queue();
            series.add(queue == null || queue.shape() == null ? null : value.apply(report, queue));
        });
    }

    private static StreamGauges.Metric tokens(String kind, Function<Prediction, Prediction.@Nullable Tokens> part) {
        return new StreamGauges.Metric(
                kind + "_token_seconds",
                "A language model's " + kind + " time to the first token, and for each next one",
                (report, series) -> {
                    Prediction.Tokens tokens = report.current() == null ? null : part.apply(report.current());
                    if (tokens != null) {
                        meanAndTail(
                                tokens.first(), (stat, seconds) -> series.add(seconds, "stat", stat, "token", "first"));
                        meanAndTail(
                                tokens.next(), (stat, seconds) -> series.add(seconds, "stat", stat, "token", "next"));
                    }
                });
    }

    private static void meanAndTail(@Nullable Wait times, ObjDoubleConsumer<String> sink) {
        if (times != null) {
            sink.accept("mean", times.mean());
            sink.accept("p99", times.p99());
        }
    }
}
