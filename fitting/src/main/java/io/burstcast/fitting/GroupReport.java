package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import io.burstcast.analytics.Wait;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a consumer group, beside its stream's {@link Prediction}. Jackson reads and writes it as it is. Times are in
 * seconds, and a value that is not known is null.
 *
 * @param members all of them, also those that have no partition
 * @param commitInterval the usual time between a consumer's commits
 * @param speed what the commits say of the time per record, whether or not one is configured
 * @param drainSeconds how long the last consumer needs to catch up, at the last minute's traffic; null if one never would
 * @param consumers the busiest first, and at most 50
 * @param hottest the partition with the most records
 * @param advice what a target needs, if there is one
 * @param options the predicted wait for some other numbers of consumers
 * @param window the records of each partition and their consumers, packed, from which what-ifs are answered
 */
public record GroupReport(
        State state,
        List<String> topics,
        int partitions,
        int members,
        @Nullable Double commitInterval,
        @Nullable Lag lag,
        @Nullable Speed speed,
        @Nullable Double drainSeconds,
        List<Consumer> consumers,
        @Nullable Partition hottest,
        @Nullable Advice advice,
        List<Option> options,
        @Nullable String window) {

    /** A report from which no what-if can be answered. */
    public GroupReport(
            State state,
            List<String> topics,
            int partitions,
            int members,
            @Nullable Double commitInterval,
            @Nullable Lag lag,
            @Nullable Speed speed,
            @Nullable Double drainSeconds,
            List<Consumer> consumers,
            @Nullable Partition hottest,
            @Nullable Advice advice,
            List<Option> options) {
        this(
                state,
                topics,
                partitions,
                members,
                commitInterval,
                lag,
                speed,
                drainSeconds,
                consumers,
                hottest,
                advice,
                options,
                null);
    }

    /** What the group is doing. */
    public enum State {
        /** Its consumers take records. */
        ACTIVE,
        /** No record waits, and none has come lately. */
        IDLE,
        /** Its partitions are being shared out anew. */
        REBALANCING,
        /** It has no members, and records wait. */
        STOPPED,
        /** A member has had records waiting for a long time, and commits none of them. */
        STUCK,
        /** Its offsets move without members, as when a framework assigns the partitions itself. */
        UNMANAGED,
        /** The cluster has no such group. */
        ABSENT,
        /** Its members, offsets or records cannot be read now. The verdict says why. */
        UNKNOWN;

        /** The name in lower case, as in JSON and metrics. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * How far the consumers were behind at their last commits, or are now where a commit is overdue.
     *
     * @param seconds the age of the oldest record that waits
     * @param uncommitted the records past the committed offsets now, which include those processed since the last commit
     * @param estimated whether the backlog is so old that it was sampled, not read
     */
    public record Lag(long records, @Nullable Double seconds, long uncommitted, boolean estimated) {}

    /**
     * The time that a consumer spends on a record.
     *
     * @param scv its variance over its squared mean, roughly
     * @param error of the mean, relative, at about 95%
     * @param upperBound whether the group was never seen to queue, so that the real mean may be far smaller
     * @param learned when, in epoch seconds
     * @param style null if a consumer works on one record at a time. Otherwise the mean is that of a record that is alone, and with
     *     {@code upperBound} the commits do not tell it
     */
    public record Speed(
            double mean,
            double scv,
            double error,
            boolean upperBound,
            long learned,
            @Nullable Style style) {
        /** Of a consumer that works on one record at a time. */
        public Speed(double mean, double scv, double error, boolean upperBound, long learned) {
            this(mean, scv, error, upperBound, learned, null);
        }
    }

    /**
     * How a consumer works on several records at once: on threads, or in batches.
     *
     * @param threads 1 for batches. With an upper bound, it is 2 for any number and 1 if even the style is in doubt
     * @param pollShare the part of a lone record's time that a batch pays only once; 0 for threads
     * @param pollLimit the most records that a batch is known to hold
     * @param prefetch whether a batch is fetched while the one before it is worked on
     */
    public record Style(int threads, double pollShare, int pollLimit, boolean prefetch) {}

    /**
     * One member.
     *
     * @param share of the group's records
     * @param serviceMean its own time per record, where that clearly differs from the others'
     */
    public record Consumer(
            String name,
            String host,
            int partitions,
            double share,
            @Nullable Double utilization,
            @Nullable Double serviceMean,
            long lagRecords,
            @Nullable Double lagSeconds) {}

    /** One partition, named like {@code orders/3}, with its share of the group's records. */
    public record Partition(String name, double share) {}

    /**
     * The way to meet a target.
     *
     * @param partitions how many evenly loaded partitions, with a consumer each, would meet it; only where consumers alone do not
     */
    public record Advice(Remedy remedy, @Nullable Integer partitions) {}

    /** What has to change. */
    public enum Remedy {
        /** The target is met. */
        NONE,
        /** More consumers would meet it. */
        ADD_CONSUMERS,
        /** So many consumers would meet it if they had their shares of the partitions, and the usual speed. */
        REBALANCE,
        /** A consumer for each partition is not enough. */
        ADD_PARTITIONS,
        /** There are enough partitions, but one gets too much of the traffic, always or for a while. */
        SPREAD_LOAD,
        /** The time per record alone breaks the target. */
        FASTER_CONSUMERS;

        /** The name in lower case, as in JSON and metrics. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The predicted wait with that many consumers, and the utilization of the busiest. */
    public record Option(
            int consumers,
            double utilization,
            @JsonProperty("wait") Wait waited) {}
}
