package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Has the TypeScript compiler check the dashboards against Grafana's schema, and the page's scripts. */
class TypeCheckIT {
    /** Mistakes that the check must find, as replacements in the stream dashboard. */
    private static final Map<String, List<String>> MISTAKES = Map.of(
            "wrong-enum", List.of("\"placement\": \"bottom\"", "\"placement\": \"below\""),
            "wrong-key", List.of("\"lineWidth\"", "\"lineWidht\""),
            "wrong-override", List.of("custom.fillBelowTo", "custom.fillBelow"),
            "wrong-panel", List.of("\"barchart\"", "\"graph\""),
            "wrong-type", List.of("\"decimals\": 0", "\"decimals\": \"0\""));

    @TempDir
    Path directory;

    @Test
    void tsc_acceptsWhatIsShippedAndRefusesMistakes() throws Exception {
        Path npm = Programs.require("npm");
        for (String source : List.of(
                "dashboards/src/test/typescript", "pipeline/src/main/resources/io/burstcast/pipeline/web/page")) {
            for (Path file : Shipped.files(source)) {
                Files.copy(file, directory.resolve(file.getFileName()));
            }
        }
        for (Path file : Shipped.dashboards()) {
            declare(file.getFileName().toString().replace(".json", "-dashboard"), Shipped.text(file));
        }
        String stream = Shipped.text("dashboards/grafana/dashboards/stream.json");
        for (Map.Entry<String, List<String>> mistake : MISTAKES.entrySet()) {
            declare(
                    mistake.getKey(),
                    stream.replace(mistake.getValue().get(0), mistake.getValue().get(1)));
        }
        Files.writeString(directory.resolve("wrong-script.js"), "duration(byId('name'));");
        Files.createSymbolicLink(
                directory.resolve("node_modules"), NodeProject.directory().resolve("node_modules"));

        String errors =
                Programs.run(directory, npm, "exec", "--no", "--", "tsc").output();

        assertThat(Shipped.matches("(?m)^([\\w.-]+)\\.[jt]s\\(", errors))
                .as(errors)
                .containsAll(MISTAKES.keySet())
                .contains("wrong-script")
                .allMatch(file -> file.startsWith("wrong-"));
    }

    /** As a literal, unlike an import, the JSON keeps its exact strings and may have no unknown key. */
    private void declare(String name, String json) throws IOException {
        Files.writeString(
                directory.resolve(name + ".ts"), "export const file: import('./grafana').DashboardFile = " + json);
    }
}
