package io.burstcast.pipeline.groups;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The topics of the watched groups: which exist, and which of them can be read. Only the surveying thread uses it. */
final class GroupTopics {
    /** An election takes less than this, and is not worth the two rebalances that dropping a topic costs. */
    private static final long LEADERLESS_MILLIS = 10_000;

    private final Map<String, GroupQueries.Topic> topics = new HashMap<>();
    private final Map<String, Long> ledAt = new HashMap<>();
    private final GroupQueries queries;
    private long now;

    GroupTopics(GroupQueries queries) {
        this.queries = queries;
    }

    /** A topic of which the cluster does not answer stays as it was. */
    void renew(Set<String> names, long at) {
        now = at;
        topics.keySet().retainAll(names);
        queries.topics(names).forEach((name, answer) -> {
            if (answer.value() != null) {
                topics.put(name, answer.value());
            } else if (answer.fault() instanceof UnknownTopicOrPartitionException
                    || answer.fault() instanceof AuthorizationException) {
                topics.remove(name);
            }
        });
        ledAt.keySet().retainAll(topics.keySet());
        topics.forEach((name, topic) -> {
            if (topic.led()) {
                ledAt.put(name, at);
            }
        });
    }

    /** The number of its partitions, or 0 if it is gone or may not be described. */
    int size(String name) {
        GroupQueries.Topic topic = topics.get(name);
        return topic == null ? 0 : topic.size();
    }

    /** Whether it may be described but not read. */
    boolean isSealed(String name) {
        GroupQueries.Topic topic = topics.get(name);
        return topic != null && !topic.readable();
    }

    /** Whether a partition has been without a leader for a while, or ever since the topic was first seen. */
    boolean isLeaderless(String name) {
        return topics.containsKey(name) && now - ledAt.getOrDefault(name, 0L) > LEADERLESS_MILLIS;
    }
}
