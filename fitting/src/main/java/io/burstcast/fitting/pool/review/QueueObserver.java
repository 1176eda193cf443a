package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.Bypass;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.EpisodeSearch;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Follows the requests of one stream as they are logged, in any order. Every request's stated durations go into a sliding
 * window. The latest requests are also kept one by one, and are reviewed from time to time for the pool that served them.
 *
 * <p>A request is split into its wait and its service time for good only when it leaves that sample, by when the most is known of
 * its pool. The pool is learnt outside its own incidents, and only since it last changed its size. The stated durations are always those of the whole window. Not thread-safe.
 */
public final class QueueObserver {
    /** The lowest of its stored parts. A tracker's own stay far below it. */
    public static final long FIRST_PART = 1L << 48;

    /** The usual time between two reviews of a live stream. */
    public static final long REVIEW_MILLIS = ReviewPace.SHORTEST_INTERVAL / 1_000_000;

    /** Version 2 adds the timeline, the short window, failures, traits, shapes and the requests that bypass the pool. */
    private static final int VERSION = 2;

    private static final long REVIEW_PART = FIRST_PART + 1;

    private final long windowNanos;
    private final ReviewPace pace;
    private final PoolSettings given;

    private final StatedSums stated;

    private PoolSample sample;
    private boolean reviewSaved;
    private Executor reviewer = Runnable::run;

    /** The review under way. Until it is taken in, the sample stays as it is. */
    private @Nullable Running running;

    /** What the requests that bypass the pool take at most, and since when they have been left out of the arrivals. */
    private double bypass = Bypass.NONE;

    private long bypassSince = PoolReview.ALWAYS;

    /** Whether the caller leaves those out, without which none is looked for. */
    private boolean leavesOut;

    /** A recording's episodes, whose requests are never passed over. */
    private List<Episode> foreseen = List.of();

    private long newest = Long.MIN_VALUE;
    private long reviewedAt;
    private long unreviewed;

    /**
     * A review of a copy of the sample.
     *
     * @param fresh the requests that it is the first to see
     * @param since those that have been logged since it began. A restart loses them from the sample, though not from the sums
     */
    private record Running(
            CompletableFuture<Void> done, PoolSample next, Timeline draft, int fresh, RequestLog since) {}

    /** One for a live stream, or one that knows no incidents if the window is {@code Long.MAX_VALUE}. */
    public QueueObserver(long windowNanos, long stepNanos, PoolSettings given) {
        this(
                windowNanos,
                stepNanos,
                given,
                windowNanos == Long.MAX_VALUE ? Timeline.whole(0, 0) : Timeline.sliding(windowNanos));
    }

    /** One for a whole recording, whose timeline is complete. It must end with a call of {@link #review}. */
    public QueueObserver(PoolSettings given, Timeline whole) {
        this(Long.MAX_VALUE, Long.MAX_VALUE, given, whole);
        foreseen = EpisodeSearch.find(whole);
    }

    private QueueObserver(long windowNanos, long stepNanos, PoolSettings given, Timeline timeline) {
        this.windowNanos = windowNanos;
        this.given = given;
        pace = ReviewPace.of(windowNanos, stepNanos);
        sample = new PoolSample(windowNanos, pace, given);
        stated = new StatedSums(windowNanos, timeline);
    }

    /** An independent copy. */
    public QueueObserver(QueueObserver other) {
        windowNanos = other.windowNanos;
        given = other.given;
        pace = other.pace;
        sample = new PoolSample(other.sample);
        stated = new StatedSums(other.stated);

        reviewSaved = other.reviewSaved;

        Packer counters = new Packer();
        other.writeCounters(counters);
        readCounters(new Unpacker(counters.toBytes()), VERSION);
    }

    /** Counts a live stream's arrivals, in time order. */
    public void arrive(long time, int count) {
        if (pace.isLive()) {
            stated.timeline.arrive(time, count);
        }
    }

    /** Takes logged requests as {@link #accept} does, and says whether they reached the pool. If not, they are no arrivals of it. */
    public boolean admit(Completion request, boolean displaced) {
        leavesOut = pace.isLive();
        boolean reached = isInPool(request);
        accept(request, displaced);
        return reached;
    }

    private boolean isInPool(Completion request) {
        return !Bypass.covers(bypass, request);
    }

    /** Takes logged requests. They are {@code displaced} if they came too late to be summarised at the time of their arrival. */
    public void accept(Completion request, boolean displaced) {
        if (newest == Long.MIN_VALUE) {
            reviewedAt = request.arrival();
            sample.filledAt = request.arrival();
        }
        boolean newSlot =
                pace.isLive() && stated.timeline.numberOf(request.arrival()) > stated.timeline.numberOf(newest);
        newest = Math.max(newest, request.arrival());
        book(request, displaced);
        sample.recent.note(request);
        if (newSlot) {
            stated.dropBefore(newest - windowNanos, newest);
        }
        if (request.fate() == Completion.Fate.REFUSED) {
            // It may never have stood in the line, so it would only confuse the order of the others.
            if (isDue()) {
                review();
            }
            return;
        }
        if (keep(request, newest)
                && (sample.log.size() == pace.capacity() || isDue() || (newSlot && hasUnreadEpisode()))) {
            review();
        }
    }

