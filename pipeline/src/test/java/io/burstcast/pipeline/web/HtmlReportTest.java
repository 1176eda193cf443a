package io.burstcast.pipeline.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The report as a program makes it, from an analysis alone. */
class HtmlReportTest {
    @Test
    void poissonTraffic_hasTheWaitOfMM1_andItsCharts() throws IOException {
        Sampler sampler = Processes.poisson(10).sampler(1);
        long[] times = LongStream.generate(() -> (long) (sampler.nextTime() * 1e9))
                .limit(10_000)
                .toArray();
        Consumer<ArrivalSink> arrivals =
                sink -> Arrays.stream(times).forEach(time -> sink.accept(time, ArrivalSink.NO_SERVICE, 1));
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, ServiceTime.exponential(0.05), 1, null);
        Analysis analysis = Analysis.of(arrivals, settings, 10_000_000_000L, List.of(), true);

        String page = HtmlReport.of(
                "Shop",
                List.of(new HtmlReport.Recording("web", arrivals, times[times.length - 1], analysis, false, false)),
                settings);

        JsonNode stream = new JsonMapper()
                .readTree(page.substring(page.indexOf("{\"title\"")))
                .at("/details/0");
        assertThat(stream.path("stream").asText()).isEqualTo("web");
        // At a load of a half, M/M/1 waits for one service time.
        assertThat(stream.at("/prediction/wait/mean").asDouble()).isCloseTo(0.05, withinPercentage(10));
        assertThat(List.of(stream.path("past"), stream.path("curve"), stream.at("/grid/scenarios")))
                .allMatch(points -> points.size() >= 10);
    }
}
