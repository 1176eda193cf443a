package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same question gets the same answer from every command, and from the service. The truth is a closed form. */
class OneAnswerTest {
    private static final long MONDAY = 1_704_672_000;

    @TempDir
    Path folder;

    /** Poisson arrivals at a rate that depends on the time. */
    private static double[] times(double seconds, double peak, DoubleUnaryOperator rate) {
        SplittableRandom random = new SplittableRandom(1);
        return DoubleStream.iterate(0, time -> time < seconds, time -> time + random.nextExponential() / peak)
                .filter(time -> random.nextDouble() * peak < rate.applyAsDouble(time))
                .toArray();
    }

    private Path write(double[] times, String... streams) throws IOException {
        StringBuilder rows = new StringBuilder("time,stream\n");
        for (double time : times) {
            for (String stream : streams) {
                rows.append(BigDecimal.valueOf(MONDAY * 1_000_000 + (long) (time * 1e6), 6))
                        .append(',')
                        .append(stream)
                        .append('\n');
            }
        }
        return Files.writeString(Files.createTempFile(folder, "arrivals", ".csv"), rows);
    }

    private static JsonNode ask(String command, Path file, String flags) {
        return Invocation.of(Stream.concat(Stream.of(command, file, "--json"), Arrays.stream(flags.split(" ", -1)))
                        .toArray())
                .json();
    }

    /** Erlang's C gives the shared lines, M/M/1 the random ones, and E4/M/1 round-robin. */
    @ParameterizedTest
    @CsvSource({"shared, 1, 14, 32.67", "shared, 8, 128, 36.61", "random, 4, 56, 130.7", "round-robin, 4, 56, 69.27"})
    void steadyTraffic_hasOneMeanWait(String routing, int servers, int serviceMillis, double waitMillis)
            throws IOException {
        double[] times = times(3600, 50, time -> 50);
        Path log = write(times, "web");
        Path model = Files.writeString(folder.resolve("model.json"), "{\"D\": [[[-50]], [[50]]]}");
        String queue = "--service exp:" + serviceMillis + "ms --servers " + servers + " --routing " + routing;
        ServiceTime service = ServiceTime.exponential(serviceMillis / 1e3);
        PoolSettings pool = new PoolSettings(servers, Routing.parse(routing));
        Tracker live = Tracker.start(new TrackerSettings(3_600_000_000_000L, 10_000_000_000L, service, pool));
        Arrays.stream(times).forEach(time -> live.accept((long) (time * 1e9), Double.NaN, 1));

        JsonNode analysed = ask("analyze", log, queue).at("/streams/0/predictions/0");
        assertThat(List.of(
                        ask("solve", model, queue).at("/wait/mean").doubleValue(),
                        analysed.at("/wait/mean").doubleValue(),
                        analysed.at("/replayed/mean").doubleValue(),
                        ask("plan", log, queue + " --target p99=1s")
                                .at("/current/wait/mean")
                                .doubleValue(),
                        ask("forecast", log, queue + " --window 1h --ahead 10m")
                                .at("/streams/0/forecasts/0/mean")
                                .doubleValue(),
                        Predictor.predict(
                                        live.snapshot(),
                                        new ForecastSettings(ModelKind.AUTO, service, pool, null),
                                        null)
                                .predicted()
                                .mean()))
                .allSatisfy(wait -> assertThat(1e3 * wait).isCloseTo(waitMillis, withinPercentage(10)));
    }

    /** Each server is M/M/1 at the load ρ = 10/c, and ρ·exp(−2(1 − ρ)) is 1% at c = 154. */
    @Test
    void aSingleServer_keepsItsRouting_whenMoreAreTried() throws IOException {
        Path log = write(times(900, 100, time -> 100), "web");
        String question = "--service exp:100ms --routing random --target p99=200ms";

        assertThat(ask("plan", log, question).get("requiredServers").intValue()).isBetween(152, 156);
        // A forecast allows for the luck of nine stretches in ten, and so asks for a little more.
        assertThat(ask("forecast", log, question + " --ahead 5m")
                        .at("/streams/0/forecasts/0/requiredServers")
                        .intValue())
                .isBetween(152, 170);
    }

    /**
     * One long request makes 6% of a stretch's requests wait for over 2 s, and one comes with the probability 1 − exp(−0.6) = 45%. At the
     * lowest rate they are served singly, and at the others as a fluid.
     */
    @ParameterizedTest
    @CsvSource({"1, '100ms=998,20s=2'", "20, '5ms=9999,20s=1'", "200, '0.5ms=99999,20s=1'"})
    void rareLongRequests_giveTheChanceOfAMiss(double rate, String work) throws IOException {
        Path log = write(times(900, rate, time -> rate), "web");

        JsonNode forecast = ask("forecast", log, "--service measured:" + work + " --target p99=2s --ahead 300s")
                .at("/streams/0/forecasts/0");

        // The 64 futures give a chance to a standard error of 6%.
        assertThat(forecast.get("breachProbability").doubleValue()).isCloseTo(0.45, within(0.125));
        // Without a long request the mean wait is under 10 ms, and with one it is over 600 ms.
        assertThat(forecast.get("low").doubleValue()).isLessThan(0.01);
        assertThat(forecast.get("high").doubleValue()).isGreaterThan(0.6);
    }

    /** From 9:00 to 17:00 the load is 10, and otherwise it is 1. */
    private JsonNode schedule(String target) throws IOException {
        double[] times = times(5 * 86_400, 0.05, time -> time / 3600 % 24 >= 9 && time / 3600 % 24 < 17 ? 0.05 : 0.005);
        return ask("plan", write(times, "web"), "--service exp:200s --target " + target)
                .at("/schedule/hours");
    }

    @Test
    void aSchedule_carriesTheLoadOfEveryHour_howeverLaxTheTarget() throws IOException {
        assertThat(schedule("mean=1h"))
                .hasSize(24)
                .allSatisfy(hour -> assertThat(hour.get("servers").doubleValue())
                        .isGreaterThan(200 * hour.get("rate").doubleValue()));
    }

    /** The night's two servers would take over half an hour to work off the 20 requests that the day can leave. */
    @Test
    void aSchedule_worksOffWhatTheHourBeforeLeft() throws IOException {
        JsonNode hours = schedule("mean=10m");

        assertThat(hours.at("/22/servers").intValue()).isEqualTo(2);
        assertThat(hours.at("/17/servers").intValue()).isGreaterThan(2);
    }

    @Test
    void otherStreamsInAFile_changeNoAnswer() throws IOException {
        double[] times = times(200, 10, time -> 10);
        String question = "--service det:300ms --servers 4 --capacity 8";

        JsonNode alone = ask("analyze", write(times, "a"), question).at("/streams/0");

        assertThat(alone.at("/predictions/0/queue/method").asText()).isEqualTo("simulation");
        assertThat(ask("analyze", write(times, "abcdefghi".split("", 9)), question)
                        .at("/streams/0"))
                .isEqualTo(alone);
    }
}
