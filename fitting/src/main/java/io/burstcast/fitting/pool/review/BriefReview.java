package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.PoolAtWork;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A look at the end of the log alone. Between two reviews of a quiet stream only a few percent of its log are new, and reading the
 * rest again would be most of what the stream costs. This can only confirm the known pool. Anything else is left to a whole review.
 */
final class BriefReview {
    /** The new requests are read with at least this many before them, against whose service times a new size stands out. */
    private static final int FEWEST_BEFORE = 512;

    private BriefReview() {}

    /** The split of the new requests but the {@link #deferred} ones, or null if the whole log has to be reviewed. */
    static @Nullable DurationSums of(
            RequestLog log,
            int fresh,
            Finding known,
            PoolSettings given,
            Predicate<Completion> inPool,
            Timeline timeline) {
        int wanted = fresh + Math.max(FEWEST_BEFORE, 2 * known.fewestRequests());
        if (known.shape() != null
                || known.method() != Finding.Method.RECOVERED
                || known.misfit() != null
                || !known.pool().agreesWith(given)
                || 4 * wanted > 3 * log.size()) {
            return null;
        }
        List<Completion> requests = log.newest(wanted);
        RequestSample sample = RequestSample.of(requests, inPool);
        if (sample.size() < known.fewestRequests() || !confirms(sample, known, given)) {
            return null;
        }
        int from = requests.size() - fresh;
        int to = requests.size() - deferred(fresh, known);
        SplitResponses split = SplitResponses.of(sample, known);
        DurationSums sums = new DurationSums();
        for (int i = 0; i < sample.size(); i++) {
            if (sample.line(i) >= from && sample.line(i) < to) {
                sums.add(sample, split, i);
            }
        }
        PoolAtWork work = PoolAtWork.asUsual(sample, known, split);
        timeline.read(sample.requests(), work.services(), work.servers());
        return sums;
    }

    /** The last requests may have followed slower ones that are not logged yet, so this many are left for the next look. */
    static int deferred(int fresh, Finding known) {
        return Math.min(fresh, known.fewestRequests() / 2);
    }

    private static boolean confirms(RequestSample sample, Finding known, PoolSettings given) {
        if (!known.pool().isAmple()) {
            return ResizeSearch.stillHolds(sample, known);
        }
        Finding now = QueueInference.find(sample, given, known);
        return now.pool().isAmple()
                && now.method() == known.method()
                && now.misfit() == null
                && now.fewest() <= known.fewest();
    }
}
