package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import com.marcnuri.helm.TemplateCommand;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Has Helm's own code lint and render the chart, and holds the result against the product. No cluster takes part. */
class HelmChartIT {
    private static final String CHART = "dashboards/helm/burstcast";
    private static final Path EVERYTHING = Shipped.ROOT.resolve("dashboards/src/test/helm/everything.yaml");
    private static List<JsonNode> everything;

    @TempDir
    Path directory;

    @BeforeAll
    static void renderEverything() throws IOException {
        assumeTrue(Files.isDirectory(Shipped.ROOT.resolve(CHART + "/rules")), "this checkout has no symbolic links");
        everything = manifests(chart(Shipped.ROOT).withValuesFile(EVERYTHING));
    }

    private static TemplateCommand chart(Path root) {
        return new Helm(root.resolve(CHART)).template().withName("queues").withNamespace("production");
    }

    private static TemplateCommand minimal() {
        return chart(Shipped.ROOT).set("config.kafka.bootstrap", "kafka:9092");
    }

    private static List<JsonNode> manifests(TemplateCommand command) throws IOException {
        return Shipped.YAML
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(command.call())
                .readAll();
    }

    private static JsonNode first(List<JsonNode> manifests, String kind) {
        return manifests.stream()
                .filter(manifest -> manifest.path("kind").asText().equals(kind))
                .findFirst()
                .orElseThrow();
    }

    private static JsonNode pod(List<JsonNode> manifests) {
        return first(manifests, "Deployment").at("/spec/template");
    }

    @Test
    void chart_passesLint_andHasTheProductsVersion() {
        LintResult lint = new Helm(Shipped.ROOT.resolve(CHART)).lint().strict().call();

        assertThat(lint.isFailed()).as("%s", lint.getMessages()).isFalse();
        assertThat(Programs.HOME.getFileName())
                .hasToString("burstcast-"
                        + Shipped.tree(CHART + "/Chart.yaml").path("appVersion").asText());
    }

    /** The schemas let an unknown key pass, so the TypeScript compiler holds each manifest against its type as well. */
    @Test
    void manifests_matchTheirSchemasAndHaveNoUnknownKey() throws Exception {
        List<JsonNode> all = new ArrayList<>(everything);
        all.addAll(manifests(minimal()));
        all.add(Shipped.tree("dashboards/keda/scaled-object.yml"));
        Path list = Files.writeString(directory.resolve("manifests.json"), all.toString());
        assertThat(NodeProject.run("manifests.mjs", List.of(list)).succeeded())
                .contains("ok Deployment", "ok PrometheusRule", "ok ScaledObject");

        all.add(Shipped.JSON.readTree(
                first(everything, "Deployment").toString().replace("readOnlyRootFilesystem", "readOnlyRoot")));
        Files.write(
                directory.resolve("manifests.ts"),
                IntStream.range(0, all.size())
                        .mapToObj(i -> "export const m%d: %s = %s;".formatted(i, type(all.get(i)), all.get(i)))
                        .toList());
        Path modules = Files.createSymbolicLink(
                directory.resolve("node_modules"), NodeProject.directory().resolve("node_modules"));
        Files.writeString(directory.resolve("tsconfig.json"), """
                {"compilerOptions": {"noEmit": true, "skipLibCheck": true, "module": "preserve", "lib": ["es2022"], "types": []}}""");
        assertThat(Programs.run(directory, modules.resolve(".bin/tsc")).output().lines())
                .singleElement()
                .asString()
                .contains("readOnlyRoot");
    }

    private static String type(JsonNode manifest) {
        String api = manifest.path("apiVersion").asText();
        String models = api.startsWith("monitoring.")
                ? "@kubernetes-models/prometheus-operator"
                : api.startsWith("keda.") ? "@kubernetes-models/keda" : "kubernetes-models";
        return "import('%1$s/%2$s/%3$s').I%3$s"
                .formatted(models, api, manifest.path("kind").asText());
    }

