package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How a pool worked during one stretch of requests, which need not be as it usually does.
 *
 * @param servers 0 if they all stood still, and the fewest that are possible where nobody waited
 * @param services each request's. Only their mean over many can be believed, as a single one may even be negative
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record PoolAtWork(int servers, double[] services) {
    /** A search among this many requests places a pool, and takes a few milliseconds. */
    private static final int SEARCHED = 2048;

    /** So many of them come before the backlog begins, since a search takes its sense of scale from requests that did not wait. */
    private static final int LEAD = 256;

    /** A standstill explains the slowness if it lasts this share of the longest response, and so many usual service times. */
    private static final double STALL_SHARE = 0.5;

    private static final int STALL_SERVICES = 20;

    /** For requests that this finding explains. On a coarse clock a split only has the right distribution, so it shows no change. */
    public static PoolAtWork asUsual(RequestSample sample, Finding finding, SplitResponses split) {
        boolean flat = finding.shape() == null
                && finding.method() == Finding.Method.CALIBRATED
                && finding.pool().routing() == Routing.SHARED
                && sample.kind == RequestSample.Kind.RESPONSES;
        return new PoolAtWork(serversOf(finding), flat ? PoolFit.services(sample, finding.pool()) : split.services());
    }

    /**
     * For the requests of a slow episode. On a coarse clock, fewer servers cannot be told from slower ones, and read as slower.
     *
     * @param worst the index up to which the backlog grew. The pool may have been back to normal after that
     */
    public static PoolAtWork inTrouble(RequestSample sample, int worst, Finding usual, double usualService) {
        boolean stalled = isStall(sample, usualService);
        Finding then = usual;
        if (!stalled
                && worst >= QueueInference.FEWEST_REQUESTS
                && (usual.method() == Finding.Method.RECOVERED || usual.pool().isAmple())) {
            int began = worst - 1;
            while (began > 0 && sample.found[began] >= serversOf(usual)) {
                began--;
            }
            int from = Math.max(0, Math.min(began - LEAD, worst - SEARCHED));
            Finding own = QueueInference.find(
                    sample.slice(from, Math.min(worst, from + SEARCHED)),
                    new PoolSettings(
                            null, usual.pool().isAmple() ? null : usual.pool().routing()),
                    null);
            boolean differs = usual.pool().isAmple()
                    || (own.misfit() == null && own.rulesOut(usual.pool().servers()));
            then = differs && !own.pool().isAmple() ? own : usual;
        }
        return new PoolAtWork(
                stalled ? 0 : serversOf(then), on(sample, then.pool().servers()).services);
    }

    /** Whether all servers stood still for long enough to explain a slow episode. */
    public static boolean isStall(RequestSample sample, double usualService) {
        double standstill = sample.longestStandstill() - sample.tick;
        return standstill >= STALL_SHARE * StatUtils.max(sample.lengths())
                && standstill >= STALL_SERVICES * usualService;
    }

    /** For servers that are known. While a backlog lasts, all are busy however it is routed, so a shared line gives the right mean. */
    public static PoolAtWork on(RequestSample sample, int servers) {
        return new PoolAtWork(servers, PoolFit.services(sample, new ServerPool(servers, Routing.SHARED)));
    }

    public static int serversOf(Finding finding) {
        return finding.pool().isAmple() ? finding.fewest() : finding.pool().servers();
    }
}
