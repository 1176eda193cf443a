package io.burstcast.fitting.traffic.future;

import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.cycle.LevelDrift;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * Draws the {@link TrafficPaths} of the stretch that begins now.
 *
 * <p>A quarter of the paths come from the fitted model, started in its filtered phase. The others are pieces of the window itself
 * that began like the present, scaled to its level, since a few phases cannot hold the shape of real bursts. The model also stands
 * in where the window has nothing like what is coming. A stretch longer than an eighth of the window is put together from blocks
 * of that length, and from the second block on, each path's level drifts as the stream's is known to.
 */
public final class ComingTraffic {
    private static final int PATHS = TrafficPaths.PATHS;

    /** Cells are as fine as the window's bins allow, within these numbers. More show shorter bursts, and cost in proportion. */
    private static final int MOST_CELLS = 32;

    private static final int FEWEST_CELLS = 8;
    private static final int MODEL_EVERY = 4;

    /** The window must hold this many blocks, for their prediction to be fitted and its errors to be seen. */
    private static final int BLOCKS = 8;

    /** The past is cut into this many cells at least, and is read no further back than the second number. */
    private static final int FEWEST_PAST_CELLS = 64;

    private static final int MOST_PAST_CELLS = 2048;

    /** A piece of the window that would have to be scaled by more than this has the wrong noise. */
    private static final double MOST_SCALED = 4;

    /** The most arrivals' worth of belief that traffic is at its cycle's level: it is never surer than 10%. */
    private static final double FIRMEST_PRIOR = 100;

    private final PastTraffic past;
    private final Baseline baseline;
    private final LevelDrift drift;
    private final LevelRegression levels;
    private final double cell;
    private final double block;

    /** By coming cell: the baseline's count, and the likeliest level. */
    private final double[] expected;

    private final double[] level;
    private final double[][] counts;

    /**
     * Draws the paths.
     *
     * @param phases those of the window's model, or none
     * @param now the present in epoch seconds
     */
    public static TrafficPaths draw(
            PastTraffic past, List<Prediction.Phase> phases, Cycle known, double now, double ahead, Set<Clue> clues) {
        ComingTraffic coming = new ComingTraffic(past, known, now, ahead, clues);
        coming.draw(phases, clues.contains(Clue.PHASE));
        return new TrafficPaths(past, coming.cell, coming.counts);
    }

    private ComingTraffic(PastTraffic past, Cycle known, double now, double ahead, Set<Clue> clues) {
        this.past = past;
        Cycle cycle = clues.contains(Clue.CYCLE) ? known : Cycle.UNKNOWN;
        drift = cycle.drift();
        baseline = new Baseline(past, cycle, now, ahead, clues.contains(Clue.TREND));
        int cells = (int) Math.max(FEWEST_CELLS, Math.min(MOST_CELLS, Math.ceil(ahead / past.binWidth())));
        cell = ahead / cells;
        double width = Math.min(cell, past.span() / FEWEST_PAST_CELLS);
        int pastCells = (int) Math.min(MOST_PAST_CELLS, past.span() / width + 1e-9);
        int blockCells = (int) Math.min(pastCells / BLOCKS, Math.round(ahead / width));
        block = blockCells * width;
        double prior = baseline.hasCycle() ? Math.max(1, Math.min(FIRMEST_PRIOR, 1 / drift.variance())) : 0;

        levels = new LevelRegression(past, baseline, width, pastCells, blockCells, prior, clues.contains(Clue.PHASE));
        expected = new double[cells];
        level = new double[cells];
        for (int k = 0; k < cells; k++) {
            expected[k] = baseline.expected(k * cell, (k + 1) * cell);
            double beyond = Math.max(0, (k + 0.5) * cell - block);
            level[k] = Math.pow(levels.levelAfter(beyond / block), baseline.hasCycle() ? drift.kept(beyond) : 1);
        }
        counts = new double[PATHS][cells];
    }

