package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What Prometheus makes of two real instances, when the one that exports an alerting stream is killed. */
@Tag("long")
@Order(Order.DEFAULT + 3)
class HandoverIT {
    private static final String ALERT = "ALERTS_FOR_STATE{alertname='BurstcastWaitOverTarget', stream='bursty'}";
    private static final String EXPORTED = "burstcast_stream_status{stream='bursty'}";

    /** The demo may have other streams beside these four. */
    private static final String FOUR = "stream=~'steady|bursty|turns-bursty|inference'";

    @Test
    void kill_ownerOfAnAlertingStream_changesNoCountAndNoAlert() throws Exception {
        Programs.require("prometheus");
        try (Stack stack = new Stack()) {
            stack.start(2);
            stack.eventually(() -> assertThat(
                            stack.query(ALERT + " and on () count(stream:burstcast_risk:ratio{" + FOUR + "}) == 4"))
                    .hasSize(1));
            String owner = stack.query(EXPORTED).at("/0/metric/instance").asText();
            long from = Instant.now().getEpochSecond() + 1;

            stack.kill(stack.instances.get(owner.equals(stack.address(8080)) ? 0 : 1));
            stack.eventually(() -> assertThat(
                            stack.query("min_over_time(count(burstcast_stream_status{instance!='" + owner + "', " + FOUR
                                    + "})[30s:1s]) == 4 and on () count_over_time(" + EXPORTED + "[30s]) >= 3"))
                    .isNotEmpty());

            int seconds = (int) (Instant.now().getEpochSecond() - from);
            assertThat(eachSecond(stack, "count(" + EXPORTED + ")", from, seconds))
                    .as("the scrapes have a gap")
                    .hasSizeLessThan(seconds);
            for (String recorded : List.of("stream:burstcast_stream_status:max", "stream:burstcast_risk:ratio")) {
                assertThat(eachSecond(stack, "count(" + recorded + "{" + FOUR + "})", from, seconds))
                        .hasSize(seconds)
                        .containsOnly("4");
            }
            List<String> activeSince = eachSecond(stack, ALERT, from, seconds);
            assertThat(activeSince).hasSize(seconds).containsOnly(activeSince.get(0));
        }
    }

    private static List<String> eachSecond(Stack stack, String query, long from, int seconds) throws Exception {
        JsonNode range =
                stack.prometheus("query_range", "query", query, "start", from, "end", from + seconds - 1, "step", 1);
        return range.at("/result/0/values")
                .valueStream()
                .map(point -> point.get(1).asText())
                .toList();
    }
}
