package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pools that are not equal, independent workers. Each what-if is held against an independent simulation of the changed system. */
class PoolShapesTest {
    @TempDir
    Path folder;

    private static JsonNode analyze(Path log, Object... flags) {
        return Invocation.of(Stream.concat(Stream.of("analyze", log, "--json"), Stream.of(flags))
                        .toArray())
                .json()
                .at("/streams/0");
    }

    private static void assertConfirms(MadeUpLog rerun, JsonNode answer, double percent) {
        assertThat(answer.at("/response/mean").asDouble()).isCloseTo(rerun.mean(), withinPercentage(percent));
        assertThat(rerun.p99())
                .isBetween(
                        answer.at("/interval/responseLow/p99").asDouble(),
                        answer.at("/interval/responseHigh/p99").asDouble());
    }

    @Test
    void workersOnTwoCores_gainNothingFromMoreWorkers() throws IOException {
        Path log = new MadeUpLog(1).send(150, 20, 70, 0.025, "").onCores(12, 2).in(folder);
        JsonNode stream = analyze(
                log,
                "--servers",
                12,
                "--what-if",
                "servers=24",
                "--what-if",
                "traffic=1.25",
                "--target",
                "response-p99=200ms");

        assertThat(stream.get("status").asText()).isEqualTo("ok");
        assertThat(stream.at("/predictions/0/queue/serviceMean").asDouble()).isCloseTo(0.025, withinPercentage(8));
        assertThat(stream.get("verdict").asText()).contains("slow each other down", "More workers would not help");
        assertThat(stream.at("/conclusion/text").asText()).contains("It needs 2 hosts of 12 servers");
        assertConfirms(new MadeUpLog(1).send(150, 20, 70, 0.025, "").onCores(24, 2), stream.at("/whatIfs/0"), 10);
        assertConfirms(new MadeUpLog(1).send(150, 25, 87.5, 0.025, "").onCores(12, 2), stream.at("/whatIfs/1"), 30);
    }

    @Test
    void languageModel_isLearntFromItsTokens() throws IOException {
        Path log =
                new MadeUpLog(2).send(400, 1.5, 3, 60, "").onLanguageModel(12).in(folder);
        JsonNode stream = analyze(
                log,
                "--what-if",
                "batch=32",
                "--what-if",
                "traffic=1.3",
                "--what-if",
                "memory=1500",
                "--target",
                "tpot-p99=1s");
        JsonNode steps = stream.at("/predictions/0/queue/shape/steps");

        assertThat(stream.at("/predictions/0/queue/servers").asInt()).isEqualTo(12);
        assertThat(steps.get("step").asDouble()).isCloseTo(0.02, withinPercentage(15));
        assertThat(steps.get("promptToken").asDouble()).isCloseTo(0.0002, withinPercentage(30));
        assertThat(stream.at("/conclusion/text").asText())
                .startsWith("Meets its 1 s target")
                .contains("for each further token");
        assertConfirms(new MadeUpLog(2).send(400, 1.5, 3, 60, "").onLanguageModel(32), stream.at("/whatIfs/0"), 6);
        assertThat(stream.at("/whatIfs/1/verdict").asText()).contains("1.3 times the logged load", "memory=TOKENS");
        assertThat(stream.at("/whatIfs/2/tokens/first/mean").asDouble())
                .isGreaterThan(3 * stream.at("/predictions/0/tokens/first/mean").asDouble());
    }

    @ParameterizedTest
    @ValueSource(strings = {"round-robin", "random", "least-conn"})
    void fleet_showsItsHostsItsBalancerAndItsSlowHost(String balancer) throws IOException {
        Path log = new MadeUpLog(3)
                .send(150, 25, 65, 0.12, "")
                .onFleet(4, 3, balancer, 1.5, true)
                .in(folder);
        JsonNode stream = analyze(log, "--what-if", "hosts=6");
        JsonNode queue = stream.at("/predictions/0/queue");

        assertThat(List.of(queue.get("servers").asInt(), queue.get("hosts").asInt()))
                .containsExactly(12, 4);
        assertThat(queue.at("/shape/balancer").asText()).isEqualTo(balancer);
        assertThat(queue.at("/shape/slowHosts").findValuesAsText("name")).containsExactly("10.0.0.0:80");
        assertThat(queue.at("/shape/slowHosts/0/speed").asDouble()).isCloseTo(1 / 1.5, withinPercentage(8));
        assertConfirms(
                new MadeUpLog(3).send(150, 25, 65, 0.12, "").onFleet(6, 3, balancer, 1.5, true),
                stream.at("/whatIfs/0"),
                8);
    }

