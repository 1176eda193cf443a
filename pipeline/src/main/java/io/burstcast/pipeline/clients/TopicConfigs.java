package io.burstcast.pipeline.clients;

import io.burstcast.pipeline.config.KafkaSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;

/**
 * The settings of the topics that Burstcast creates. Managed services refuse a topic that sets its segments, so only
 * the embedded broker gets more than the cleanup policy and the retention.
 */
public final class TopicConfigs {
    /** Small segments, rolled often, let the broker compact away what each commit supersedes. */
    public static final Map<String, String> COMPACTED_SOON = Map.of(
            TopicConfig.CLEANUP_POLICY_CONFIG,
            TopicConfig.CLEANUP_POLICY_COMPACT,
            TopicConfig.SEGMENT_BYTES_CONFIG,
            String.valueOf(32 << 20),
            TopicConfig.SEGMENT_MS_CONFIG,
            "600000",
            TopicConfig.DELETE_RETENTION_MS_CONFIG,
            "3600000");

    private TopicConfigs() {}

    public static Map<String, String> compacted(KafkaSettings kafka) {
        return kafka.bootstrap() == null
                ? COMPACTED_SOON
                : Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);
    }

    /** Retention removes whole segments, so on the embedded broker they are small beside it. */
    public static Map<String, String> expiring(KafkaSettings kafka, Duration retention) {
        Map<String, String> config = new HashMap<>();
        config.put(TopicConfig.RETENTION_MS_CONFIG, String.valueOf(retention.toMillis()));
        config.put(TopicConfig.RETENTION_BYTES_CONFIG, String.valueOf(kafka.retentionBytes()));
        if (kafka.bootstrap() == null) {
            config.put(TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(retention.toMillis() / 4));
            config.put(
                    TopicConfig.SEGMENT_BYTES_CONFIG,
                    String.valueOf(Math.max(1 << 20, Math.min(1 << 30, kafka.retentionBytes() / 8))));
        }
        return config;
    }

    /** Whether this client may read a topic that was described with its authorized operations. A broker need not tell. */
    public static boolean mayRead(TopicDescription topic) {
        Set<AclOperation> allowed = topic.authorizedOperations();
        return allowed == null || allowed.contains(AclOperation.READ);
    }
}
