package io.burstcast.dashboards;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * A service of docker-compose.yml as a plain process, with its own command, environment and mounted files. Only the
 * addresses differ, which become free loopback ports, and the mount points, which move under a scratch directory.
 */
final class Container {
    private static final String DOCKERFILE = Shipped.text("Dockerfile").replace("\\\n", " ");

    final Path root;
    final Map<String, String> environment = new HashMap<>();

    private final JsonNode service;
    private final UnaryOperator<String> addresses;
    private final List<String> mounts = new ArrayList<>();
    private Process process;

    Container(String name, Path root, UnaryOperator<String> addresses) throws IOException {
        this.root = Files.createDirectories(root);
        this.addresses = addresses;
        service = Shipped.tree("docker-compose.yml").path("services").path(name);
        for (String volume : Shipped.strings(service.path("volumes"))) {
            String[] ends = volume.split(":", -1);
            mounts.add(ends[1]);
            if (ends[0].startsWith("./")) {
                copy(ends[0], Path.of(root + ends[1]));
            }
        }
        if (service.has("build")) {
            mounts.addAll(Shipped.matches("(?m)^VOLUME (.*)", DOCKERFILE));
            for (String variable : Shipped.matches("(?m)^ENV (.*)", DOCKERFILE)) {
                environment.put(variable.split("=", 2)[0], local(variable.split("=", 2)[1]));
            }
            String[] http =
                    local(name + ":" + environment.get("BURSTCAST_HTTP_PORT")).split(":", -1);
            environment.put("BURSTCAST_HTTP_HOST", "127.0.0.1");
            environment.put("BURSTCAST_KAFKA_TIMEOUT", "60s");
            environment.put("BURSTCAST_HTTP_PORT", http[1]);
            // The memory is what the JVM would learn from its control group. The optimising compiler only costs a test
            // time.
            environment.put(
                    "JAVA_OPTS",
                    "-XX:TieredStopAtLevel=1 -XX:MaxRAM="
                            + service.path("mem_limit").asText());
        }
        service.path("environment").forEachEntry((key, value) -> environment.put(key, local(value.asText())));
    }

    private void copy(String source, Path target) throws IOException {
        for (Path file : Shipped.files(source)) {
            Path copy = target.resolve(Shipped.ROOT.resolve(source).relativize(file));
            Files.createDirectories(copy.getParent());
            Files.writeString(copy, addresses.apply(Files.readString(file)));
        }
    }

    private String local(String text) {
        String moved = mounts.stream()
                .filter(mount -> text.matches("(.*=)?" + mount + "(/.*)?"))
                .findFirst()
                .map(mount -> text.replace(mount, root + mount))
                .orElse(text);
        return addresses.apply(moved).replace("/opt/burstcast", Programs.HOME.toString());
    }

    /** The words of an instruction of the Dockerfile. */
    static List<String> instruction(String name) throws IOException {
        return Shipped.strings(Shipped.JSON.readTree(
                Shipped.matches("(?m)^" + name + " [^\\[]*(\\[.*)", DOCKERFILE).get(0)));
    }

    ProcessBuilder command(List<String> words) {
        ProcessBuilder builder =
                Programs.command(root, words.stream().map(this::local).toArray());
        builder.environment().putAll(environment);
        return builder;
    }

    Container start(List<String> entrypoint) throws IOException {
        List<String> words = new ArrayList<>(entrypoint);
        words.addAll(Shipped.strings(service.path("command")));
        process = command(words).redirectOutput(root.resolve("log").toFile()).start();
        return this;
    }

    /** Whether the Dockerfile's health check passes. */
    boolean isHealthy() throws IOException, InterruptedException {
        return Programs.run(command(instruction("HEALTHCHECK"))).status() == 0;
    }

    void requireAlive() {
        if (!process.isAlive()) {
            try {
                throw new AssertionError(root.getFileName() + " ended:\n" + Files.readString(root.resolve("log")));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }
}
