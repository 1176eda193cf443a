package io.burstcast.analytics;

import java.util.List;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/** The linear matrix equation X = C + weight·Σ Ak·X·Bk. */
final class SteinEquation {
    private static final int MAX_DOUBLINGS = 64;

    private SteinEquation() {}

    /** The solution, or null if the equation is singular or its series diverges. */
    static @Nullable SimpleMatrix solve(List<SimpleMatrix> a, List<SimpleMatrix> b, double weight, SimpleMatrix c) {
        return a.size() == 1 ? byDoubling(a.get(0).scale(weight), b.get(0), c) : byElimination(a, b, weight, c);
    }

    /** Smith's method: each step doubles the number of terms of Σ A^k·C·B^k. */
    private static @Nullable SimpleMatrix byDoubling(SimpleMatrix first, SimpleMatrix second, SimpleMatrix c) {
        SimpleMatrix a = first;
        SimpleMatrix b = second;
        SimpleMatrix x = c;
        for (int step = 0; step < MAX_DOUBLINGS; step++) {
            double sizeOfA = a.elementMaxAbs();
            double sizeOfB = b.elementMaxAbs();
            if (sizeOfA * sizeOfB < 1e-6) {
                return x.plus(a.mult(x).mult(b));
            }
            if (!(sizeOfA * sizeOfB < 1e30)) {
                break;
            }
            x = x.plus(a.mult(x).mult(b));
            a = a.mult(a).scale(sizeOfB / sizeOfA); // keeps both in range when only their product shrinks
            b = b.mult(b).scale(sizeOfA / sizeOfB);
        }
        return null;
    }

    private static @Nullable SimpleMatrix byElimination(
            List<SimpleMatrix> a, List<SimpleMatrix> b, double weight, SimpleMatrix c) {
        int n = c.getNumRows();
        SimpleMatrix system = SimpleMatrix.identity(n * n);
        SimpleMatrix term = system.createLike();
        for (int k = 0; k < a.size(); k++) {
            CommonOps_DDRM.kron(a.get(k).getDDRM(), b.get(k).transpose().getDDRM(), term.getDDRM());
            CommonOps_DDRM.addEquals(system.getDDRM(), -weight, term.getDDRM());
        }
        SimpleMatrix x = new SimpleMatrix(n * n, 1);
        SimpleMatrix known = new SimpleMatrix(c.getDDRM().getData());
        if (!CommonOps_DDRM.solve(system.getDDRM(), known.getDDRM(), x.getDDRM()) || x.hasUncountable()) {
            return null;
        }
        x.reshape(n, n);
        return x;
    }
}
