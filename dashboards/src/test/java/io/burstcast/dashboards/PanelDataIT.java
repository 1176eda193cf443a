package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Has Grafana's own data library run each panel's transformations, and colour each tile that has no data. */
class PanelDataIT {
    @Test
    void panels_showEveryRowWhicheverQueryIsEmpty_andNoTileIsGreenWithoutData() throws Exception {
        assertThat(NodeProject.run("panels.cjs", Shipped.dashboards()).succeeded())
                .contains("Streams by risk", "Over target");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"byField\": \"stream\" | \"byField\": \"status\" | Streams by risk",
                "\"text\", \"value\": null | \"green\", \"value\": null | green without data"
            })
    void check_findsAMistake(String right, String wrong, String complaint, @TempDir Path directory) throws Exception {
        String fleet = Shipped.text("dashboards/grafana/dashboards/fleet.json");
        Path file = Files.writeString(directory.resolve("fleet.json"), fleet.replace(right, wrong));

        assertThat(NodeProject.run("panels.cjs", List.of(file)).output().lines())
                .anyMatch(line -> line.startsWith("FAULT") && line.contains(complaint));
    }
}
