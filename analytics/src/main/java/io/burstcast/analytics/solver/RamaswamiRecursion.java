package io.burstcast.analytics.solver;

import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.passage.LevelReturns;
import io.burstcast.analytics.service.ServiceKernel;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import java.util.Arrays;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;

/**
 * The queue lengths of BMAP/G/1 by Ramaswami's recursion, which only adds nonnegative terms.
 *
 * <p>Let Ak be the probability of k arrivals during a service, Āk = Σ Ai·G^(i−k) over i ≥ k, and Tk the time within a
 * service for which there have been k. The rate z(l) at which services start with l in the system obeys z(l)(I − Ā1) = y0·Bl
 * + Σ z(j)·Ā(l+1−j) over j below l. Departures and arbitrary times follow by convolving z with A and T. All three sequences
 * come from uniformisation, and the sums over i are carried along exactly, so heavy tails need no cut-off in k.
 */
final class RamaswamiRecursion {
    private static final double MAX_WORK = 1e10;

    private final int n;
    private final int most;
    private final SimpleMatrix[] exactly;
    private final SimpleMatrix[] atLeast;
    private final SimpleMatrix[] time;

    RamaswamiRecursion(ArrivalMatrices traffic, ServiceLaw service, double delta, SimpleMatrix g, int most) {
        this.n = traffic.phases;
        this.most = most;
        SolverChecks.limit("(largest size x phases)^2", Math.pow((most + 2.0) * n, 2), MAX_WORK);
        double rate = Math.max(traffic.fastest + delta, 1 / service.mean());
        int levels = most + 3;
        double perStep = (levels + traffic.batch) * (traffic.batch + 1.0) * (n * n * n + 64.0);
        double[] weights = service.poissonMixture(rate, (long) levels * n, (int) Math.min(1e7, MAX_WORK / perStep));
        double[] longer = ServiceKernel.tailSums(weights, rate);

        SimpleMatrix[] step = Arrays.stream(traffic.d).map(d -> d.divide(rate)).toArray(SimpleMatrix[]::new);
        step[0] = step[0].plus(1 - delta / rate, SimpleMatrix.identity(n));
        exactly = zeros(levels);
        atLeast = zeros(levels);
        time = zeros(levels);
        SimpleMatrix[] paths = zeros(levels);
        SimpleMatrix[] folded = zeros(levels);
        paths[0] = SimpleMatrix.identity(n);
        folded[0] = SimpleMatrix.identity(n);
        SimpleMatrix nothing = new SimpleMatrix(n, n);
        for (int steps = 0; steps < weights.length; steps++) {
            Cancellation.check();
            for (int k = 0; k < levels; k++) {
                CommonOps_DDRM.addEquals(exactly[k].getDDRM(), weights[steps], paths[k].getDDRM());
                CommonOps_DDRM.addEquals(time[k].getDDRM(), longer[steps], paths[k].getDDRM());
                CommonOps_DDRM.addEquals(atLeast[k].getDDRM(), weights[steps], folded[k].getDDRM());
            }
            paths = advance(step, paths, nothing);
            folded = advance(step, folded, g);
        }
        SolverChecks.check(
                "G from the arrivals in a service", atLeast[0].minus(g).elementMaxAbs(), 1e-7);
    }

    /** Puts one step in front. The sequence goes on below index 0 as its first entry times powers of {@code down}. */
    private SimpleMatrix[] advance(SimpleMatrix[] step, SimpleMatrix[] sequence, SimpleMatrix down) {
        SimpleMatrix[] negative = new SimpleMatrix[step.length];
        Arrays.setAll(negative, j -> j == 0 ? sequence[0] : negative[j - 1].mult(down));
        SimpleMatrix[] next = zeros(sequence.length);
        for (int k = 0; k < next.length; k++) {
            for (int j = 0; j < step.length; j++) {
                SimpleMatrix rest = j <= k ? sequence[k - j] : negative[j - k];
                CommonOps_DDRM.multAdd(step[j].getDDRM(), rest.getDDRM(), next[k].getDDRM());
            }
        }
        return next;
    }

    /** The probabilities of the sizes 0 to {@code most} by phase, and then the rates of departures that leave them. */
    SimpleMatrix[] solve(SimpleMatrix empty, LevelReturns returns) {
        SimpleMatrix repeats = SimpleMatrix.identity(n).minus(atLeast[1]).invert();
        SimpleMatrix[] starts = new SimpleMatrix[most + 2];
        for (int level = 1; level < starts.length; level++) {
            Cancellation.check();
            SimpleMatrix first = convolve(starts, level - 1, atLeast, level + 1);
            starts[level] =
                    (level < returns.rates.length ? first.plus(empty.mult(returns.rates[level])) : first).mult(repeats);
        }
        SimpleMatrix atAnyTime = new SimpleMatrix(most + 1, n);
        SimpleMatrix departures = new SimpleMatrix(most + 1, n);
        for (int level = 0; level <= most; level++) {
            Cancellation.check();
            atAnyTime.setRow(level, level == 0 ? empty : convolve(starts, level, time, level));
            departures.setRow(level, convolve(starts, level + 1, exactly, level + 1));
        }
        SolverChecks.check(
                "the sum of the sizes", Math.max(0, Chains.rowSums(atAnyTime).elementSum() - 1), 1e-7);
        return new SimpleMatrix[] {atAnyTime, departures};
    }

    /** Σ starts[j]·sequence[index − j] for j from 1 to {@code last}. */
    private SimpleMatrix convolve(SimpleMatrix[] starts, int last, SimpleMatrix[] sequence, int index) {
        SimpleMatrix sum = new SimpleMatrix(1, n);
        for (int j = 1; j <= last; j++) {
            CommonOps_DDRM.multAdd(starts[j].getDDRM(), sequence[index - j].getDDRM(), sum.getDDRM());
        }
        return sum;
    }

    private SimpleMatrix[] zeros(int length) {
        SimpleMatrix[] zeros = new SimpleMatrix[length];
        Arrays.setAll(zeros, k -> new SimpleMatrix(n, n));
        return zeros;
    }
}
