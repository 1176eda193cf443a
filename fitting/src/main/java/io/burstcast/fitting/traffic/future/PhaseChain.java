package io.burstcast.fitting.traffic.future;

import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.fitting.Prediction;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The fitted model, seen one cell of time at a time: for each phase at a cell's start and at its end, the probability of that move
 * and the mean and variance of the cell's count. Those filter the present phase from the latest counts, and draw what follows.
 *
 * <p>The root of a count is taken to be normal. Fitted phases change only to their neighbours, so the shares and the mean stays
 * give the generator. Pacing and batches are left to the queue, which takes them from the measured dispersion.
 */
final class PhaseChain {
    /** The filter reads this many cells, by when even a phase that outlasts the stretch has shown itself. */
    private static final int FILTERED_CELLS = 64;

    /** A root's likelihood is Student's with 7 degrees of freedom, so that one odd cell does not settle the phase. */
    private static final double FREEDOM = 7;

    /** Added to a root's variance, for counts that were split between cells. */
    private static final double BLUR = 0.1;

    private final int n;
    private final double cell;
    private final double[][] moves;
    private final double[][] means;
    private final double[][] roots;
    private final double[][] deviations;
    private double[] phase;

    /** The share of a cell's departure from the usual count that is the chain's own. */
    private double kept = 1;

    private double usual;

    PhaseChain(List<Prediction.Phase> phases, double cell) {
        this.cell = cell;
        n = phases.size();
        phase = phases.stream().mapToDouble(Prediction.Phase::share).toArray();
        double[][] generator = generator(phases);
        double fastest =
                IntStream.range(0, n).mapToDouble(i -> -generator[i][i]).max().orElseThrow();
        // A step short enough to hold one move at most is doubled up to the cell, with the first two moments of its
        // mean count.
        int doublings = Math.max(4, Math.getExponent(fastest * cell) + 5);
        double step = Math.scalb(cell, -doublings);
        double[][][] moments = new double[3][n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double count = (phases.get(i).rate() + phases.get(j).rate()) / 2 * step;
                moments[0][i][j] = (i == j ? 1 : 0) + generator[i][j] * step;
                moments[1][i][j] = moments[0][i][j] * count;
                moments[2][i][j] = moments[1][i][j] * count;
            }
        }
        for (int i = 0; i < doublings; i++) {
            moments = doubled(moments);
        }
        moves = moments[0];
        means = moments[1];
        roots = new double[n][n];
        deviations = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double mean = means[i][j] / Math.max(moves[i][j], 1e-300) + 1e-12;
                double variance = mean + Math.max(0, moments[2][i][j] / Math.max(moves[i][j], 1e-300) - mean * mean);
                double ofRoot = Math.min(0.75 * mean, variance / (4 * mean));
                roots[i][j] = Math.sqrt(mean - ofRoot);
                deviations[i][j] = Math.sqrt(ofRoot);
            }
        }
    }

    /** What flows up out of a phase is all that leaves it, less what flows down, and as much comes back. */
    private static double[][] generator(List<Prediction.Phase> phases) {
        int n = phases.size();
        double[][] generator = new double[n][n];
        double flow = 0;
        for (int i = 0; i < n - 1; i++) {
            Prediction.Phase own = phases.get(i);
            double leaving = own.sojourn() == null ? 0 : own.share() / own.sojourn();
            flow = Math.max(1e-9 * leaving, leaving - flow);
            generator[i][i + 1] = flow / Math.max(1e-12, own.share());
            generator[i + 1][i] = flow / Math.max(1e-12, phases.get(i + 1).share());
            generator[i][i] -= generator[i][i + 1];
            generator[i + 1][i + 1] -= generator[i + 1][i];
        }
        return generator;
    }

    private double[][][] doubled(double[][][] half) {
        double[][][] whole = new double[3][n][n];
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < n; k++) {
                double p = half[0][i][k];
                double first = half[1][i][k];
                double second = half[2][i][k];
                for (int j = 0; j < n; j++) {
                    whole[0][i][j] += p * half[0][k][j];
                    whole[1][i][j] += p * half[1][k][j] + first * half[0][k][j];
                    whole[2][i][j] += p * half[2][k][j] + 2 * first * half[1][k][j] + second * half[0][k][j];
                }
            }
        }
        return whole;
    }

    /** The forward recursion of a hidden Markov model, over the latest cells. */
    void filter(PastTraffic past) {
        for (int back = n == 1 ? 0 : (int) Math.min(FILTERED_CELLS, past.span() / cell); back > 0; back--) {
            double root = Math.sqrt(past.count(-back * cell, (1 - back) * cell));
            double[] next = new double[n];
            double total = 0;
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    double precision = 1 / (deviations[i][j] * deviations[i][j] + BLUR);
                    double spread = 1 + (root - roots[i][j]) * (root - roots[i][j]) * precision / FREEDOM;
                    double weight = phase[i] * moves[i][j] * Math.sqrt(precision) / (spread * spread * spread * spread);
                    next[j] += weight;
                    total += weight;
                }
            }
            for (int j = 0; j < n; j++) {
                next[j] /= total;
            }
            phase = next;
        }
    }

    /**
     * Takes out of the phases a swing that something else explains. A long window's daily cycle is also in its model, as slow
     * phases, and would otherwise be counted twice.
     *
     * @param explained the squared coefficient of variation of that swing
     */
    void discount(double explained) {
        double mean = meanCounts(1)[0];
        double variance = 0;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                variance += phase[i] * moves[i][j] * Math.pow(meanOf(i, j) / mean - 1, 2);
            }
        }
        kept = variance > explained ? Math.sqrt(1 - explained / variance) : 0;
        usual = mean;
    }

    private double meanOf(int from, int to) {
        return roots[from][to] * roots[from][to] + deviations[from][to] * deviations[from][to];
    }

    /** The mean count of each coming cell. */
    double[] meanCounts(int cells) {
        double[] counts = new double[cells];
        double[] at = phase;
        for (int k = 0; k < cells; k++) {
            double[] next = new double[n];
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    counts[k] += at[i] * means[i][j];
                    next[j] += at[i] * moves[i][j];
                }
            }
            counts[k] = usual + kept * (counts[k] - usual);
            at = next;
        }
        return counts;
    }

    /** Draws the coming counts, each with its mean multiplied by a factor. The Poisson noise is not multiplied. */
    void draw(int path, double[] factors, double[] counts) {
        int moveDraws = Draws.start(Draws.Use.PHASES, path);
        int countDraws = Draws.start(Draws.Use.COUNTS, path);
        // Steps of the golden ratio spread any run of paths evenly over the phases.
        int from = pick(phase, (path + 0.5) * 0.6180339887498949 % 1);
        for (int k = 0; k < counts.length; k++) {
            int to = pick(moves[from], Draws.uniform(moveDraws + k));
            double variance = deviations[from][to] * deviations[from][to];
            double mean = factors[k] * (usual + kept * (meanOf(from, to) - usual));
            counts[k] =
                    Draws.count(mean, 0.25 + factors[k] * kept * kept * Math.max(0, variance - 0.25), countDraws + k);
            from = to;
        }
    }

    private int pick(double[] probabilities, double uniform) {
        int index = 0;
        for (double left = uniform - probabilities[0]; left > 0 && index < n - 1; left -= probabilities[index]) {
            index++;
        }
        return index;
    }
}
