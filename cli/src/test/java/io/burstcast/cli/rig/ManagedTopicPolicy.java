package io.burstcast.cli.rig;

import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Takes only the topic settings that MSK Serverless documents as editable. Confluent Cloud's limits are wider. */
public final class ManagedTopicPolicy implements CreateTopicPolicy {
    private static final Set<String> EDITABLE = Set.of(
            "cleanup.policy",
            "compression.type",
            "max.message.bytes",
            "message.timestamp.difference.max.ms",
            "message.timestamp.type",
            "retention.bytes",
            "retention.ms");

    @Override
    public void validate(RequestMetadata request) {
        if (!request.topic().startsWith("__")
                && !EDITABLE.containsAll(request.configs().keySet())) {
            throw new PolicyViolationException("a setting of " + request.topic() + " is refused: " + request.configs());
        }
    }

    @Override
    public void configure(Map<String, ?> config) {}

    @Override
    public void close() {}
}
