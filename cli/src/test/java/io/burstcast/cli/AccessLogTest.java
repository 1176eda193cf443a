package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on nginx's log of four workers that take 100 ms on average, whose real waits the test knows. */
class AccessLogTest {
    @TempDir
    static Path folder;

    static Path log;
    static double[] arrivals;

    private record Served(double arrival, double start, double end) {}

    private static List<Served> serve(int servers) {
        SplittableRandom random = new SplittableRandom(1);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(servers, 0.0));
        List<Served> served = new ArrayList<>();
        for (double arrival : arrivals) {
            double start = Math.max(arrival, free.remove());
            served.add(new Served(arrival, start, start + 0.1 * random.nextExponential()));
            free.add(served.get(served.size() - 1).end);
        }
        served.sort(Comparator.comparingDouble(Served::end));
        return served;
    }

    @BeforeAll
    static void writeLog() throws IOException {
        Sampler sampler = Processes.mmpp(new double[][] {{-0.1, 0.1}, {0.3, -0.3}}, new double[] {12, 60})
                .sampler(1);
        arrivals = DoubleStream.generate(sampler::nextTime).limit(6000).toArray();
        log = Files.write(
                folder.resolve("access.jsonl"),
                serve(4).stream()
                        .map(request -> String.format(
                                Locale.ROOT,
                                "{\"msec\":%.3f,\"request_time\":%.3f}",
                                1_760_000_000 + request.end,
                                request.end - request.arrival))
                        .toList());
    }

    private static double meanWait(int servers) {
        return serve(servers).stream()
                .mapToDouble(request -> request.start - request.arrival)
                .average()
                .orElseThrow();
    }

    @Test
    void analyze_withNoFlag_findsThePool_andAnswersAWhatIf() {
        JsonNode stream = Invocation.of("analyze", log, "--try-servers", "5", "--json")
                .json()
                .at("/streams/0");

        assertThat(stream.get("predictions"))
                .map(each -> each.at("/queue/servers").asInt())
                .containsExactly(4, 5);
        assertThat(stream.at("/predictions/0/queue/inferred/servers").asBoolean())
                .isTrue();
        assertThat(stream.at("/predictions/1/queue/inferred/servers").asBoolean(true))
                .isFalse();
        assertThat(stream.at("/predictions/0/queue/serviceMean").asDouble()).isCloseTo(0.1, withinPercentage(4));
        assertThat(stream.at("/observed/wait/mean").asDouble()).isCloseTo(meanWait(4), withinPercentage(2));
        assertThat(stream.at("/observed/response/mean").asDouble()).isCloseTo(meanWait(4) + 0.1, withinPercentage(2));
        assertThat(stream.at("/predictions/1/wait/mean").asDouble()).isCloseTo(meanWait(5), withinPercentage(25));
        assertThat(stream.get("reasons").findValuesAsText("code")).startsWith("inferred", "matches_observed");
    }

    @Test
    void analyze_text_putsTheObservedBesideThePredicted() {
        assertThat(Invocation.of("analyze", log, "--target", "response-p99=1s")
                        .out()
                        .replaceAll("\\s+", " "))
                .contains(
                        "With 4 servers (inferred)",
                        "Observed (from response times)",
                        "Response time mean",
                        "Misses its 1 s target: 1 request in 100 takes",
                        "because the traffic comes in bursts. It needs")
                .doesNotContain("incident");
    }

    @Test
    void plan_fromTheInferredQueue_advisesAPoolThatMeetsTheTarget() {
        JsonNode plan = Invocation.of("plan", log, "--target", "response-p99=1s", "--json")
                .json();
        int advised = plan.get("requiredServers").asInt();
        IntToDoubleFunction p99 = servers -> serve(servers).stream()
                .mapToDouble(request -> request.end - request.arrival)
                .sorted()
                .toArray()[5940];

        assertThat(plan.at("/current/servers").asInt()).isEqualTo(4);
        assertThat(p99.applyAsDouble(advised)).isLessThan(1.1);
        assertThat(p99.applyAsDouble(advised - 2)).isGreaterThan(1);
        assertThat(Invocation.of("plan", log, "--target", "response-p99=200ms").out())
                .contains("No number of servers meets the target");
    }

    @Test
    void analyze_responseTimesNamedAsServiceTimes_warnsAndCallsNoFitGood() {
        assertThat(Invocation.of("analyze", log, "--service-field", "request_time", "--servers", "4")
                        .out()
                        .replaceAll("\\s+", " "))
                .contains("Verdict: do not rely on the predictions", "service times cannot be true")
                .doesNotContain("Good fit", "Overloaded:");
    }

    @Test
    void backtestAndReport_useTheInferredQueue() throws IOException {
        Path report = folder.resolve("report.html");

        assertThat(Invocation.of("backtest", log).out()).contains("M/M/4");
        assertThat(Invocation.of("analyze", log, "--report", report).status()).isZero();
        assertThat(Files.readString(report)).contains("\"observedWait\":{", "\"observedResponse\":{");
    }
}
