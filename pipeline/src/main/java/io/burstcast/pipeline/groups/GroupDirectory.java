package io.burstcast.pipeline.groups;

import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.WatchedGroups;
import io.burstcast.pipeline.summarise.GroupInputs;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which of the watched groups exist, who is in them, and what they read. Every instance keeps all of it, because any of them
 * may be given a group's partition to count. One thread renews it, and any may read it.
 */
final class GroupDirectory {
    private static final Logger LOG = LoggerFactory.getLogger(GroupDirectory.class);

    private final GroupQueries queries;
    private final Settings settings;
    private final Predicate<String> watchable;
    private final GroupTopics known;
    private volatile Map<String, Entry> entries = Map.of();
    private volatile GroupInputs inputs = GroupInputs.NONE;
    private Set<String> listed = Set.of();
    private boolean mentionedNoMatch;
    private boolean listedAll = true;

    /**
     * One group.
     *
     * @param topics those that count in its stream, each with the time from which it does
     * @param touched those, and any on which it has offsets
     * @param sealed those of its topics that may be described but not read
     * @param problem why it cannot be described, or null
     */
    record Entry(
            Membership membership,
            long askedAt,
            Map<String, Long> topics,
            Set<String> touched,
            Set<String> sealed,
            @Nullable String problem) {
        static final Entry UNKNOWN = new Entry(Membership.ABSENT, 0, Map.of(), Set.of(), Set.of(), null);

        Entry failed(String why) {
            return new Entry(membership, askedAt, topics, touched, sealed, why);
        }
    }

    GroupDirectory(GroupQueries queries, Settings settings) {
        this.queries = queries;
        this.settings = settings;
        known = new GroupTopics(queries);
        watchable = settings.watchable().asMatchPredicate();
    }

    Map<String, Entry> entries() {
        return entries;
    }

    GroupInputs inputs() {
        return inputs;
    }

    /** Asks the cluster once. A group that does not answer keeps what was known of it. */
    void renew(long now) {
        Set<String> groups = wanted();
        Map<String, GroupQueries.Answer<Membership>> described = queries.describe(groups);
        Map<String, GroupQueries.Answer<Map<PartitionId, Long>>> offsets = queries.offsets(groups);
        Set<String> topics = new HashSet<>();
        described
                .values()
                .forEach(each -> topics.addAll(
                        topicsOf(each.value() == null ? Set.of() : each.value().partitions())));
        offsets.values()
                .forEach(each -> topics.addAll(
                        topicsOf(each.value() == null ? Set.of() : each.value().keySet())));
        entries.values().forEach(entry -> topics.addAll(entry.topics.keySet()));
        known.renew(topics, now);
        Map<String, Entry> renewed = new HashMap<>();
        described.forEach((group, answer) -> {
            Entry before = entries.getOrDefault(group, Entry.UNKNOWN);
            GroupQueries.Answer<Map<PartitionId, Long>> committed = Objects.requireNonNull(offsets.get(group));
            Membership seen = answer.value();
            Map<PartitionId, Long> own =
                    seen != null && seen.phase() == Membership.Phase.ABSENT ? Map.of() : committed.value();
            Entry entry = seen == null || own == null
                    ? before.failed(explained(seen == null ? answer.fault() : committed.fault()))
                    : entry(before, seen, topicsOf(own.keySet()), now);
            mention(group, before, entry);
            renewed.put(group, entry);
        });
        entries = renewed;
        inputs = inputsOf(renewed);
    }

    private Set<String> wanted() {
        WatchedGroups watched = settings.groups();
        if (!watched.patterns().isEmpty()) {
            // The service's own groups are named by its prefix, and reading what they read would feed it for ever.
            Set<String> own = Set.of(
                    settings.kafka().prefix() + "-summarise", settings.kafka().prefix() + "-predict");
            listed = list().filter(group -> !own.contains(group)
                            && watched.patterns().stream()
                                    .anyMatch(pattern -> pattern.matcher(group).matches()))
                    .collect(Collectors.toSet());
            if (listed.isEmpty() && !mentionedNoMatch) {
                mentionedNoMatch = true;
                LOG.warn(
                        "No consumer group matches the watched patterns yet, among those that this client may describe");
            }
        }
        Set<String> groups = new HashSet<>(watched.names());
        groups.addAll(listed);
        return groups;
    }

    /** While a broker fails to list its groups, those that were listed before stay. */
    private Stream<String> list() {
        GroupQueries.Answer<Set<String>> answer = queries.list();
        Throwable fault = answer.fault();
        if (fault != null && listedAll) {
            LOG.warn(
                    "Not every broker lists its consumer groups, so new ones may be missed for now: {}",
                    fault.getMessage());
        }
        listedAll = fault == null;
        return Stream.concat(
                Objects.requireNonNull(answer.value()).stream(), listedAll ? Stream.empty() : listed.stream());
    }

