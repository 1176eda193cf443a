package io.burstcast.dashboards;

import static io.burstcast.dashboards.Shipped.filled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.pipeline.predict.Report;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs every query of the dashboards and the rules on a Prometheus that scrapes the demo. */
@Order(Order.DEFAULT + 2)
class QueriesIT {
    /** Values that are real although the demo may not show them. */
    private static final Map<String, List<String>> POSSIBLE = Map.of(
            "status",
            Stream.concat(
                            Stream.of(Prediction.Status.values()).map(Prediction.Status::label),
                            Stream.of(Report.IDLE, Report.LATE, Report.FAILING, "stopped", "stuck"))
                    .toList(),
            "state",
            Stream.concat(
                            Stream.of(GroupReport.State.values()).map(GroupReport.State::label),
                            Stream.of(Assessment.State.values()).map(Assessment.State::label))
                    .toList(),
            "cause",
            Stream.of(Cause.values()).map(Cause::label).toList(),
            "remedy",
            Stream.of(GroupReport.Remedy.values())
                    .map(GroupReport.Remedy::label)
                    .toList(),
            "direction",
            Stream.of(Change.Direction.values()).map(Change.Direction::label).toList(),
            "alertname",
            Shipped.rules().stream().map(rule -> rule.path("alert").asText()).toList());

    private static Stack stack;

    @BeforeAll
    static void awaitTheChange() throws Exception {
        Programs.require("prometheus");
        stack = Stack.shared();
        stack.eventually(() -> assertThat(stack.query("ALERTS{alertname='BurstcastBurstinessRose', alertstate='firing'}"
                        + " and on (stream) burstcast_burstiness_change_p99_after_seconds{stream='turns-bursty'}"))
                .isNotEmpty());
        stack.eventually(() -> assertThat(stack.query("burstcast_forecast_error_ratio{stream='turns-bursty'}"))
                .isNotEmpty());
    }

    @BeforeAll
    static void awaitTheGroup() throws Exception {
        Programs.require("prometheus");
        Stack.shared()
                .eventually(() -> assertThat(
                                Stack.shared()
                                        .query(
                                                "stream:burstcast_group_remedy:max and on (stream) burstcast_group_drain_seconds"))
                        .isNotEmpty());
    }

    private static void assertNamesExist(String query) throws Exception {
        Selectors selectors = Selectors.of(query);
        assertThat(selectors.all()).as("the metrics of %s", query).isNotEmpty();
        Set<String> allLabels = new HashSet<>();
        for (Selectors.Selector selector : selectors.all()) {
            if (selector.metric().startsWith("burstcast_data_directory_")) {
                continue; // Only the embedded broker has them. DiskSpaceTest has their names.
            } else if (selector.metric().equals("burstcast_cycle_ratio")) {
                continue; // It takes three days to appear. ReportCollectorTest has its name.
            }
            JsonNode series = stack.prometheus("series", "match[]", selector.metric());
            assertThat(series).as("the series of %s", selector.metric()).isNotEmpty();
            series.forEach(labels -> labels.fieldNames().forEachRemaining(allLabels::add));
            selector.labels().forEach((label, values) -> {
                List<String> seen = series.findValuesAsText(label);
                assertThat(seen)
                        .as("the label %s of %s", label, selector.metric())
                        .isNotEmpty();
                assertThat(values).as("the values of %s", label).isSubsetOf(POSSIBLE.getOrDefault(label, seen));
            });
        }
        if (!allLabels.isEmpty()) {
            assertThat(selectors.grouped()).as("the grouping labels").isSubsetOf(allLabels);
        }
    }

    private static JsonNode run(JsonNode target, String stream) throws Exception {
        String query = filled(target.path("expr").asText(), stream);
        long now = Instant.now().getEpochSecond();
        return target.path("instant").asBoolean()
                ? stack.query(query)
                : stack.prometheus("query_range", "query", query, "start", now - 600, "end", now, "step", 10)
                        .path("result");
    }

    @TestFactory
    List<DynamicTest> panels_showDataUnderTheirLegends() {
        List<DynamicTest> tests = new ArrayList<>();
        for (Path file : Shipped.dashboards()) {
            for (JsonNode panel : Shipped.tree(file).path("panels")) {
                tests.add(dynamicTest(
                        file.getFileName() + ": " + panel.path("title").asText(), () -> check(panel)));
            }
        }
        return tests;
    }

    /** Of the demo's streams, two carry response times, only tenants has sources, and only billing is a consumer group. */
    private static String streamFor(JsonNode target) throws Exception {
        for (String stream : List.of("turns-bursty", "access-log", "tenants")) {
            if (!run(target, stream).isEmpty()) {
                return stream;
            }
        }
        return "billing";
    }

