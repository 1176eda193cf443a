package io.burstcast.dashboards;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files under test, by their path in the repository. */
final class Shipped {
    static final Path ROOT = Path.of(System.getProperty("burstcast.root", ".."));
    static final ObjectMapper JSON = new ObjectMapper();
    static final ObjectMapper YAML = new YAMLMapper();

    private Shipped() {}

    static String text(Object path) {
        try {
            return Files.readString(ROOT.resolve(path.toString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static JsonNode tree(Object path) {
        try {
            return (path.toString().endsWith(".json") ? JSON : YAML).readTree(text(path));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The file at the path, or all those under it. */
    static List<Path> files(String path) {
        try (Stream<Path> all = Files.walk(ROOT.resolve(path))) {
            return all.filter(Files::isRegularFile).sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<Path> dashboards() {
        return files("dashboards/grafana/dashboards");
    }

    /** A dashboard's query as Grafana would send it, for the deployment that the tests scrape. */
    static String filled(String query, String stream) {
        return query.replace("$cluster", "eu")
                .replace("$namespace", "production")
                .replace("$job", "burstcast")
                .replace("$stat", "p99")
                .replace("$ahead", "15s")
                .replace("$__rate_interval", "1m")
                .replace("$__interval", "30s")
                .replace("$__range", "10m")
                .replace("${stream:raw}", stream);
    }

    /** Recording and alerting rules alike. */
    static List<JsonNode> rules() {
        return files("dashboards/prometheus/rules").stream()
                .flatMap(file -> tree(file).findParents("expr").stream())
                .toList();
    }

    /** The first group of each match. */
    static List<String> matches(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map((MatchResult match) -> match.group(1))
                .toList();
    }

    static List<String> strings(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }
}
