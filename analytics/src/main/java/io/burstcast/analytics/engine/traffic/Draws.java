package io.burstcast.analytics.engine.traffic;

import java.util.SplittableRandom;

/**
 * Fixed random numbers. Every answer uses the same ones, so it moves only when the traffic does, pools of different sizes meet the
 * same luck, and a draw costs one look-up.
 */
public final class Draws {
    private static final int SIZE = 8192;
    private static final double[] NORMAL = new double[SIZE];
    private static final double[] EXPONENTIAL = new double[SIZE];
    private static final double[] UNIFORM = new double[SIZE];

    static {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < SIZE; i++) {
            NORMAL[i] = random.nextGaussian();
            EXPONENTIAL[i] = random.nextExponential();
            UNIFORM[i] = random.nextDouble();
        }
    }

    /** What a run of draws is for. Each has its own place in the tables. */
    public enum Use {
        PHASES(0),
        COUNTS(1),
        DRIFT(2),
        BLOCKS(3),

        GAPS(4),
        SPEED(5),
        SERVICE(6);

        private final int place;

        Use(int number) {
            place = number * 1171;
        }
    }

    private Draws() {}

    /** Where a path's draws for one use begin. Paths lie a prime distance apart, so that they do not share a run. */
    public static int start(Use use, int path) {
        return use.place + path * 127;
    }

    public static double normal(int index) {
        return NORMAL[index & (SIZE - 1)];
    }

    public static double exponential(int index) {
        return EXPONENTIAL[index & (SIZE - 1)];
    }

    public static double uniform(int index) {
        return UNIFORM[index & (SIZE - 1)];
    }

    /** The factor on a path's service times, whose mean has this relative standard error. Paths err in opposite pairs. */
    public static double slowness(double error, int path) {
        return error == 0 ? 1 : Math.exp(error * (path % 2 * 2 - 1) * normal(start(Use.SPEED, path / 2)));
    }

    /** A count with this mean, whose root is normal with this variance, as far as a small mean leaves room for it. */
    public static double count(double mean, double rootVariance, int index) {
        double variance = Math.min(0.75 * mean, rootVariance);
        double root = Math.sqrt(mean - variance) + Math.sqrt(variance) * normal(index);
        return root * root;
    }
}
