package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.PoolAtWork;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.fitting.pool.shape.PoolSearch;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The latest requests of a stream, the pool that they show, and the sums of those that have been split by it. A review can take seconds,
 * so it works on a copy, which then takes this one's place. Its {@link QueueObserver} reads and stores the fields.
 */
final class PoolSample {
    final RequestLog log;

    /** The split requests that have left the log. */
    final DurationPanes retired;

    final RecentRequests recent = new RecentRequests(QueueObserver.FIRST_PART + 2);

    /** Those in the log, as the reviews have split them. It is replaced, never changed. */
    DurationSums current = new DurationSums();

    @Nullable
    PoolReview review;

    /** Whether the backlog that the last pool left behind has yet to clear. */
    boolean draining;

    long filledAt;
    long fullSamples;

    /** The requests that were passed over since the log was last full, or −1 while none is. */
    long resting = -1;

    private final ReviewPace pace;
    private final PoolSettings given;

    PoolSample(long windowNanos, ReviewPace pace, PoolSettings given) {
        this.pace = pace;
        this.given = given;
        log = new RequestLog(2 * QueueObserver.FIRST_PART);
        retired = new DurationPanes(windowNanos, StatedSums.PANES, 4 * QueueObserver.FIRST_PART);
    }

    PoolSample(PoolSample other) {
        pace = other.pace;
        given = other.given;
        log = new RequestLog(other.log);
        retired = new DurationPanes(other.retired);
        recent.wanted = other.recent.wanted;
        recent.packed = other.recent.packed;
        current = other.current;
        review = other.review;
        draining = other.draining;
        filledAt = other.filledAt;
        fullSamples = other.fullSamples;
        resting = other.resting;
    }

    /** Says whether a request that is logged now is passed over, to bound the cost of a busy stream. */
    boolean passesOver(Completion request, long now, boolean needed) {
        if (resting >= 0
                && review != null
                && !needed
                && (now - filledAt < pace.restNanos(review.finding()) || resting < pace.restRequests(fullSamples))) {
            resting += request.count();
            return true;
        } else if (resting >= 0) {
            resting = -1;
            filledAt = now;
        }
        return false;
    }

    /** Finds the pool from the log's requests, splits them by it, and tells the timeline their service times. */
    void review(List<Completion> requests, Predicate<Completion> inPool, Timeline timeline, long newest) {
        if (pace.isLive()) {
            recent.keep(requests, inPool, review);
        }
        boolean full = requests.size() == pace.capacity();
        Finding known = review == null ? null : review.finding();
        EpisodeReview episodes = new EpisodeReview(timeline, requests, inPool, given, known);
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
            episodes = new EpisodeReview(timeline, rest, inPool, given, finding);
            sample = RequestSample.of(rest, episodes::isUsual);
        }
        split(sample, episodes, finding, since, timeline, newest);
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

    /** A full log gives up its older requests, or all of them if others are about to be passed over. */
    private void split(
            RequestSample sample, EpisodeReview episodes, Finding finding, long since, Timeline timeline, long newest) {
        int leaving = 0;
        if (log.size() == pace.capacity()) {
            fullSamples++;
            boolean rests = 2 * (newest - filledAt) < pace.restNanos(finding) || pace.restRequests(fullSamples) > 0;
            leaving = rests ? log.size() : log.size() - pace.overlap();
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
        timeline.read(sample.requests(), work.services(), work.servers());
        review = new PoolReview(
                finding, since, split.error(), 2 * services > sample.size() && !Shapes.slows(finding.shape()));
    }

    DurationSums retiredSums() {
        return retired.total(review == null ? PoolReview.ALWAYS : review.since());
    }

    private boolean hasRetired() {
        return retiredSums().responses.count() > 0;
    }
}