    @Test
    void rulesAndDashboards_areTheShippedFiles_alsoInTheArchive() throws IOException {
        assertThat(first(everything, "PrometheusRule").findParents("expr")).isEqualTo(Shipped.rules());
        JsonNode files = everything.stream()
                .filter(manifest -> manifest.at("/metadata/labels").has("grafana_dashboard"))
                .findFirst()
                .orElseThrow()
                .path("data");
        assertThat(files).hasSameSizeAs(Shipped.dashboards());
        for (Path file : Shipped.dashboards()) {
            assertThat(files.path("burstcast-" + file.getFileName()).asText()).isEqualTo(Shipped.text(file));
        }
        // `kubectl apply` keeps a copy of the whole in an annotation, which may hold 256 KB.
        assertThat(files.toString()).hasSizeLessThan(250_000);
        assertThat(manifests(chart(Programs.HOME).withValuesFile(EVERYTHING))).isEqualTo(everything);
    }

    @Test
    void settings_loadWithThePodsVariables_andOnlyTheSecretHoldsASecret() throws IOException {
        Map<String, String> environment = new HashMap<>();
        first(everything, "Secret")
                .path("data")
                .forEachEntry((key, value) -> environment.put(
                        key, new String(Base64.getDecoder().decode(value.asText()), StandardCharsets.UTF_8)));
        for (JsonNode variable : pod(everything).at("/spec/containers/0/env")) {
            environment.put(
                    variable.path("name").asText(),
                    variable.has("value")
                            ? variable.path("value").asText()
                            : environment.get(
                                    variable.at("/valueFrom/secretKeyRef/key").asText()));
        }
        Path file = Files.writeString(
                directory.resolve("burstcast.yml"),
                first(everything, "ConfigMap").at("/data/burstcast.yml").asText());

        Settings settings = Settings.load(Map.of(), file, environment, Map.of());

        assertThat(settings.kafka().properties().get("sasl.jaas.config")).contains("right-horse");
        assertThat(settings.http().token()).isEqualTo("token-horse");
        assertThat(settings.stream("web-eu").servers()).isEqualTo(8);
        assertThat(settings.bounds().streams()).isEqualTo(2_000_000);
        assertThat(everything.toString()).doesNotContain("horse");
        assertThat(first(everything, "ServiceMonitor").at("/spec/endpoints/0/authorization/credentials"))
                .isEqualTo(pod(everything).findValue("secretKeyRef"));
    }

    @Test
    void pod_isConfinedProbedAndFoundByItsService() throws IOException {
        List<JsonNode> manifests = manifests(minimal());
        JsonNode container = pod(manifests).at("/spec/containers/0");
        JsonNode service = first(manifests, "Service");

        assertThat(container.at("/securityContext/readOnlyRootFilesystem").asBoolean())
                .isTrue();
        assertThat(Shipped.text("Dockerfile"))
                .contains("USER " + pod(manifests).at("/spec/securityContext/runAsUser") + ":");
        assertThat(container.findValuesAsText("path")).containsExactly("/health", "/health", "/ready");
        assertThat(container.findValuesAsText("mountPath")).contains("/etc/burstcast", "/var/lib/burstcast", "/tmp");
        assertThat(container.findValue("subPath")).isNull();
        assertThat(service.at("/spec/selector")).isEqualTo(pod(manifests).at("/metadata/labels"));
        assertThat(service.at("/metadata/name").asText())
                .as("the Prometheus job")
                .contains("burstcast");
    }

    @Test
    void upgrade_replacesThePods_onlyForSettingsThatNeedARestart() throws IOException {
        JsonNode before = pod(manifests(minimal()));

        assertThat(pod(manifests(minimal().set("config.target", "p99=1s").set("config.streams[0].match", "web"))))
                .isEqualTo(before);
        assertThat(pod(manifests(minimal().set("config.limits.streams", 5)))).isNotEqualTo(before);
        assertThat(pod(manifests(minimal().set("config.watch[0].topic", "orders"))))
                .isNotEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource({
        "config.kafka.bootstrap, '', set config.kafka.bootstrap",
        "serviceMonitr.enabled, true, serviceMonitr",
        "tokenKey, TOKEN, tokenKey must be a key",
        "config.http.token, secret, keep the token in a Secret"
    })
    void wrongValue_isRefusedWithItsCause(String key, String value, String cause) {
        assertThatThrownBy(() -> minimal().set(key, value).call()).hasMessageContaining(cause);
    }
}
