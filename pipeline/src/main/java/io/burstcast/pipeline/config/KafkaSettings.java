package io.burstcast.pipeline.config;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The cluster, and the names and sizes of the topics in it.
 *
 * @param bootstrap null asks for the embedded broker, on {@code port}
 * @param replication null leaves it to the cluster
 * @param retentionBytes per partition
 * @param properties passed to every Kafka client; they may hold secrets
 */
public record KafkaSettings(
        @Nullable String bootstrap,
        int port,
        String arrivals,
        String prefix,
        int partitions,
        @Nullable Integer replication,
        Duration retention,
        long retentionBytes,
        int threads,
        Duration timeout,
        Map<String, String> properties) {

    /** Exactly-once and the reading of positions depend on these. */
    private static final Set<String> RESERVED = Set.of(
            "application.id",
            "bootstrap.servers",
            "enable.auto.commit",
            "group.id",
            "group.protocol",
            "isolation.level",
            "processing.guarantee",
            "transactional.id");

    static KafkaSettings read(SettingEntries entries) {
        Map<String, String> properties = entries.section("kafka.properties");
        for (String name : properties.keySet()) {
            if (RESERVED.contains(name.replaceFirst("^((main|restore)\\.)?(consumer|producer|admin)\\.", ""))) {
                throw new IllegalArgumentException("kafka.properties." + name + " is set by Burstcast itself"
                        + (name.equals("bootstrap.servers") ? ": use kafka.bootstrap" : ""));
            }
        }
        KafkaSettings settings = new KafkaSettings(
                entries.find("kafka.bootstrap", SettingParsers::addresses),
                entries.get("kafka.port", SettingParsers.integer(1, 65_535), 9092),
                entries.get("kafka.topic", SettingParsers::topic, "arrivals"),
                entries.get("kafka.prefix", SettingParsers::topic, "burstcast"),
                entries.get("kafka.partitions", SettingParsers.integer(1, 1000), 4),
                entries.find("kafka.replication", SettingParsers.integer(1, 100)),
                entries.get("kafka.retention", SettingParsers.duration("1m", "3650d"), Duration.ofDays(1)),
                entries.get("kafka.retention-size", SettingParsers::bytes, 1L << 30),
                entries.get("kafka.threads", SettingParsers.integer(1, 256), 1),
                entries.get("kafka.timeout", SettingParsers.duration("1s", "1h"), Duration.ofSeconds(10)),
                Map.copyOf(properties));
        if (settings.ownTopics().contains(settings.arrivals)) {
            throw new IllegalArgumentException("kafka.topic must not be " + settings.arrivals + ", which is output");
        }
        return settings;
    }

    /** Where clients connect: the cluster, or the embedded broker. */
    public String address() {
        return bootstrap == null ? "127.0.0.1:" + port : bootstrap;
    }

    /** Batches of arrivals, on their way to the task that owns their stream. */
    public String routed() {
        return prefix + "-routed";
    }

    /** Each stream's latest summary. */
    public String summaries() {
        return prefix + "-summaries";
    }

    /** Each stream's latest prediction. */
    public String predictions() {
        return prefix + "-predictions";
    }

    /** Changes of burstiness. */
    public String changes() {
        return prefix + "-changes";
    }

    /** Records that were set aside. */
    public String rejected() {
        return prefix + "-rejected";
    }

    /** How far each followed log, and Prometheus, have been read. It exists only once one of them is in use. */
    public String bookmarks() {
        return prefix + "-bookmarks";
    }

    Set<String> ownTopics() {
        return Set.of(routed(), summaries(), predictions(), changes(), rejected(), bookmarks());
    }

    /** Leaves the properties out. */
    @Override
    public String toString() {
        return "Kafka at " + address();
    }
}
