package io.burstcast.pipeline.summarise;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What the watched consumer groups read, at one moment. Each group is a stream of its name.
 *
 * @param topics the topics to read. Every instance must come to the same set, so it includes those on which a group only
 *     has old offsets
 * @param readers by topic, the groups whose streams its records count in
 */
public record GroupInputs(Set<String> groups, Set<String> topics, Map<String, List<Reader>> readers) {
    /** No group is watched. */
    public static final GroupInputs NONE = new GroupInputs(Set.of(), Set.of(), Map.of());

    /**
     * A group that reads a topic.
     *
     * @param since the epoch milliseconds before which the topic's records do not count for it
     */
    public record Reader(String group, long since) {}
}
