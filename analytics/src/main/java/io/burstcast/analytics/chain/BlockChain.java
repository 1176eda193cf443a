package io.burstcast.analytics.chain;

import io.burstcast.analytics.SolverException;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.service.ServiceAtoms;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Require;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A finite continuous-time Markov chain whose states are a level and a phase, with rates that may differ at every level.
 * It may have exits, which end it. Results are indexed by level and then phase. Immutable.
 *
 * <p>A discrete-time chain is entered with its probabilities as rates. Its stationary and quasi-stationary distributions
 * and its mean times, in steps, are then right as they are.
 */
public final class BlockChain {
    static final int EXIT = -1;

    private static final int MOST_MOVES = 5_000_000;
    private static final int MOST_ITERATIONS = 20_000;
    private static final double MOST_WORK = 2e9;

    /** The number of each level's first state, and after them the number of states. */
    private final int[] firsts;

    final int[] from;
    final int[] to;
    final double[] rates;

    private BlockChain(int[] firsts, int[] from, int[] to, double[] rates) {
        this.firsts = firsts;
        this.from = from;
        this.to = to;
        this.rates = rates;
    }

    /** Collects a chain's moves. Rates that are given twice add up, and a move from a state to itself is ignored. */
    public static final class Builder {
        private final int[] firsts;
        private final IntStream.Builder from = IntStream.builder();
        private final IntStream.Builder to = IntStream.builder();
        private final DoubleStream.Builder rates = DoubleStream.builder();
        private int moves;

        /** For a chain whose level l has {@code phases[l]} phases, which may be 0. */
        public Builder(int... phases) {
            long states = Arrays.stream(phases).asLongStream().sum();
            Require.that(
                    states > 0 && Arrays.stream(phases).allMatch(n -> n >= 0),
                    "a chain needs a state, and no level with fewer than 0 phases");
            SolverChecks.limit("the number of states", (double) states, MOST_MOVES);
            firsts = new int[phases.length + 1];
            for (int level = 0; level < phases.length; level++) {
                firsts[level + 1] = firsts[level] + phases[level];
            }
        }

        /** For a chain with the levels 0 to {@code top}, each with so many phases. */
        public static Builder uniform(int top, int phases) {
            Require.that(top >= 0 && top < MOST_MOVES, "the top level must be from 0 to 4,999,999, but is " + top);
            return new Builder(
                    IntStream.rangeClosed(0, top).map(level -> phases).toArray());
        }

        /** Adds a move. */
        public Builder move(int level, int phase, int toLevel, int toPhase, double rate) {
            return add(state(firsts, level, phase), state(firsts, toLevel, toPhase), rate);
        }

        /** Adds the moves between two levels, by phase before and after. Within a level the diagonal is not read. */
        public Builder block(int level, int toLevel, double[][] block) {
            for (int i = 0; i < block.length; i++) {
                for (int j = 0; j < block[i].length; j++) {
                    move(level, i, toLevel, j, block[i][j]);
                }
            }
            return this;
        }

        /** Adds a way out of the chain. */
        public Builder exit(int level, int phase, double rate) {
            return add(state(firsts, level, phase), EXIT, rate);
        }

        private Builder add(int source, int target, double rate) {
            if (source != target && Require.nonNegative("a rate", rate) > 0) {
                SolverChecks.limit("the number of moves", ++moves, MOST_MOVES);
                from.add(source);
                to.add(target);
                rates.add(rate);
            }
            return this;
        }

        /** The chain. The builder cannot be used again. */
        public BlockChain build() {
            return new BlockChain(
                    firsts,
                    from.build().toArray(),
                    to.build().toArray(),
                    rates.build().toArray());
        }
    }

    private static int state(int[] firsts, int level, int phase) {
        if (level < 0 || level >= firsts.length - 1 || phase < 0 || phase >= firsts[level + 1] - firsts[level]) {
            throw new IllegalArgumentException("the chain has no phase " + phase + " at level " + level);
        }
        return firsts[level] + phase;
    }

    /** The chain in which a level has no phases left, and entering it is an exit. That gives first-passage times. */
    public BlockChain endingAt(int level) {
        int first = state(firsts, level, 0);
        int[] sizes = IntStream.range(0, firsts.length - 1)
                .map(l -> l == level ? 0 : firsts[l + 1] - firsts[l])
                .toArray();
        int end = firsts[level + 1];
        IntUnaryOperator renumbered = s -> s < first ? s : s < end ? EXIT : s - (end - first);
        Builder builder = new Builder(sizes);
        for (int m = 0; m < from.length; m++) {
            if (renumbered.applyAsInt(from[m]) != EXIT) {
                builder.add(renumbered.applyAsInt(from[m]), renumbered.applyAsInt(to[m]), rates[m]);
            }
        }
        return builder.build();
    }

    /** The long-run share of time in each state, for a chain without exits and with one closed class. */
    public double[][] stationary() {
        Require.that(Arrays.stream(to).noneMatch(s -> s == EXIT), "a chain with exits has no stationary distribution");
        BandElimination elimination = new BandElimination(states(), from, to, rates);
        requireAllReach(elimination.root(), "the others, so the chain has no single long-run behaviour");
        return byLevel(elimination.stationary());
    }

