package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What Grafana's schema does not say about a dashboard. */
class DashboardFilesIT {
    private static final String ALL = "io.burstcast.dashboards.Shipped#dashboards";

    private static List<String> variables(JsonNode dashboard) {
        return dashboard.path("templating").findValuesAsText("name");
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void panels_haveUnitsDescriptionsAndPlacesOfTheirOwn(Path file) {
        JsonNode panels = Shipped.tree(file).path("panels");
        assertThat(panels).extracting(panel -> panel.path("id").asInt()).doesNotHaveDuplicates();
        Set<Integer> cells = new HashSet<>();
        for (JsonNode panel : panels) {
            String title = panel.path("title").asText();
            assertThat(panel.path("description").asText()).as(title).isNotEmpty();
            assertThat(panel.at("/fieldConfig/defaults/unit").asText())
                    .as(title)
                    .isNotEmpty();
            JsonNode place = panel.path("gridPos");
            int width = place.path("w").asInt();
            int corner = 24 * place.path("y").asInt() + place.path("x").asInt();
            assertThat(place.path("x").asInt() + width).as(title).isLessThanOrEqualTo(24);
            for (int cell = 0; cell < width * place.path("h").asInt(); cell++) {
                assertThat(cells.add(corner + 24 * (cell / width) + cell % width))
                        .as("%s overlaps no other", title)
                        .isTrue();
            }
        }
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void variables_areDeclaredAndChooseTheDataSource(Path file) {
        JsonNode dashboard = Shipped.tree(file);
        assertThat(Shipped.matches("\\$\\{?([a-z]\\w*)", Shipped.text(file))).isSubsetOf(variables(dashboard));
        assertThat(dashboard.findValues("datasource"))
                .hasSizeGreaterThan(dashboard.path("panels").size())
                .allMatch(source -> source.path("uid").asText().equals("${datasource}"));
    }

    @ParameterizedTest
    @MethodSource(ALL)
    void queries_selectOneDeployment(Path file) {
        assertThat(Shipped.tree(file).findValuesAsText("expr"))
                .flatMap(query -> Selectors.of(query).all())
                .isNotEmpty()
                .allSatisfy(selector -> assertThat(selector.labels())
                        .as(selector.metric())
                        .containsEntry("cluster", List.of("$cluster"))
                        .containsEntry("namespace", List.of("$namespace"))
                        .containsEntry("job", List.of("$job")));
    }

    @Test
    void fleet_linksToTheStreamDashboardWithAllItsVariables() {
        JsonNode stream = Shipped.tree("dashboards/grafana/dashboards/stream.json");
        assertThat(Shipped.tree("dashboards/grafana/dashboards/fleet.json").findValuesAsText("url"))
                .isNotEmpty()
                .allSatisfy(url -> {
                    assertThat(url).startsWith("/d/" + stream.path("uid").asText() + "?");
                    assertThat(Shipped.matches("(?:var-|\\$\\{)([a-z]+)[=:]", url))
                            .containsExactlyInAnyOrderElementsOf(variables(stream));
                });
    }
}
