package io.burstcast.ingest.read.timing;

/**
 * Tells from the response times whether a log's rising stamps mark the ends of requests.
 *
 * <p>A queue serves in order, so a request seldom ends after one that came many places later. If the stamps are really ends,
 * adding each response time to its stamp makes that common wherever a backlog drains, while subtracting it does not. Where
 * nobody waits, both readings show the same disorder and nothing is concluded. Little depends on the answer then.
 */
public final class EndStampEvidence {
    /** Rows are compared at distances of 1, 2, 4 … 128, since overtaking is natural up to about the number of servers. */
    private static final int DISTANCES = 8;

    private static final int KEPT = 1 << DISTANCES;

    /** One slow request overtakes at most once at each distance, so chance does not reach this many to one. */
    private static final int RATIO = 4;

    private static final int FEWEST = 40;

    /** The workers of one proxy may write their lines this many seconds out of order. */
    private static final double JITTER = 0.005;

    private final long[] stamps = new long[KEPT];
    private final double[] responses = new double[KEPT];
    private final long[] overtakenIfArrivals = new long[DISTANCES];
    private final long[] overtakenIfEnds = new long[DISTANCES];
    private final double tick;
    private long rows;
    private long backward;

    /** On a clock of whole seconds, disorder of less than a second is only rounding. */
    public EndStampEvidence(boolean wholeSeconds) {
        tick = wholeSeconds ? 1 : 0;
    }

    public void add(long stamp, double response) {
        for (int level = 0; level < DISTANCES && rows >= 1L << level; level++) {
            int earlier = (int) ((rows - (1L << level)) % KEPT);
            double gap = (stamp - stamps[earlier]) * 1e-9;
            double rise = response - responses[earlier];
            backward += level == 0 && gap < -tick - JITTER ? 1 : 0;
            overtakenIfArrivals[level] += -rise > gap + tick ? 1 : 0;
            overtakenIfEnds[level] += rise > gap + tick ? 1 : 0;
        }
        stamps[(int) (rows % KEPT)] = stamp;
        responses[(int) (rows++ % KEPT)] = response;
    }

    /** Stamps that often step backward are not in the order of the ends, and say nothing here. */
    public boolean showsEnds() {
        for (int level = 0; level < DISTANCES && 100 * backward < rows; level++) {
            if (overtakenIfArrivals[level] > RATIO * overtakenIfEnds[level] + FEWEST) {
                return true;
            }
        }
        return false;
    }
}
