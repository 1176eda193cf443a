package io.burstcast.fitting.traffic.fit;

import io.burstcast.analytics.Replay;
import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/**
 * The backlog that a window's bin counts build up in front of one server, from empty.
 *
 * <p>The counts give each bin's net work X. Within the bin, work is taken to be a Brownian bridge with the variance v
 * of the service times and of the arrivals' clumping. Its lowest point can be drawn exactly, so the backlog at the
 * bin's end is max(B + X, (X + √(X² + 2vE))/2) for an exponential E. The draws are fixed, so the result is a smooth
 * function of the service time.
 */
public final class BinReplay {
    /** Bins are joined until they hold this many events on average, since a bridge needs a sum of several. */
    private static final int FEWEST_PER_BIN = 4;

    /** Joining stops at this many, which leaves at least 16 bins. */
    private static final int MOST_JOINED = 64;

    /** A series shorter than a full window's gets more runs, up to this many times, so that its noise and its cost stay the same. */
    private static final int USUAL_BINS = 2048;

    private static final int MOST_REPEATS = 8;

    /** Twice the bins of a window. Each run starts a prime number of draws further on, so no two pair a bin with the same draw. */
    private static final int DRAWS = 4096;

    private static final int DRAW_OFFSET = 1031;

    private static final double[] NORMAL = new double[DRAWS];
    private static final double[] EXPONENTIAL = new double[DRAWS];

    static {
        SplitMix random = new SplitMix(1);
        Arrays.setAll(NORMAL, i -> random.nextGaussian());
        Arrays.setAll(EXPONENTIAL, i -> random.nextExponential());
    }

    private final long[] counts;
    private final double[] roots;
    private final double width;
    private final double dispersion;

    private BinReplay(long[] counts, double width, double dispersion) {
        this.counts = counts;
        this.roots = new double[counts.length];
        Arrays.setAll(roots, i -> Math.sqrt((double) counts[i]));
        this.width = width;
        this.dispersion = dispersion;
    }

    /** The dispersion within a bin is taken between its halves, where slower swings do not touch it. */
    public static BinReplay of(Summary summary, List<Summary.Scale> ladder) {
        long[] fine = summary.bins();
        int joined = 1;
        while (joined < MOST_JOINED && summary.instants() < FEWEST_PER_BIN * fine.length / joined) {
            joined *= 2;
        }
        long[] counts = new long[(fine.length - 1) / joined + 1];
        for (int i = 0; i < fine.length; i++) {
            counts[i / joined] += fine[i];
        }
        double width = joined * summary.binWidth();
        int i = 1;
        while (i < ladder.size() - 1 && ladder.get(i).width() < width) {
            i++;
        }
        double within = 2 * ladder.get(i - 1).dispersion() - ladder.get(i).dispersion();
        return new BinReplay(counts, width, Math.max(0, within));
    }

    public static BinReplay of(Prediction.Backlog stored) {
        Unpacker in = new Unpacker(Base64.getDecoder().decode(stored.counts()));
        long[] counts = new long[in.size(stored.counts().length())];
        Arrays.setAll(counts, i -> in.count());
        return new BinReplay(counts, stored.width(), stored.dispersion());
    }

    public Prediction.Backlog store() {
        Packer out = new Packer().count(counts.length);
        for (long count : counts) {
            out.count(count);
        }
        return new Prediction.Backlog(width, dispersion, Base64.getEncoder().encodeToString(out.toBytes()));
    }

    /** Of a bin, in seconds. */
    public double width() {
        return width;
    }

    /** The arrivals in the bins that reach into the last so many seconds. */
    public double arrivalsInLast(double seconds) {
        double arrivals = 0;
        for (int back = 0; back < counts.length && back * width < seconds; back++) {
            arrivals += (double) counts[counts.length - 1 - back];
        }
        return arrivals;
    }

    /** Replays a queue without limits. */
    public void run(double work, double scv, double own, double inHand, int pairs, Replay.Waits waits) {
        run(work, scv, own, inHand, Double.POSITIVE_INFINITY, pairs, waits);
    }

    /**
     * Reports the backlog that each bin's arrivals meet, once for each run, and returns the share of them that is lost.
     *
     * @param work the mean work of an arrival, in seconds
     * @param scv the squared coefficient of variation of that work
     * @param own the work that an arrival brings itself, and so does not wait for
     * @param inHand in a pool, the backlog that the other servers hold when all are busy, and that delays nobody
     * @param longest the wait at which the queue is full, and above which work is dropped; infinite if none is
     * @param pairs antithetic pairs of runs; a short series gets more, for the same work
     */
    public double run(
            double work, double scv, double own, double inHand, double longest, int pairs, Replay.Waits waits) {
        double deviation = work * Math.sqrt(scv);
        double bridge = 2 * work * work * (scv + dispersion);
        int runs = 2 * pairs * Math.max(1, Math.min(MOST_REPEATS, USUAL_BINS / counts.length));
        double[] inService = inService(work, inHand);
        double[] net = new double[counts.length];
        double[] fromEmpty = new double[counts.length];
        double full = longest + inHand + own;
        double lost = 0;
        for (int run = 0; run < runs; run++) {
            double signed = run % 2 == 0 ? deviation : -deviation;
            int normals = run / 2 * DRAW_OFFSET;
            int exponentials = run * DRAW_OFFSET;
            // Nothing here depends on the bin before, so it is kept apart from the recursion and runs at full speed.
            for (int i = 0; i < counts.length; i++) {
                double n = roots[i] * roots[i];
                net[i] = work * n + signed * roots[i] * NORMAL[(i + normals) & (DRAWS - 1)] - width;
                double dip = bridge * n * EXPONENTIAL[(i + exponentials) & (DRAWS - 1)];
                fromEmpty[i] = Math.max(inService[i], (net[i] + Math.sqrt(net[i] * net[i] + dip)) / 2);
            }
            double backlog = 0;
            for (int i = 0; i < counts.length; i++) {
                double next = Math.max(backlog + net[i], fromEmpty[i]);
                double dropped = next > full ? Math.min((double) counts[i], (next - full) / work) : 0;
                double met = Math.max(0, (backlog + Math.max(0, next - own)) / 2 - inHand);
                waits.accept(Math.min(longest, met), counts[i] - (long) dropped);
                lost += dropped;
                backlog = Math.min(full, next);
            }
        }
        return lost == 0 ? 0 : lost / runs / (double) Arrays.stream(counts).sum();
    }

    /**
     * A pool with idle servers works slower than one fast server, so a burst does not find it empty. It holds at least
     * what unlimited servers would, which follows the load with the lag of a remaining service time.
     */
    private double[] inService(double work, double inHand) {
        double[] held = new double[counts.length];
        double follow = -Math.expm1(-width / inHand);
        double load = 0;
        for (int i = 0; inHand > 0 && i < held.length; i++) {
            load += follow * (work * (double) counts[i] / width - load);
            held[i] = inHand * Math.min(1, load);
        }
        return held;
    }
}
