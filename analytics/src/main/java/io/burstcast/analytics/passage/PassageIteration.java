package io.burstcast.analytics.passage;

import io.burstcast.analytics.SolverException;
import io.burstcast.analytics.numeric.AndersonAcceleration;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.numeric.SteinEquation;
import io.burstcast.analytics.service.ServiceKernel;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.analytics.service.ServiceTimeIntegrals;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * The matrix G of the BMAP/G/1 queue, for any service time S and batches. Entry (i, j) is the probability that a busy
 * period which starts with one customer in phase i ends in phase j.
 *
 * <h2>The equation</h2>
 *
 * The order of service does not change a busy period, so let each new batch interrupt the customer in service, and watch
 * the phase only while the first customer is served. It moves by D0 between arrivals. A batch of k comes by Dk, and is
 * cleared by k busy periods, which move the phase by G^k. So the watched phase is a Markov chain that runs for the time S:
 *
 * <pre>K = D0 − δ + Σ Dk·G^k,    G = E[exp(K·S)].</pre>
 *
 * This is equation 51 of [1], with the rate δ at which the observation ends. That end is one more phase here, which is
 * never left. K is then a generator, and only its off-diagonal entries are iterated.
 *
 * <h2>The iteration</h2>
 *
 * Substituting one equation into the other converges, but by a factor as close to 1 as the load is, or as the phases are
 * slow. So each step is corrected as in Newton's method. Let W be the work of a batch of k, m its mean, and Fk the mean of
 * ∫exp(K·v)dv from 0 to W. For exponential work, E[exp(K·W)] = (I − mK)⁻¹ = Fk/m, and a change E in K changes this by
 * Fk·E·Fk/m. Newton's step for the residual R of a substitution then solves the {@link SteinEquation}
 *
 * <pre>E = R + Σ Dk·Fk·E·Fk/m.</pre>
 *
 * For other work the same step has the right size in the slow directions, and {@link AndersonAcceleration} makes up the
 * rest. The sum is damped by the size of the residual, so that far from the solution the iteration is the plain one,
 * which is safe. The start is the exact K for exponential work of the same mean.
 *
 * <p>The tolerances trade steps ({@code SolverBenchmark}) against digits. {@code SolutionPropertiesTest} and {@code
 * ClosedFormsTest} hold the results to identities and exact values.
 *
 * <ol>
 *   <li>D. M. Lucantoni, "New results on the single server queue with a batch Markovian arrival process", Stochastic
 *       Models 7(1) (1991), section 4.1. doi:10.1080/15326349108807174
 * </ol>
 */
public final class PassageIteration {
    /** A guard against a cycle. Reaching it is an error, never a result. */
    private static final int MAX_STEPS = 400;

    /** The iteration ends once no rate moves by more than this share of itself. */
    private static final double CONVERGED = 1e-11;

    /**
     * A rate below this share of its phase's total only has to be right beside that share, since rounding hides the
     * rest.
     */
    private static final double MINOR_RATE = 1e-7;

    /** A residual this small, beside the phase's total rate, is mostly rounding. */
    private static final double ROUNDING = 1e-12;

    /** After this many steps at the level of rounding that fail to halve, the best point so far is taken. */
    private static final int MOST_STALLS = 5;

    /**
     * The largest last step with which such a point is accepted. More would answer stiffer problems with fewer digits.
     */
    private static final double STALLED_ERROR = 1e-5;

    /** Acceleration assumes a linear map, so it waits until rates move by less than this share. */
    private static final double NEARLY_LINEAR = 0.1;

    private final ArrivalMatrices traffic;
    private final int n;
    private final int size;
    private final SimpleMatrix[] d;
    private final SimpleMatrix generator;
    private final ServiceKernel kernel;
    private SimpleMatrix k;

