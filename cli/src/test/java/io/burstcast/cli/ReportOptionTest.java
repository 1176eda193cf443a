package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The figures in a report. The module dashboards opens one in a browser. */
class ReportOptionTest {
    @TempDir
    Path directory;

    /** Poisson arrivals at 10 a second on each stream. */
    private Path input(int streams, int arrivals) throws IOException {
        Random random = new Random(1);
        StringBuilder rows = new StringBuilder("time,stream\n");
        for (int stream = 0; stream < streams; stream++) {
            double time = 1000;
            for (int i = 0; i < arrivals; i++) {
                time -= Math.log(1 - random.nextDouble()) / 10;
                rows.append(time).append(",</script><!--").append(stream).append('\n');
            }
        }
        return Files.writeString(directory.resolve("in.csv"), rows);
    }

    private JsonNode report(Path input) throws IOException {
        Path file = directory.resolve("report.html");
        assertThat(Invocation.of("analyze", input, "--json", "--report", file)
                        .json()
                        .path("streams"))
                .isNotEmpty();
        String html = Files.readString(file);
        int start = html.indexOf("id=\"report\">") + "id=\"report\">".length();
        return new ObjectMapper().readTree(html.substring(start, html.indexOf('<', start)));
    }

    @Test
    void report_poissonWithoutServiceTime_followsMm1OverLoadAndTime() throws IOException {
        JsonNode stream = report(input(1, 40_000)).at("/details/0");

        assertThat(stream.path("stream").asText()).isEqualTo("</script><!--0");
        assertThat(stream.path("note").asText()).contains("No service time is known", "70% load");
        assertThat(stream.path("curve")).hasSize(11).allSatisfy(point -> {
            double load = point.path("utilization").asDouble();
            double mm1 = load * load / (1 - load) / 10;
            assertThat(point.at("/wait/mean").asDouble()).isCloseTo(mm1, withinPercentage(10));
            assertThat(point.at("/replayed/mean").asDouble()).isCloseTo(mm1, withinPercentage(load < 0.82 ? 15 : 50));
        });
        assertThat(stream.path("past"))
                .hasSizeGreaterThan(40)
                .allSatisfy(point -> assertThat(point.at("/predicted/mean").asDouble())
                        .isCloseTo(0.49 / 0.3 / 10, withinPercentage(30)));
    }

    @Test
    void report_manyStreams_saysWhatItLeavesOut() throws IOException {
        JsonNode report = report(input(510, 2));
        assertThat(report.path("title").asText()).isEqualTo("in.csv · the 500 riskiest of 510 streams");
        assertThat(report.path("details")).hasSize(500);
        assertThat(report.at("/details/20/note").asText()).contains("Only the 20 riskiest");
    }

    @Test
    void report_overTheInputOrNowhere_isRefused() throws IOException {
        Path input = input(1, 10);
        String before = Files.readString(input);
        for (Path place : new Path[] {input, directory, directory.resolve("missing/report.html")}) {
            Invocation refused = Invocation.of("analyze", input, "--report", place);
            assertThat(refused.status()).isEqualTo(2);
            assertThat(refused.err()).contains("--report").hasLineCount(1);
        }
        assertThat(input).hasContent(before);
    }
}
