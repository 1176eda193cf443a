package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.cli.print.JsonOutput;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelCommandsTest {
    /** The MMPP in Table 1 of "Markovian transition counting processes". */
    static final Path MMPP = Path.of("src/test/resources/models/version-1.json");

    @TempDir
    Path folder;

    @Test
    void solve_printsTheContractsDocument() throws IOException {
        JsonNode result = Invocation.of("solve", poisson(), "--service", "exp:100ms", "--sizes", 1, "--json")
                .json();
        assertThat(result.at("/stable").booleanValue()).isTrue();
        assertThat(result.at("/approximate").booleanValue()).isFalse();
        assertThat(result.at("/utilization").doubleValue()).isCloseTo(0.8, within(1e-12));
        assertThat(result.at("/loss").isNumber()).isTrue();
        assertThat(result.at("/size/mean").doubleValue()).isCloseTo(4, within(1e-9));
        assertThat(result.at("/size/distribution/1").doubleValue()).isCloseTo(0.16, within(1e-12));
        assertThat(result.at("/wait/p99").doubleValue()).isCloseTo(Math.log(80) / 2, within(1e-9));
        assertThat(result.at("/response/p99").doubleValue()).isCloseTo(Math.log(100) / 2, within(1e-5));
    }

    @Test
    void solve_withLimits_saysWhatIsLostAndHowItKnows() throws IOException {
        // Erlang's loss formula holds for any service time: 0.8 erlangs on one server lose 4/9.
        JsonNode bounded = Invocation.of("solve", poisson(), "--service", "det:100ms", "--capacity", 1, "--json")
                .json();
        assertThat(bounded.at("/method").textValue()).isEqualTo("simulation");
        assertThat(bounded.at("/standardError").doubleValue()).isBetween(1e-5, 0.01);
        assertThat(bounded.at("/loss").doubleValue()).isCloseTo(4 / 9.0, withinPercentage(0.5));
        assertThat(bounded.at("/firstOverflow/meanTime").doubleValue())
                .isCloseTo((1 + 1 / -Math.expm1(-0.8)) / 8, withinPercentage(4));
        assertThat(Invocation.of(
                                "solve",
                                MMPP,
                                "--service",
                                "exp:1s",
                                "--servers",
                                4,
                                "--routing",
                                "random",
                                "--timeout",
                                "2s")
                        .out())
                .contains("random routing", "timeout 2 s", "84% of arrivals are dropped")
                .doesNotContain("Approximate");
    }

    /** In each millisecond three customers come with probability 0.3. */
    @Test
    void modelInSlots_isDescribedSampledAndSolved() {
        Path slotted = MMPP.resolveSibling("version-2.json");
        JsonNode described = Invocation.of("describe", slotted, "--json").json();
        assertThat(described.at("/rate").doubleValue()).isCloseTo(900, within(1e-9));
        assertThat(described.at("/counts/2/dispersion").doubleValue()).isCloseTo(2.1, within(1e-9));
        assertThat(Invocation.of("describe", slotted).out()).contains("D-BMAP with 1 phase and slots of 1 ms");
        assertThat(Invocation.of("simulate", slotted, "--count", 30)
                        .out()
                        .lines()
                        .skip(1))
                .hasSize(30)
                .allMatch(time -> time.endsWith("000000"));
        JsonNode solved = Invocation.of("solve", slotted, "--service", "det:1ms", "--json")
                .json();
        assertThat(solved.at("/wait/mean").doubleValue()).isCloseTo(0.01, within(1e-9));
        // With room for 3, a batch overflows if it comes within two slots of the one before: 1 / 0.51 gaps after the
        // first.
        assertThat(Invocation.of("solve", slotted, "--service", "det:1ms", "--capacity", 3, "--sizes", 3)
                        .out())
                .contains("overflows after 9.87 ms");
        assertThat(Invocation.of("solve", slotted, "--service", "exp:1ms").err())
                .contains("--service det:1ms");
    }

    @Test
    void solve_overload() {
        JsonNode steady =
                Invocation.of("solve", MMPP, "--service", "det:40ms", "--json").json();
        assertThat(steady.at("/stable").isBoolean()).isTrue();
        assertThat(steady.at("/stable").booleanValue()).isFalse();
        assertThat(steady.has("wait")).isFalse();
        assertThat(Invocation.of("solve", MMPP, "--service", "det:40ms", "--horizon", "1m")
                        .out())
                .contains("Not stable", "only for this horizon", "p99.9");
    }

    @Test
    void solve_severalModels_givesEachItsWait() throws IOException {
        JsonNode result = Invocation.of("solve", MMPP, poisson(), "--service", "det:25ms", "--json")
                .json();
        double bursty = result.at("/streams/0/wait/mean").doubleValue();
        double smooth = result.at("/streams/1/wait/mean").doubleValue();
        assertThat(bursty).isGreaterThan(smooth);
        assertThat((25 * bursty + 8 * smooth) / 33)
                .isCloseTo(result.at("/wait/mean").doubleValue(), within(1e-12));
    }

    @Test
    void solve_labelsAnApproximation() {
        assertThat(Invocation.of("solve", MMPP, "--service", "det:100ms", "--servers", 4)
                        .out())
                .contains("Approximate");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"version\": 3, \"D\": []}|has version 3",
                "{\"D\": [[[-1]], [[2]]]}|D0[0][0] is -1.0, but must be -2.0",
                "{\"D\": [[[-1]], [[\"1\"]]]}|D1[0][0] is not a number",
                "{\"D\": [[[-1]], [[1e999]]]}|D1[0][0] must be zero or positive",
                "{\"D\": [1, 2]}|D0 is not an array",
                "{\"D\": [[], []]}|1 to 256 phases",
                "[]|no key D",
                "''|no key D",
                "time,service|bad JSON at line 1"
            })
    void modelFile_namesTheFault(String content, String message) throws IOException {
        Invocation run = Invocation.of("describe", Files.writeString(folder.resolve("bad.json"), content));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("bad.json", message).hasLineCount(1);
    }

    @Test
    void describe_givesTable1ForTheModelAndItsDual() {
        Path dual = folder.resolve("dual.json");
        JsonNode mmpp =
                Invocation.of("describe", MMPP, "--save-dual", dual, "--json").json();
        JsonNode mtcp =
                Invocation.of("describe", dual, "--widths", "1s", "--json").json();

        assertThat(mmpp.at("/kind").asText()).isEqualTo("slow MMPP");
        assertThat(mmpp.at("/gaps/scv").doubleValue()).isCloseTo(1.6923, within(1e-4));
        assertThat(mtcp.at("/kind").asText()).isEqualTo("MTCP");
        assertThat(mtcp.at("/gaps/autocorrelations/0").doubleValue()).isCloseTo(0.0993, within(1e-4));
        assertThat(mtcp.at("/limitingDispersion").doubleValue()).isCloseTo(2.8, within(1e-9));
        assertThat(mtcp.at("/counts/0/dispersion").doubleValue()).isCloseTo(2.62, within(1e-4));
        assertThat(Invocation.of("describe", MMPP).out()).contains("25 a second", "tends to 2.8");
    }

    @Test
    void simulate_isSeededAndReadableByAnalyze() throws IOException {
        String csv = Invocation.of("simulate", MMPP, "--count", 5000, "--service", "det:20ms", "--start", 1760000000)
                .out();
        JsonNode stream = Invocation.of("analyze", Files.writeString(folder.resolve("a.csv"), csv), "--json")
                .json()
                .at("/streams/0");

        assertThat(csv).startsWith("time,service\n1760000000.").hasLineCount(5001);
        assertThat(stream.at("/rate").doubleValue()).isCloseTo(25, withinPercentage(8));
        assertThat(Invocation.of("simulate", MMPP, "--count", 9).out())
                .isEqualTo(Invocation.of("simulate", MMPP, "--count", 9, "--seed", 1)
                        .out())
                .isNotEqualTo(Invocation.of("simulate", MMPP, "--count", 9, "--seed", 2)
                        .out());
    }

    @Test
    void simulate_repeatsTheTimeForABatch() throws IOException {
        Path pairs = Files.writeString(folder.resolve("pairs.json"), "{\"D\": [[[-1]], [[0]], [[1]]]}");
        JsonNode rows = Invocation.of("simulate", pairs, "--duration", "500s", "--json")
                .json()
                .at("/arrivals");
        assertThat(rows.size()).isEven().isBetween(850, 1150);
        assertThat(rows.get(0)).isEqualTo(rows.get(1)).isNotEqualTo(rows.get(2));
        assertThat(rows.get(rows.size() - 1).at("/time").doubleValue()).isBetween(490.0, 500.0);
    }

    @Test
    void simulate_refusesEndlessWork() {
        Invocation run = Invocation.of("simulate", MMPP, "--count", 100_000_000_000L);
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
    }

    @Test
    void jsonOutput_refusesWhatIsNotANumber() {
        StringWriter text = new StringWriter();
        for (Object document : List.of(List.of(Double.NaN), new double[][] {{1, Double.POSITIVE_INFINITY}})) {
            assertThatIllegalStateException().isThrownBy(() -> JsonOutput.print(new PrintWriter(text), document));
        }
        assertThat(text.toString()).isEmpty();
    }

    private Path poisson() throws IOException {
        return Files.writeString(folder.resolve("poisson.json"), "{\"D\": [[[-8]], [[8]]]}");
    }
}
