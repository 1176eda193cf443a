package io.burstcast.cli.input;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The flags that stand for the section {@code prometheus} of the settings. */
@Command(optionListHeading = "Reading from Prometheus")
public final class PrometheusOptions {
    private final Map<String, String> flags = new LinkedHashMap<>();

    @Option(names = "--prometheus", paramLabel = "URL", description = "Read counts from this Prometheus.")
    void url(String value) {
        flags.put("prometheus.url", value);
    }

    @Option(
            names = "--requests",
            paramLabel = "COUNTER",
            description =
                    "Its counter of requests, such as 'http_requests_total{job=\"web\"}'. Default: the histogram's count.")
    void requests(String value) {
        flags.put("prometheus.requests", value);
    }

    @Option(
            names = "--latency",
            paramLabel = "HISTOGRAM",
            description = "Its histogram of response times, such as 'http_request_duration_seconds{job=\"web\"}'.")
    void latency(String value) {
        flags.put("prometheus.latency", value);
    }

    @Option(
            names = "--replicas",
            paramLabel = "QUERY",
            description = "Gives the servers, such as '4 * sum(up{job=\"web\"})' for four workers in each replica.")
    void replicas(String value) {
        flags.put("prometheus.replicas", value);
    }

    @Option(
            names = "--stream-label",
            paramLabel = "LABEL",
            description = "The label whose values name the streams, or none. Default: job.")
    void label(String value) {
        flags.put("prometheus.label", value);
    }

    /** The values that were given, by their keys in the settings. */
    public Map<String, String> flags() {
        return flags;
    }
}
