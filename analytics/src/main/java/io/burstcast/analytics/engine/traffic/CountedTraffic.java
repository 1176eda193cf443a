package io.burstcast.analytics.engine.traffic;

import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Requests of which only the number in each bin of time is known: a window of the past, or one possible future.
 *
 * @param counts by source and bin. They need not be whole, and are never changed
 * @param growth a factor on all of them
 * @param future null for a window, which starts empty and is run several times to average its luck out
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record CountedTraffic(
        BinModel bins,
        double[][] counts,
        double growth,
        double[] rates,
        @Nullable Future future) implements ScalableTraffic {
    /**
     * What sets one future apart, beside its counts.
     *
     * @param number picks its luck, which is the same in every pool
     * @param waiting the requests of each source that already wait at the start
     * @param busy the slots that are at work then
     * @param slowness a factor on all work, for the doubt about its mean
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Future(int number, double[] waiting, double busy, double slowness) {}

    /** Hosts that share some counts through their balancer, apart from all other hosts. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Lane(Pool pool, double[] counts, double waiting) {}

    /** A window of the past. */
    public static CountedTraffic window(BinModel bins, double[]... counts) {
        double[] rates = new double[counts.length];
        Arrays.setAll(
                rates, source -> StatUtils.sum(counts[source]) / (Math.max(1, counts[source].length) * bins.width()));
        return new CountedTraffic(bins, counts, 1, rates, null);
    }

    @Override
    public ServiceTime work() {
        return bins.work();
    }

    @Override
    public CountedTraffic busier(double factor) {
        return new CountedTraffic(
                bins.busier(factor), counts, growth * factor, MathArrays.scale(factor, rates), future);
    }

    /**
     * A future whose measured work holds each rare value as often as chance gives it to this future, which may be not at all. A value is
     * rare if it is above the mean and expected less than so many times. Any other traffic is returned as it is.
     */
    public CountedTraffic withRareWorkDrawn(double rare) {
        double arrivals = arrivals();
        if (future == null || arrivals < rare || !(work() instanceof MeasuredService measured)) {
            return this;
        }
        double[] values = measured.values();
        double[] times = MathArrays.scale(arrivals, measured.probabilities());
        for (int i = 0; i < values.length; i++) {
            // Steps of the golden ratio spread the futures evenly over a value's luck, in another order for each value.
            double luck = (future.number() + 1) * (i + 1) * 0.6180339887498949 % 1;
            times[i] = values[i] > measured.mean() && times[i] < rare ? poissonQuantile(times[i], luck) : times[i];
        }
        return MathArrays.linearCombination(values, times) > 0
                ? new CountedTraffic(bins.withWork(ServiceTime.measured(values, times)), counts, growth, rates, future)
                : this;
    }

    private static int poissonQuantile(double mean, double p) {
        int count = 0;
        for (double mass = Math.exp(-mean), below = mass; below < p; below += mass) {
            mass *= mean / ++count;
        }
        return count;
    }

    /** A share of its time: the starts of its four quarters, joined. */
    public CountedTraffic thinnedTo(double share) {
        int[] kept = IntStream.range(0, length())
                .filter(bin -> 4.0 * bin / length() % 1 < share)
                .toArray();
        return new CountedTraffic(
                bins,
                Arrays.stream(counts)
                        .map(own ->
                                Arrays.stream(kept).mapToDouble(bin -> own[bin]).toArray())
                        .toArray(double[][]::new),
                growth,
                rates,
                future);
    }

    /** The number of bins. */
    public int length() {
        return counts[0].length;
    }

    public double arrivals() {
        return growth * Arrays.stream(counts).mapToDouble(StatUtils::sum).sum();
    }

    public double slowness() {
        return future == null ? 1 : future.slowness;
    }

    /** Each host is a lane of its own where it has its own sources. Otherwise the pool is one lane. */
    public List<Lane> lanes(Pool pool) {
        boolean apart = pool.balancer() instanceof ByPartition;
        double[][] own = new double[apart ? pool.hosts().size() : 1][length()];
        double[] waiting = new double[own.length];
        for (int source = 0; source < counts.length; source++) {
            int lane = pool.balancer() instanceof ByPartition partitions
                    ? partitions.owners().get(source)
                    : 0;
            for (int bin = 0; bin < own[lane].length; bin++) {
                own[lane][bin] += growth * counts[source][bin];
            }
            waiting[lane] += future == null ? 0 : future.waiting[source];
        }
        List<Lane> lanes = new ArrayList<>();
        for (int lane = 0; lane < own.length; lane++) {
            lanes.add(new Lane(
                    apart ? new Pool(List.of(pool.hosts().get(lane)), new SharedLine()) : pool,
                    own[lane],
                    waiting[lane]));
        }
        return lanes;
    }
}
