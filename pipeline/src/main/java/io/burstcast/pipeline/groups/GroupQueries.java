package io.burstcast.pipeline.groups;

import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.pipeline.clients.TopicConfigs;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsResult;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.ListGroupsOptions;
import org.apache.kafka.clients.admin.ListGroupsResult;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.StreamsGroupDescription;
import org.apache.kafka.clients.admin.StreamsGroupMemberAssignment;
import org.apache.kafka.clients.admin.StreamsGroupMemberDescription;
import org.apache.kafka.clients.admin.StreamsGroupSubtopologyDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.GroupType;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;

/** Everything that is asked of the cluster about groups. Each call asks about all of them at once. */
final class GroupQueries {
    private final Admin admin;

    /** What one group's coordinator answered, or else why it did not. */
    record Answer<T>(@Nullable T value, @Nullable Throwable fault) {}

    GroupQueries(Admin admin) {
        this.admin = admin;
    }

    /** What a topic's description says. It is led if each of its partitions has a leader. */
    record Topic(int size, boolean readable, boolean led) {}

    /** The groups that read topics and that this client may see. Where some brokers fail, it has the others' groups and a fault. */
    Answer<Set<String>> list() {
        ListGroupsResult result = admin.listGroups(new ListGroupsOptions());
        Answer<Collection<GroupListing>> listed = await(result.valid());
        Collection<Throwable> faults =
                Objects.requireNonNullElse(await(result.errors()).value(), List.of());
        return new Answer<>(
                Objects.requireNonNullElse(listed.value(), List.<GroupListing>of()).stream()
                        .filter(group -> group.type().orElse(GroupType.CLASSIC) != GroupType.SHARE)
                        .filter(group -> Set.of("", "consumer", "streams").contains(group.protocol()))
                        .map(GroupListing::groupId)
                        .collect(Collectors.toSet()),
                faults.stream().findFirst().orElse(listed.fault()));
    }

    /** Each group's members. The partitions are only those that they have. */
    Map<String, Answer<Membership>> describe(Set<String> groups) {
        Map<String, Answer<Membership>> found = new HashMap<>();
        List<String> others = new ArrayList<>();
        admin.describeConsumerGroups(groups).describedGroups().forEach((group, future) -> {
            Answer<Membership> answer = await(future.thenApply(GroupQueries::membership));
            found.put(group, answer);
            if (answer.fault() instanceof GroupIdNotFoundException) {
                others.add(group);
            }
        });
        // A Streams application on its own rebalance protocol is no consumer group to the coordinator.
        admin.describeStreamsGroups(others).describedGroups().forEach((group, future) -> {
            Answer<Membership> answer = await(future.thenApply(GroupQueries::membership));
            boolean absent = answer.fault() instanceof GroupIdNotFoundException
                    || answer.fault() instanceof UnsupportedVersionException;
            found.put(group, absent ? new Answer<>(Membership.ABSENT, null) : answer);
        });
        return found;
    }

    private static Membership membership(ConsumerGroupDescription group) {
        List<Membership.Member> members = new ArrayList<>();
        for (MemberDescription member : group.members()) {
            members.add(member(
                    member.groupInstanceId().orElse(member.consumerId()),
                    member.clientId(),
                    member.host(),
                    member.assignment().topicPartitions().stream().map(GroupQueries::id)));
        }
        return membership(group.groupState(), group.partitionAssignor(), group.type() == GroupType.CONSUMER, members);
    }

    private static Membership membership(StreamsGroupDescription group) {
        Map<String, List<String>> topics = new HashMap<>();
        for (StreamsGroupSubtopologyDescription part : group.subtopologies()) {
            topics.put(
                    part.subtopologyId(),
                    Stream.concat(part.sourceTopics().stream(), part.repartitionSourceTopics().keySet().stream())
                            .toList());
        }
        List<Membership.Member> members = new ArrayList<>();
        for (StreamsGroupMemberDescription member : group.members()) {
            List<PartitionId> partitions = new ArrayList<>();
            for (StreamsGroupMemberAssignment.TaskIds tasks :
                    member.assignment().activeTasks()) {
                for (String topic : topics.getOrDefault(tasks.subtopologyId(), List.of())) {
                    tasks.partitions().forEach(number -> partitions.add(new PartitionId(topic, number)));
                }
            }
            members.add(member(
                    member.instanceId().orElse(member.memberId()),
                    member.clientId(),
                    member.clientHost(),
                    partitions.stream()));
        }
        return membership(group.groupState(), "stream", false, members);
    }

