package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
    private static final Path MMPP = ModelCommandsTest.MMPP;

    @TempDir
    Path folder;

    @Test
    void model_needsMoreThanErlangCAdvises() throws IOException {
        Path slow = Files.writeString(
                folder.resolve("slow.json"), "{\"D\": [[[-10.1, 0.1], [0.1, -40.1]], [[10, 0], [0, 40]]]}");
        JsonNode plan = Invocation.of("plan", slow, "--target", "p99=200ms", "--service", "exp:200ms", "--json")
                .json();
        int servers = plan.at("/requiredServers").intValue();

        assertThat(p99(slow, servers))
                .isLessThanOrEqualTo(0.2)
                .isEqualTo(plan.at("/required/wait/p99").doubleValue());
        assertThat(p99(slow, servers - 1)).isGreaterThan(0.2);
        // For 5 erlangs, Erlang C has 0.324·e^−2 of the waits over the target with 7 servers, and 0.167·e^−3 with 8.
        assertThat(plan.at("/erlangC/requiredServers").intValue()).isEqualTo(8).isLessThan(servers);
        assertThat(plan.at("/erlangC/outcome/wait/p99").doubleValue()).isEqualTo(p99(slow, 8));
        assertThat(plan.at("/current").has("wait")).isFalse();
        assertThat(plan.at("/current/growth/busierSources").doubleValue()).isLessThan(0.2);
        assertThat(Invocation.of("plan", slow, "--target", "p99=200ms", "--service", "exp:200ms")
                        .out())
                .startsWith("You need " + servers + " servers")
                .containsIgnoringWhitespaces("advises 8 servers")
                .doesNotContain("Now", "unbounded")
                .doesNotContainPattern("-\\d");
        assertThat(Invocation.of("plan", slow, "--target", "p99=200ms", "--service", "exp:200ms", "--servers", 4)
                        .out())
                .containsIgnoringWhitespaces("Your pool of 4 servers is overloaded")
                .contains("Now", "unbounded");
    }

    @Test
    void severalModels_shareOnePool() {
        JsonNode plan = Invocation.of("plan", MMPP, MMPP, "--target", "p99=200ms", "--service", "exp:200ms", "--json")
                .json();
        assertThat(plan.at("/rate").doubleValue()).isCloseTo(50, within(1e-9));
        assertThat(plan.at("/note").asText()).contains("independently");
    }

    @Test
    void arrivals_agreeWithAnalyzeAndWithTheirModel() throws IOException {
        Path file = recording("a.csv", 1, 0);
        JsonNode plan =
                Invocation.of("plan", file, "--target", "p99=200ms", "--json").json();
        JsonNode analysis = Invocation.of("analyze", file, "--target", "p99=200ms", "--json")
                .json();
        JsonNode exact = Invocation.of("plan", MMPP, "--target", "p99=200ms", "--service", "exp:20ms", "--json")
                .json();

        assertThat(plan.at("/current/wait")).isEqualTo(analysis.at("/streams/0/predictions/0/wait"));
        assertThat(plan.at("/requiredServers").intValue()).isEqualTo(2);
        assertThat(plan.at("/current/slowestService").doubleValue())
                .isCloseTo(exact.at("/current/slowestService").doubleValue(), withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"0,merged by time", "86400,burst independently"})
    void severalRecordings_addUp(int secondStart, String note) throws IOException {
        JsonNode plan = Invocation.of(
                        "plan",
                        recording("a.csv", 1, 0),
                        recording("b.csv", 2, secondStart),
                        "--target",
                        "mean=1s",
                        "--json")
                .json();
        assertThat(plan.at("/rate").doubleValue()).isCloseTo(50, withinPercentage(5));
        assertThat(plan.at("/serviceMean").doubleValue()).isCloseTo(0.02, withinPercentage(5));
        assertThat(plan.at("/note").asText()).contains(note);
    }

    @Test
    void missingFacts_areNamed() throws IOException {
        Path times = Files.writeString(
                folder.resolve("times.csv"), Invocation.of("simulate", MMPP).out());
        Path few = Files.writeString(folder.resolve("few.csv"), "time\n1\n2\n3\n");
        refused("--service", MMPP);
        refused("no service times", times);
        refused("Too little data", few, "--service", "exp:1s");
        refused("--horizon is for model files", times, "--horizon", "1m");
        refused("no such file", folder.resolve("absent.json"));
    }

    private static void refused(String message, Object... args) {
        Invocation run = Invocation.of(Stream.concat(Stream.of("plan", "--target", "p99=1s"), Stream.of(args))
                .toArray());
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }

    private Path recording(String name, int seed, int start) throws IOException {
        Invocation run = Invocation.of(
                "simulate", MMPP, "--duration", "10m", "--service", "exp:20ms", "--seed", seed, "--start", start);
        return Files.writeString(folder.resolve(name), run.out());
    }

    private static double p99(Path model, int servers) {
        return Invocation.of("solve", model, "--service", "exp:200ms", "--servers", servers, "--json")
                .json()
                .at("/wait/p99")
                .doubleValue();
    }

    /** Erlang B's tables give 18 trunks for 10 erlangs at 1%, where 12 lose 11.97%. */
    @Test
    void plan_forALoss_sizesAsErlangB(@TempDir Path directory) throws IOException {
        Path model = Files.writeString(directory.resolve("poisson.json"), "{\"D\": [[[-10]], [[10]]]}");
        JsonNode plan = Invocation.of(
                        "plan",
                        model,
                        "--service",
                        "exp:1s",
                        "--servers",
                        12,
                        "--capacity",
                        12,
                        "--target",
                        "loss=1%",
                        "--json")
                .json();
        assertThat(plan.at("/required/capacity").intValue()).isEqualTo(18);
        assertThat(plan.at("/current/loss").doubleValue()).isBetween(0.1197, 0.1198);
        assertThat(Invocation.of(
                                "plan",
                                model,
                                "--service",
                                "exp:1s",
                                "--servers",
                                12,
                                "--timeout",
                                "100ms",
                                "--target",
                                "p99=1s")
                        .out())
                .contains("at most 0.1% dropped", "Dropped")
                .containsPattern("Meets the target +no");
    }

    /** A Poisson model knows nothing of the recording's bursts, so the pool that it advises is too small. */
    @Test
    void plan_thatAReplayContradicts_saysSo() throws IOException {
        String report = Invocation.of(
                        "plan",
                        recording("a.csv", 1, 0),
                        "--model",
                        "poisson",
                        "--service",
                        "det:72ms",
                        "--target",
                        "p99=1s")
                .out();

        assertThat(report).contains("Verdict: a rough guide", "Replaying the arrivals gives");
    }
}
