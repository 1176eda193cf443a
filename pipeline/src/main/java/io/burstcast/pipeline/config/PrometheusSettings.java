package io.burstcast.pipeline.config;

import java.net.URI;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A Prometheus server, and what to ask it.
 *
 * @param requests selects the series of a counter of requests; null takes the histogram's own count
 * @param latency selects a histogram of response times, with or without {@code _bucket}
 * @param replicas any query that gives the number of servers
 * @param label the one whose values name the streams, or null for one stream
 * @param headers sent with each query; they may hold secrets
 */
public record PrometheusSettings(
        URI url,
        @Nullable String requests,
        @Nullable String latency,
        @Nullable String replicas,
        @Nullable String label,
        Map<String, String> headers) {
    static @Nullable PrometheusSettings read(SettingEntries entries) {
        boolean given = entries.hasSection("prometheus");
        URI url = entries.find("prometheus.url", PrometheusSettings::url);
        String requests = entries.find("prometheus.requests", String::strip);
        String latency = entries.find("prometheus.latency", String::strip);
        String replicas = entries.find("prometheus.replicas", String::strip);
        String label = entries.get("prometheus.label", String::strip, "job");
        Map<String, String> headers = new TreeMap<>();
        entries.section("prometheus.headers").forEach((name, value) -> {
            if (!name.matches("[\\w.-]+") || !value.strip().matches("[ -~]+")) {
                throw new IllegalArgumentException("prometheus.headers." + name + ": expected printable ASCII");
            }
            // The name of an environment variable cannot hold a dash.
            headers.put(name.replace('.', '-'), value.strip());
        });
        if (!given) {
            return null;
        }
        entries.refuseLeftovers("prometheus");
        if (url == null || (requests == null && latency == null)) {
            throw new IllegalArgumentException(
                    "reading from Prometheus needs its address (--prometheus, or prometheus.url), and a"
                            + " counter (--requests) or a histogram (--latency)");
        }
        return new PrometheusSettings(
                url, requests, latency, replicas, label.equals("none") ? null : label, Map.copyOf(headers));
    }

    /** The text is never quoted, since it may hold a password. */
    private static URI url(String text) {
        if (!text.matches("https?://[\\w.:\\[\\]-]+(/[\\w.~/-]*)?")) {
            throw new IllegalArgumentException(
                    "expected an address such as http://prometheus:9090, without a query. Credentials"
                            + " go in prometheus.headers.Authorization");
        }
        return URI.create(text.replaceFirst("/+$", ""));
    }

    /** Leaves the headers out. */
    @Override
    public String toString() {
        return "Prometheus at " + url;
    }
}
