package io.burstcast.analytics.distribution;

import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.service.ServiceLaw;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.CombinatoricsUtils;

/** Another delay times a factor, plus a fixed time. */
public final class AffineDelay extends DelayLaw {
    private final DelayLaw base;
    private final double factor;
    private final double shift;

    public AffineDelay(DelayLaw base, double factor, double shift) {
        this.base = base;
        this.factor = factor;
        this.shift = shift;
    }

    @Override
    public double probability() {
        return shift > 0 ? 1 : base.probability();
    }

    @Override
    double coefficient(int order) {
        double sum = Math.pow(shift, order) / CombinatoricsUtils.factorialDouble(order);
        for (int j = 1; j <= order; j++) {
            sum += Math.pow(factor, j)
                    * base.coefficient(j)
                    * Math.pow(shift, order - j)
                    / CombinatoricsUtils.factorialDouble(order - j);
        }
        return sum;
    }

    @Override
    double positiveTail(double seconds) {
        return base.tail((seconds - shift) / factor);
    }

    @Override
    public double roughTail(double seconds) {
        return seconds < shift ? 1 : base.roughTail((seconds - shift) / factor);
    }

    @Override
    double invertTail(double share) {
        return shift + factor * base.exceededWith(share);
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        Complex[] values = base.complement(line.scaled(factor));
        for (int k = 0; k < values.length; k++) {
            Complex fixed =
                    ServiceLaw.oneMinusExp(line.real() * shift, line.point(k).getImaginary() * shift);
            values[k] = InvertedDelay.complementOfSum(values[k], fixed);
        }
        return values;
    }
}
