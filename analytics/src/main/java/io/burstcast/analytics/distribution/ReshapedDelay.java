package io.burstcast.analytics.distribution;

import io.burstcast.analytics.numeric.LaplaceContour;
import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;

/** A delay whose positive part has the shape of another's, with a probability and a mean of its own. */
public final class ReshapedDelay extends DelayLaw {
    private final DelayLaw base;
    private final double weight;

    private ReshapedDelay(DelayLaw base, double weight) {
        this.base = base;
        this.weight = weight;
    }

    /** A shape or a wish in which nobody waits leaves the shape as it is. */
    public static DelayLaw of(DelayLaw shape, double probability, double mean) {
        double weight = probability / shape.probability();
        double stretch = mean / (weight * shape.mean());
        return stretch > 0 && Double.isFinite(stretch)
                ? new ReshapedDelay(new AffineDelay(shape, stretch, 0), weight)
                : shape;
    }

    @Override
    public double probability() {
        return Math.min(1, weight * base.probability());
    }

    @Override
    double coefficient(int order) {
        return weight * base.coefficient(order);
    }

    @Override
    double positiveTail(double seconds) {
        return weight * base.tail(seconds);
    }

    @Override
    public double roughTail(double seconds) {
        return weight * base.roughTail(seconds);
    }

    @Override
    double invertTail(double share) {
        return base.exceededWith(share / weight);
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        return Arrays.stream(base.complement(line))
                .map(value -> value.multiply(weight))
                .toArray(Complex[]::new);
    }
}
