package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands on a log of four workers at 20 requests a second, from 14:00 UTC, whose service is slow from 14:06 to 14:08. */
class BadDayCommandsTest {
    private static final long START = 1_761_487_200;

    @TempDir
    static Path folder;

    static Path log;
    static int dynamic;

    @BeforeAll
    static void writeLog() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(4, 0.0));
        SortedMap<Double, String> lines = new TreeMap<>();
        for (double time = 0; time < 900; time += random.nextExponential() / 20, dynamic++) {
            double end = Math.max(time, free.remove())
                    + (time >= 360 && time < 480 ? 0.25 : 0.1) * random.nextDouble(0.5, 1.5);
            free.add(end);
            lines.put(end, line(end, end - time, "/item/" + dynamic));
            lines.put(time, line(time, 0, "/assets/app." + dynamic + ".js"));
        }
        log = Files.write(folder.resolve("access.jsonl"), lines.values());
    }

    private static String line(double end, double took, String path) {
        return String.format(
                Locale.ROOT,
                "{\"msec\":%.3f,\"request_time\":%.3f,\"status\":200,\"uri\":\"%s\"}",
                START + end,
                took,
                path);
    }

    private static String flat(Invocation run) {
        return run.out().replaceAll("\\s+", " ");
    }

    @Test
    void everyOutput_leadsWithTheSameConclusion() throws IOException {
        Path report = folder.resolve("report.html");
        JsonNode stream = Invocation.of(
                        "analyze",
                        log,
                        "--target",
                        "response-p95=1s",
                        "--target",
                        "response-mean=5s",
                        "--report",
                        report,
                        "--json")
                .json()
                .at("/streams/0");
        JsonNode plan = Invocation.of("plan", log, "--target", "response-p95=1s,response-mean=5s", "--json")
                .json();
        String text = stream.at("/conclusion/text").asText();

        assertThat(text)
                .startsWith("Misses its 1 s target: 1 request in 20 takes")
                .contains("2.5 times as long", "from 14:06:00 UTC");
        assertThat(plan.at("/conclusion/text").asText()).isEqualTo(text);
        assertThat(flat(Invocation.of("plan", log, "--target", "response-p95=1s")))
                .startsWith(text);
        assertThat(flat(Invocation.of("analyze", log, "--target", "response-p95=1s")))
                .contains("a second " + text, "/assets/*.js");
        assertThat(Files.readString(report)).contains(text);
        assertThat(plan.at("/current/meetsTarget").asBoolean(true)).isFalse();
        assertThat(plan.get("status").asText()).isEqualTo("ok");
        assertThat(stream.get("arrivals").asInt()).isEqualTo(dynamic);
        assertThat(stream.at("/predictions/0/queue/servers").asInt()).isEqualTo(4);
    }

    @Test
    void backtest_showsWhatEachWindowObserved() {
        JsonNode stream = Invocation.of("backtest", log, "--window", "3m", "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.at("/windows/0/observed/response/mean").asDouble()).isBetween(0.1, 0.12);
        // The backlog grows by a quarter of a second each second, for two minutes.
        assertThat(stream.at("/windows/2/observed/response/p99").asDouble()).isCloseTo(30, withinPercentage(25));
        assertThat(stream.get("incidents").findValuesAsText("cause")).containsExactly("service");
    }

    @ParameterizedTest
    @CsvSource({
        "14:01, 14:05, UTC",
        "15:01, 15:05:00, Europe/Berlin",
        "2025-10-26T14:01Z, 2025-10-26 14:05, UTC",
        "1761487260, 1761487500, UTC"
    })
    void sinceAndUntil_takeAPartOfAFile(String since, String until, String zone) {
        JsonNode stream = Invocation.of(
                        "analyze",
                        log,
                        "--since",
                        since,
                        "--until",
                        until,
                        "--zone",
                        zone,
                        "--target",
                        "response-p99=1s",
                        "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.get("span").asDouble()).isBetween(239.0, 240.0);
        assertThat(stream.at("/conclusion/state").asText()).isEqualTo("met");
    }

    @ParameterizedTest
    @CsvSource({
        "--since, 16:00, the input runs from 2025-10-26T14:00:00",
        "--until, soon, --until 'soon' is neither",
        "--what-if, trafic=2, 'trafic=2'",
        "--what-if, traffic=0, needs a factor"
    })
    void impossibleQuestions_areRefusedByName(String flag, String value, String message) {
        Invocation run = Invocation.of("plan", log, "--target", "p99=1s", flag, value);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }

    /** Erlang C for 10 Poisson arrivals a second of 1 s each gives a mean wait of 0.225 s on 12 servers, and 0.095 s on 13. */
    @Test
    void aDaysLog_givesTheLoadAndTheTextbooksAdviceAtItsPeak() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Path day = Files.write(
                folder.resolve("day.txt"),
                DoubleStream.iterate(
                                0,
                                time -> time < 6 * 3600,
                                time -> time + random.nextExponential() / (time >= 7200 && time < 10_800 ? 10 : 1))
                        .mapToObj(time -> String.format(Locale.ROOT, "%.4f", START + time))
                        .toList());
        JsonNode plan = Invocation.of(
                        "plan",
                        day,
                        "--service",
                        "exp:1s",
                        "--servers",
                        "20",
                        "--target",
                        "mean=150ms",
                        "--what-if",
                        "traffic=2",
                        "--json")
                .json();

        assertThat(plan.at("/peakHour/start").asDouble()).isCloseTo(START + 7200.0, within(60.0));
        assertThat(plan.at("/peakHour/utilization").asDouble()).isCloseTo(0.5, withinPercentage(3));
        assertThat(plan.at("/erlangC/requiredServers").asInt()).isEqualTo(13);
        assertThat(plan.at("/whatIfs/0/requiredServers").asInt()).isBetween(21, 25);
    }
}
