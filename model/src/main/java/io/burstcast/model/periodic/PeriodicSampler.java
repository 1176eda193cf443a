package io.burstcast.model.periodic;

import io.burstcast.model.internal.Choice;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One endless sample path of a {@link PeriodicProcess}, which starts at time 0 in its long-run phase. Not thread-safe. */
public final class PeriodicSampler {
    private final SplittableRandom random;

    /** By piece and phase; null where the phase cannot move. A move's number is its batch times the phases, plus its next phase. */
    private final @Nullable Choice[][] moves;

    private final double[] edges;
    private long periods;
    private double position;
    private int piece;
    private int phase;
    private int batch;

    PeriodicSampler(double[][][][] d, double[] edges, double[] start, long seed) {
        int n = start.length;
        this.edges = edges;
        random = new SplittableRandom(seed).split();
        moves = new Choice[d.length][n];
        for (int p = 0; p < d.length; p++) {
            for (int i = 0; i < n; i++) {
                double[] rates = new double[d[p].length * n];
                for (int k = 0; k < d[p].length; k++) {
                    System.arraycopy(d[p][k][i], 0, rates, k * n, n);
                }
                rates[i] = 0;
                moves[p][i] = d[p][0][i][i] < 0 ? new Choice(rates) : null;
            }
        }
        phase = new Choice(start).draw(random);
    }

    /** Moves to the next arrival and returns its time in seconds since the start. */
    public double nextTime() {
        batch = 0;
        while (batch == 0) {
            Choice choice = moves[piece][phase];
            position += choice == null ? Double.POSITIVE_INFINITY : random.nextExponential() / choice.total();
            if (choice != null && position < edges[piece + 1]) {
                int move = choice.draw(random);
                batch = move / moves[piece].length;
                phase = move % moves[piece].length;
            } else {
                // The time until a move has no memory, so it is simply drawn again at the next piece's rates.
                piece = (piece + 1) % moves.length;
                periods += piece == 0 ? 1 : 0;
                position = edges[piece];
            }
        }
        return periods * edges[moves.length] + position;
    }

    /** How many customers came at the time last returned. */
    public int batch() {
        return batch;
    }
}
