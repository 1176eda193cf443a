package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What can be known of the images without an engine. {@link Stack} runs their commands. */
class ComposeIT {
    private final JsonNode compose = Shipped.tree("docker-compose.yml");
    private final JsonNode services = compose.path("services");

    @Test
    void file_passesDockerCompose() throws Exception {
        assertThat(Programs.run(Shipped.ROOT, Programs.require("docker-compose"), "config", "--services")
                        .succeeded()
                        .lines())
                .contains("kafka", "burstcast", "traffic", "prometheus", "alertmanager", "grafana");
    }

    @Test
    void images_arePinnedToTheVersionsThatAreTested() {
        assertThat(services.findValuesAsText("image"))
                .hasSize(4)
                .allMatch(image -> image.matches(".+:v?\\d+\\.\\d+\\.\\d+"));
        assertThat(Shipped.matches("(?m)^FROM (\\S+)", Shipped.text("Dockerfile")))
                .hasSize(2)
                .allMatch(image -> image.matches(".+:\\d+\\.\\d+\\.\\d+.*"));
        assertThat(services.at("/kafka/image").asText())
                .endsWith(":"
                        + Shipped.matches("<kafka.version>(.*)<", Shipped.text("pom.xml"))
                                .get(0));
        JsonNode npm = Shipped.tree("dashboards/src/test/typescript/package.json");
        for (String library : List.of("@grafana/schema", "@grafana/data")) {
            assertThat(services.at("/grafana/image").asText())
                    .endsWith(":" + npm.path("devDependencies").path(library).asText());
        }
    }

    @Test
    void servers_listenOnLoopbackWithAHealthCheckAndAVolume() {
        for (JsonNode server : services.findParents("ports")) {
            assertThat(Shipped.strings(server.path("ports"))).allMatch(port -> port.startsWith("127.0.0.1:"));
            assertThat(server.has("build") || server.path("healthcheck").has("test"))
                    .as("%s", server)
                    .isTrue();
            List<String> sources = Shipped.strings(server.path("volumes")).stream()
                    .map(volume -> volume.substring(0, volume.indexOf(':')))
                    .toList();
            assertThat(sources).anyMatch(compose.path("volumes")::has);
            sources.stream()
                    .filter(source -> source.startsWith("."))
                    .forEach(source -> assertThat(Shipped.ROOT.resolve(source)).exists());
        }
    }

    @ParameterizedTest
    @CsvSource({"-Dany=thing, 700", "-XX:MaxRAMPercentage=50, 500", "-Xmx200m, 200"})
    void image_keepsItsHeapSetting_unlessJavaOptsHasAnother(String option, int megabytes, @TempDir Path directory)
            throws Exception {
        Container container = new Container("burstcast", directory, text -> text);

        container.environment.put("JAVA_OPTS", option + " -XX:MaxRAM=1000m -XX:+PrintFlagsFinal -version");

        String flags = Programs.run(container.command(Container.instruction("ENTRYPOINT")))
                .succeeded();

        assertThat(Shipped.matches(" MaxHeapSize += (\\d+)", flags))
                .containsExactly(Long.toString((long) megabytes << 20));
    }

    /** Git for Windows converts line ends by default, and a shell cannot run the result. */
    @Test
    void checkout_withWindowsLineEnds_leavesTheScriptsAsTheyAre(@TempDir Path directory) throws Exception {
        Path git = Programs.require("git");
        assumeTrue(Files.exists(Shipped.ROOT.resolve(".git")), "this is not a clone");
        List<String> scripts =
                List.of("burstcast", "cli/src/dist/bin/burstcast", "Dockerfile", ".mvn/jvm.config", ".ci/run");
        for (String script : scripts) {
            Programs.run(
                            Shipped.ROOT,
                            git,
                            "-c",
                            "core.autocrlf=true",
                            "checkout-index",
                            "--prefix=" + directory + "/",
                            script)
                    .succeeded();
            assertThat(directory.resolve(script)).content().contains("\n").doesNotContain("\r");
        }
    }

    @Test
    void image_doesNotRunAsRoot() {
        assertThat(Shipped.matches("(?m)^USER (\\d+)", Shipped.text("Dockerfile")))
                .singleElement()
                .isNotEqualTo("0");
    }

    @Test
    void grafana_findsItsDashboardsAndItsPrometheus() {
        String provisioning = "dashboards/grafana/provisioning/";
        String folder = Shipped.tree(provisioning + "dashboards/burstcast.yml")
                .at("/providers/0/options/path")
                .asText();
        assertThat(Shipped.strings(services.at("/grafana/volumes")))
                .contains("./dashboards/grafana/dashboards:" + folder + ":ro");
        assertThat(Shipped.dashboards())
                .map(file -> Path.of(folder).resolve(file.getFileName()).toString())
                .contains(services.at("/grafana/environment/GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH")
                        .asText());
        JsonNode source =
                Shipped.tree(provisioning + "datasources/prometheus.yml").at("/datasources/0");
        assertThat(Shipped.strings(services.at("/prometheus/command")))
                .contains(source.path("url").asText().replace("http://prometheus", "--web.listen-address=0.0.0.0"));
        assertThat(source.at("/jsonData/timeInterval"))
                .isEqualTo(Shipped.tree("dashboards/prometheus/prometheus.yml").at("/global/scrape_interval"));
    }
}
