package io.burstcast.analytics;

import org.apache.commons.math3.complex.Complex;

/** The {@code count} points real + i·(first + k + ½)·step, at which a Laplace transform is wanted. */
record Line(double real, double step, int first, int count) {
    Complex point(int k) {
        return new Complex(real, (first + k + 0.5) * step);
    }

    Line scaled(double factor) {
        return new Line(real * factor, step * factor, first, count);
    }
}