    public PassageIteration(ArrivalMatrices traffic, ServiceLaw service, double delta) {
        this.traffic = traffic;
        n = traffic.phases;
        // With several batch sizes a step eliminates n² unknowns, which costs n⁶. With one it costs n³.
        if (traffic.batch > 1) {
            SolverChecks.limit("with batches, the number of phases", n, 32);
            SolverChecks.limit("largest batch x phases^2", (double) traffic.batch * n * n, 50_000);
        } else {
            SolverChecks.limit("for service that is not exponential, the number of phases", n, 128);
        }
        size = delta > 0 ? n + 1 : n;
        d = Arrays.stream(traffic.d).map(this::padded).toArray(SimpleMatrix[]::new);
        kernel = service.kernel(traffic.fastest + delta, size);
        SimpleMatrix arrivals = traffic.arrivals();
        generator = Chains.balance(traffic.d[0].plus(arrivals));
        double batchWork =
                service.mean() * traffic.rate / traffic.theta.mult(arrivals).elementSum();
        FirstPassage guess = FirstPassage.byReduction(traffic.d[0], arrivals, 1 / batchWork, delta);
        k = d[0].plus(padded(arrivals.mult(guess.g())));
        if (delta > 0) {
            k.insertIntoThis(0, n, arrivals.mult(guess.cutShort()).plus(delta));
            d[0].insertIntoThis(0, n, SimpleMatrix.filled(n, 1, delta));
        }
        Chains.balance(k);
    }

    public FirstPassage solve() {
        AndersonAcceleration acceleration = new AndersonAcceleration();
        double least = Double.POSITIVE_INFINITY;
        SimpleMatrix best = k;
        int stalls = 0;
        for (int step = 0; step < MAX_STEPS; step++) {
            Cancellation.check();
            ServiceTimeIntegrals service = kernel.at(k, 1);
            List<SimpleMatrix> left = new ArrayList<>();
            List<SimpleMatrix> right = new ArrayList<>();
            SimpleMatrix residual = Chains.balance(image(service, left, right).minus(k));
            SimpleMatrix byPhase = weights(1);
            SimpleMatrix byRate = weights(MINOR_RATE);
            double misfit = 2 * largest(residual, byPhase);
            SimpleMatrix change = correction(left, right, residual, misfit, byPhase);
            double moved = largest(change, byRate);
            if (moved < CONVERGED) {
                return passage(service);
            }
            // Rounding in the residual is amplified in the slow directions, so the steps may never get tiny.
            if (misfit < ROUNDING) {
                stalls += moved > least / 2 ? 1 : 0;
                acceleration = moved > least ? new AndersonAcceleration() : acceleration;
                best = moved < least ? k : best;
                least = Math.min(least, moved);
            }
            if (stalls > MOST_STALLS) {
                SolverChecks.check("G, within the rounding of the fastest rate,", least, STALLED_ERROR);
                k = best;
                return passage(kernel.at(k, 1));
            }
            SimpleMatrix faster = moved < NEARLY_LINEAR ? acceleration.improve(k, change, byRate) : change;
            if (moved >= NEARLY_LINEAR || !isFeasible(faster, byPhase)) {
                acceleration = new AndersonAcceleration();
                faster = change;
            }
            k = feasible(k.plus(faster));
        }
        throw new SolverException("the iteration for G did not converge");
    }

    private FirstPassage passage(ServiceTimeIntegrals service) {
        SimpleMatrix g = service.matrix(0).rows(0, n);
        return new FirstPassage(g.cols(0, n), size > n ? g.getColumn(n) : new SimpleMatrix(n, 1));
    }

    /** The next K of the plain iteration. The factors of its derivative go into the lists. */
    private SimpleMatrix image(ServiceTimeIntegrals service, List<SimpleMatrix> left, List<SimpleMatrix> right) {
        SimpleMatrix image = d[0];
        ServiceTimeIntegrals work = service;
        for (int batch = 1; batch < d.length; batch++) {
            work = batch == 1 ? service : work.then(service).normalized();
            if (d[batch].elementMaxAbs() > 0) {
                image = image.plus(d[batch].mult(work.matrix(0)));
                left.add(d[batch].mult(work.matrix(1)));
                right.add(deflated(work.matrix(1)));
            }
        }
        return image;
    }

