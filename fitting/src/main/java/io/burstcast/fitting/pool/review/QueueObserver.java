package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the requests of one stream as they are logged, in any order. Every request's stated durations go into a sliding
 * window. The latest requests are also kept one by one, and are reviewed from time to time for the pool that served them.
 *
 * <p>A request is split into its wait and its service time for good only when it leaves that sample, by when the most is known of
 * its pool. A pool that changes its size starts everything afresh, since what came before says nothing of it. Not thread-safe.
 */
public final class QueueObserver {
    /** The lowest of its stored parts. A tracker's own stay far below it. */
    public static final long FIRST_PART = 1L << 48;

    private static final int VERSION = 1;
    private static final long REVIEW_PART = FIRST_PART + 1;

    private final long windowNanos;
    private final ReviewPace pace;
    private final PoolSettings given;
    private final RequestLog log;
    private final DurationPanes stated;

    /** The split requests that have left the log. */
    private final DurationPanes retired;

    /** Those in the log, as the reviews have split them. It is replaced, never changed. */
    private DurationSums current = new DurationSums();

    private @Nullable PoolReview review;
    private boolean reviewSaved;

    /** Whether the backlog that the last pool left behind has yet to clear. */
    private boolean draining;

    private long newest = Long.MIN_VALUE;
    private long reviewedAt;
    private long unreviewed;
    private long filledAt;
    private long fullSamples;

    /** The requests that were passed over since the log was last full, or −1 while none is. */
    private long resting = -1;

    /** A window of {@code Long.MAX_VALUE} holds a whole recording, which must end with a call of {@link #review}. */
    public QueueObserver(long windowNanos, long stepNanos, PoolSettings given) {
        this.windowNanos = windowNanos;
        this.given = given;
        pace = ReviewPace.of(windowNanos, stepNanos);
        log = new RequestLog(2 * FIRST_PART);
        stated = new DurationPanes(windowNanos, 3 * FIRST_PART);
        retired = new DurationPanes(windowNanos, 4 * FIRST_PART);
    }

    /** An independent copy. */
    public QueueObserver(QueueObserver other) {
        windowNanos = other.windowNanos;
        given = other.given;
        pace = other.pace;
        log = new RequestLog(other.log);
        stated = new DurationPanes(other.stated);
        retired = new DurationPanes(other.retired);
        current = other.current;
        review = other.review;
        reviewSaved = other.reviewSaved;
        Packer counters = new Packer();
        other.writeCounters(counters);
        readCounters(new Unpacker(counters.toBytes()));
    }

    /** Takes logged requests. They are {@code displaced} if they came too late to be summarised at the time of their arrival. */
    public void accept(Completion request, boolean displaced) {
        if (newest == Long.MIN_VALUE) {
            reviewedAt = request.arrival();
            filledAt = request.arrival();
        }
        newest = Math.max(newest, request.arrival());
        book(request, displaced);
        if (resting >= 0
                && review != null
                && (newest - filledAt < pace.restNanos(review.finding()) || resting < pace.restRequests(fullSamples))) {
            resting += request.count();
            return;
        } else if (resting >= 0) {
            resting = -1;
            filledAt = newest;
        }
        Completion single = request.count() == 1
                ? request
                : new Completion(
                        request.arrival(), request.end(), request.response(), request.waited(), request.service(), 1);
        for (int i = 0; i < request.count() && log.size() < pace.capacity(); i++) {
            log.add(single);
            unreviewed++;
        }
        if (log.size() == pace.capacity() || isDue()) {
            review();
        }
    }

    private void book(Completion request, boolean displaced) {
        DurationSums sums = stated.at(newest);
        if (request.response() >= 0) {
            sums.responses.add(request.response(), request.count());
        }
        if (request.waited() >= 0) {
            sums.waits.add(request.waited(), request.count());
        }
        sums.displaced += displaced ? request.count() : 0;
    }

    /** A new stream is also reviewed each time that it has doubled. */
    private boolean isDue() {
        long interval = review == null ? pace.intervalNanos() : pace.interval(review.finding());
        boolean doubled = fullSamples == 0
                && unreviewed >= QueueInference.FEWEST_REQUESTS
                && 2 * unreviewed >= log.size()
                && log.size() < pace.capacity() / 2;
        return pace.isLive() && (ReviewPace.hasPassed(interval, reviewedAt, newest) || doubled);
    }

    /** Looks at the sample now, unless all of it has been split. */
    public void review() {
        if (unreviewed == 0) {
            return;
        }
        int fresh = (int) Math.min(unreviewed, log.size());
        unreviewed = 0;
        reviewedAt = newest;
        reviewSaved = false;
        slide();
        if (review != null && !draining && !pace.needsWholeReview(log.size(), current.responses.count() + fresh)) {
            DurationSums added = BriefReview.of(log, fresh, review.finding(), given);
            if (added != null) {
                current = added.add(current);
                unreviewed = BriefReview.deferred(fresh, review.finding());
                return;
            }
        }
        reviewWhole();
    }