    private Set<String> topicsOf(Collection<PartitionId> partitions) {
        return partitions.stream().map(PartitionId::topic).collect(Collectors.toSet());
    }

    /** Only a stable group shows what it reads. Otherwise that is what it read before, or else what it has offsets for. */
    private Entry entry(Entry before, Membership seen, Set<String> committed, long now) {
        Set<String> assigned = topicsOf(seen.partitions());
        Set<String> reads = switch (seen.phase()) {
            case STABLE -> assigned;
            case ABSENT -> Set.of();
            case REBALANCING, EMPTY -> before.topics.isEmpty() ? committed : before.topics.keySet();
        };
        Set<String> touched = new HashSet<>(committed);
        touched.addAll(seen.phase() == Membership.Phase.REBALANCING ? before.touched : assigned);
        touched.removeIf(topic -> !isUsable(topic));
        Map<String, Long> topics = new TreeMap<>();
        // The history of a topic that joins a stream under way would only be rejected as late.
        reads.stream()
                .filter(this::isUsable)
                .forEach(topic ->
                        topics.put(topic, before.topics.getOrDefault(topic, before.topics.isEmpty() ? 0 : now)));
        List<PartitionId> partitions = new ArrayList<>();
        topics.keySet()
                .forEach(topic -> IntStream.range(0, known.size(topic))
                        .forEach(number -> partitions.add(new PartitionId(topic, number))));
        Set<PartitionId> existing = Set.copyOf(partitions);
        List<Membership.Member> members = (seen.phase() == Membership.Phase.REBALANCING ? before.membership : seen)
                .members().stream()
                        .map(member -> new Membership.Member(
                                member.name(),
                                member.host(),
                                member.partitions().stream()
                                        .filter(existing::contains)
                                        .toList()))
                        .toList();
        String assignor = seen.assignor().isEmpty() ? before.membership.assignor() : seen.assignor();
        return new Entry(
                new Membership(seen.phase(), assignor, seen.commitsAhead(), members, partitions),
                now,
                topics,
                touched,
                topics.keySet().stream().filter(known::isSealed).collect(Collectors.toSet()),
                problem(seen.phase(), reads, assigned));
    }

    private @Nullable String problem(Membership.Phase phase, Set<String> reads, Set<String> assigned) {
        for (String topic : new TreeSet<>(reads)) {
            if (known.isLeaderless(topic)) {
                return "a partition of its topic " + topic + " has no leader";
            } else if (!isUsable(topic) && assigned.contains(topic)) {
                return "it reads topic " + topic + ", which "
                        + (watchable.test(topic)
                                ? "is gone or may not be described"
                                : "belongs to Burstcast or to Kafka");
            }
        }
        // Kafka leaves out the offsets of topics that may not be described, so such a group looks as if it had none.
        return phase == Membership.Phase.EMPTY && reads.stream().noneMatch(this::isUsable)
                ? "it has no members, and no offsets on any topic that Burstcast may describe"
                : null;
    }

    private boolean isUsable(String topic) {
        return known.size(topic) > 0 && watchable.test(topic);
    }

    private static String explained(@Nullable Throwable fault) {
        return fault instanceof AuthorizationException
                ? "access to it is denied. Burstcast needs the ACL Describe on the group"
                : fault instanceof IllegalArgumentException
                        ? "it is not a group of consumers. For a Connect sink, watch connect-NAME, not the workers' group"
                        : "its coordinator does not answer";
    }

    private static void mention(String group, Entry before, Entry now) {
        if (now.problem != null && !now.problem.equals(before.problem)) {
            LOG.warn("Consumer group {} cannot be watched: {}", group, now.problem);
        } else if (now.problem == null && before.askedAt == 0 && now.membership.phase() == Membership.Phase.ABSENT) {
            LOG.info("Consumer group {} does not exist yet", group);
        } else if (!now.topics.isEmpty() && !now.topics.keySet().equals(before.topics.keySet())) {
            LOG.info("Consumer group {} reads {}", group, String.join(", ", now.topics.keySet()));
        }
        if (!before.sealed.containsAll(now.sealed)) {
            LOG.warn(
                    "Only the offsets of consumer group {} are followed, without the ACL Read on {}",
                    group,
                    String.join(", ", now.sealed));
        }
    }

    /** Reading a topic that is sealed or leaderless would hold up every stream. */
    private GroupInputs inputsOf(Map<String, Entry> entries) {
        Set<String> topics = new TreeSet<>();
        Map<String, List<GroupInputs.Reader>> readers = new HashMap<>();
        entries.forEach((group, entry) -> {
            topics.addAll(entry.touched);
            entry.topics.forEach((topic, since) ->
                    readers.computeIfAbsent(topic, key -> new ArrayList<>()).add(new GroupInputs.Reader(group, since)));
        });
        topics.removeIf(topic -> known.isSealed(topic) || known.isLeaderless(topic));
        return new GroupInputs(Set.copyOf(entries.keySet()), topics, readers);
    }
}
