package io.burstcast.fitting.traffic.future;

/**
 * A step in the rate that is far beyond the swings before it. Nothing in the window says how long such a thing lasts, so its own age
 * does: having lasted d, it lasts t more with the probability √(d/(d + t)), which is three times as long again in half of the cases.
 *
 * @param age the seconds since it began
 * @param factor by which it changed the rate
 */
record LevelShift(double age, double factor) {
    static final LevelShift NONE = new LevelShift(0, 1);

    static final int CELLS = 64;

    /** A quarter of the cells must lie before a shift, to show the usual swings. */
    private static final int FEWEST_BEFORE = CELLS / 4;

    /** The swings are measured on averages that fit this often before the shift, and are taken not to shrink on longer ones. */
    private static final int SWINGS = 6;

    /** A step counts by 1 − (this / z)², where z is its size in standard deviations of those swings. */
    private static final double SIGNIFICANT = 5;

    /** Traffic whose root swings by more than this share has no level to shift from: what it does next is one more burst. */
    private static final double STEADY = 0.1;

    /** From the counts of the last cells of one width, and those that the baseline expects. */
    static LevelShift find(double[] counts, double[] expected, double width) {
        double[] seen = cumulative(counts);
        double[] due = cumulative(expected);
        int split = FEWEST_BEFORE;
        double best = 0;
        for (int at = FEWEST_BEFORE; at < CELLS - 1; at++) {
            double gap = root(seen, due, at, CELLS) - root(seen, due, 0, at);
            double gain = gap * gap * due[at] * (due[CELLS] - due[at]);
            split = gain > best ? at : split;
            best = Math.max(best, gain);
        }
        double before = root(seen, due, 0, split);
        double after = root(seen, due, split, CELLS);
        int length = Math.min(CELLS - split, split / SWINGS);
        double variance = 0;
        for (int at = 0; at + length <= split; at++) {
            variance += Math.pow(root(seen, due, at, at + length) - before, 2) / (split - length + 1);
        }
        double poisson = 0.25 / (due[CELLS] - due[split]) + 0.25 / due[split];
        double doubt = SIGNIFICANT * SIGNIFICANT * Math.max(variance, poisson) / ((after - before) * (after - before));
        return doubt < 1 && Math.sqrt(Math.max(variance, poisson)) < STEADY * before
                ? new LevelShift((CELLS - split) * width, Math.pow(after / before, 2 * (1 - doubt)))
                : NONE;
    }

    /** The root of the level between two cells. Half an arrival keeps it above 0. */
    private static double root(double[] seen, double[] due, int from, int to) {
        return Math.sqrt((seen[to] - seen[from] + 0.5) / (due[to] - due[from]));
    }

    private static double[] cumulative(double[] values) {
        double[] sums = new double[values.length + 1];
        for (int i = 0; i < values.length; i++) {
            sums[i + 1] = sums[i] + values[i];
        }
        return sums;
    }

    /** Its mean factor between two times, where the present is 0, if it lasts. */
    double between(double from, double to) {
        return 1 + (factor - 1) * Math.max(0, Math.min(1, (to + age) / (to - from)));
    }

    /** The time ahead that this share of such shifts outlast. */
    double lasts(double share) {
        return age * (1 / (share * share) - 1);
    }
}
