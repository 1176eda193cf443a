package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the dashboards' tiles and the autoscaler are told in states that the demo never reaches. */
class OutageQueriesIT {
    private static final String DEPLOYMENT = "cluster='eu', namespace='production', job='burstcast'";
    private static final String WEB = DEPLOYMENT + ", stream='web'";
    private static final String CHECKOUT = "namespace='burstcast', stream='checkout'";
    private static final JsonNode KEDA =
            Shipped.tree("dashboards/keda/scaled-object.yml").path("spec");
    private static final String SERVERS = KEDA.at("/triggers/0/metadata/query").asText();

    @TempDir
    Path directory;

    /** The query of each tile by its title. */
    private static Map<String, String> tiles(String dashboard) {
        return Shipped.tree("dashboards/grafana/dashboards/" + dashboard)
                .path("panels")
                .valueStream()
                .filter(panel -> panel.path("type").asText().equals("stat"))
                .collect(Collectors.toMap(
                        panel -> panel.path("title").asText(),
                        panel -> Shipped.filled(panel.at("/targets/0/expr").asText(), "web")));
    }

    @Test
    void fleetTiles_whileNothingIsProcessed_areUnknownAndNotZero() throws Exception {
        Scenario scenario = new Scenario()
                .given("up{" + DEPLOYMENT + "}", "1x9 0x10")
                .given("burstcast_topology_running{" + DEPLOYMENT + ", topology='predict'}", "1x9 stale")
                .given("burstcast_topology_running{" + DEPLOYMENT + ", topology='summarise'}", "1x4 0x4 stale")
                .given("burstcast_topology_running{cluster='eu', namespace='staging', job='burstcast'}", "1x20")
                .given("burstcast_stream_status{" + WEB + ", status='ok'}", "1x9 stale")
                .given("burstcast_arrivals_per_second{" + WEB + "}", "50x9 stale");
        Map<String, String> tiles = tiles("fleet.json");
        scenario.expect(3, tiles.get("Streams"), 1).expect(3, tiles.get("Overloaded"), 0);
        tiles.values().forEach(query -> scenario.expectNothing(8, query).expectNothing(15, query));
        scenario.verify(directory);
    }

    @Test
    void lastChangeTiles_afterARiseAndAFall_showTheFallAlone() throws Exception {
        Scenario scenario = new Scenario().given("burstcast_stream_status{" + WEB + ", status='ok'}", "1x9");
        Map<String, String> tiles = tiles("stream.json");
        record Figure(String metric, String tile, double rise, double fall) {}
        for (Figure figure : List.of(
                new Figure("ratio", "Its size", 12, 0.25),
                new Figure("scale_seconds", "Its time scale", 8, 1),
                new Figure("p99_before_seconds", "p99 before it", 0.5, 9),
                new Figure("p99_after_seconds", "p99 after it", 9, 0.5))) {
            String series = "burstcast_burstiness_change_" + figure.metric + "{" + WEB;
            scenario.given(series + ", direction='up'}", figure.rise + "x4 stale")
                    .given(series + ", direction='down'}", "_x5 " + figure.fall + "x4")
                    .expect(4, tiles.get(figure.tile), figure.rise)
                    .expect(5, tiles.get(figure.tile), figure.fall);
        }
        scenario.given("burstcast_burstiness_change_timestamp_seconds{" + WEB + ", direction='up'}", "0x4 stale")
                .given("burstcast_burstiness_change_timestamp_seconds{" + WEB + ", direction='down'}", "_x5 300x4")
                .verify(directory);
    }

    @Test
    void keda_isToldTheServersOrZeroWhenIdle_andNothingThatIsDoubtful() throws Exception {
        new Scenario()
                .given(
                        "burstcast_forecast_required_servers{" + CHECKOUT + ", ahead='5m'}",
                        "160x4 stale _x4 900x4 160x14 stale")
                .given("burstcast_forecast_required_servers{" + CHECKOUT + ", ahead='1h'}", "700x40")
                .given(
                        "burstcast_forecast_required_servers{namespace='staging', stream='checkout', ahead='5m'}",
                        "500x40")
                .given("burstcast_stream_status{" + CHECKOUT + ", status='idle'}", "_x5 1x4 stale")
                .given("burstcast_stream_status{" + CHECKOUT + ", status='unexplained'}", "_x10 1x4 stale")
                .given("burstcast_prediction_age_seconds{" + CHECKOUT + "}", "10x19 70+60x9 stale")
                .expect(4, SERVERS, 160)
                .expect(9, SERVERS, 0)
                .expectNothing(14, SERVERS) // The log refutes the queue.
                .expect(19, SERVERS, 160)
                .expectNothing(29, SERVERS) // The prediction is ten minutes old.
                .expectNothing(35, SERVERS) // Burstcast is down.
                .verify(directory);
    }

    /** KEDA then takes the larger of the present pods and {@code replicas}, which can add none at the minimum. */
    @Test
    void keda_withoutAnAnswer_keepsThePodsThatThereAre() {
        assertThat(KEDA.at("/triggers/0/metadata/ignoreNullValues").asText()).isEqualTo("false");
        assertThat(KEDA.at("/fallback/behavior").asText()).isEqualTo("currentReplicasIfHigher");
        assertThat(KEDA.at("/fallback/replicas")).isEqualTo(KEDA.path("minReplicaCount"));
    }
}