    /** Tells whether the request has gone into the sample. */
    private boolean keep(Completion request, long now) {
        if (running == null && sample.passesOver(request, now, isForeseen(request))) {
            return false;
        }
        RequestLog into = running == null ? sample.log : running.since;
        Completion single = request.single();
        for (int i = 0; i < Math.min(request.count(), pace.capacity()) && into.size() < pace.capacity(); i++) {
            into.add(single);
            unreviewed += running == null ? 1 : 0;
        }
        if (running != null && into.size() == pace.capacity()) {
            into.dropOldest(RequestLog.BLOCK);
        }
        return running == null;
    }

    private void book(Completion request, boolean displaced) {
        if (isInPool(request)) {
            stated.add(request, displaced, newest);
        } else {
            stated.whole.at(newest).bypassed += request.count();
        }
    }

    private boolean isForeseen(Completion request) {
        return !foreseen.isEmpty()
                && foreseen.stream().anyMatch(episode -> episode.touches(stated.timeline.numberOf(request.arrival())));
    }

    /** A new episode is read at once, so that it is not published under a wrong cause until the next review. */
    private boolean hasUnreadEpisode() {
        return sample.review != null
                && sample.review.finding().method() != Finding.Method.NONE
                && unreviewed >= QueueInference.FEWEST_REQUESTS
                && EpisodeSearch.find(stated.timeline).stream()
                        .anyMatch(episode -> episode.ongoing() && !episode.isRead());
    }

    /** A new stream is also reviewed each time that it has doubled. */
    private boolean isDue() {
        long interval = sample.review == null ? pace.intervalNanos() : pace.interval(sample.review.finding());
        boolean doubled = sample.fullSamples == 0
                && unreviewed >= QueueInference.FEWEST_REQUESTS
                && 2 * unreviewed >= sample.log.size()
                && sample.log.size() < pace.capacity() / 2;
        return pace.isLive() && (ReviewPace.hasPassed(interval, reviewedAt, newest) || doubled);
    }

    /** Looks at the sample now, unless all of it has been split or a review is under way. */
    public void review() {
        if (running != null) {
            return;
        } else if (unreviewed == 0) {
            reviewedAt = newest;
            slide();
            return;
        }
        int fresh = (int) Math.min(unreviewed, sample.log.size());
        unreviewed = 0;
        reviewedAt = newest;
        reviewSaved = false;
        slide();
        if (sample.review != null
                && !sample.recent.wanted
                && !sample.draining
                && !pace.needsWholeReview(sample.log.size(), sample.current.split() + fresh)
                && sample.current.otherResponses.count() == 0
                && EpisodeSearch.find(stated.timeline).isEmpty()) {
            DurationSums added =
                    BriefReview.of(sample.log, fresh, sample.review.finding(), given, this::isInPool, stated.timeline);
            if (added != null) {
                sample.current = added.add(sample.current);
                unreviewed = BriefReview.deferred(fresh, sample.review.finding());
                return;
            }
        }
        reviewWhole(fresh);
    }

    private void reviewWhole(int fresh) {
        List<Completion> requests = sample.log.newest(sample.log.size());
        findBypass(requests);
        PoolSample next = new PoolSample(sample);
        Timeline draft = stated.timeline.draft();
        double quick = bypass;
        long now = newest;
        CompletableFuture<Void> done = CompletableFuture.runAsync(
                () -> next.review(requests, request -> !Bypass.covers(quick, request), draft, now), reviewer);
        running = new Running(done, next, draft, fresh, new RequestLog(0));
        adopt();
    }

    /**
     * From now on, reviews run there, and nothing waits for them. The requests that come meanwhile are reviewed together afterwards, and
     * only the newest of them if they are more than a sample holds.
     *
     * @return whether a review had ended, and has now been taken in
     * @throws CompletionException if it failed. Its requests are then given up
     */
    public boolean reviewIn(Executor executor) {
        reviewer = executor;
        return adopt();
    }

    private boolean adopt() {
        Running ended = running;
        if (ended == null || !ended.done.isDone()) {
            return false;
        }
        running = null;
        reviewSaved = false;
        if (ended.done.isCompletedExceptionally()) {
            sample.log.dropOldest(sample.log.size());
            ended.done.join();
        }
        ended.next.log.savedAs(sample.log);
        ended.next.retired.savedAs(sample.retired);
        sample = ended.next;
        stated.timeline.takeReads(ended.draft);
        if (ended.since.size() >= pace.capacity() - RequestLog.BLOCK) {
            // Some may have been dropped, and a sample must have no hole.
            sample.log.dropOldest(sample.log.size());
        }
        long now = Long.MIN_VALUE;
        for (Completion request : ended.since.newest(ended.since.size())) {
            now = Math.max(now, request.arrival());
            sample.recent.note(request);
            if (keep(request, now) && sample.log.size() == pace.capacity()) {
                review();
            }
        }
        if (ended.since.size() > 0 && isDue()) {
            review();
        }
        return true;
    }

