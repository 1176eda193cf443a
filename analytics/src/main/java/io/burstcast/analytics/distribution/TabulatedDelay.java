package io.burstcast.analytics.distribution;

import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.apache.commons.math3.util.MathArrays;

/** A delay whose tail is a straight line between given times. A time that is given twice is a jump. */
public final class TabulatedDelay extends DelayLaw {
    /** The delay of a queue in which nobody waits. */
    public static final TabulatedDelay NONE = new TabulatedDelay(new double[] {0}, new double[] {0});

    private final double[] times;
    private final double[] tails;

    /** The integral of the tail from each time on. */
    private final double[] excess;

    /** The times rise from 0, and the tails fall to 0. The arrays are kept. */
    public TabulatedDelay(double[] times, double[] tails) {
        this.times = times;
        this.tails = tails;
        excess = new double[times.length];
        for (int i = times.length - 2; i >= 0; i--) {
            excess[i] = excess[i + 1] + (times[i + 1] - times[i]) * (tails[i] + tails[i + 1]) / 2;
        }
    }

    /** The delay that is 0 with weight {@code masses[0]}, and spread evenly up to each later time with that time's weight. */
    public static TabulatedDelay ofMasses(double[] times, double[] masses) {
        double total = Arrays.stream(masses).sum();
        double[] tails = new double[times.length];
        for (int i = times.length - 2; i >= 0; i--) {
            tails[i] = Math.min(1, tails[i + 1] + masses[i + 1] / total);
        }
        return total > 0 ? new TabulatedDelay(times, tails) : NONE;
    }

    /** A service time. Constant and measured ones are exact. */
    public static TabulatedDelay of(ServiceTime service) {
        DoubleUnaryOperator tail = ServiceTail.of(service);
        if (!new ServiceLaw(service).isDiscrete()) {
            return sampled(tail, service.mean(), 0.04, 1e-9);
        }
        double[] values =
                service instanceof MeasuredService measured ? measured.values() : new double[] {service.mean()};
        double[] times = new double[2 * values.length + 1];
        double[] tails = new double[times.length];
        tails[0] = tail.applyAsDouble(0);
        for (int i = 0; i < values.length; i++) {
            times[2 * i + 1] = values[i];
            times[2 * i + 2] = values[i];
            tails[2 * i + 1] = tails[2 * i];
            tails[2 * i + 2] = tail.applyAsDouble(values[i]);
        }
        return new TabulatedDelay(times, tails);
    }

    /**
     * Samples a continuous tail, whose positive part has about the given mean. Each step is sized so that the tail falls by
     * about {@code fall} of itself, and by more where it is small. It ends at a negligible share of its start.
     */
    private static TabulatedDelay sampled(DoubleUnaryOperator tail, double mean, double fall, double negligible) {
        double start = tail.applyAsDouble(0);
        DoubleStream.Builder times = DoubleStream.builder().add(0);
        DoubleStream.Builder tails = DoubleStream.builder().add(start);
        double time = 0;
        double step = fall * mean / 4;
        for (double last = start; last > 0; ) {
            double next = Math.min(last, tail.applyAsDouble(time + step));
            double wanted = fall * Math.max(1, Math.sqrt(Math.sqrt(1e-3 * start / last)));
            double fallen = Math.log(last / next);
            if (fallen > 3 * wanted && step > 1e-6 * (mean + time)) {
                step /= 4;
                continue;
            }
            time += step;
            last = next > negligible * start ? next : 0;
            times.add(time);
            tails.add(last);
            step *= Math.min(1.5, wanted / fallen);
        }
        return new TabulatedDelay(times.build().toArray(), tails.build().toArray());
    }

    /** Any delay without jumps, to about 0.2%, as far as 1e-5 of those who wait. */
    public static TabulatedDelay of(DelayLaw delay) {
        if (delay instanceof TabulatedDelay table) {
            return table;
        }
        return delay.mean() > 0 ? sampled(delay::roughTail, delay.mean() / delay.probability(), 0.15, 1e-5) : NONE;
    }

