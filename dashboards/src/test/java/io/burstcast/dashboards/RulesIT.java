package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RulesIT {
    private static final String ALERTMANAGER = "dashboards/alertmanager/alertmanager.yml";

    static List<Path> ruleTests() {
        return Shipped.files("dashboards/src/test/promtool");
    }

    static List<JsonNode> alerts() {
        return Shipped.rules().stream().filter(rule -> rule.has("alert")).toList();
    }

    @Test
    void prometheusConfiguration_passesPromtool() throws Exception {
        Path promtool = Programs.require("promtool");
        assertThat(Programs.run(Shipped.ROOT, promtool, "check", "config", "dashboards/prometheus/prometheus.yml")
                        .succeeded())
                .contains(Shipped.files("dashboards/prometheus/rules").size() + " rule files found");
    }

    @ParameterizedTest
    @MethodSource("ruleTests")
    void rules_passTheirUnitTests(Path file) throws Exception {
        assertThat(Programs.run(Shipped.ROOT, Programs.require("promtool"), "test", "rules", file)
                        .succeeded())
                .contains("SUCCESS");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("alerts")
    void alert_isCompleteDocumentedAndTestedBothWays(JsonNode alert) {
        String name = alert.path("alert").asText();
        assertThat(alert.path("for").asText()).as(name).isNotEmpty();
        assertThat(alert.at("/labels/severity").asText()).as(name).isIn("critical", "warning", "info");
        assertThat(alert.at("/annotations/summary").asText()).as(name).isNotEmpty();
        assertThat(alert.at("/annotations/description").asText()).as(name).isNotEmpty();
        assertThat(alert.at("/annotations/runbook").asText())
                .isEqualTo("docs/alerts.md#" + name.toLowerCase(Locale.ROOT));
        assertThat(Shipped.text("docs/alerts.md").lines())
                .contains("### " + name)
                .as("the row of %s", name)
                .anyMatch(line -> line.startsWith("| [" + name + "]")
                        && line.contains("| " + alert.at("/labels/severity").asText() + " | "
                                + alert.path("for").asText() + " |"));
        assertThat(ruleTests().stream()
                        .flatMap(file -> Shipped.tree(file).findParents("exp_alerts").stream())
                        .filter(test -> test.path("alertname").asText().equals(name))
                        .map(test -> test.path("exp_alerts").isEmpty() ? "silent" : "firing"))
                .as(name)
                .contains("silent", "firing");
    }

    /** Without all three labels, one deployment could hide another, and an alert could not be routed to its owner. */
    @Test
    void rules_keepTheLabelsOfTheirDeployment() {
        for (JsonNode rule : Shipped.rules()) {
            String expression = rule.path("expr").asText();
            assertThat(Shipped.matches("\\b(?:by|on) \\(([^)]*)\\)", expression))
                    .as(expression)
                    .allMatch(labels -> labels.startsWith("cluster, namespace, job"));
            assertThat(expression)
                    .as("an aggregation of all deployments")
                    .doesNotContainPattern("\\b(sum|min|max|avg|count|group|topk) ?\\(");
        }
        JsonNode routing = Shipped.tree(ALERTMANAGER);
        assertThat(Stream.concat(routing.findValues("group_by").stream(), routing.findValues("equal").stream()))
                .isNotEmpty()
                .allSatisfy(labels -> assertThat(Shipped.strings(labels)).contains("cluster", "namespace", "job"));
    }

    @Test
    void alertmanagerConfiguration_passesAmtoolAndNamesRealAlerts() throws Exception {
        assertThat(Shipped.matches("(Burstcast[A-Z]\\w+)", Shipped.text(ALERTMANAGER)))
                .isSubsetOf(alerts().stream()
                        .map(alert -> alert.path("alert").asText())
                        .toList());
        Programs.run(Shipped.ROOT, Programs.require("amtool"), "check-config", ALERTMANAGER)
                .succeeded();
    }

    @ParameterizedTest
    @CsvSource({"critical, page", "warning, notify", "info, notify"})
    void alertmanager_routesBySeverity(String severity, String receiver) throws Exception {
        Path amtool = Programs.require("amtool");
        String file = "--config.file=" + ALERTMANAGER;
        assertThat(Programs.run(Shipped.ROOT, amtool, "config", "routes", "test", file, "severity=" + severity)
                        .succeeded())
                .endsWith(receiver + "\n");
    }
}