    private void reviewWhole() {
        List<Completion> requests = log.newest(log.size());
        RequestSample sample = RequestSample.of(requests);
        boolean full = requests.size() == pace.capacity();
        Finding known = review == null ? null : review.finding();
        if (sample.size() < QueueInference.FEWEST_REQUESTS) {
            current = new DurationSums();
            log.dropOldest(full ? requests.size() / 2 : 0);
            return;
        } else if (known != null
                && !full
                && sample.size() < known.fewestRequests()
                && retired.total().responses.count() > 0) {
            return;
        }
        boolean holds = known != null
                && !(full && pace.searchesAfresh(fullSamples, known, newest))
                && known.pool().agreesWith(given)
                && ResizeSearch.stillHolds(sample, known);
        Finding finding = known != null && holds ? known : QueueInference.find(sample, given, known);
        int resize = holds ? 0 : ResizeSearch.last(sample, finding);
        boolean resized =
                resize > 0 || (known != null && retired.total().responses.count() > 0 && finding.excludes(known));
        if (resize > 0) {
            sample = sample.slice(resize, sample.size());
            finding = QueueInference.find(sample, given, null);
        }
        int calm = resized || draining ? sample.firstServedAtOnce(finding.pool()) : -1;
        boolean cleared = calm >= 0 && sample.size() - calm >= QueueInference.FEWEST_REQUESTS;
        draining = (resized || draining) && !cleared && !full;
        long since = review == null ? PoolReview.ALWAYS : review.since();
        if (resized || cleared) {
            sample = sample.slice(cleared ? calm : 0, sample.size());
            since = sample.request(0).arrival();
            sample = restartWith(sample);
        }
        split(sample, finding, since);
    }

    /** Forgets all but these requests, and returns them numbered as the log now has them. */
    private RequestSample restartWith(RequestSample kept) {
        List<Completion> requests = IntStream.range(0, kept.size())
                .boxed()
                .sorted(Comparator.comparingInt(kept::line))
                .map(kept::request)
                .toList();
        log.dropOldest(log.size());
        stated.dropBefore(Long.MAX_VALUE);
        retired.dropBefore(Long.MAX_VALUE);
        long now = newest;
        newest = Long.MIN_VALUE;
        for (Completion request : requests) {
            newest = Math.max(newest, request.arrival());
            book(request, false);
            log.add(request);
        }
        newest = now;
        return RequestSample.of(requests);
    }

    /** A full log gives up its older half, or all of it if requests are about to be passed over. */
    private void split(RequestSample sample, Finding finding, long since) {
        int leaving = 0;
        if (log.size() == pace.capacity()) {
            fullSamples++;
            boolean rests = 2 * (newest - filledAt) < pace.restNanos(finding) || pace.restRequests(fullSamples) > 0;
            leaving = rests ? log.size() : log.size() / 2;
            resting = rests ? 0 : -1;
            filledAt = rests ? filledAt : newest;
            log.dropOldest(leaving);
        }
        SplitResponses split = SplitResponses.of(sample, finding);
        current = new DurationSums();
        current.provenServers = finding.pool().isAmple() ? finding.fewest() : 0;

        int services = 0;
        for (int i = 0; i < sample.size(); i++) {
            Completion request = sample.request(i);
            DurationSums sums = sample.line(i) < leaving ? retired.at(request.arrival()) : current;
            sums.provenServers = Math.max(sums.provenServers, current.provenServers);
            sums.add(sample.length(i), split.waits()[i], split.services()[i]);
            services += request.service() >= 0 ? 1 : 0;
        }
        review = new PoolReview(finding, since, split.error(), 2 * services > sample.size());
    }

    private void slide() {
        if (pace.isLive() && newest != Long.MIN_VALUE) {
            log.dropBefore(newest - windowNanos);
            stated.dropBefore(newest - windowNanos);
            retired.dropBefore(newest - windowNanos);
        }
    }

    /** The window that ends at the newest request, or null if that lies more than a window before {@code now}. */
    public @Nullable Observation observation(long now) {
        if (newest == Long.MIN_VALUE || (pace.isLive() && now - newest > windowNanos)) {
            return null;
        }
        return new Observation(stated.total(), retired.total().add(current), review);
    }

    /** Writes the parts that changed since the last call. */
    public void save(PartSink parts) {
        Packer head = new Packer().count(VERSION);
        writeCounters(head);
        log.save(head, parts);
        stated.save(head, parts);
        retired.save(head, parts);
        parts.put(FIRST_PART, head.toBytes());
        if (!reviewSaved && review != null) {
            Packer out = new Packer();
            review.write(out);
            current.write(out);
            parts.put(REVIEW_PART, out.toBytes());
        }
        reviewSaved = true;
    }

    /** Continues exactly where {@link #save} left an observer of the same window, or gives null if none was saved. */
    public static @Nullable QueueObserver restore(
            long windowNanos, long stepNanos, PoolSettings given, SortedMap<Long, byte[]> parts) {
        byte[] head = parts.get(FIRST_PART);
        if (head == null) {
            return null;
        }
        QueueObserver observer = new QueueObserver(windowNanos, stepNanos, given);
        Unpacker in = new Unpacker(head).version("state of observed requests", VERSION);
        observer.readCounters(in);
        observer.log.restore(in, parts);
        observer.stated.restore(in, parts);
        observer.retired.restore(in, parts);
        byte[] last = parts.get(REVIEW_PART);
        if (last != null) {
            Unpacker reviewed = new Unpacker(last);
            observer.review = PoolReview.read(reviewed);
            observer.current.addFrom(reviewed);
        }
        observer.reviewSaved = true;
        return observer;
    }

    private void writeCounters(Packer out) {
        out.signed(newest)
                .signed(reviewedAt)
                .count(unreviewed)
                .signed(filledAt)
                .count(fullSamples)
                .signed(resting)
                .flag(draining);
    }

    private void readCounters(Unpacker in) {
        newest = in.signed();
        reviewedAt = in.signed();
        unreviewed = in.count();
        filledAt = in.signed();
        fullSamples = in.count();
        resting = in.signed();
        draining = in.flag();
    }
}