    @Test
    void fleetThatGrows_isPlannedInItsPresentHosts() throws IOException {
        Path log = new MadeUpLog(4)
                .send(100, 20, 50, 0.1, "")
                .onFleet(3, 2, "round-robin", 1, true)
                .in(folder);
        new MadeUpLog(5)
                .send(100, 30, 80, 0.1, "")
                .onFleet(5, 2, "round-robin", 1, true)
                .appendTo(log, 102);
        JsonNode plan = Invocation.of("plan", log, "--target", "response-p99=2s", "--what-if", "traffic=2", "--json")
                .json();

        assertThat(plan.at("/current/hosts").asInt()).isEqualTo(5);
        assertThat(plan.at("/inferred/resized").asDouble()).isCloseTo(1_761_487_302, within(5.0));
        // Twice 55 requests a second of 0.1 s each keep 11 servers busy.
        assertThat(plan.at("/whatIfs/0/requiredHosts").asInt())
                .isBetween(6, 9)
                .isEqualTo(plan.at("/whatIfs/0/requiredServers").asInt() / 2);
    }

    @Test
    void fleet_keepsItsRoomAtEachHost() throws IOException {
        JsonNode stream = analyze(
                new MadeUpLog(8)
                        .send(60, 15, 35, 0.12, "")
                        .onFleet(2, 2, "round-robin", 1, true)
                        .in(folder),
                "--capacity",
                40,
                "--what-if",
                "hosts=3",
                "--what-if",
                "routing=shared");

        assertThat(stream.at("/predictions/0/queue/capacity").asInt()).isEqualTo(40);
        assertThat(stream.at("/whatIfs/0/queue/capacity").asInt()).isEqualTo(60);
        assertThat(stream.at("/whatIfs/1/queue/capacity").asInt()).isEqualTo(40);
    }

    @Test
    void manyRandomServers_withoutTheirNames_askForTheirNumber() throws IOException {
        Path log = new MadeUpLog(6)
                .send(20, 300, 500, 0.1, "")
                .onFleet(80, 1, "random", 1, false)
                .in(folder);
        JsonNode unknown = analyze(log, "--target", "response-p99=2s");
        JsonNode told = analyze(log, "--target", "response-p99=2s", "--servers", 80);

        assertThat(unknown.at("/conclusion/text").asText()).startsWith("Meets").endsWith("give --servers for advice.");
        assertThat(unknown.at("/conclusion/servers").isNumber()).isFalse();
        assertThat(told.at("/predictions/0/queue/routing").asText()).isEqualTo("random");
        assertThat(told.at("/conclusion/servers").asInt()).isBetween(41, 80);
    }

    @Test
    void whatIfs_reachTheForecastAndTheReport() throws IOException {
        Path log = new MadeUpLog(7)
                .send(120, 15, 35, 0.12, "")
                .onFleet(2, 2, "round-robin", 1, true)
                .in(folder);
        JsonNode forecast = Invocation.of("forecast", log, "--ahead", "1m", "--what-if", "traffic=2,hosts=8", "--json")
                .json()
                .at("/streams/0");
        Invocation.of("analyze", log, "--what-if", "speed=2,timeout=1s", "--report", folder.resolve("report.html"));

        assertThat(forecast.at("/whatIfs/0/forecasts/0/arrivals").asDouble())
                .isCloseTo(2 * forecast.at("/forecasts/0/arrivals").asDouble(), withinPercentage(2));
        assertThat(forecast.at("/whatIfs/0/forecasts/0/mean").asDouble())
                .isLessThan(forecast.at("/forecasts/0/mean").asDouble() / 3);
        assertThat(Files.readString(folder.resolve("report.html"))).contains("speed=2,timeout=1s");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "cores=2|no such change",
                "traffic=0|a factor from",
                "servers=5|divide evenly among the 2 hosts",
                "hosts=900|servers must be from 1 to 1000",
                "memory=10|only a language model",
                "routing=fastest|one of shared",
                "arrivals=nowhere.csv|no file nowhere.csv",
                "limit[uri=/a]=5/s|give --by uri",
                "retry=2|nobody retries"
            })
    void changeThatCannotBeMade_isRefusedByName(String change, String why) throws IOException {
        Invocation run = Invocation.of(
                "analyze",
                new MadeUpLog(8)
                        .send(25, 15, 35, 0.12, "")
                        .onFleet(2, 2, "round-robin", 1, true)
                        .in(folder),
                "--what-if",
                change);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("'" + change + "'", why);
    }
}