    /** This shape with another probability and mean, after each time is raised to a power: above 1, the tail gets longer. */
    public TabulatedDelay reshaped(double probability, double mean, double power) {
        if (mean() == 0 || probability == 0 || mean == 0) {
            return NONE;
        }
        double unit = mean() / probability();
        double[] weighted = new double[tails.length];
        double[] bent = new double[times.length];
        for (int i = 0; i < times.length; i++) {
            weighted[i] = tails[i] / tails[0] * probability;
            bent[i] = Math.pow(times[i] / unit, power);
        }
        return new TabulatedDelay(MathArrays.scale(mean / new TabulatedDelay(bent, weighted).mean(), bent), weighted);
    }

    /** The same delay with those above the limit cut to it. */
    public TabulatedDelay below(double limit) {
        return new TabulatedDelay(
                Arrays.stream(times).map(time -> Math.min(limit, time)).toArray(), tails);
    }

    @Override
    public double probability() {
        return tails[0];
    }

    @Override
    double coefficient(int order) {
        if (order == 1) {
            return excess[0];
        }
        double sum = 0;
        for (int i = 1; i < times.length; i++) {
            double a = times[i - 1];
            double b = times[i];
            sum += (tails[i - 1] - tails[i]) * (order == 2 ? a * a + a * b + b * b : (a + b) * (a * a + b * b));
        }
        return sum / CombinatoricsUtils.factorialDouble(order + 1);
    }

    @Override
    double positiveTail(double seconds) {
        return tailFrom(cellOf(seconds), seconds);
    }

    /** The last index whose time is not after the given one. */
    private int cellOf(double seconds) {
        int low = 0;
        for (int high = times.length; high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (times[middle] <= seconds) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private double tailFrom(int i, double seconds) {
        return i == times.length - 1
                ? 0
                : tails[i] + (tails[i + 1] - tails[i]) * (seconds - times[i]) / (times[i + 1] - times[i]);
    }

    /** E[max(0, X − seconds)], for any time. */
    public double excessOver(double seconds) {
        if (seconds <= 0) {
            return excess[0] - seconds;
        }
        int i = cellOf(seconds);
        return i == times.length - 1
                ? 0
                : excess[i + 1] + (times[i + 1] - seconds) * (tailFrom(i, seconds) + tails[i + 1]) / 2;
    }

    /** The probability that this delay and another, independent one take more than {@code seconds} together. */
    double tailOfSum(TabulatedDelay other, double seconds) {
        double sum = (1 - tails[0]) * other.positiveTail(seconds);
        double before = other.excessOver(seconds);
        for (int i = 1; i < times.length; i++) {
            if (times[i - 1] > seconds) {
                return sum + tails[i - 1];
            }
            double after = other.excessOver(seconds - times[i]);
            double width = times[i] - times[i - 1];
            // The difference of two integrals is lost in their rounding over a cell that is too narrow.
            sum += (tails[i - 1] - tails[i])
                    * (width > 1e-9 * seconds ? (after - before) / width : other.tail(seconds - times[i]));
            before = after;
        }
        return sum;
    }

    @Override
    double invertTail(double share) {
        int i = 1;
        while (tails[i] > justAbove(share, 1e-12)) {
            i++;
        }
        double part = Math.min(1, (tails[i - 1] - share) / (tails[i - 1] - tails[i]));
        return times[i - 1] + part * (times[i] - times[i - 1]);
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        Complex[] values = new Complex[line.count()];
        for (int k = 0; k < values.length; k++) {
            Complex s = line.point(k);
            values[k] = Complex.ZERO;
            for (int i = 1; i < times.length; i++) {
                Complex start = s.multiply(times[i - 1]);
                Complex width = s.multiply(times[i] - times[i - 1]);
                Complex within = width.abs() < 1e-5
                        ? width.divide(2)
                        : Complex.ONE.subtract(ServiceLaw.oneMinusExp(width.getReal(), width.getImaginary())
                                .divide(width));
                Complex cell = InvertedDelay.complementOfSum(
                        ServiceLaw.oneMinusExp(start.getReal(), start.getImaginary()), within);
                values[k] = values[k].add(cell.multiply(tails[i - 1] - tails[i]));
            }
        }
        return values;
    }
}
