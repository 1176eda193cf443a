package io.burstcast.fitting.traffic.kernel;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.ejml.dense.row.linsol.lu.LinearSolverLu_DDRM;

/**
 * The first two moments of the wait when a {@link BirthDeathChain} process feeds one exponential server, over a finite
 * horizon. A fit needs thousands of these, which is too many for the general solver.
 *
 * <p>The tail is θR·exp(−μ(I − R)t)·Λ1. R has the eigenvalues z_i = 1/(1 + x_i) for the roots x_i of {@link BirthDeathSpectrum},
 * and the left eigenvectors θ∘v_i, so with Σ a_i v_i = 1 it is Σ a_i z_i (θ∘v_i)·λ exp(−μ(1 − z_i)t). Here θ is the
 * row of the phases' shares, Λ their rates, and R the matrix with p(n + 1) = p(n)·R. Not thread-safe.
 */
public final class QueueKernel {
    private final BirthDeathSpectrum spectrum;
    private final LinearSolverLu_DDRM solver = new LinearSolverLu_DDRM(new LUDecompositionAlt_DDRM());
    private final DMatrixRMaj basis;
    private final DMatrixRMaj ones;
    private final DMatrixRMaj weights;
    private double mean;
    private double meanSquare;

    public QueueKernel(int phases) {
        spectrum = new BirthDeathSpectrum(phases);
        basis = new DMatrixRMaj(phases, phases);
        ones = new DMatrixRMaj(phases, 1);
        weights = new DMatrixRMaj(phases, 1);
        ones.fill(1);
    }

    /** Solves the queue. The arrival rate is 1, so the utilization is also the mean service time. */
    public void solve(BirthDeathChain chain, double utilization, double horizon) {
        int n = chain.phases();
        spectrum.solve(chain, chain.rates, 1 / utilization, 1 / horizon);
        for (int i = 0; i < n; i++) {
            for (int s = 0; s < n; s++) {
                basis.unsafe_set(s, i, spectrum.vectors[i][s]);
            }
        }
        solver.setA(basis);
        solver.solve(ones, weights);
        mean = 0;
        meanSquare = 0;
        for (int i = 0; i < n; i++) {
            double seen = 0;
            for (int s = 0; s < n; s++) {
                seen += chain.shares[s] * chain.rates[s] * spectrum.vectors[i][s];
            }
            double x = spectrum.roots[i];
            double term = weights.get(i) * seen * utilization / x;
            mean += term;
            meanSquare += 2 * term * utilization * (1 + x) / x;
        }
    }

    public double mean() {
        return mean;
    }

    public double meanSquare() {
        return meanSquare;
    }
}