    /** The classic protocol's ids begin with the client's name, and the newer ones' are only random. */
    private static Membership.Member member(String id, String client, String host, Stream<PartitionId> partitions) {
        return new Membership.Member(
                id.startsWith(client) ? id : client + "-" + id,
                host.replaceFirst("^/", ""),
                partitions.sorted().toList());
    }

    private static Membership membership(
            GroupState state, String assignor, boolean commitsAhead, List<Membership.Member> members) {
        Membership.Phase phase = switch (state) {
            case STABLE -> Membership.Phase.STABLE;
            case EMPTY -> Membership.Phase.EMPTY;
            case DEAD -> Membership.Phase.ABSENT;
            default -> Membership.Phase.REBALANCING;
        };
        members.sort(Comparator.comparing(Membership.Member::name));
        return new Membership(
                phase,
                assignor,
                commitsAhead,
                members,
                members.stream().flatMap(member -> member.partitions().stream()).toList());
    }

    /** Each group's committed offsets, given to the callback on the client's own thread the moment that they come. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the failure too.
    void offsets(Set<String> groups, BiConsumer<String, Answer<Map<PartitionId, Long>>> callback) {
        Map<String, ListConsumerGroupOffsetsSpec> all = new HashMap<>();
        groups.forEach(group -> all.put(group, new ListConsumerGroupOffsetsSpec()));
        ListConsumerGroupOffsetsResult result = admin.listConsumerGroupOffsets(all);
        for (String group : groups) {
            result.partitionsToOffsetAndMetadata(group)
                    .whenComplete((committed, fault) ->
                            callback.accept(group, new Answer<>(fault == null ? plain(committed) : null, fault)));
        }
    }

    /** The same, waiting for all answers. */
    Map<String, Answer<Map<PartitionId, Long>>> offsets(Set<String> groups) {
        Map<String, Answer<Map<PartitionId, Long>>> found = new ConcurrentHashMap<>();
        CountDownLatch open = new CountDownLatch(groups.size());
        offsets(groups, (group, answer) -> {
            found.put(group, answer);
            open.countDown();
        });
        try {
            open.await();
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
        return found;
    }

    private static Map<PartitionId, Long> plain(Map<TopicPartition, @Nullable OffsetAndMetadata> committed) {
        Map<PartitionId, Long> offsets = new HashMap<>();
        committed.forEach((partition, offset) -> {
            if (offset != null) {
                offsets.put(id(partition), offset.offset());
            }
        });
        return offsets;
    }

    Map<String, Answer<Topic>> topics(Set<String> names) {
        Map<String, Answer<Topic>> topics = new HashMap<>();
        admin.describeTopics(names, new DescribeTopicsOptions().includeAuthorizedOperations(true))
                .topicNameValues()
                .forEach((name, future) -> topics.put(
                        name,
                        await(future.thenApply(found -> new Topic(
                                found.partitions().size(),
                                TopicConfigs.mayRead(found),
                                found.partitions().stream()
                                        .allMatch(each -> each.leader() != null
                                                && !each.leader().isEmpty()))))));
        return topics;
    }

    static PartitionId id(TopicPartition partition) {
        return new PartitionId(partition.topic(), partition.partition());
    }

    static TopicPartition kafka(PartitionId partition) {
        return new TopicPartition(partition.topic(), partition.number());
    }

    private static <T> Answer<T> await(KafkaFuture<T> future) {
        try {
            return new Answer<>(future.get(), null);
        } catch (ExecutionException e) {
            return new Answer<>(null, Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }
}
