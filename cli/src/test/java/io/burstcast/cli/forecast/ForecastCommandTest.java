package io.burstcast.cli.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForecastCommandTest {
    private static final long MONDAY = 1_704_672_000;

    @TempDir
    Path folder;

    /** From 9:00 to 17:00 UTC an arrival comes every 20 s on average, and otherwise every 200 s. Each takes 16 s on average. */
    private Path office(String name, double days) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder rows = new StringBuilder("time,service\n");
        for (double time = 0; time < days * 86_400; time += 20 * random.nextExponential()) {
            double hour = time / 3600 % 24;
            double service = 16 * random.nextExponential();
            if (random.nextInt(10) == 0 || (hour >= 9 && hour < 17)) {
                rows.append(String.format(Locale.ROOT, "%.3f,%.3f%n", MONDAY + time, service));
            }
        }
        return Files.writeString(folder.resolve(name), rows);
    }

    @Test
    void theMorningRushIsForecastBeforeItBegins() throws IOException {
        Path file = office("early.csv", 4 + 8.5 / 24);
        JsonNode stream = Invocation.of("forecast", file, "--ahead", "10m,4h", "--target", "mean=10s", "--json")
                .json()
                .at("/streams/0");
        assertThat(stream.at("/present/cycle").asText()).isEqualTo("day");
        assertThat(stream.at("/forecasts/0/breachProbability").doubleValue()).isLessThan(0.3);
        assertThat(stream.at("/forecasts/1/arrivals").doubleValue()).isCloseTo(3.5 * 180 + 9, withinPercentage(15));
        assertThat(stream.at("/forecasts/1/requiredServers").intValue()).isEqualTo(2);
        JsonNode alone = Invocation.of("forecast", file, "--ahead", "4h", "--target", "mean=10s", "--json")
                .json();
        assertThat(alone.at("/streams/0/forecasts/0/mean")).isEqualTo(stream.at("/forecasts/1/mean"));
        assertThat(Invocation.of("forecast", file, "--ahead", "4h", "--target", "mean=10s")
                        .out()
                        .replaceAll("\\s+", " "))
                .contains(
                        "a daily cycle, by the clock of UTC",
                        "will probably be missed in the next 4 h",
                        "takes 2 servers",
                        "90% range");
    }

    @Test
    void aForecastRestsOnEarlierArrivalsAlone() throws IOException {
        List<JsonNode> runs = new ArrayList<>();
        for (double days : new double[] {0.6, 1}) {
            runs.add(Invocation.of(
                            "forecast",
                            office(days + ".csv", days),
                            "--window",
                            "3h",
                            "--ahead",
                            "20m",
                            "--every",
                            "1h",
                            "--json")
                    .json()
                    .at("/streams/0/forecasts"));
        }
        assertThat(runs.get(0)).hasSize(12);
        assertThat(runs.get(1))
                .startsWith(
                        StreamSupport.stream(runs.get(0).spliterator(), false).toArray(JsonNode[]::new));
    }

    @Test
    void backtestScoresItAgainstTheLastStretchAndYesterday() throws IOException {
        JsonNode scored = Invocation.of(
                        "backtest", office("week.csv", 5), "--window", "12h", "--ahead", "30m", "--json")
                .json()
                .at("/streams/0/forecasts/0");
        assertThat(scored.at("/scores").findValuesAsText("guess")).containsExactly("last-stretch", "yesterday");
        for (JsonNode score : scored.at("/scores")) {
            assertThat(score.get("forecastError").doubleValue())
                    .isBetween(1.0, score.get("error").doubleValue());
        }
        assertThat(scored.get("coverage").doubleValue()).isBetween(0.8, 0.98);
    }

    @Test
    void planGivesAScheduleByLocalHour() throws IOException {
        Path file = office("plan.csv", 5);
        JsonNode plan = Invocation.of("plan", file, "--target", "mean=10s", "--zone", "+02:00", "--json")
                .json();
        // M/M/1 waits 1.4 s at night and 64 s by day, when M/M/2 waits 3 s.
        assertThat(plan.at("/schedule/hours").findValuesAsText("servers"))
                .containsExactly("1 1 1 1 1 1 1 1 1 1 1 2 2 2 2 2 2 2 2 1 1 1 1 1".split(" "));
        assertThat(plan.has("requiredServers")).isTrue();
        assertThat(Invocation.of("plan", file, "--target", "mean=10s").out()).contains("a daily cycle", "23:00");
    }

    @Test
    void whatIsMissingIsNamed() throws IOException {
        Path bare = Files.writeString(folder.resolve("bare.txt"), "1700000000.5\n1700000001.7\n1700000003.1\n");
        assertThat(Invocation.of("forecast", bare).err()).contains("No service time");
        assertThat(Invocation.of("forecast", bare, "--service", "exp:1s").err()).contains("needs 20 arrivals");
        assertThat(Invocation.of("forecast", bare, "--service", "exp:1s", "--every", "1s")
                        .err())
                .contains("shorter than the window");
        assertThat(Invocation.of("forecast", bare, "--ahead", "0").err()).contains("--ahead must be from 1ms to 31d");
    }
}