    /** A log that turns out to hold requests of another kind is read again from its start, and its arrivals are counted afresh. */
    private void findBypass(List<Completion> requests) {
        if (!leavesOut || requests.size() < QueueInference.FEWEST_REQUESTS) {
            return;
        }
        Bypass quick = new Bypass();
        requests.forEach(quick::add);
        double found = quick.seconds(requests, bypass);
        if (found != bypass) {
            bypass = found;
            // A window is cut at the start of a pane, so only a later pane is free
            // of the arrivals that were counted until now.
            bypassSince = newest + windowNanos / StatedSums.PANES;
            sample.review = null;
            sample.retired.dropBefore(Long.MAX_VALUE);
            stated.clear();
            long now = newest;
            newest = Long.MIN_VALUE;
            for (Completion request : requests) {
                newest = Math.max(newest, request.arrival());
                book(request, false);
            }
            newest = now;
        }
    }

    private void slide() {
        if (pace.isLive() && newest != Long.MIN_VALUE) {
            sample.log.dropBefore(newest - windowNanos);
            stated.dropBefore(newest - windowNanos, newest);
            sample.retired.dropBefore(newest - windowNanos);
        }
    }

    /** The window that ends at the newest request, or null if that lies more than a window before {@code now}. */
    public @Nullable Observation observation(long now) {
        return observation(now, null);
    }

    /** The same for a recording, from which some requests may have been left out already. */
    public @Nullable Observation observation(long now, StreamArrivals.@Nullable LeftOut leftOut) {
        if (newest == Long.MIN_VALUE || (pace.isLive() && now - newest > windowNanos)) {
            return null;
        }
        DurationSums whole = stated.whole.total();
        return new Observation(
                whole,
                sample.retiredSums().add(sample.current),
                sample.review,
                new Observation.Course(
                        stated.timeline.copy(),
                        stated.lately(newest),
                        stated.shortNanos,
                        leftOut == null ? Observation.leftOut(whole, bypass) : leftOut,
                        bypassSince,
                        sample.recent.wanted,
                        sample.recent.packed));
    }

    /** Writes the parts that changed since the last call. */
    public void save(PartSink parts) {
        Packer head = new Packer().count(VERSION);
        writeCounters(head);
        sample.log.save(head, parts);
        stated.whole.save(head, parts);
        sample.retired.save(head, parts);
        stated.saveRest(head, parts);
        parts.put(FIRST_PART, head.toBytes());
        if (!reviewSaved) {
            sample.recent.save(parts);
        }
        if (!reviewSaved && sample.review == null) {
            parts.put(REVIEW_PART, null);
        } else if (!reviewSaved && sample.review != null) {
            Packer out = new Packer();
            sample.review.write(out);
            sample.current.write(out);
            sample.current.writeRest(out);
            sample.review.writeRest(out);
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
        long version = new Unpacker(head).count();
        observer.readCounters(in, version);
        observer.sample.log.restore(in, parts);
        observer.stated.whole.restore(in, parts, version > 1);
        observer.sample.retired.restore(in, parts, version > 1);
        if (version > 1) {
            observer.stated.restoreRest(in, parts);
        }
        byte[] last = parts.get(REVIEW_PART);
        if (last != null) {
            Unpacker reviewed = new Unpacker(last);
            observer.sample.review = PoolReview.read(reviewed);
            observer.sample.current.addAllFrom(reviewed);
            observer.sample.review = version > 1 ? observer.sample.review.withRest(reviewed) : observer.sample.review;
        }
        observer.sample.recent.restore(parts);
        observer.reviewSaved = true;
        return observer;
    }

    private void writeCounters(Packer out) {
        out.signed(newest)
                .signed(reviewedAt)
                .count(running == null ? unreviewed : running.fresh)
                .signed(sample.filledAt)
                .count(sample.fullSamples)
                .signed(sample.resting)
                .flag(sample.draining)
                .number(bypass)
                .signed(bypassSince)
                .flag(leavesOut)
                .flag(sample.recent.wanted);
    }

    private void readCounters(Unpacker in, long version) {
        newest = in.signed();
        reviewedAt = in.signed();
        unreviewed = in.count();
        sample.filledAt = in.signed();
        sample.fullSamples = in.count();
        sample.resting = in.signed();
        sample.draining = in.flag();
        if (version > 1) {
            bypass = in.number();
            bypassSince = in.signed();
            leavesOut = in.flag();
            sample.recent.wanted = in.flag();
        }
    }
}
