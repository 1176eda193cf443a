package io.burstcast.pipeline.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Lookahead;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.History;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlertSeriesTest {
    private static final Path DASHBOARDS = Path.of("..", "dashboards");
    private static final Pattern NAME = Pattern.compile("(?:\\w+:)?burstcast_[\\w:]+");

    private final Map<String, String> recorded = new HashMap<>();

    /** The metrics of a stream that some text reads, itself or through recording rules. */
    private Set<String> metricsReadBy(String text) {
        Set<String> names = new HashSet<>();
        for (Deque<String> left = new ArrayDeque<>(List.of(text)); !left.isEmpty(); ) {
            NAME.matcher(left.pop())
                    .results()
                    .map(MatchResult::group)
                    .filter(names::add)
                    .forEach(name -> left.push(recorded.getOrDefault(name, "")));
        }
        return ReportCollector.metrics(0).stream()
                .map(StreamGauges.Metric::name)
                .filter(name -> names.contains("burstcast_" + name))
                .collect(Collectors.toSet());
    }

    @SafeVarargs
    private static List<String> names(List<AlertSeries.Choice>... choices) {
        return Stream.of(choices)
                .flatMap(List::stream)
                .map(AlertSeries.Choice::metric)
                .toList();
    }

    @Test
    void choices_holdEveryMetricThatTheShippedAlertsAndKedaRead() throws IOException {
        List<JsonNode> rules = new ArrayList<>();
        try (Stream<Path> files = Files.list(DASHBOARDS.resolve("prometheus/rules"))) {
            for (Path file : files.toList()) {
                rules.addAll(new YAMLMapper().readTree(file.toFile()).findParents("expr"));
            }
        }
        rules.forEach(rule ->
                recorded.put(rule.path("record").asText(), rule.path("expr").asText()));
        List<JsonNode> alerts = rules.stream().filter(rule -> rule.has("alert")).toList();
        String conditions =
                alerts.stream().map(alert -> alert.path("expr").asText()).collect(Collectors.joining(" "));
        String messages = alerts.stream()
                .map(alert -> alert.path("annotations").toString())
                .collect(Collectors.joining(" "));
        assertThat(metricsReadBy(conditions))
                .contains("target_loss_ratio")
                .isSubsetOf(names(AlertSeries.CONDITIONS, AlertSeries.TROUBLE));
        assertThat(metricsReadBy(messages + " " + Files.readString(DASHBOARDS.resolve("keda/scaled-object.yml"))))
                .contains("required_servers")
                .isSubsetOf(names(AlertSeries.CONDITIONS, AlertSeries.TROUBLE, AlertSeries.DETAILS));
    }

    /** A stream with a recent rise and two forecasts, whose arrivals carry service times and perhaps response times. */
    private static Report report(Settings settings, boolean responses) {
        Tracker tracker = Tracker.start(settings.stream("web").tracker());
        Random random = new Random(2);
        double free = 0;
        for (long time : SampleStreams.poisson(1, 10, 3_000)) {
            double service = -0.05 * Math.log(1 - random.nextDouble());
            double now = (time - SampleStreams.START) / 1e9;
            free = Math.max(free, now) + service;
            tracker.accept(time, service, 1);
            if (responses) {
                tracker.complete(
                        new Completion(time, Completion.NO_END, free - now, free - now - service, service, 1), false);
            }
        }
        Snapshot snapshot = tracker.snapshot();
        ForecastSettings queue = settings.stream("web").forecast();
        Prediction prediction = Predictor.predict(snapshot, queue, null);
        ForecastReport forecast =
                new Lookahead(settings.stream("web").ahead(), null).update(snapshot, prediction, queue, null, 0);
        BigDecimal now = BigDecimal.valueOf(SampleStreams.NOW, 3);
        Change rise = new Change(now, now, Change.Direction.UP, 3, 1, 0.1, 0.5);
        return new Report(
                1,
                "web",
                "ok",
                "",
                now,
                3_000,
                10.0,
                0,
                0,
                null,
                new History(1, 0, List.of(rise)),
                prediction,
                null,
                forecast);
    }

    private static List<String> scrape(Report report, boolean onlyAlerts) {
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        Clock clock = Clock.fixed(Instant.ofEpochMilli(SampleStreams.NOW), ZoneOffset.UTC);
        meters.getPrometheusRegistry().register(new ReportCollector(() -> List.of(report), Map::of, clock, onlyAlerts));
        return meters.scrape().lines().filter(line -> !line.startsWith("#")).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "p90=1s, false, target_wait_seconds, predicted_wait_seconds",
        "p90=1s, true, target_wait_seconds, observed_wait_seconds",
        "response-p90=1s, false, target_response_seconds, predicted_response_seconds",
        "response-p90=1s, true, target_response_seconds, observed_response_seconds"
    })
    void streamWithEverything_keepsWhatItsAlertsCompare(String target, boolean responses, String limit, String figure) {
        Settings settings =
                SampleStreams.settings("metrics", "alerts", "servers", "1", "capacity", "30", "target", target);
        Report report = report(settings, responses);
        List<String> kept = scrape(report, settings.onlyAlertSeries());
        assertThat(kept).hasSize(15).isSubsetOf(scrape(report, false));
        assertThat(String.join("\n", kept))
                .contains(
                        limit + "{stat=\"p90\"",
                        figure + "{stat=\"p90\"",
                        "predicted_wait_seconds{stat=\"mean\"",
                        "replayed_wait_seconds{stat=\"mean\"",
                        "service_seconds{",
                        "predicted_loss_ratio{",
                        "change_timestamp_seconds{direction=\"up\"",
                        "forecast_breach_probability{ahead=\"1h\"",
                        "forecast_required_servers{ahead=\"5m\"");
    }

    @Test
    void plainStream_hasRoomForTheDetailsOfItsRise() {
        List<String> kept = scrape(report(SampleStreams.settings(), false), true);
        assertThat(kept).hasSizeLessThanOrEqualTo(15);
        assertThat(String.join("\n", kept))
                .contains("change_p99_after_seconds{", "change_scale_seconds{", "predicted_wait_seconds{stat=\"p99\"");
    }
}
