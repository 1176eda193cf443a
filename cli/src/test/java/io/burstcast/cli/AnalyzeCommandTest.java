package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The traffic is the MMPP of Table 1 in the MTCP paper. With exp:28ms its exact mean wait is 0.122 s. */
class AnalyzeCommandTest {
    @TempDir
    static Path folder;

    static Path arrivals;

    @BeforeAll
    static void writeArrivals() throws IOException {
        Sampler sampler = Processes.mmpp(new double[][] {{-5, 5}, {5, -5}}, new double[] {10, 40})
                .sampler(1);
        StringBuilder text = new StringBuilder("time\n");
        for (int i = 0; i < 30_000; i++) {
            text.append(String.format(Locale.ROOT, "%.6f\n", 1_760_000_000 + sampler.nextTime()));
        }
        arrivals = Files.writeString(folder.resolve("web.csv"), text);
    }

    @Test
    void analyze_json_hasOnePredictionPerUtilization() {
        JsonNode root = Invocation.of("analyze", arrivals, "--utilization", "0.5,0.7", "--json")
                .json();
        JsonNode stream = root.at("/streams/0");

        assertThat(root.get("skipped").asInt()).isZero();
        assertThat(stream.get("stream").asText()).isEqualTo("default");
        assertThat(stream.get("arrivals").asInt()).isEqualTo(30_000);
        assertThat(stream.get("rate").asDouble())
                .isCloseTo(29_999 / stream.get("span").asDouble(), withinPercentage(1e-9));
        assertThat(stream.at("/model/kind").asText()).isEqualTo("mmpp");
        assertThat(stream.get("changes")).isEmpty();
        assertThat(stream.get("predictions"))
                .extracting(each -> each.get("utilization").asDouble())
                .containsExactly(0.5, 0.7);
        assertThat(stream.at("/predictions/1/wait/mean").asDouble()).isCloseTo(0.122, withinPercentage(10));
        assertThat(stream.at("/predictions/1/replayed/mean").asDouble()).isCloseTo(0.122, withinPercentage(10));
    }

    @Test
    void analyze_text_saysWhatTheWaitIsAndWhatWouldHelp() {
        String report = Invocation.of("analyze", arrivals, "--service", "exp:28ms", "--target", "p99=200ms")
                .out();

        assertThat(report.replaceAll("\\s+", " "))
                .contains("30,000 arrivals", "bursty", "Predicted", "replayed", "M/M/1", "there were 2 servers")
                .contains("Misses its 200 ms target", "It needs 2 servers", "Verdict: reliable", "Good fit")
                .contains("1 server (assumed: give --servers)")
                .doesNotContain("less traffic");
    }

    @Test
    void analyze_withoutAServiceTime_showsSeveralLoadsAndHowToGiveOne() {
        assertThat(Invocation.of("analyze", arrivals).out()).contains("No service time is known", "--service", "85%");
    }

    @Test
    void analyze_aFewArrivalsInEachOfTwoStreams_saysHowManyAreMissing() throws IOException {
        Path few = Files.writeString(folder.resolve("few.csv"), "time,stream\n1.5,a\n2.25,b\n3.125,a\n");
        JsonNode streams = Invocation.of("analyze", few, "--stream-field", "stream", "--json")
                .json()
                .get("streams");

        assertThat(streams)
                .extracting(each -> each.get("arrivalsNeeded").asInt())
                .containsExactly(98, 99);
        assertThat(streams.at("/0/status").asText()).isEqualTo("warming_up");
        assertThat(streams.at("/0/predictions")).isEmpty();
        assertThat(Invocation.of("analyze", few, "--stream-field", "stream", "--save-model", folder.resolve("m"))
                        .err())
                .contains("2 streams");
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "poisson", "erlang", "batch", "mmpp2", "mmpp", "mtcp", "mtcp-opt"})
    void saveModel_ofAnyKind_worksInSolvePlanAndSimulate(String kind) {
        Path model = folder.resolve(kind + ".json");
        JsonNode predicted = Invocation.of(
                        "analyze", arrivals, "--service", "exp:28ms", "--model", kind, "--save-model", model, "--json")
                .json()
                .at("/streams/0/predictions/0/wait/mean");
        JsonNode solved =
                Invocation.of("solve", model, "--service", "exp:28ms", "--json").json();

        assertThat(solved.at("/wait/mean").asDouble()).isCloseTo(predicted.asDouble(), withinPercentage(8));
        assertThat(Invocation.of("plan", model, "--service", "exp:28ms", "--target", "p99=1s")
                        .status())
                .isZero();
        assertThat(Invocation.of("simulate", model).status()).isZero();
    }

    @Test
    void backtest_comparesEachWindowAndScoresEachPredictor() {
        JsonNode stream = Invocation.of("backtest", arrivals, "--service", "exp:28ms", "--window", "5m", "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.get("windows")).hasSizeBetween(3, 4);
        assertThat(stream.at("/windows/0/loads/0").fieldNames())
                .toIterable()
                .contains("wait", "replayed", "next", "mm1", "kingman");
        assertThat(stream.at("/scores/0/mean/median").asDouble()).isBetween(1.0, 1.15);
        assertThat(Invocation.of("backtest", arrivals, "--utilization", "0.7").out())
                .contains("3 windows", "Burstcast", "Kingman's formula", "Previous window's replay");
    }

    @ParameterizedTest
    @CsvSource({
        "analyze, --utilization, 70, such as 0.7",
        "analyze, --utilization, NaN, such as 0.7",
        "analyze, --model, arima, mmpp2",
        "analyze, --servers, 0, servers must be",
        "analyze, --service, measured, has none",
        "analyze, --step, 0, step",
        "backtest, --window, 2d, shorter than one window",
        "backtest, --window-arrivals, 10, Too little data",
        "backtest, --window-arrivals, 0, must not be empty"
    })
    void badFlag_isRefusedWithItsCause(String command, String flag, String value, String cause) {
        Invocation run = Invocation.of(command, arrivals, flag, value);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(cause).doesNotContain("\tat ");
        assertThat(run.out()).isEmpty();
    }
}
