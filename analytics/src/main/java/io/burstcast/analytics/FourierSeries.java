package io.burstcast.analytics;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.commons.math3.complex.Complex;

/**
 * A tail between {@code top / 2} and {@code top}, as the Fourier series of its damped periodic extension. This is Abate and
 * Whitt's Euler inversion with the Euler sum written as a smooth filter on the terms, so that one set of transform values
 * serves every time in the octave. The frequencies lie halfway between the usual ones, which keeps them off the real axis,
 * where the workload transform has removable singularities. Not thread-safe.
 */
final class FourierSeries {
    /** The extension adds a relative error below e^−DAMPING, and rounding is amplified by e^(DAMPING / 2). */
    private static final double DAMPING = 13;

    private static final Map<Integer, double[]> FILTERS = new ConcurrentHashMap<>();

    final double top;
    private final Function<Line, Complex[]> transform;
    private double[] re = new double[0];
    private double[] im = new double[0];

    /** {@code transform} gives E[1 − exp(−sX)]. */
    FourierSeries(Function<Line, Complex[]> transform, double top) {
        this.transform = transform;
        this.top = top;
    }

    double tail(double seconds, int terms) {
        extend(terms);
        double[] filter = FILTERS.computeIfAbsent(terms, FourierSeries::filter);
        double angle = Math.PI * seconds / top;
        double cos = Math.cos(angle);
        double sin = Math.sin(angle);
        double sumRe = 0;
        double sumIm = 0;
        for (int k = terms - 1; k >= 0; k--) {
            double next = sumRe * cos - sumIm * sin + filter[k] * re[k];
            sumIm = sumRe * sin + sumIm * cos + filter[k] * im[k];
            sumRe = next;
        }
        return Math.exp(DAMPING / 2 * seconds / top) * (sumRe * Math.cos(angle / 2) - sumIm * Math.sin(angle / 2));
    }

    private void extend(int terms) {
        int known = re.length;
        if (known < terms) {
            Complex[] values = transform.apply(new Line(DAMPING / 2 / top, Math.PI / top, known, terms - known));
            re = Arrays.copyOf(re, terms);
            im = Arrays.copyOf(im, terms);
            for (int k = known; k < terms; k++) {
                double x = DAMPING / 2;
                double y = Math.PI * (k + 0.5);
                Complex value = values[k - known];
                re[k] = (value.getReal() * x + value.getImaginary() * y) / (x * x + y * y);
                im[k] = (value.getImaginary() * x - value.getReal() * y) / (x * x + y * y);
            }
        }
    }

    /** Falls from 1 to 0 as the tail of a normal distribution centred on the middle term. */
    private static double[] filter(int terms) {
        double[] filter = new double[terms];
        double sum = 0;
        for (int k = terms - 1; k >= 0; k--) {
            sum += Math.exp(-Math.pow(11 * (k / (double) terms - 0.5), 2));
            filter[k] = sum;
        }
        double total = sum;
        Arrays.setAll(filter, k -> filter[k] / total);
        return filter;
    }
}
