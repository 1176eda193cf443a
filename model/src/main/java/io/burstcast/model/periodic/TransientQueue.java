package io.burstcast.model.periodic;

import io.burstcast.model.internal.Chains;
import io.burstcast.model.internal.Require;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The state, at one time, of exponential servers on one line that a {@link PeriodicProcess} feeds: the BMAP(t)/M/c/K queue. It moves
 * on by uniformisation, exactly but for rounding. The work grows with the capacity times the moves in the time covered. Immutable.
 */
public final class TransientQueue {
    /** The mean moves in one uniformisation step, for which exp(−moves) is still far from underflow. */
    private static final double MOVES = 200;

    private static final double NEGLIGIBLE = 1e-16;

    private final PeriodicProcess arrivals;
    private final int servers;
    private final double serviceMean;
    private final double time;

    /** By customers present, and then by phase. */
    private final double[][] state;

    private TransientQueue(PeriodicProcess arrivals, int servers, double serviceMean, double time, double[][] state) {
        this.arrivals = arrivals;
        this.servers = servers;
        this.serviceMean = serviceMean;
        this.time = time;
        this.state = state;
    }

    /**
     * A queue that holds so many customers at a time, with the phase as it is then in the long run.
     *
     * @param capacity the most customers present. Of a batch, as many as fit are admitted. To stand for unlimited room, raise it
     *     until the last value of {@link #lengths} is negligible
     */
    public static TransientQueue of(
            PeriodicProcess arrivals, int servers, double serviceMean, int capacity, double time, int present) {
        Require.that(
                servers >= 1 && capacity >= servers && capacity <= 100_000,
                "the capacity must be from the servers, of which there is at least one, to 100,000");
        Require.that(present >= 0 && present <= capacity, "the customers present must be from 0 to the capacity");
        double[][] state = new double[capacity + 1][arrivals.phases()];
        state[present] = arrivals.phaseAt(time);
        return new TransientQueue(
                arrivals, servers, Require.positive("the mean service time", serviceMean), time, state);
    }

    /** The queue at a later time. */
    public TransientQueue at(double later) {
        double[][] moved = Chains.copy(state);
        arrivals.forEachPiece(time, later, (piece, seconds) -> advance(moved, arrivals.matrices(piece), seconds));
        return new TransientQueue(arrivals, servers, serviceMean, later, moved);
    }

    /** The probability of each number of customers present, from 0 to the capacity. */
    public double[] lengths() {
        return Arrays.stream(state)
                .mapToDouble(level -> Arrays.stream(level).sum())
                .toArray();
    }

    /** The mean time until a server would be free for one more customer, who needs no room: the virtual wait. */
    public double meanWait() {
        double[] lengths = lengths();
        double ahead = 0;
        for (int present = servers; present < lengths.length; present++) {
            ahead += (present - servers + 1) * lengths[present];
        }
        return ahead * serviceMean / servers;
    }

    private void advance(double[][] sum, double[][][] d, double seconds) {
        double rate = servers / serviceMean
                + IntStream.range(0, d[0].length)
                        .mapToDouble(i -> -d[0][i][i])
                        .max()
                        .orElseThrow();
        long steps = (long) Math.ceil(rate * seconds / MOVES);
        double moves = rate * seconds / (double) steps;
        for (long step = 0; step < steps; step++) {
            double[][] term = Chains.copy(sum);
            Arrays.stream(sum).forEach(level -> Arrays.fill(level, 0));
            double weight = Math.exp(-moves);
            for (int made = 0; made < moves || weight > NEGLIGIBLE; made++) {
                for (int level = 0; level < sum.length; level++) {
                    for (int i = 0; i < sum[level].length; i++) {
                        sum[level][i] += weight * term[level][i];
                    }
                }
                term = move(term, d, rate);
                weight *= moves / (made + 1);
            }
        }
    }

    /** One move of the chain that is uniformised at this rate. */
    private double[][] move(double[][] from, double[][][] d, double rate) {
        double[][] to = Chains.copy(from);
        for (int level = 0; level < from.length; level++) {
            for (int i = 0; i < from[level].length; i++) {
                double mass = from[level][i] / rate;
                double served = mass * Math.min(level, servers) / serviceMean;
                to[level][i] -= served;
                to[Math.max(0, level - 1)][i] += served;
                for (int k = 0; k < d.length; k++) {
                    double[] target = to[Math.min(from.length - 1, level + k)];
                    for (int j = 0; j < target.length; j++) {
                        target[j] += mass * d[k][i][j];
                    }
                }
            }
        }
        return to;
    }
}