    /** Columns and overrides find their fields by name, so those names must come out of the queries too. */
    private static void check(JsonNode panel) throws Exception {
        Set<String> fields = new HashSet<>();
        for (JsonNode target : panel.path("targets")) {
            String stream = streamFor(target);
            assertNamesExist(filled(target.path("expr").asText(), stream));
            JsonNode result = run(target, stream);
            assertThat(result).as("%s", target).isNotEmpty();
            assertThat(result.toString()).as("%s", target).doesNotContain("NaN", "Inf\"");
            fields.add("Value #" + target.path("refId").asText());
            for (JsonNode labels : result.findValues("metric")) {
                String legend = target.path("legendFormat").asText();
                for (Map.Entry<String, JsonNode> label : labels.properties()) {
                    legend = legend.replace(
                            "{{" + label.getKey() + "}}", label.getValue().asText());
                    fields.add(label.getKey());
                }
                assertThat(legend).doesNotContain("{{");
                fields.add(legend);
            }
        }
        panel.findValues("renameByName")
                .forEach(names -> names.forEachEntry((from, to) -> {
                    assertThat(fields).contains(from);
                    fields.add(to.asText());
                }));
        for (JsonNode matcher : panel.findValues("matcher")) {
            assertThat(fields).contains(matcher.path("options").asText());
        }
    }

    @Test
    void variablesAndAnnotations_findTheirValues() throws Exception {
        for (Path file : Shipped.dashboards()) {
            JsonNode dashboard = Shipped.tree(file);
            for (String variable : dashboard.path("templating").findValuesAsText("query")) {
                if (variable.startsWith("label_values")) {
                    assertNamesExist(filled(
                            variable.replaceFirst("label_values\\((.*), (\\w+)\\)", "max by ($2) ($1)"), "bursty"));
                }
            }
            for (JsonNode annotation : dashboard.at("/annotations/list")) {
                assertNamesExist(filled(annotation.path("expr").asText(), "turns-bursty"));
                JsonNode result = run(annotation, "turns-bursty");
                if (annotation.path("name").asText().equals("Turned burstier")) {
                    assertThat(Instant.ofEpochMilli(
                                    (long) result.at("/0/values/0/1").asDouble()))
                            .isBetween(Instant.now().minusSeconds(3600), Instant.now());
                }
            }
        }
    }

    @Test
    void streamDashboard_oddName_selectsJustThatStream() throws Exception {
        Arrivals.send(stack, Arrivals.ODD_NAMES);
        JsonNode stream = Shipped.tree("dashboards/grafana/dashboards/stream.json");
        for (String name : Arrivals.ODD_NAMES) {
            stack.eventually(() ->
                    assertThat(run(stream.at("/panels/0/targets/0"), name)).hasSize(1));
            for (JsonNode target : stream.findParents("expr")) {
                run(target, name);
            }
        }
        assertThat(Shipped.strings(stack.prometheus("label/stream/values"))).containsAll(Arrivals.ODD_NAMES);
    }

    @TestFactory
    Stream<DynamicTest> rules_nameOnlyWhatExists() {
        return Shipped.rules().stream()
                .map(rule -> dynamicTest(
                        rule.path("alert").asText() + rule.path("record").asText(), () -> {
                            assertNamesExist(rule.path("expr").asText());
                            assertThat(rule.has("alert")
                                            || !stack.query(rule.path("record").asText())
                                                    .isEmpty())
                                    .as("records something")
                                    .isTrue();
                        }));
    }

    @Test
    void rules_allEvaluateWithoutError() throws Exception {
        assertThat(stack.prometheus("rules").findValuesAsText("health"))
                .hasSameSizeAs(Shipped.rules())
                .containsOnly("ok");
    }

    @Test
    void risk_isTheSameInPrometheusAndOnThePage() {
        stack.eventually(() -> {
            JsonNode listed = Shipped.JSON.readTree(stack.get(8080, "/api/v1/streams?search=turns-bursty"));
            JsonNode recorded = stack.query("stream:burstcast_risk:ratio{stream='turns-bursty'}");
            assertThat(recorded.at("/0/value/1").asDouble())
                    .isCloseTo(listed.at("/streams/0/risk").asDouble(), withinPercentage(5));
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "burstcast_servers or brustcast_servers",
                "rate(burstcast_records_read_total{stream=\"steady\"}[1m])",
                "burstcast_predicted_wait_seconds{stat=\"p95\"}",
                "burstcast_stream_status{status!~\"ok|silent\"}",
                "max by (stream, topic) (burstcast_servers)"
            })
    void check_unknownMetricLabelOrValue_fails(String query) {
        assertThatThrownBy(() -> assertNamesExist(query)).isInstanceOf(AssertionError.class);
    }
}