    private void draw(List<Prediction.Phase> phases, boolean filtered) {
        PhaseChain chain =
                new PhaseChain(phases.size() > 1 ? phases : List.of(new Prediction.Phase(1 / cell, null, 1)), cell);
        if (baseline.hasCycle()) {
            chain.discount(baseline.variability(past.span()));
        }
        if (filtered) {
            chain.filter(past);
        }
        // Where a cycle or a shift says what is coming, the model gives only the bursts. Otherwise its phases give the
        // level too.
        boolean ownLevel =
                phases.size() > 1 && !baseline.hasCycle() && baseline.shift().equals(LevelShift.NONE);
        double[] means = chain.meanCounts(level.length);
        double[] toLevel = new double[level.length];
        double latest = baseline.expected(-cell, 0);
        Arrays.setAll(
                toLevel, k -> ownLevel ? expected[k] / latest : level[k] * expected[k] / Math.max(1e-9, means[k]));
        int[] analogues = levels.analogues(PATHS - PATHS / MODEL_EVERY);
        boolean resolved = block >= 0.999 * cell && cell >= past.binWidth() / 2;
        double[] factors = new double[level.length];
        for (int path = 0, used = 0; path < PATHS; path++) {
            drawDrift(path, factors);
            if (path % MODEL_EVERY == 0 || !resolved || !copy(path, analogues[used++], factors)) {
                Arrays.setAll(factors, k -> factors[k] * toLevel[k]);
                chain.draw(path, factors, counts[path]);
            }
        }
    }

    private void drawDrift(int path, double[] factors) {
        double kept = drift.kept(cell);
        double step = Math.sqrt(drift.variance() * (1 - kept * kept));
        double log = 0;
        double doubt = Math.exp(
                (path % 2 * 2 - 1) * levels.meanError() * Draws.normal(Draws.start(Draws.Use.DRIFT, path / 2) - 1));
        LevelShift shift = baseline.shift();
        // The paths of one stretch take the shift's possible ends at even steps, in an order of their own.
        double shiftEnds = shift.lasts((path * 27 % PATHS + 0.5) / PATHS);
        for (int k = 0; k < factors.length; k++) {
            boolean drifts = (k + 0.5) * cell > block;
            // Paths drift in opposite pairs, so that the luck of the draws does not move the median.
            log = drifts
                    ? kept * log + (path % 2 * 2 - 1) * step * Draws.normal(Draws.start(Draws.Use.DRIFT, path / 2) + k)
                    : 0;
            factors[k] = doubt * (drifts ? Math.exp(log) : 1) / (k * cell > shiftEnds ? shift.factor() : 1);
        }
    }

    /** Fills a path from the window, with the analogue first and any blocks after that, unless one needs too much scaling. */
    private boolean copy(int path, int analogue, double[] factors) {
        int each = (int) (block / cell + 0.001);
        double trust = levels.trust();
        for (int first = 0; first < level.length; first += each) {
            int moment = first == 0
                    ? analogue
                    : (int) (Draws.uniform(Draws.start(Draws.Use.BLOCKS, path) + first) * levels.moments());
            int end = Math.min(level.length, first + each);
            double then = levels.expectedFrom(moment) * cell / block;
            double coming = 0;
            for (int k = first; k < end; k++) {
                coming += expected[k] / (end - first);
            }
            double ofLevels = level[first] / levels.level(moment);
            double scale = first == 0
                    ? Math.pow(ofLevels * coming / then, trust)
                    : Math.min(MOST_SCALED, Math.pow(ofLevels, trust)) * coming / then;
            if (scale > MOST_SCALED || coming > MOST_SCALED * MOST_SCALED * then) {
                return false;
            }
            double before = past.before(levels.timeOf(moment));
            for (int k = first; k < end; k++) {
                double after = past.before(levels.timeOf(moment) + (k - first + 1) * cell);
                counts[path][k] = (after - before) * scale * expected[k] / coming * factors[k];
                before = after;
            }
        }
        return true;
    }
}