    /** From each state, the raw moment of the time until the exit. Order 1 is the mean. */
    public double[][] exitTimeMoment(int order) {
        Require.that(order >= 1 && order <= 20, "the order of a moment must be from 1 to 20, but is " + order);
        BandElimination elimination = withExits();
        double[] moment = new double[states()];
        Arrays.fill(moment, 1);
        for (int k = 1; k <= order; k++) {
            int factor = k;
            moment = Arrays.stream(elimination.untilExit(moment))
                    .map(x -> factor * x)
                    .toArray();
        }
        return byLevel(moment);
    }

    /** The mean time until the exit from a level whose phase has the given distribution. */
    public double meanExitTime(int level, double[] phases) {
        double[] start = Require.distribution("the start", phases, phases.length);
        int first = state(firsts, level, start.length - 1) - start.length + 1;
        double[] ones = new double[states()];
        Arrays.fill(ones, 1);
        double[] times = withExits().untilExit(ones);
        return IntStream.range(0, start.length)
                .filter(i -> start[i] > 0)
                .mapToDouble(i -> start[i] * times[first + i])
                .sum();
    }

    /** From each state, the probability of no exit within {@code t}, to about 1e-12. The work grows with t, and is limited. */
    public double[][] survival(double t) {
        double[] leaving = new double[states()];
        for (int m = 0; m < from.length; m++) {
            leaving[from[m]] += rates[m];
        }
        double fastest = Arrays.stream(leaving).max().orElseThrow();
        double steps = fastest * Require.nonNegative("the time", t);
        SolverChecks.limit("moves x the steps within the time", steps * (from.length + states()), MOST_WORK);
        // Uniformisation: the chain steps at Poisson times, and most steps of a slow state lead nowhere.
        double[] alive = new double[states()];
        Arrays.fill(alive, 1);
        double[] sum = new double[states()];
        int[] done = {0};
        ServiceAtoms.forEachCount(steps, (count, p) -> {
            for (; done[0] < count && fastest > 0; done[0]++) {
                Cancellation.check();
                double[] before = alive.clone();
                for (int m = 0; m < from.length; m++) {
                    alive[from[m]] += rates[m] / fastest * ((to[m] == EXIT ? 0 : before[to[m]]) - before[from[m]]);
                }
            }
            Arrays.setAll(sum, s -> sum[s] + p * alive[s]);
        });
        return byLevel(sum);
    }

    /**
     * Where a chain is that has lasted long without an exit. From this distribution the time to the exit is exponential. It
     * is the left eigenvector of the slowest decay, found by inverse iteration.
     */
    public double[][] quasiStationary() {
        BandElimination elimination = withExits();
        double[] u = new double[states()];
        Arrays.fill(u, 1.0 / u.length);
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            Cancellation.check();
            double[] next = elimination.occupancy(u);
            double time = SolverChecks.finite(
                    "the mean time to the exit", Arrays.stream(next).sum());
            double change = 0;
            for (int s = 0; s < u.length; s++) {
                change += Math.abs(next[s] / time - u[s]);
                u[s] = next[s] / time;
            }
            if (change < 1e-13) {
                return byLevel(u);
            }
        }
        throw new SolverException("the quasi-stationary distribution did not settle");
    }

    /** A sample path from the given state. The same seed gives the same path. */
    public ChainPath sampler(int level, int phase, long seed) {
        return new ChainPath(this, state(firsts, level, phase), seed);
    }

    /** The sum over each level's phases, such as the distribution of the level. */
    public static double[] levelSums(double[][] values) {
        return Arrays.stream(values)
                .mapToDouble(level -> Arrays.stream(level).sum())
                .toArray();
    }

    static double meanLevel(double[] distribution) {
        return IntStream.range(0, distribution.length)
                .mapToDouble(level -> level * distribution[level])
                .sum();
    }

    private BandElimination withExits() {
        requireAllReach(EXIT, "an exit");
        return new BandElimination(states(), from, to, rates);
    }

    /** Searches backwards from the target. Slot 0 stands for the exit, and each slot chains the moves that enter it. */
    private void requireAllReach(int target, String what) {
        int[] lastInto = new int[states() + 1];
        int[] earlier = new int[from.length + 1];
        for (int m = 0; m < from.length; m++) {
            earlier[m + 1] = lastInto[to[m] + 1];
            lastInto[to[m] + 1] = m + 1;
        }
        boolean[] reaches = new boolean[lastInto.length];
        int[] open = new int[lastInto.length];
        open[0] = target + 1;
        reaches[target + 1] = true;
        for (int count = 1; count > 0; ) {
            for (int m = lastInto[open[--count]]; m > 0; m = earlier[m]) {
                if (!reaches[from[m - 1] + 1]) {
                    reaches[from[m - 1] + 1] = true;
                    open[count++] = from[m - 1] + 1;
                }
            }
        }
        for (int s = 0; s < states(); s++) {
            if (!reaches[s + 1]) {
                throw new IllegalArgumentException(
                        "phase " + phaseOf(s) + " of level " + levelOf(s) + " never reaches " + what);
            }
        }
    }

    int states() {
        return firsts[firsts.length - 1];
    }

    int levelOf(int state) {
        int found = Arrays.binarySearch(firsts, state);
        int level = found < 0 ? -found - 2 : found;
        while (firsts[level + 1] == state) {
            level++;
        }
        return level;
    }

    int phaseOf(int state) {
        return state - firsts[levelOf(state)];
    }

    private double[][] byLevel(double[] values) {
        double[][] levels = new double[firsts.length - 1][];
        Arrays.setAll(levels, level -> Arrays.copyOfRange(values, firsts[level], firsts[level + 1]));
        return levels;
    }
}
