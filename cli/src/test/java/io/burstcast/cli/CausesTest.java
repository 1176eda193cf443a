package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.compare.Gate;
import io.burstcast.fitting.recording.compare.Period;
import io.burstcast.ingest.Completion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who causes the bursts, what would help, what changed, and the gates. The truth is what each log was made of. */
class CausesTest {
    private static final String LOUD = "<b>t,7";

    @TempDir
    Path folder;

    private static MadeUpLog tenants(double loud) {
        return new MadeUpLog(1)
                .send(200, 30, 30, 0.08, ",\"uri\":\"/item/123?x=1\",\"tenant\":\"calm\"")
                .send(200, 1.5, 1.5, 0.8, ",\"uri\":\"/export\",\"tenant\":\"calm\"")
                .send(200, 1e-6, loud, 0.08, ",\"uri\":\"/item/9f1c22ab-77aa\",\"tenant\":\"" + LOUD + "\"")
                .onWorkers(6);
    }

    private static JsonNode source(JsonNode stream, String value) {
        return stream.get("sources").findParents("value").stream()
                .filter(source -> source.get("value").asText().equals(value))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void bursts_arePutDownToTheirTenant_andTheWorkToItsRoute() throws IOException {
        JsonNode stream = Invocation.of(
                        "analyze",
                        tenants(36).in(folder),
                        "--by",
                        "uri,tenant",
                        "--what-if",
                        "traffic[tenant=" + LOUD + "]=0",
                        "--what-if",
                        "split[uri=/export]=3",
                        "--what-if",
                        "timeout=200ms,retry=2",
                        "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.get("sources").findValuesAsText("value"))
                .containsExactlyInAnyOrder("/item/{id}", "/export", "calm", LOUD);
        assertThat(source(stream, LOUD).get("burstShare").asDouble()).isCloseTo(1, within(0.15));
        assertThat(source(stream, "/export").get("workShare").asDouble())
                .isCloseTo(1.2 / (1.2 + 48 * 0.08), within(0.04));
        assertThat(stream.at("/conclusion/text").asText()).contains("of the bursts come from tenant " + LOUD);
        assertThat(stream.at("/whatIfs/0/response/mean").asDouble())
                .isCloseTo(tenants(1e-6).mean(), withinPercentage(5));
        assertThat(stream.at("/whatIfs/1/pools/1/queue/utilization").asDouble())
                .isCloseTo(1.2 / 3, withinPercentage(15));
        assertThat(stream.at("/whatIfs/2/reasons").findValuesAsText("code")).contains("retry_storm");
    }

    @Test
    void whatIfThatChangesNothing_keepsTheChosenLoad() throws IOException {
        JsonNode stream = Invocation.of(
                        "analyze",
                        tenants(36).in(folder),
                        "--by",
                        "uri",
                        "--utilization",
                        "0.4",
                        "--what-if",
                        "traffic[uri=/export]=1",
                        "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.at("/whatIfs/0/queue/utilization").asDouble()).isCloseTo(0.4, within(0.03));
    }

    @Test
    void everyRemedyOfAPlan_meetsTheTargetAsAWhatIf() throws IOException {
        Path log = tenants(50).in(folder);
        JsonNode remedies = Invocation.of("plan", log, "--by", "uri,tenant", "--target", "p99=1s", "--json")
                .json()
                .get("remedies");
        List<Object> args = new ArrayList<>(List.of("analyze", log, "--by", "uri,tenant", "--json"));
        remedies.forEach(
                remedy -> args.addAll(List.of("--what-if", remedy.get("change").asText())));
        JsonNode answers = Invocation.of(args.toArray()).json().at("/streams/0/whatIfs");

        assertThat(remedies.findValuesAsText("change").toString())
                .contains("servers=", "limit[tenant=" + LOUD + "]=", "split[");
        for (int i = 0; i < remedies.size(); i++) {
            assertThat(answers.get(i).at("/wait/p99").asDouble()).isLessThanOrEqualTo(1);
            assertThat(answers.get(i).path("loss").asDouble(0))
                    .isCloseTo(remedies.get(i).get("refused").asDouble(), within(1e-9));
        }
    }

    @Test
    void manyDistinctValues_becomeOneRest_andALateFrequentOneKeepsItsName() throws IOException {
        List<String> lines = new ArrayList<>(List.of("time,user"));
        IntStream.range(0, 40_000)
                .forEach(i -> lines.add(i / 100.0 + "," + (i >= 30_000 && i % 2 == 0 ? "late" : "u" + i)));
        JsonNode stream = Invocation.of(
                        "analyze",
                        Files.write(folder.resolve("users.csv"), lines),
                        "--by",
                        "user",
                        "--service",
                        "exp:5ms",
                        "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.get("sources")).hasSize(11);
        assertThat(source(stream, "late").get("arrivalShare").asDouble()).isCloseTo(0.125, within(0.001));
        assertThat(source(stream, "(others)").get("arrivalShare").asDouble()).isCloseTo(0.875, within(0.001));
    }

    private static MadeUpLog period(long seed, double rate, double swing, double heavy, double work, int workers) {
        return new MadeUpLog(seed)
                .send(300, rate - swing, rate + swing, work, ",\"uri\":\"/a\"")
                .send(300, heavy, heavy, 6 * work, ",\"uri\":\"/b\"")
                .onWorkers(workers);
    }

    @ParameterizedTest
    @CsvSource({
        "rate, 45, 15, 1.5, 0.1, 6",
        "burstiness, 30, 29.9, 1, 0.1, 6",
        "mix, 27.5, 9, 3.5, 0.1, 6",
        "service, 30, 10, 1, 0.135, 6",
        "servers, 30, 10, 1, 0.1, 4"
    })
    void compare_givesTheChangeToItsCause(
            String cause, double rate, double swing, double heavy, double work, int workers) throws IOException {
        JsonNode stream = Invocation.of(
                        "compare",
                        period(1, 30, 10, 1, 0.1, 6).in(folder),
                        period(2, rate, swing, heavy, work, workers).in(folder),
                        "--by",
                        "uri",
                        "--json")
                .json()
                .at("/streams/0");
        Map<String, Double> shares = new HashMap<>();
        stream.get("causes")
                .forEach(each -> shares.put(
                        each.get("factor").asText(), each.get("share").asDouble()));

        assertThat(stream.get("changed").asBoolean()).isTrue();
        assertThat(shares.get(cause)).as(stream.toString()).isGreaterThan(0.7);
        assertThat(shares.values().stream().mapToDouble(share -> share).sum()).isCloseTo(1, within(1e-9));
    }

    @Test
    void compareAtATime_firesItsGate_andWritesItsReport() throws IOException {
        Path log = period(1, 30, 10, 1, 0.1, 6).in(folder);
        period(2, 30, 10, 1, 0.135, 6).appendTo(log, 305);
        Invocation run = Invocation.of(
                "compare",
                log,
                "--at",
                "14:05:05",
                "--fail-if",
                "max-rate<-10%",
                "--fail-if",
                "response-mean<-10%",
                "--report",
                folder.resolve("report.html"));

        assertThat(run.status()).isEqualTo(3);
        assertThat(run.err()).contains("max-rate<-10% holds").doesNotContain("response-mean<-10% holds");
        assertThat(run.out().replaceAll("\\s+", " ")).contains("because serving a request takes longer");
        assertThat(Files.readString(folder.resolve("report.html")))
                .contains("default before", "default after", "Shares of the change");
        assertThat(Invocation.of("compare", log, log, "--fail-if", "speed<1").err())
                .contains("'speed<1' is no condition");
    }

    /** With no margin at all in the conditions, only the bar for the evidence keeps them quiet. */
    @Test
    void gates_letAtLeast95In100UnchangedRunsPass() throws IOException {
        List<Period> runs = new ArrayList<>();
        for (int seed = 0; seed < 21; seed++) {
            List<Completion> log = new MadeUpLog(seed)
                    .send(80, 20, 50, 0.12, "").onWorkers(6).requests.stream()
                            .sorted(Comparator.comparingDouble(request -> request.end))
                            .map(request -> Completion.endingAt(
                                    Math.round(request.end * 1e9),
                                    false,
                                    request.end - request.arrival,
                                    Double.NaN,
                                    Double.NaN,
                                    1))
                            .toList();
            runs.add(Period.of(
                    new RecordedStream(
                            sink -> log.stream()
                                    .mapToLong(Completion::arrival)
                                    .sorted()
                                    .forEach(time -> sink.accept(time, Double.NaN, 1)),
                            log::forEach),
                    new ForecastSettings(ModelKind.POISSON, null, PoolSettings.UNKNOWN, null),
                    "a run"));
        }
        for (String condition : List.of("response-mean>+0%", "response-p99>+0%", "max-rate<-0%")) {
            Gate gate = Gate.parse(condition);

            assertThat(runs.stream()
                            .mapToLong(one -> runs.stream()
                                    .filter(other -> gate.holds(one, other))
                                    .count())
                            .sum())
                    .as(condition)
                    .isLessThanOrEqualTo(21);
        }
    }

    @Test
    void failIfMissed_needsClearEvidence() throws IOException {
        MadeUpLog run = period(1, 30, 10, 1, 0.1, 6);
        Path log = run.in(folder);

        assertThat(Invocation.of(
                                "analyze",
                                log,
                                "--fail-if",
                                "missed",
                                "--target",
                                "response-mean=" + 0.99 * run.mean() + "s")
                        .status())
                .isZero();
        assertThat(Invocation.of(
                                "analyze",
                                log,
                                "--fail-if",
                                "missed",
                                "--target",
                                "response-mean=" + 0.75 * run.mean() + "s")
                        .status())
                .isEqualTo(3);
        assertThat(Invocation.of(
                                "plan", log, "--fail-if", "missed", "--target", "response-p99=" + 0.5 * run.p99() + "s")
                        .status())
                .isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.4})
    void loadTest_isPlannedForItsUsers(double pause) throws IOException {
        JsonNode plan = Invocation.of(
                        "plan",
                        new MadeUpLog(1).loadTest(50, pause, 4, 0.1).in(folder),
                        "--target",
                        "response-mean=300ms",
                        "--json")
                .json();
        int needed = IntStream.range(1, 50)
                .filter(workers ->
                        new MadeUpLog(2).loadTest(50, pause, workers, 0.1).mean() <= 0.3)
                .findFirst()
                .orElseThrow();

        assertThat(plan.get("note").asText()).contains("a load test of 50 users");
        assertThat(plan.get("requiredServers").asInt()).isCloseTo(needed, within(1));
    }
}
