package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.PoolAtWork;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.shape.PoolSearch;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.EpisodeSearch;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The part of a review that deals with episodes. It reads how the pool worked in each, and keeps those that distort it out of the sample. */
final class EpisodeReview {
    private final Timeline timeline;
    private final List<Completion> requests;
    private final Predicate<Completion> inPool;
    private final List<Read> read = new ArrayList<>();
    private List<Episode> episodes;

    /** A replay cannot be matched to a sample that a long backlog fills, so on a coarse clock no episode is learnt from. */
    private final boolean keepsAllOut;

    private record Read(RequestSample sample, PoolAtWork work) {}

    /** Takes a request with its place in the log, its wait, and whether the usual pool served it. */
    interface Waits {
        void accept(int line, Completion request, double wait, boolean usualPool);
    }

    /** Reads the episodes that these logged requests reach into. {@code known} is the usual pool, if that has been found. */
    EpisodeReview(
            Timeline timeline,
            List<Completion> requests,
            Predicate<Completion> inPool,
            PoolSettings given,
            @Nullable Finding known) {
        this.timeline = timeline;
        this.requests = requests;
        this.inPool = inPool;
        episodes = EpisodeSearch.find(timeline, known == null);
        Finding usual = known != null || episodes.isEmpty() ? known : findUsual(given);
        keepsAllOut = usual != null
                && usual.method() == Finding.Method.CALIBRATED
                && !usual.pool().isAmple();
        if (usual != null && usual.method() != Finding.Method.NONE && !episodes.isEmpty()) {
            EpisodeSearch.find(timeline, known == null).forEach(episode -> read(episode, usual));
        }
        episodes = episodes.isEmpty() ? episodes : EpisodeSearch.find(timeline);
    }

    private @Nullable Finding findUsual(PoolSettings given) {
        RequestSample calm = RequestSample.of(
                requests, inPool.and(request -> episodes.stream().noneMatch(episode -> holds(episode, request))));
        if (calm.size() < QueueInference.FEWEST_REQUESTS) {
            return null;
        }
        Finding usual = PoolSearch.find(calm, given, null);
        PoolAtWork work = PoolAtWork.asUsual(calm, usual, PoolSearch.split(calm, usual));
        timeline.read(calm.requests(), work.services(), work.servers());
        return usual;
    }

    private void read(Episode episode, Finding usual) {
        RequestSample sample = RequestSample.of(requests, inPool.and(request -> holds(episode, request)));
        if (sample.size() == 0 || sample.kind != RequestSample.Kind.RESPONSES) {
            return;
        }
        if (usual.shape() != null && !PoolAtWork.isStall(sample, episode.usual().service())) {
            PoolAtWork work = new PoolAtWork(
                    PoolSearch.serversIn(sample.slice(0, untilWorst(sample, episode)), usual),
                    PoolSearch.split(sample, usual).services());
            timeline.read(sample.requests(), work.services(), work.servers());
            read.add(new Read(sample, work));
            return;
        }
        if (episode.isRead() && timeline.numberOf(requests.get(0).arrival()) >= episode.first()) {
            // The log has lost the episode's start, so it begins in a backlog. Its
            // first requests would read that as their service.
            int servers = episode.servers() > 0 ? episode.servers() : Math.max(1, episode.usualServers());
            PoolAtWork work = PoolAtWork.on(sample, servers);
            Arrays.fill(work.services(), 0, Math.min(sample.size(), servers), Double.NaN);
            timeline.read(sample.requests(), work.services(), episode.servers());
            read.add(new Read(sample, work));
            return;
        }
        PoolAtWork work = PoolAtWork.inTrouble(
                sample, untilWorst(sample, episode), usual, episode.usual().service());
        timeline.read(sample.requests(), work.services(), work.servers());
        read.add(new Read(sample, work));
    }

    private int untilWorst(RequestSample sample, Episode episode) {
        return (int) sample.requests().stream()
                .filter(request -> timeline.numberOf(request.arrival()) <= episode.worst())
                .count();
    }

    private boolean holds(Episode episode, Completion request) {
        return episode.touches(timeline.numberOf(request.arrival()));
    }

    /** Whether the usual pool is learnt from a request. */
    boolean isUsual(Completion request) {
        for (Episode episode : episodes) {
            if ((episode.distortsThePool() || (keepsAllOut && episode.cause().isTraffic()))
                    && holds(episode, request)) {
                return false;
            }
        }
        return inPool.test(request);
    }

    /** Gives the waits of the requests that were in the pool and are not learnt from. */
    void forEachOther(Waits sink) {
        for (Read each : read) {
            for (int i = 0; i < each.sample.size(); i++) {
                Completion request = each.sample.request(i);
                double wait = each.sample.length(i) - each.work.services()[i];
                if (!isUsual(request) && !Double.isNaN(wait)) {
                    sink.accept(
                            each.sample.line(i),
                            request,
                            request.waited() >= 0
                                    ? request.waited()
                                    : wait > 1e-6 ? Math.min(wait, each.sample.length(i)) : 0,
                            episodes.stream()
                                    .noneMatch(episode -> episode.distortsThePool() && holds(episode, request)));
                }
            }
        }
    }
}
