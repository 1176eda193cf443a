package io.burstcast.fitting.pool.commits;

import java.util.List;

/**
 * Who is in a consumer group, and what it reads.
 *
 * @param assignor the name of the strategy that shares the partitions out, such as {@code range}
 * @param commitsAhead whether it is on the new consumer protocol. Java's client for that commits from a background thread,
 *     and such a commit may cover a poll that has only just been handed out
 * @param partitions all that the group reads, in order, whether or not a member has them now
 */
public record Membership(
        Phase phase, String assignor, boolean commitsAhead, List<Member> members, List<PartitionId> partitions) {
    /** A group that the cluster does not know. */
    public static final Membership ABSENT = new Membership(Phase.ABSENT, "", false, List.of(), List.of());

    /** The coordinator's states, as far as they matter here. */
    public enum Phase {
        STABLE,
        /** The members are those from before the rebalance. */
        REBALANCING,
        EMPTY,
        ABSENT
    }

    /** One consumer. Its partitions are in order, and it may have none. */
    public record Member(String name, String host, List<PartitionId> partitions) {}
}
