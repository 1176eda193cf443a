package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.cli.Invocation;
import io.burstcast.cli.rig.LocalPrometheus;
import io.burstcast.cli.rig.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands against a real Prometheus. Its remote storage is a port of the test's own on which nothing listens. */
class PrometheusIT {
    private static final int SECONDS = 600;
    private static final String HISTOGRAM = LocalPrometheus.HISTOGRAM;

    private static LocalPrometheus server;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException, InterruptedException {
        server = new LocalPrometheus(directory, SECONDS, 0, """
                remote_read:
                  - url: http://127.0.0.1:%d/read
                    read_recent: true
                    required_matchers: {tier: ""}
                """.formatted(Ports.next()));
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            server.close();
        }
    }

    private static Invocation run(String command, Object... more) {
        return Invocation.of(Stream.concat(Stream.of(command, "--prometheus", server.url, "--json"), Stream.of(more))
                .toArray());
    }

    private static String refusal(String command, Object... more) {
        Invocation done = run(command, more);
        assertThat(done.status()).isEqualTo(2);
        return done.err();
    }

    private static List<String> reasons(JsonNode stream) {
        return stream.at("/predictions/0/reasons").findValuesAsText("code");
    }

    @Test
    void aHistogramAndReplicas_giveThePoolAndItsWait_asAnEstimate() throws IOException {
        JsonNode stream = run("analyze", "--latency", HISTOGRAM, "--replicas", "2 * sum(up)")
                .json()
                .at("/streams/0");

        double response = server.responses(SECONDS).average().orElseThrow();
        assertThat(stream.path("stream").asText()).isEqualTo("web");
        assertThat(stream.path("arrivals").asLong())
                .isEqualTo(server.responses(SECONDS).count());
        assertThat(stream.at("/observed/response/mean").asDouble()).isCloseTo(response, withinPercentage(2));
        assertThat(stream.at("/predictions/0/queue/servers").asInt()).isEqualTo(4);
        assertThat(stream.at("/predictions/0/queue/serviceMean").asDouble()).isCloseTo(0.08, withinPercentage(12));
        assertThat(stream.at("/predictions/0/response/mean").asDouble()).isCloseTo(response, withinPercentage(30));
        assertThat(reasons(stream)).contains("reconstructed").doesNotContain("matches_observed", "gap");
    }

    @Test
    void plan_countsEachRequestOnce_whenItIsGivenAllBuckets() throws IOException {
        JsonNode plan = run("plan", "--requests", HISTOGRAM + "_bucket", "--service", "exp:80ms", "--target", "p99=1s")
                .json();

        assertThat(plan.findValue("rate").asDouble())
                .isCloseTo((double) server.responses(SECONDS).count() / SECONDS, withinPercentage(2));
        assertThat(plan.path("reasons").findValuesAsText("code")).contains("lower_bound");
    }

    @Test
    void aPartialReply_orAMissingHistogram_isInTheVerdict() throws IOException {
        JsonNode stream = run(
                        "analyze",
                        "--requests",
                        HISTOGRAM + "_count{tier=\"\"}",
                        "--latency",
                        "absent_seconds",
                        "--replicas",
                        "absent_pods",
                        "--service",
                        "exp:10ms",
                        "--since",
                        "2m")
                .json()
                .at("/streams/0");

        assertThat(stream.toString())
                .contains("Prometheus warns", "no buckets of absent_seconds", "replicas gives nothing");
        assertThat(reasons(stream)).contains("lower_bound");
    }

    @Test
    void anEmptyReplyOrARefusedQuery_isAnErrorThatNamesIt() {
        assertThat(refusal("analyze", "--requests", "absent_total")).contains("no two samples of absent_total");
        assertThat(refusal("analyze", "--latency", HISTOGRAM, "--until", "2h")).contains("no two samples");
        assertThat(refusal("analyze", "--latency", HISTOGRAM, "--replicas", "sum(up"))
                .contains("refuses the query sum(up", "parse error");
        assertThat(refusal("analyze")).contains("--requests");
    }
}
