package io.burstcast.fitting.pool.responses;

import io.burstcast.ingest.Completion;
import java.util.List;

/**
 * Recognises the requests that never reach the pool, such as the static files and cache hits that a proxy answers by itself. They
 * take a few milliseconds, an empty stretch of times parts them from all others, and they stay that quick while the others wait.
 */
public final class Bypass {
    /** What the quick requests take at most, where there are none. */
    public static final double NONE = -1;

    /** The places at which that empty stretch may begin, in seconds. They lie between the ticks of a clock of milliseconds. */
    private static final double[] CUTS = {0.0015, 0.0025, 0.0055, 0.0105};

    /**
     * Up to twice the cut, there are this many times fewer requests than below it. One kind of request never has so few: a gamma
     * distribution whose variance is nine times its squared mean has a twelfth.
     */
    private static final int EMPTIER = 16;

    /** Most of the others take this many times the cut, or the two kinds are not far enough apart to be told by their times. */
    private static final int SLOWER = 5;

    /** Each kind has this many requests at least, and the others are this share of all. */
    private static final int FEWEST = 10;

    private static final double FEWEST_OTHERS = 0.02;

    /** The arrivals that met the fullest system are one in this many. */
    private static final int FULLEST_ONE_IN = 25;

    private final long[] quick = new long[CUTS.length];
    private final long[] between = new long[CUTS.length];
    private final long[] slow = new long[CUTS.length];
    private long all;

    /** Whether a request is one of those that take at most so many seconds. A log that states service times needs no such guess. */
    public static boolean covers(double seconds, Completion request) {
        return request.response() <= seconds && isBare(request);
    }

    private static boolean isBare(Completion request) {
        return request.fate() == Completion.Fate.SERVED && request.response() >= 0 && Double.isNaN(request.service());
    }

    public void add(Completion request) {
        if (isBare(request)) {
            all += request.count();
            for (int i = 0; i < CUTS.length; i++) {
                double times = request.response() / CUTS[i];
                quick[i] += times <= 1 ? request.count() : 0;
                between[i] += times > 1 && times <= 2 ? request.count() : 0;
                slow[i] += times > SLOWER ? request.count() : 0;
            }
        }
    }

    /**
     * The seconds that the quick ones take at most, or {@link #NONE}.
     *
     * @param sample an unbroken stretch of those that were added
     * @param known the answer so far, which stands while nothing speaks against it
     */
    public double seconds(List<Completion> sample, double known) {
        int best = -1;
        for (int i = 0; i < CUTS.length; i++) {
            boolean apart = quick[i] >= FEWEST && EMPTIER * between[i] <= quick[i];
            boolean others = slow[i] >= Math.max(FEWEST, FEWEST_OTHERS * (double) all) && 2 * slow[i] > all - quick[i];
            boolean emptier = best < 0 || (between[i] < between[best] && CUTS[best] != known);
            best = others && (CUTS[i] == known || (apart && emptier)) ? i : best;
        }
        return best < 0 || waitLikeTheRest(RequestSample.of(sample), CUTS[best]) ? NONE : CUTS[best];
    }

    /** Quick requests that do stand in the line stop being quick when it is long, so they are missing from the fullest moments. */
    private static boolean waitLikeTheRest(RequestSample sample, double seconds) {
        if (sample.size() < QueueInference.FEWEST_REQUESTS) {
            return false;
        }
        int full = RequestSample.countOfRank(sample.found, sample.size() - 1 - sample.size() / FULLEST_ONE_IN);
        int quick = 0;
        int inFull = 0;
        int quickInFull = 0;
        for (int i = 0; i < sample.size(); i++) {
            int isQuick = sample.length(i) <= seconds ? 1 : 0;
            quick += isQuick;
            inFull += sample.found[i] >= full ? 1 : 0;
            quickInFull += sample.found[i] >= full ? isQuick : 0;
        }
        // Files come at their own pace, so their share falls in a burst of
        // other requests too. Only a line takes nearly all.
        double expected = (double) inFull * quick / sample.size();
        return expected >= 3 && quickInFull < expected / 8;
    }
}
