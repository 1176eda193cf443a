package io.burstcast.cli.service;

import io.burstcast.cli.input.TargetOption;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the commands that run the service. Each stands for a key of the configuration file. */
final class ServiceOptions {
    private final Map<String, String> flags = new LinkedHashMap<>();

    @Option(names = "--config", paramLabel = "FILE", description = "YAML settings; see burstcast.reference.yml.")
    @Nullable
    Path config;

    @Option(
            names = "--bootstrap",
            paramLabel = "HOST:PORT",
            description = "Your Kafka cluster. Without it, a broker runs inside this process.")
    void bootstrap(String value) {
        flags.put("kafka.bootstrap", value);
    }

    @Option(
            names = "--group",
            paramLabel = "NAME",
            description = "A consumer group to watch, or a pattern such as 'billing-*'. May be repeated.")
    void groups(List<String> values) {
        flags.put("group", String.join(",", values));
    }

    @Option(names = "--port", paramLabel = "PORT", description = "For the page, the API and /metrics (8080).")
    void port(String value) {
        flags.put("http.port", value);
    }

    @Option(names = "--host", paramLabel = "ADDRESS", description = "Where that port listens (127.0.0.1).")
    void host(String value) {
        flags.put("http.host", value);
    }

    @Option(names = "--kafka-port", paramLabel = "PORT", description = "For the embedded broker (9092).")
    void kafkaPort(String value) {
        flags.put("kafka.port", value);
    }

    @Option(names = "--data-dir", paramLabel = "DIR", description = "For the embedded broker's log (burstcast-data).")
    void dataDir(String value) {
        flags.put("data-dir", value);
    }

    @Option(
            names = "--service",
            paramLabel = "SPEC",
            description = "exp:10ms, det:10ms, gamma:10ms,scv=0.5, lognormal:10ms,scv=4 or measured (the default).")
    void service(String value) {
        flags.put("service", value);
    }

    @Option(
            names = "--servers",
            paramLabel = "N",
            description = "Each stream's servers (inferred from response times, else 1).")
    void servers(String value) {
        flags.put("servers", value);
    }

    @Option(
            names = "--routing",
            paramLabel = "HOW",
            description = "shared (one line), round-robin or random (inferred from response times, else shared).")
    void routing(String value) {
        flags.put("routing", value);
    }

    @Option(
            names = "--capacity",
            paramLabel = "K",
            description = "Each stream's room, counting those in service (none).")
    void capacity(String value) {
        flags.put("capacity", value);
    }

    @Option(
            names = "--timeout",
            paramLabel = "T",
            description = "How long an arrival waits before it leaves unserved (none).")
    void timeout(String value) {
        flags.put("timeout", value);
    }

    @Option(names = "--target", paramLabel = "STAT=WAIT", description = TargetOption.HELP)
    void target(List<String> limits) {
        flags.put("target", String.join(",", limits));
    }

    @Option(
            names = "--receive",
            description = "Take OTLP traces at /v1/traces, and records as JSON lines at /api/v1/arrivals.")
    void receive(boolean on) {
        flags.put("receive", String.valueOf(on));
    }

    /** For the flags that differ between the commands. */
    void put(String key, String value) {
        flags.put(key, value);
    }

    @Option(names = "--window", paramLabel = "DURATION", description = "The traffic that a prediction rests on (15m).")
    void window(String value) {
        flags.put("window", value);
    }

    @Option(names = "--step", paramLabel = "DURATION", description = "How often it is renewed (10s).")
    void step(String value) {
        flags.put("step", value);
    }

    @Option(names = "--model", paramLabel = "KIND", description = "The traffic model to fit (auto).")
    void model(String value) {
        flags.put("model", value);
    }

    Settings load(Map<String, String> presets) throws IOException {
        return Settings.load(presets, config, System.getenv(), flags);
    }
}
