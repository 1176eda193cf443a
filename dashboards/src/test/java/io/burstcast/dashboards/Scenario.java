package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Made-up series, a sample a minute, on which promtool runs the shipped rules and then answers any query. */
final class Scenario {
    private final ObjectNode test = Shipped.JSON.createObjectNode().put("interval", "1m");

    /** The values are in promtool's notation, such as {@code 1x5 stale}. */
    Scenario given(String series, String values) {
        test.withArrayProperty("input_series").addObject().put("series", series).put("values", values);
        return this;
    }

    /** Expects one sample with the value, whatever its labels. */
    Scenario expect(int minute, String query, double value) {
        samples(minute, "sum(" + query + ")").addObject().put("labels", "{}").put("value", value);
        samples(minute, "count(" + query + ")").addObject().put("labels", "{}").put("value", 1);
        return this;
    }

    Scenario expectNothing(int minute, String query) {
        samples(minute, query);
        return this;
    }

    private ArrayNode samples(int minute, String query) {
        return test.withArrayProperty("promql_expr_test")
                .addObject()
                .put("eval_time", minute + "m")
                .put("expr", query)
                .putArray("exp_samples");
    }

    void verify(Path directory) throws IOException, InterruptedException {
        ObjectNode file = Shipped.JSON.createObjectNode().put("evaluation_interval", "1m");
        file.putArray("rule_files")
                .add(Shipped.ROOT.toAbsolutePath().resolve("dashboards/prometheus/rules") + "/*.yml");
        file.putArray("group_eval_order").add("burstcast-recording");
        file.putArray("tests").add(test);
        Path written = Files.writeString(directory.resolve("scenario.json"), file.toString());
        assertThat(Programs.run(directory, Programs.require("promtool"), "test", "rules", written)
                        .succeeded())
                .contains("SUCCESS");
    }
}
