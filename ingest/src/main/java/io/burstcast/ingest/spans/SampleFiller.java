package io.burstcast.ingest.spans;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Puts back the requests that a sampler dropped. This is an approximation: bursts too small to show in the sample are lost.
 *
 * <p>Putting them beside the sampled ones would be worse. With one in ten kept, even Poisson traffic would then come in
 * batches of ten, and its wait would be several times too long. So the sample is cut into stretches in which its rate is
 * constant within chance, and each stretch's missing requests come at random times in it. The cut is the one with the
 * highest Poisson likelihood less a penalty for each stretch, found by dynamic programming.
 */
public final class SampleFiller {
    /**
     * What one more stretch costs, in log likelihood. Less takes the sample's noise for bursts and overstates the wait; more
     * smooths real bursts away. {@code benchmarks/run ThinInputTrials} shows both.
     */
    private static final double PENALTY = 4;

    /** The most sampled requests in a stretch. The time is in proportion to it, and a stretch's rate is then known to 6%. */
    private static final int LONGEST = 256;

    private static final long SECOND = 1_000_000_000;

    /** The gap that is assumed around a lone request: the period at which OpenTelemetry's libraries export. */
    private static final long LONE_GAP = 5 * SECOND;

    private SampleFiller() {}

    /** A whole number of requests for a weight of at least 1, rounded by chance so that the mean is right. */
    public static int round(double weight, long seed) {
        return (int) (weight + new SplittableRandom(seed).nextDouble());
    }

    /**
     * Gives the sink one stream's requests, each sampled one followed by copies of it at other times. The same input gives
     * the same output.
     *
     * @param sample in any order. The count of each is the number of requests that it stands for. They are placed by
     *     their stamps, so copies of requests that were exported together end at about the same time too
     */
    public static void fill(List<Completion> sample, Consumer<Completion> sink) {
        if (sample.isEmpty()) {
            return;
        }
        List<Completion> sorted = new ArrayList<>(sample);
        sorted.sort(Comparator.comparingLong(Completion::stamp));
        // Copies keep a coarse clock coarse, so that its ties are still spread later.
        long tick = sorted.stream().allMatch(request -> request.stamp() % SECOND == 0) ? SECOND : 1;
        long[] edges = edges(sorted);
        int[] starts = stretchStarts(edges, Math.max(tick, SECOND / 1000));
        SplittableRandom random = new SplittableRandom(edges[0]);
        for (int to = sorted.size(); to > 0; to = starts[to]) {
            int from = starts[to];
            for (Completion kept : sorted.subList(from, to)) {
                Completion one = kept.single();
                sink.accept(one);
                for (int copy = 1; copy < kept.count(); copy++) {
                    long time = random.nextLong(edges[from], edges[to] + 1);
                    sink.accept(one.shifted(Math.floorDiv(time + tick / 2, tick) * tick - one.stamp()));
                }
            }
        }
    }

    /** Each request owns the time up to halfway to its neighbours. The outer two get one mean gap beyond them. */
    private static long[] edges(List<Completion> sorted) {
        int n = sorted.size();
        long first = sorted.get(0).stamp();
        long last = sorted.get(n - 1).stamp();
        long margin = n == 1 ? LONE_GAP / 2 : (last - first) / (n - 1);
        long[] edges = new long[n + 1];
        edges[0] = Math.max(-Limits.TIME_NANOS, first - margin);
        edges[n] = last + Math.min(margin, Limits.TIME_NANOS - last);
        for (int i = 1; i < n; i++) {
            edges[i] = (sorted.get(i - 1).stamp() + sorted.get(i).stamp()) / 2;
        }
        return edges;
    }

    /** For each edge, where the last stretch starts in the best cut of the requests before it. */
    private static int[] stretchStarts(long[] edges, long narrowest) {
        double[] best = new double[edges.length];
        int[] starts = new int[edges.length];
        for (int to = 1; to < edges.length; to++) {
            best[to] = Double.NEGATIVE_INFINITY;
            for (int from = Math.max(0, to - LONGEST); from < to; from++) {
                double rate = (to - from) / (double) Math.max(narrowest, edges[to] - edges[from]);
                double likelihood = best[from] + (to - from) * Math.log(rate) - PENALTY;
                if (likelihood > best[to]) {
                    best[to] = likelihood;
                    starts[to] = from;
                }
            }
        }
        return starts;
    }
}
