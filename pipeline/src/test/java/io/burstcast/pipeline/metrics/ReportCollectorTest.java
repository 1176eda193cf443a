package io.burstcast.pipeline.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastReport;
import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Board;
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
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReportCollectorTest {
    private final Board board = new Board();

    private String scrape(String stream, String status, Settings settings) {
        return scrape(stream, SampleStreams.report(stream, status, settings));
    }

    private String scrape(String stream, byte[] report) {
        board.update(stream, report);
        board.markLoaded();
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        Clock clock = Clock.fixed(Instant.ofEpochMilli(SampleStreams.NOW + 7_000), ZoneOffset.UTC);
        meters.getPrometheusRegistry().register(new ReportCollector(board::reports, () -> Map.of("late", 2L), clock));
        return meters.scrape();
    }

    @Test
    void collect_prediction_hasEveryStatistic() {
        String text = scrape("web", "ok", SampleStreams.settings("service", "exp:50ms", "target", "p99=1s"));
        for (String kind : new String[] {"predicted", "replayed", "mm1"}) {
            for (String stat : new String[] {"mean", "p50", "p90", "p99", "p999"}) {
                assertThat(text).contains("burstcast_" + kind + "_wait_seconds{stat=\"" + stat + "\",stream=\"web\"} ");
            }
        }
        assertThat(text)
                .contains(
                        "burstcast_arrivals_total{stream=\"web\"} 8000.0",
                        "burstcast_prediction_age_seconds{stream=\"web\"} 7.0",
                        "burstcast_required_servers{stream=\"web\"} 1.0",
                        "burstcast_target_wait_seconds{stat=\"p99\",stream=\"web\"} 1.0",
                        "burstcast_dispersion_index{scale=\"0.25\",stream=\"web\"}",
                        "burstcast_rejected_records_total{reason=\"late\"} 2.0")
                .doesNotContain("NaN", "Inf");
    }

    @Test
    void collect_noServiceTime_leavesTheWaitOutAndSaysWhy() {
        assertThat(scrape("web", "no_service_time", SampleStreams.settings()))
                .contains(
                        "burstcast_stream_status{status=\"no_service_time\",stream=\"web\"} 1.0", "burstcast_gap_scv{")
                .doesNotContain("wait_seconds{", "burstcast_utilization_ratio{");
    }

    @Test
    void collect_idleStream_keepsItsCountAndRateOnly() {
        assertThat(scrape("web", "idle", SampleStreams.settings("service", "exp:50ms")))
                .contains("burstcast_arrivals_total{", "burstcast_arrivals_per_second{")
                .doesNotContain("wait_seconds{");
    }

    @Test
    void collect_forecast_isLabelledByItsStretch_evenWhileIdle() {
        Forecast hour = new Forecast(BigDecimal.ONE, 3600, 2, 1, 4, 9, 7200, 7000, 7400, null, 0.25, 3);
        ForecastReport forecast = new ForecastReport(
                null,
                "week",
                0.5,
                0.0,
                false,
                List.of(hour),
                List.of(new ForecastReport.Score(90, 7, 1.5, 2.5, 0.75, 1, false)));
        Report report = new Report(
                1,
                "web",
                Report.IDLE,
                "",
                BigDecimal.ONE,
                1,
                null,
                0,
                0,
                null,
                new History(0, 0, List.of()),
                null,
                null,
                forecast);

        assertThat(scrape("web", Json.write(report)))
                .contains(
                        "burstcast_forecast_wait_seconds{ahead=\"1h\",stat=\"p99\",stream=\"web\"} 9.0",
                        "burstcast_forecast_wait_bound_seconds{ahead=\"1h\",bound=\"high\",stream=\"web\"} 4.0",
                        "burstcast_forecast_arrivals_per_second{ahead=\"1h\",stream=\"web\"} 2.0",
                        "burstcast_forecast_required_servers{ahead=\"1h\",stream=\"web\"} 3.0",
                        "burstcast_forecast_coverage_ratio{ahead=\"90s\",stream=\"web\"} 0.75",
                        "burstcast_cycle_ratio{period=\"week\",stream=\"web\"} 0.5")
                .doesNotContain("burstcast_forecast_loss_ratio{");
    }

    @Test
    void collect_awkwardName_staysText() {
        assertThat(scrape("a\"b\\c", "ok", SampleStreams.settings()))
                .contains("burstcast_arrivals_total{stream=\"a\\\"b\\\\c\"} 8000.0");
    }

    @Test
    void everyMetric_isDocumented() throws IOException {
        assertThat(Files.readString(Path.of("..", "docs/reference/metrics.md")))
                .contains(Stream.of(StreamGauges.ALL, GroupGauges.ALL, ForecastGauges.ALL)
                        .flatMap(List::stream)
                        .map(metric -> "`burstcast_" + metric.name() + "`")
                        .toList());
    }
}
