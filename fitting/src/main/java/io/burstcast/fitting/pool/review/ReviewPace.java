package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Finding;
import java.util.SplittableRandom;

/**
 * How much of a stream is looked at, and how often. All of it goes by the requests' own clock, so that a backlog is reviewed as
 * it would have been live.
 *
 * @param capacity the most requests in one sample
 * @param intervalNanos the time between two reviews of a pool that is cheap to follow
 */
record ReviewPace(int capacity, long intervalNanos) {
    /** At 36 requests a second, this many place a pool of 40 exactly. They take about 50 KB. */
    private static final int LIVE_CAPACITY = 8192;

    /** A recording can afford a sample that holds a short log whole. */
    private static final int RECORDING_CAPACITY = 32_768;

    /** With the hundred requests that a new size needs, this keeps a resize well inside the two minutes of an alert. */
    static final long SHORTEST_INTERVAL = 30_000_000_000L;

    /** The samples of a recording that are all looked at, which is the first million requests. */
    private static final int UNBROKEN_SAMPLES = 42;

    /** A search costs ten times a check of the known pool against its nearest rivals, and seldom finds what the check would not. */
    private static final int FULL_SAMPLES_PER_SEARCH = 8;

    static ReviewPace of(long windowNanos, long stepNanos) {
        return windowNanos == Long.MAX_VALUE
                ? new ReviewPace(RECORDING_CAPACITY, Long.MAX_VALUE)
                : new ReviewPace(LIVE_CAPACITY, Math.max(stepNanos, Math.min(SHORTEST_INTERVAL, windowNanos / 4)));
    }

    /**
     * The requests of a full sample that begin the next one, which is thus never too short to show its pool. They are reviewed twice, so a
     * recording keeps only as many as a live sample holds in all.
     */
    int overlap() {
        return Math.min(capacity / 2, LIVE_CAPACITY);
    }

    boolean isLive() {
        return intervalNanos != Long.MAX_VALUE;
    }

    /** Calibration, random routing, a slowing host and the search for a misfit's cause each cost ten to fifty times a plain review. */
    long interval(Finding last) {
        boolean costly = last.method() == Finding.Method.CALIBRATED
                || last.pool().routing() == Routing.RANDOM
                || last.misfit() != null
                || Shapes.slows(last.shape());
        return costly && isLive() ? 2 * intervalNanos : intervalNanos;
    }

    /**
     * Whether an interval has passed, once it is made up to a quarter shorter or longer by the time at which it begins. Streams that
     * start together would otherwise be reviewed together for ever, and thousands of reviews at once outlast a transaction.
     */
    static boolean hasPassed(long interval, long from, long now) {
        double share = (double) (now - from) / (double) interval;
        return share >= 0.75 && share >= new SplittableRandom(from).nextDouble(0.75, 1.25);
    }

    /**
     * Whether a {@link BriefReview} will not do. A full log must give up requests, and so must the sums of the split ones once an
     * eighth of those have slid out of the window.
     */
    boolean needsWholeReview(int logged, long split) {
        return !isLive() || logged == capacity || split > logged + logged / 8;
    }

    /**
     * Whether the full sample that follows so many others is searched for its pool, even if the known one still holds. The first is,
     * if it has a doubt to settle. The rest are picked by the time of their last request, so that streams that started together are
     * not searched together.
     */
    boolean searchesAfresh(long samples, Finding known, long now) {
        boolean doubtful = known.fewest() < known.most() || !known.routingSure();
        return (samples == 0 && doubtful) || new SplittableRandom(now).nextInt(FULL_SAMPLES_PER_SEARCH) == 0;
    }

    /** The time that must pass between two full samples. It caps the cost of a busy stream at 800 requests a second. */
    long restNanos(Finding last) {
        return isLive() ? interval(last) / 3 : 0;
    }

    /** The requests to pass over after so many full samples. The work on a recording then grows as the root of its length. */
    long restRequests(long samples) {
        return isLive() ? 0 : Math.max(0, samples - UNBROKEN_SAMPLES) * capacity / 2;
    }
}
