package io.burstcast.analytics.distribution;

import io.burstcast.analytics.SolverException;
import io.burstcast.analytics.numeric.FourierSeries;
import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.ServiceTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.complex.Complex;

/**
 * A delay known by its moments and its Laplace transform. Each octave of time has one {@link FourierSeries}, whose terms are
 * increased until the answer stands still. Smooth tails need few; near the kinks and jumps that fixed service times cause, the
 * error falls only as 1/terms, and it takes thousands.
 */
public final class InvertedDelay extends DelayLaw {
    private static final int ROUGH_TERMS = 48;
    private static final int FEWEST_TERMS = 64;
    private static final int MOST_TERMS = 1 << 18;
    private static final int FURTHEST_OCTAVE = 200;

    private final double probability;
    private final IntToDoubleFunction coefficients;
    private final Function<LaplaceContour, Complex[]> transform;
    private final TailSteps lattice;
    private final double mean;
    private final Map<Integer, FourierSeries> octaves = new HashMap<>();

    public InvertedDelay(
            double probability,
            IntToDoubleFunction coefficients,
            Function<LaplaceContour, Complex[]> transform,
            TailSteps lattice) {
        this.probability = Math.min(1, SolverChecks.finite("the probability of waiting", probability));
        this.coefficients = coefficients;
        this.transform = transform;
        this.lattice = lattice;
        this.mean = SolverChecks.finite("the mean", coefficients.applyAsDouble(1));
    }

    /** A wait followed by an independent service. */
    public static DelayLaw response(DelayLaw wait, ServiceTime service, ArrivalMatrices traffic) {
        if (wait instanceof TabulatedDelay table) {
            return new ConvolvedDelay(table, service);
        }
        return service instanceof ServiceTime.Deterministic
                ? new AffineDelay(wait, 1, service.mean())
                : response(wait, new ServiceLaw(service), traffic);
    }

    /** The same through the transforms, whatever the service time. */
    public static InvertedDelay response(DelayLaw wait, ServiceLaw service, ArrivalMatrices traffic) {
        double instant = (1 - wait.probability()) * service.shareOfZero();
        return new InvertedDelay(
                1 - instant,
                order -> coefficientOfSum(wait, service, order),
                line -> complementOfSum(wait, service, line),
                TailSteps.of(service, traffic));
    }

    static double coefficientOfSum(DelayLaw wait, ServiceLaw service, int order) {
        double sum = service.coefficient(order);
        for (int j = 1; j <= order; j++) {
            sum += wait.coefficient(j) * service.coefficient(order - j);
        }
        return sum;
    }

    static Complex[] complementOfSum(DelayLaw wait, ServiceLaw service, LaplaceContour line) {
        Complex[] values = wait.complement(line);
        Complex[] own = service.complement(line);
        for (int k = 0; k < values.length; k++) {
            values[k] = complementOfSum(values[k], own[k]);
        }
        return values;
    }

    static Complex complementOfSum(Complex first, Complex second) {
        return first.add(second).subtract(first.multiply(second));
    }

    @Override
    public double probability() {
        return probability;
    }

    @Override
    double coefficient(int order) {
        return order == 1 ? mean : coefficients.applyAsDouble(order);
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        return transform.apply(line);
    }

    @Override
    synchronized double positiveTail(double seconds) {
        FourierSeries series = octave(Math.getExponent(seconds * probability / mean) + 1);
        double previous = Double.NaN;
        double drift = Double.NaN;
        for (int terms = FEWEST_TERMS; ; terms += terms / 2) {
            double tail = series.tail(seconds, terms);
            double tolerance = 2e-5 * Math.abs(tail) + 1e-11 * probability;
            double change = Math.abs(tail - previous);
            if (terms > MOST_TERMS
                    || (change <= tolerance
                            && drift <= 4 * tolerance
                            && !lattice.isHidden(series, seconds, terms, 4 * tolerance))) {
                return tail;
            }
            previous = tail;
            drift = change;
        }
    }

    @Override
    public synchronized double roughTail(double seconds) {
        return seconds <= 0
                ? probability
                : Math.max(
                        0,
                        octave(Math.getExponent(seconds * probability / mean) + 1)
                                .tail(seconds, ROUGH_TERMS));
    }

    @Override
    synchronized double invertTail(double share) {
        return settle(share)
                .or(() -> settle(justAbove(share, 1e-4)))
                .orElseThrow(() -> new SolverException("a quantile did not settle"));
    }

    private Optional<Double> settle(double share) {
        int octave = Math.getExponent(Math.log(probability / share)) + 1;
        double previous = Double.NaN;
        double drift = Double.NaN;
        for (int terms = FEWEST_TERMS; ; terms += terms / 2) {
            int count = terms;
            octave = octaveOf(share, octave, terms);
            FourierSeries series = octave(octave);
            double time = crossing(t -> series.tail(t, count) - share, series.top / 2, series.top, 1e-8);
            double change = Math.abs(time - previous) / time;
            if (change <= 4e-5 && drift <= 2e-4) {
                double tolerance = Math.abs(series.tail(time * (1 - 1e-4), terms) - share);
                if (!lattice.isHidden(series, time, terms, tolerance)) {
                    return Optional.of(time);
                }
            }
            if (terms > MOST_TERMS) {
                return change <= 2e-4 ? Optional.of(time) : Optional.empty();
            }
            previous = time;
            drift = change;
        }
    }

    /** The first octave at whose top the tail is at most the share, found in growing strides from a guess. */
    private int octaveOf(double share, int guess, int terms) {
        int high = guess;
        int low = guess - 1;
        for (int stride = 1; isAbove(share, high, high, terms); stride *= 2) {
            SolverChecks.check("the octave of a quantile", Math.max(0, high), FURTHEST_OCTAVE);
            low = high;
            high += stride;
        }
        if (high == guess && !isAbove(share, high, low, terms)) {
            for (int stride = 1; low > -FURTHEST_OCTAVE && !isAbove(share, low, low, terms); stride *= 2) {
                high = low;
                low -= stride;
            }
        }
        while (high - low > 1) {
            int middle = (low + high) >> 1;
            if (isAbove(share, middle, middle, terms)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    /** Whether the tail at the top of one octave is above the share, by the series of that octave or the next. */
    private boolean isAbove(double share, int series, int topOf, int terms) {
        return octave(series).tail(Math.scalb(mean / probability, topOf), terms) > share;
    }

    private FourierSeries octave(int index) {
        return octaves.computeIfAbsent(index, key -> new FourierSeries(transform, Math.scalb(mean / probability, key)));
    }
}
