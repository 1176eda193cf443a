package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Bypass;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.PoolAtWork;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.fitting.pool.shape.PoolSearch;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.EpisodeSearch;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Predicate;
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

    /** Version 2 adds the timeline, the short window, failures, traits, shapes and the requests that bypass the pool. */
    private static final int VERSION = 2;

    private static final long REVIEW_PART = FIRST_PART + 1;

    private final long windowNanos;
    private final ReviewPace pace;
    private final PoolSettings given;
    private final RequestLog log;
    private final StatedSums stated;

    /** The split requests that have left the log. */
    private final DurationPanes retired;

    /** Those in the log, as the reviews have split them. It is replaced, never changed. */
    private DurationSums current = new DurationSums();

    private @Nullable PoolReview review;
    private boolean reviewSaved;

    private final RecentRequests recent = new RecentRequests(FIRST_PART + 2);

    /** Whether the backlog that the last pool left behind has yet to clear. */
    private boolean draining;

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
    private long filledAt;
    private long fullSamples;

    /** The requests that were passed over since the log was last full, or −1 while none is. */
    private long resting = -1;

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
        log = new RequestLog(2 * FIRST_PART);
        stated = new StatedSums(windowNanos, timeline);
        retired = new DurationPanes(windowNanos, StatedSums.PANES, 4 * FIRST_PART);
    }

    /** An independent copy. */
    public QueueObserver(QueueObserver other) {
        windowNanos = other.windowNanos;
        given = other.given;
        pace = other.pace;
        log = new RequestLog(other.log);
        stated = new StatedSums(other.stated);
        retired = new DurationPanes(other.retired);
        current = other.current;
        review = other.review;
        reviewSaved = other.reviewSaved;
        recent.packed = other.recent.packed;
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
            filledAt = request.arrival();
        }
        boolean newSlot =
                pace.isLive() && stated.timeline.numberOf(request.arrival()) > stated.timeline.numberOf(newest);
        newest = Math.max(newest, request.arrival());
        book(request, displaced);
        recent.note(request);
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
        if (resting >= 0
                && review != null
                && !isForeseen(request)
                && (newest - filledAt < pace.restNanos(review.finding()) || resting < pace.restRequests(fullSamples))) {
            resting += request.count();
            return;
        } else if (resting >= 0) {
            resting = -1;
            filledAt = newest;
        }
        Completion single = request.single();
        for (int i = 0; i < request.count() && log.size() < pace.capacity(); i++) {
            log.add(single);
            unreviewed++;
        }
        if (log.size() == pace.capacity() || isDue() || (newSlot && hasUnreadEpisode())) {
            review();
        }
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
        return review != null
                && review.finding().method() != Finding.Method.NONE
                && unreviewed >= QueueInference.FEWEST_REQUESTS
                && EpisodeSearch.find(stated.timeline).stream()
                        .anyMatch(episode -> episode.ongoing() && !episode.isRead());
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
            reviewedAt = newest;
            slide();
            return;
        }
        int fresh = (int) Math.min(unreviewed, log.size());
        unreviewed = 0;
        reviewedAt = newest;
        reviewSaved = false;
        slide();
        if (review != null
                && !recent.wanted
                && !draining
                && !pace.needsWholeReview(log.size(), current.split() + fresh)
                && current.otherResponses.count() == 0
                && EpisodeSearch.find(stated.timeline).isEmpty()) {
            DurationSums added = BriefReview.of(log, fresh, review.finding(), given, this::isInPool, stated.timeline);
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
        findBypass(requests);
        if (pace.isLive()) {
            recent.keep(requests, this::isInPool, review);
        }
        boolean full = requests.size() == pace.capacity();
        Finding known = review == null ? null : review.finding();
        EpisodeReview episodes = new EpisodeReview(stated.timeline, requests, this::isInPool, given, known);
        RequestSample sample = RequestSample.of(requests, episodes::isUsual);
        RequestSample all = sample;
        if (sample.size() < QueueInference.FEWEST_REQUESTS) {
            int leaving = full ? requests.size() / 2 : 0;
            current = new DurationSums();
            addOthers(episodes, leaving);
            log.dropOldest(leaving);
            return;
        } else if (known != null && !full && sample.size() < known.fewestRequests() && hasRetired()) {
            return;
        }
        boolean holds = known != null
                && !(full && pace.searchesAfresh(fullSamples, known, newest))
                && known.pool().agreesWith(given)
                && ResizeSearch.stillHolds(sample, known);
        Finding finding = known != null && holds ? known : PoolSearch.find(sample, given, known);
        int resize = holds ? 0 : PoolSearch.lastResize(sample, finding);
        boolean resized = resize > 0 || (known != null && hasRetired() && finding.excludes(known));
        if (resize > 0) {
            sample = sample.slice(resize, sample.size());
            finding = PoolSearch.find(sample, given, null);
        }
        int calm = resized || draining ? sample.firstServedAtOnce(finding.pool()) : -1;
        boolean cleared = calm >= 0 && sample.size() - calm >= QueueInference.FEWEST_REQUESTS;
        draining = (resized || draining) && !cleared && !full;
        long since = review == null ? PoolReview.ALWAYS : review.since();
        if (resized || cleared) {
            sample = sample.slice(cleared ? calm : 0, sample.size());
            since = sample.request(0).arrival();
            retireBefore(all, all.size() - sample.size(), episodes, since, known);
            List<Completion> rest =
                    requests.stream().filter(arrivedFrom(sample)).toList();
            log.dropOldest(log.size());
            rest.forEach(log::add);
            episodes = new EpisodeReview(stated.timeline, rest, this::isInPool, given, finding);
            sample = RequestSample.of(rest, episodes::isUsual);
        }
        split(sample, episodes, finding, since);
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
            review = null;
            retired.dropBefore(Long.MAX_VALUE);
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

    /** On a coarse clock, requests of one stamp may lie on both sides of a resize, so those of the sample are told by identity. */
    private static Predicate<Completion> arrivedFrom(RequestSample sample) {
        Set<Completion> kept = Collections.newSetFromMap(new IdentityHashMap<>());
        kept.addAll(sample.requests());
        long first = sample.request(0).arrival();
        return request -> request.arrival() > first || kept.contains(request);
    }

    /** The requests that an earlier pool served leave the log, and from then on count only toward the observed waits. */
    private void retireBefore(
            RequestSample all, int count, EpisodeReview episodes, long since, @Nullable Finding known) {
        RequestSample before = all.slice(0, count);
        if (count >= QueueInference.FEWEST_REQUESTS) {
            Finding old = known == null ? PoolSearch.find(before, PoolSettings.UNKNOWN, null) : known;
            double[] waits = PoolSearch.split(before, old).waits();
            for (int i = 0; i < count; i++) {
                retired.at(before.request(i).arrival()).addOther(before.request(i), waits[i], false);
            }
        }
        episodes.forEachOther((line, request, wait, usualPool) -> {
            if (request.arrival() < since) {
                retired.at(request.arrival()).addOther(request, wait, false);
            }
        });
        retired.seal();
    }

    private void addOthers(EpisodeReview episodes, int leaving) {
        episodes.forEachOther((line, request, wait, usualPool) ->
                (line < leaving ? retired.at(request.arrival()) : current).addOther(request, wait, usualPool));
    }

    /** A full log gives up its older half, or all of it if requests are about to be passed over. */
    private void split(RequestSample sample, EpisodeReview episodes, Finding finding, long since) {
        int leaving = 0;
        if (log.size() == pace.capacity()) {
            fullSamples++;
            boolean rests = 2 * (newest - filledAt) < pace.restNanos(finding) || pace.restRequests(fullSamples) > 0;
            leaving = rests ? log.size() : log.size() / 2;
            resting = rests ? 0 : -1;
            filledAt = rests ? filledAt : newest;
            log.dropOldest(leaving);
        }
        SplitResponses split = PoolSearch.split(sample, finding);
        current = new DurationSums();
        current.provenServers = finding.pool().isAmple() ? finding.fewest() : 0;

        int services = 0;
        for (int i = 0; i < sample.size(); i++) {
            Completion request = sample.request(i);
            DurationSums sums = sample.line(i) < leaving ? retired.at(request.arrival()) : current;
            sums.provenServers = Math.max(sums.provenServers, current.provenServers);
            sums.add(sample, split, i);
            services += request.service() >= 0 ? 1 : 0;
        }
        addOthers(episodes, leaving);
        PoolAtWork work = PoolAtWork.asUsual(sample, finding, split);
        stated.timeline.read(sample.requests(), work.services(), work.servers());
        review = new PoolReview(
                finding, since, split.error(), 2 * services > sample.size() && !Shapes.slows(finding.shape()));
    }

    private DurationSums retiredSums() {
        return retired.total(review == null ? PoolReview.ALWAYS : review.since());
    }

    private boolean hasRetired() {
        return retiredSums().responses.count() > 0;
    }

    private void slide() {
        if (pace.isLive() && newest != Long.MIN_VALUE) {
            log.dropBefore(newest - windowNanos);
            stated.dropBefore(newest - windowNanos, newest);
            retired.dropBefore(newest - windowNanos);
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
                retiredSums().add(current),
                review,
                new Observation.Course(
                        stated.timeline.copy(),
                        stated.lately(newest),
                        stated.shortNanos,
                        leftOut == null ? Observation.leftOut(whole, bypass) : leftOut,
                        bypassSince,
                        recent.wanted,
                        recent.packed));
    }

    /** Writes the parts that changed since the last call. */
    public void save(PartSink parts) {
        Packer head = new Packer().count(VERSION);
        writeCounters(head);
        log.save(head, parts);
        stated.whole.save(head, parts);
        retired.save(head, parts);
        stated.saveRest(head, parts);
        parts.put(FIRST_PART, head.toBytes());
        if (!reviewSaved) {
            recent.save(parts);
        }
        if (!reviewSaved && review == null) {
            parts.put(REVIEW_PART, null);
        } else if (!reviewSaved && review != null) {
            Packer out = new Packer();
            review.write(out);
            current.write(out);
            current.writeRest(out);
            review.writeRest(out);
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
        observer.log.restore(in, parts);
        observer.stated.whole.restore(in, parts, version > 1);
        observer.retired.restore(in, parts, version > 1);
        if (version > 1) {
            observer.stated.restoreRest(in, parts);
        }
        byte[] last = parts.get(REVIEW_PART);
        if (last != null) {
            Unpacker reviewed = new Unpacker(last);
            observer.review = PoolReview.read(reviewed);
            observer.current.addAllFrom(reviewed);
            observer.review = version > 1 ? observer.review.withRest(reviewed) : observer.review;
        }
        observer.recent.restore(parts);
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
                .flag(draining)
                .number(bypass)
                .signed(bypassSince)
                .flag(leavesOut)
                .flag(recent.wanted);
    }

    private void readCounters(Unpacker in, long version) {
        newest = in.signed();
        reviewedAt = in.signed();
        unreviewed = in.count();
        filledAt = in.signed();
        fullSamples = in.count();
        resting = in.signed();
        draining = in.flag();
        if (version > 1) {
            bypass = in.number();
            bypassSince = in.signed();
            leavesOut = in.flag();
            recent.wanted = in.flag();
        }
    }
}
