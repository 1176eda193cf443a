package io.burstcast.fitting.traffic.log;

import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The rate at which some requests came, gap by gap. It is one of a few levels, which follow each other as a hidden Markov chain, and
 * each gap is exponential at its level. Baum and Welch's method fits the chain. A path is then drawn from what the gaps leave possible,
 * and not averaged, because an average would flatten the bursts.
 */
final class RatePath {
    /** Where the levels start, as percentiles of the local rate, for each number of them. Four hold a lull, the usual rate and two heights of burst. */
    private static final double[][] STARTS = {{50}, {25, 85}, {10, 55, 95}, {5, 40, 75, 97}};

    private static final int ITERATIONS = 15;

    /** The levels start as quantiles of the rate over this many gaps, and as lasting about twice as long. */
    private static final int SMOOTHED = 20;

    private final double[] gaps;
    private final int count;
    private final double[] rates;
    private final double[][] moves;
    private double logLikelihood;

    /** The probability of each level in each gap, given the gaps up to it. */
    private final double[][] forward;

    /**
     * The path with the number of levels that Schwarz's criterion picks. A level too many would take chance for a burst, which then grows with the
     * traffic. There are at least two times, in rising order, and the last is later than the first.
     */
    static RatePath of(double[] times) {
        RatePath best = new RatePath(times, STARTS[0]);
        for (int more = 1; more < STARTS.length && best.count == more; more++) {
            RatePath next = new RatePath(times, STARTS[more]);
            best = next.logLikelihood - best.logLikelihood > (more + 0.5) * Math.log(times.length) ? next : best;
        }
        return best;
    }

    private RatePath(double[] times, double[] quantiles) {
        count = quantiles.length;
        rates = new double[count];
        moves = new double[count][count];
        gaps = new double[times.length - 1];
        Arrays.setAll(gaps, i -> times[i + 1] - times[i]);
        // Equal stamps would make an endless rate the likeliest.
        double least = Arrays.stream(gaps).filter(gap -> gap > 1e-9).min().orElse(1e-9) / 2;
        Arrays.setAll(gaps, i -> Math.max(least, gaps[i]));
        int length = Math.min(SMOOTHED, gaps.length);
        double[] local = IntStream.range(0, gaps.length / length)
                .mapToDouble(block -> 1 / StatUtils.mean(gaps, block * length, length))
                .toArray();

        for (int level = 0; level < count; level++) {
            rates[level] = StatUtils.percentile(local, quantiles[level]);
            Arrays.fill(moves[level], 0.5 / SMOOTHED / Math.max(1, count - 1));
            moves[level][level] = 1 - 0.5 / SMOOTHED;
        }
        forward = new double[gaps.length][count];
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            filter();
            improve();
        }
        filter();
    }

    private void filter() {
        Cancellation.check();
        double slowest = StatUtils.min(rates);
        logLikelihood = 0;
        for (int gap = 0; gap < gaps.length; gap++) {
            double total = 0;
            for (int level = 0; level < count; level++) {
                forward[gap][level] = (gap == 0 ? 1 : reaching(gap - 1, level))
                        * rates[level]
                        * Math.exp((slowest - rates[level]) * gaps[gap]);
                total += forward[gap][level];
            }
            logLikelihood += Math.log(total) - slowest * gaps[gap];
            for (int level = 0; level < count; level++) {
                forward[gap][level] /= total;
            }
        }
    }

    private double reaching(int gap, int next) {
        double sum = 0;
        for (int level = 0; level < count; level++) {
            sum += forward[gap][level] * moves[level][next];
        }
        return sum;
    }

    /** Goes back through the gaps for each level's probability given all of them, and fits the rates and the moves to those. */
    private void improve() {
        double[] counts = new double[count];
        double[] seconds = new double[count];
        double[][] moved = new double[count][count];
        double[] later = forward[gaps.length - 1];
        for (int gap = gaps.length - 1; gap >= 0; gap--) {
            double[] now = new double[count];
            for (int next = 0; next < count; next++) {
                counts[next] += later[next];
                seconds[next] += later[next] * gaps[gap];
                double weight = gap == 0 ? 0 : later[next] / reaching(gap - 1, next);
                for (int level = 0; level < count && gap > 0; level++) {
                    double both = forward[gap - 1][level] * moves[level][next] * weight;
                    moved[level][next] += both;
                    now[level] += both;
                }
            }
            later = now;
        }
        for (int level = 0; level < count; level++) {
            rates[level] = counts[level] > 1 ? counts[level] / seconds[level] : rates[level];
            // No move is ever ruled out, so no gap is impossible.
            moves[level] = MathArrays.normalizeArray(
                    Arrays.stream(moved[level]).map(times -> times + 1e-3).toArray(), 1);
        }
    }

    /** The level of each gap. */
    int[] draw(RandomGenerator random) {
        int[] levels = new int[gaps.length];
        for (int gap = gaps.length - 1; gap >= 0; gap--) {
            boolean last = gap == gaps.length - 1;
            double left = random.nextDouble() * (last ? 1 : reaching(gap, levels[gap + 1]));
            for (levels[gap] = 0; levels[gap] < count - 1; levels[gap]++) {
                left -= forward[gap][levels[gap]] * (last ? 1 : moves[levels[gap]][levels[gap + 1]]);
                if (left < 0) {
                    break;
                }
            }
        }
        return levels;
    }

    /** The requests that are expected in a gap at a level. */
    double expected(int gap, int level) {
        return rates[level] * gaps[gap];
    }
}