    /**
     * After {@link #solve}, the coefficients in powers of −s, up to the given order, of the transform A(s) that the
     * solvers' {@code LadderHeights} defines.
     */
    public SimpleMatrix[] ladderHeights(int order) {
        ServiceTimeIntegrals service = kernel.at(k, order + 1);
        SimpleMatrix[] a = new SimpleMatrix[order + 1];
        Arrays.fill(a, new SimpleMatrix(n, n));
        ServiceTimeIntegrals work = service;
        for (int batch = 1; batch < d.length; batch++) {
            work = batch == 1 ? service : work.then(service);
            for (int j = 0; j <= order; j++) {
                a[j] = a[j].plus(traffic.d[batch].mult(work.matrix(j + 1).extractMatrix(0, n, 0, n)));
            }
        }
        return a;
    }

    /** F/m with its eigenvalue 1 moved to 0. The rows of a change sum to 0, so this only keeps rounding from growing. */
    private SimpleMatrix deflated(SimpleMatrix f) {
        SimpleMatrix spread = Chains.normalize(f.copy());
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < n; j++) {
                spread.set(i, j, spread.get(i, j) - traffic.theta.get(j));
            }
        }
        return spread;
    }

    /** Newton's step, damped fourfold at a time until it is feasible. The plain step is the last resort. */
    private SimpleMatrix correction(
            List<SimpleMatrix> left,
            List<SimpleMatrix> right,
            SimpleMatrix residual,
            double misfit,
            SimpleMatrix weights) {
        for (double damping = misfit; damping < 1e6; damping = 4 * damping + 1e-15) {
            SimpleMatrix change = SteinEquation.solve(left, right, 1 / (1 + damping), residual);
            if (change != null && isFeasible(Chains.balance(change), weights)) {
                return change;
            }
        }
        return residual;
    }

    /** A step that leaves the feasible set by much is heading for another root of the equation. */
    private boolean isFeasible(SimpleMatrix change, SimpleMatrix weights) {
        SimpleMatrix next = k.plus(change);
        return largest(feasible(next.copy()).minus(next), weights) <= 0.1 * largest(change, weights) + 1e-14;
    }

    /** Keeps each rate between what D0 alone gives and what all arrivals together could add. */
    private SimpleMatrix feasible(SimpleMatrix next) {
        for (int i = 0; i < size; i++) {
            double added = 0;
            for (int j = 0; j < size; j++) {
                next.set(i, j, i == j ? 0 : Math.max(0, next.get(i, j) - d[0].get(i, j)));
                added += next.get(i, j);
            }
            double most = i < n ? traffic.positions.get(0, i) * traffic.rate - 1e-14 * d[0].get(i, i) : 0;
            for (int j = 0; j < size; j++) {
                next.set(i, j, d[0].get(i, j) + next.get(i, j) * (added > most ? most / added : 1));
            }
        }
        return Chains.balance(next);
    }

    /**
     * Weights that make the change of a rate relative to that rate plus the given share of all rates out of its phase. The
     * rate of ending has to be right on its own.
     */
    private SimpleMatrix weights(double share) {
        SimpleMatrix weights = new SimpleMatrix(size, size);
        for (int i = 0; i < n; i++) {
            double floor = -share * (k.get(i, i) + generator.get(i, i));
            for (int j = 0; j < size; j++) {
                weights.set(i, j, i == j ? 0 : 1 / (k.get(i, j) + (j < n ? floor : 0)));
            }
        }
        return weights;
    }

    private static double largest(SimpleMatrix change, SimpleMatrix weights) {
        return change.hasUncountable()
                ? Double.POSITIVE_INFINITY
                : change.elementMult(weights).elementMaxAbs();
    }

    private SimpleMatrix padded(SimpleMatrix matrix) {
        SimpleMatrix padded = new SimpleMatrix(size, size);
        padded.insertIntoThis(0, 0, matrix);
        return padded;
    }
}
