package io.burstcast.model.periodic;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.internal.Chains;
import io.burstcast.model.internal.Require;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * A time-inhomogeneous BMAP, whose matrices D0(t), D1(t), … are constant on each piece of a period that repeats. The phase carries
 * over from one piece to the next. Time 0 is the start of the first piece. Immutable.
 *
 * <p>See Artalejo, Gómez-Corral and He (2010), Markovian arrivals in stochastic modelling, section 3.4.
 */
public final class PeriodicProcess {
    /** By piece, batch size, phase and next phase. */
    private final double[][][][] d;

    /** Where each piece starts, and last the period. */
    private final double[] edges;

    private final double[] start;

    private PeriodicProcess(double[][][][] d, double[] seconds) {
        Require.that(
                d.length > 0 && d.length == seconds.length,
                "there must be at least one piece, and one length for each");
        this.d = d;
        edges = new double[d.length + 1];
        for (int piece = 0; piece < d.length; piece++) {
            Require.that(d[piece][0].length == phases(), "every piece must have the same number of phases");
            edges[piece + 1] = edges[piece] + Require.positive("the length of a piece", seconds[piece]);
        }
        SimpleMatrix round = SimpleMatrix.identity(phases());
        for (int piece = 0; piece < d.length; piece++) {
            round = round.mult(exponential(piece, seconds[piece]).extractMatrix(0, phases(), 0, phases()));
        }
        start = Chains.stationary(Chains.balance(round)).getDDRM().getData();
    }

    /**
     * The process that behaves like each of these for so many seconds, in turn.
     *
     * @throws IllegalArgumentException if their numbers of phases differ, or a length is not above 0
     */
    public static PeriodicProcess of(List<ArrivalProcess> pieces, double[] seconds) {
        return new PeriodicProcess(pieces.stream().map(ArrivalProcess::matrices).toArray(double[][][][]::new), seconds);
    }

    /**
     * One process under a cycle of equal pieces: in each, its sources are {@linkplain ArrivalProcess#busier busier} by that piece's
     * factor. With a factor of 0 the phase moves on and nobody arrives.
     */
    public static PeriodicProcess cycled(ArrivalProcess base, double pieceSeconds, double... factors) {
        double[][][][] d = new double[factors.length][][][];
        double[] seconds = new double[factors.length];
        for (int piece = 0; piece < d.length; piece++) {
            d[piece] = Require.nonNegative("a factor", factors[piece]) == 0
                    ? new double[][][] {base.generator()}
                    : base.busier(factors[piece]).matrices();
            seconds[piece] = pieceSeconds;
        }
        return new PeriodicProcess(d, seconds);
    }

    /** The number of phases. */
    public int phases() {
        return d[0][0].length;
    }

    /** The length of the period in seconds. */
    public double period() {
        return edges[d.length];
    }

    /** The distribution of the phase at a time, in the long run. It repeats with the period. */
    public double[] phaseAt(double time) {
        return Arrays.copyOf(advance(start, 0, withinPeriod(time)), phases());
    }

    /** The mean number of customers between two times, in the long run. */
    public double meanCount(double from, double to) {
        checkOrder(from, to);
        double periods = Math.floor((to - from) / period());
        double whole = periods == 0 ? 0 : periods * meanCount(start, 0, period());
        return whole + meanCount(phaseAt(from), from, Math.max(from, to - periods * period()));
    }

    /** The same from a known distribution of the phase at the first time: ∫ p(u)·Σ k·Dk(u)·1 du, where p(u) is that at u. */
    public double meanCount(double[] phase, double from, double to) {
        return advance(Require.distribution("the phase", phase, phases()), from, to)[phases()];
    }

    /** A sample path from time 0. The same seed gives the same path. */
    public PeriodicSampler sampler(long seed) {
        Require.that(Arrays.stream(d).anyMatch(piece -> piece.length > 1), "the process has no arrivals");
        return new PeriodicSampler(d, edges, start, seed);
    }

    /** Takes a part of one piece. */
    @FunctionalInterface
    interface PieceVisitor {
        void visit(int piece, double seconds);
    }

    void forEachPiece(double from, double to, PieceVisitor visitor) {
        checkOrder(from, to);
        double position = withinPeriod(from);
        int piece = 0;
        while (piece < d.length - 1 && edges[piece + 1] <= position) {
            piece++;
        }
        for (double left = to - from; left > 0; position = edges[piece]) {
            double seconds = Math.min(left, edges[piece + 1] - position);
            visitor.visit(piece, seconds);
            left -= seconds;
            piece = (piece + 1) % d.length;
        }
    }

    double[][][] matrices(int piece) {
        return d[piece];
    }

    private static void checkOrder(double from, double to) {
        Require.that(from <= to && Double.isFinite(to - from), "the times must be finite and in order");
    }

    private double withinPeriod(double time) {
        checkOrder(time, time);
        return Math.max(0, time - Math.floor(time / period()) * period());
    }

    /** The phase's distribution at the second time, followed by the mean count. */
    private double[] advance(double[] phase, double from, double to) {
        SimpleMatrix row = Chains.row(Arrays.copyOf(phase, phases() + 1));
        forEachPiece(from, to, (piece, seconds) -> row.setTo(row.mult(exponential(piece, seconds))));
        return row.getDDRM().getData();
    }

    /** The exponential of the generator bordered by each phase's arrival rate, whose last column is the mean count (Van Loan). */
    private SimpleMatrix exponential(int piece, double seconds) {
        int n = phases();
        SimpleMatrix bordered = new SimpleMatrix(n + 1, n + 1);
        double fastest = 0;
        for (int i = 0; i < n; i++) {
            fastest = Math.max(fastest, -d[piece][0][i][i]);
            for (int k = 0; k < d[piece].length; k++) {
                for (int j = 0; j < n; j++) {
                    bordered.set(i, j, bordered.get(i, j) + d[piece][k][i][j]);
                    bordered.set(i, n, bordered.get(i, n) + k * d[piece][k][i][j]);
                }
            }
        }
        // A step with less than one move needs 20 terms for all digits, and is then doubled up to the whole time.
        int doublings = Math.max(0, Math.getExponent(fastest * seconds) + 2);
        SimpleMatrix step = bordered.scale(Math.scalb(seconds, -doublings));
        SimpleMatrix sum = SimpleMatrix.identity(n + 1);
        for (int order = 20; order > 0; order--) {
            sum = SimpleMatrix.identity(n + 1).plus(1.0 / order, step.mult(sum));
        }
        for (int i = 0; i < doublings; i++) {
            sum = sum.mult(sum);
            sum.insertIntoThis(0, 0, Chains.normalize(sum.extractMatrix(0, n, 0, n)));
        }
        return sum;
    }
}
