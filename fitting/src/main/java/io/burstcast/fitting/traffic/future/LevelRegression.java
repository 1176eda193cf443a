package io.burstcast.fitting.traffic.future;

import java.util.Arrays;
import org.apache.commons.math3.util.KthSelector;

/**
 * Predicts the count of the coming block of time from the counts before it, at the present and at each past moment of the window.
 * Past moments with a prediction like the present one are its analogues: what followed them may follow now.
 *
 * <p>The prediction is a weighted mean of four levels of the traffic against its {@link Baseline}: three exponential averages of
 * different memory, and the window's mean. The weights are fitted to the window by least squares, held toward usual values, so
 * traffic that keeps its level is told from traffic that only bursts. It all works on square roots of counts, whose noise does not
 * grow with the rate.
 */
final class LevelRegression {
    /** In blocks. They are far enough apart to tell different things, and accuracy changes little when one is doubled. */
    private static final double[] MEMORIES = {1.0 / 32, 0.5, 2};

    /** The usual weights of those averages, which leave the window's mean about as much. */
    private static final double USUAL_WEIGHT = 0.23;

    /** The analogues that count are about as many as this many blocks have moments. */
    private static final int SIMILAR_BLOCKS = 5;

    /** A window of a few bursts says little of the level, and a lognormal error wider than this would say too much. */
    private static final double MOST_ERROR = 0.5;

    private static final int AVERAGES = MEMORIES.length;
    private static final int SWEEPS = 20;

    private final int cells;
    private final int block;
    private final double width;
    private final double[] expected;

    /** By average and moment: the root of the count that it predicts, less that of the window's mean, which is the last row. */
    private final double[][] roots;

    private final double[] weights = new double[AVERAGES];
    private final double[] predicted;
    private final double meanLevel;
    private final double priorArrivals;
    private double residual;

    /**
     * For so many past cells of one width, and a block of so many.
     *
     * @param priorArrivals with a cycle, how many arrivals' worth of belief there is that the level is the usual one
     */
    LevelRegression(
            PastTraffic past,
            Baseline baseline,
            double width,
            int cells,
            int block,
            double priorArrivals,
            boolean filtered) {
        this.cells = cells;
        this.block = block;
        this.width = width;
        this.priorArrivals = priorArrivals;
        double[] counted = new double[cells + 1];
        expected = new double[cells + block + 1];
        double earlier = past.before(timeOf(0));
        for (int i = 0; i < cells + block; i++) {
            expected[i + 1] = expected[i] + baseline.expected(timeOf(i), timeOf(i + 1));
            if (i < cells) {
                counted[i + 1] = past.before(timeOf(i + 1)) - earlier;
            }
        }
        // Half an arrival keeps the level of a silent window above 0.
        meanLevel = (counted[cells] + Math.max(0.5, priorArrivals)) / (expected[cells] + priorArrivals);
        roots = new double[AVERAGES + 1][cells + 1];
        Arrays.setAll(roots[AVERAGES], i -> Math.sqrt(meanLevel * expectedFrom(i)));
        for (int m = 0; filtered && m < AVERAGES; m++) {
            average(counted, m, Math.sqrt(Math.max(1, priorArrivals)));
        }
        fit(counted);
        predicted = new double[cells + 1];
        Arrays.setAll(predicted, i -> Math.max(0.1 * roots[AVERAGES][i], prediction(i)));
    }

    private void average(double[] counted, int m, double prior) {
        double kept = Math.exp(-1 / (MEMORIES[m] * block));
        double seen = 0;
        double due = 0;
        for (int i = 0; i <= cells; i++) {
            roots[m][i] = Math.sqrt((seen + prior) / (due + prior / meanLevel) * expectedFrom(i)) - roots[AVERAGES][i];
            if (i < cells) {
                seen = seen * kept + counted[i + 1] - counted[i];
                due = due * kept + expected[i + 1] - expected[i];
            }
        }
    }

    /** Ridge regression by coordinate descent, with no weight below 0. The usual weights count as much as one block. */
    private void fit(double[] counted) {
        Arrays.fill(weights, USUAL_WEIGHT);
        double[][] products = new double[AVERAGES][AVERAGES];
        double[] gradient = new double[AVERAGES];
        for (int i = 0; i < moments(); i++) {
            double miss = Math.sqrt(Math.max(0, counted[i + block] - counted[i])) - prediction(i);
            residual += miss * miss / moments();
            for (int m = 0; m < AVERAGES; m++) {
                gradient[m] += roots[m][i] * miss;
                for (int other = 0; other < AVERAGES; other++) {
                    products[m][other] += roots[m][i] * roots[other][i];
                }
            }
        }
        // The residual is never taken for less than the Poisson noise of a root.
        double ridge = block * Math.max(0.25, residual);
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int m = 0; m < AVERAGES; m++) {
                double left = gradient[m];
                for (int other = 0; other < AVERAGES; other++) {
                    left -= other == m ? 0 : products[m][other] * (weights[other] - USUAL_WEIGHT);
                }
                weights[m] = Math.max(0, USUAL_WEIGHT + left / (products[m][m] + ridge));
            }
        }
    }

    private double prediction(int moment) {
        double root = roots[AVERAGES][moment];
        for (int m = 0; m < AVERAGES; m++) {
            root += weights[m] * roots[m][moment];
        }
        return root;
    }

    /** The past moments whose whole block is known. They count from 0. */
    int moments() {
        return cells - block + 1;
    }

    int present() {
        return cells;
    }

    double timeOf(int moment) {
        return (moment - cells) * width;
    }

    /** The baseline's count in the block from a moment. */
    double expectedFrom(int moment) {
        return expected[moment + block] - expected[moment];
    }

    /** The level predicted for the block from a moment. */
    double level(int moment) {
        return predicted[moment] * predicted[moment] / expectedFrom(moment);
    }

    /** The level so many blocks on. It returns to the window's mean as fast as the weights say. */
    double levelAfter(double blocks) {
        double kept = Math.pow(Math.min(1, Arrays.stream(weights).sum()), blocks);
        return meanLevel + kept * (level(cells) - meanLevel);
    }

    /**
     * The power, up to 1, of the ratio of predictions by which an analogue is scaled. Where predictions miss by much, their ratio
     * is mostly noise.
     */
    double trust() {
        return 1 / (1 + 2 * Math.sqrt(residual / (meanLevel * expected[cells] * block / cells)));
    }

    /** The relative standard error of the level, which rests on as many independent blocks as the window holds. */
    double meanError() {
        return Math.min(
                MOST_ERROR, 2 * Math.sqrt(Math.max(0.25, residual) / (meanLevel * expected[cells] + priorArrivals)));
    }

    /** Draws past moments at even steps of their weight, which falls as their prediction differs from the present one. */
    int[] analogues(int count) {
        double[] distances = new double[moments()];
        Arrays.setAll(distances, i -> Math.pow(predicted[i] - predicted[cells], 2));
        int rank = Math.min(distances.length - 1, SIMILAR_BLOCKS * block);
        double reach = new KthSelector().select(distances.clone(), null, rank) + 1e-9;
        double[] cumulative = new double[distances.length];
        double total = 0;
        for (int i = 0; i < distances.length; i++) {
            total += Math.exp(-distances[i] / reach);
            cumulative[i] = total;
        }
        int[] drawn = new int[count];
        for (int i = 0, moment = 0; i < count; i++) {
            while (cumulative[moment] < (i + 0.5) / count * total) {
                moment++;
            }
            drawn[i] = moment;
        }
        return drawn;
    }
}
