package io.burstcast.fitting.pool.commits;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The records of each of a group's partitions over the window, in common bins. */
public final class PartitionTraffic {
    static final PartitionTraffic NONE = new PartitionTraffic(Map.of(), 0, 1);

    /** A replay costs a step for each bin and consumer. These are 0.2 s wide in the default window. */
    private static final int MOST_BINS = 4096;

    private static final int FEWEST_BINS = 256;

    /** The bins of all partitions together take at most 2 MB. */
    private static final int CELLS = 1 << 19;

    private final Map<PartitionId, int[]> counts;
    private final int bins;
    private final double width;

    private PartitionTraffic(Map<PartitionId, int[]> counts, int bins, double width) {
        this.counts = counts;
        this.bins = bins;
        this.width = width;
    }

    /** The window begins with its first record, and ends at {@code until}. Both times are epoch milliseconds. */
    public static PartitionTraffic of(Map<PartitionId, PartitionLog> logs, long from, long until) {
        double start = until;
        double coarsest = 1;
        for (PartitionLog log : logs.values()) {
            double first = log.timeOfRank(log.countUntil((double) from));
            start = first < start ? first - 1 : start;
            coarsest = Math.max(coarsest, log.resolution());
        }
        if (start >= until) {
            return NONE;
        }
        int affordable = Math.max(FEWEST_BINS, Math.min(MOST_BINS, CELLS / logs.size()));
        int bins = (int) Math.min(affordable, Math.ceil((until - start) / coarsest));
        double width = (until - start) / bins;
        Map<PartitionId, int[]> counts = new HashMap<>();
        for (Map.Entry<PartitionId, PartitionLog> each : logs.entrySet()) {
            int[] own = new int[bins];
            each.getValue().addTo(own, start, width, each.getValue().countUntil(start));
            counts.put(each.getKey(), own);
        }
        return new PartitionTraffic(counts, bins, width / 1e3);
    }

    /** A bin's width in seconds. */
    public double width() {
        return width;
    }

    public double span() {
        return bins * width;
    }

    /** The bins of each of these partitions. There is at least one. */
    public double[][] counts(List<PartitionId> partitions) {
        double[][] all = new double[partitions.size()][];
        Arrays.setAll(
                all,
                i -> bins == 0
                        ? new double[1]
                        : Arrays.stream(sum(List.of(partitions.get(i))))
                                .asDoubleStream()
                                .toArray());
        return all;
    }

    private int[] sum(Collection<PartitionId> partitions) {
        int[] sum = new int[bins];
        for (PartitionId partition : partitions) {
            int[] own = counts.get(partition);
            for (int bin = 0; own != null && bin < bins; bin++) {
                sum[bin] += own[bin];
            }
        }
        return sum;
    }

    /** Their records per second over the last {@code seconds} of the window, or over all of it if it is shorter. */
    public double rate(Collection<PartitionId> partitions, double seconds) {
        int last = (int) Math.min(bins, Math.ceil(seconds / width));
        return last == 0
                ? 0
                : Arrays.stream(sum(partitions), bins - last, bins)
                                .asLongStream()
                                .sum()
                        / (last * width);
    }
}
