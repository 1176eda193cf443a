package io.burstcast.pipeline.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.pipeline.SampleStreams;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.predict.Board;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReportCollectorTest {
    private final Board board = new Board();

    private String scrape(String stream, String status, Settings settings) {
        board.update(stream, SampleStreams.report(stream, status, settings));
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
    void collect_awkwardName_staysText() {
        assertThat(scrape("a\"b\\c", "ok", SampleStreams.settings()))
                .contains("burstcast_arrivals_total{stream=\"a\\\"b\\\\c\"} 8000.0");
    }

    @Test
    void everyMetric_isDocumented() throws IOException {
        assertThat(Files.readString(Path.of("..", "docs/reference/metrics.md")))
                .contains(Stream.concat(StreamGauges.ALL.stream(), GroupGauges.ALL.stream())
                        .map(metric -> "`burstcast_" + metric.name() + "`")
                        .toList());
    }
}
