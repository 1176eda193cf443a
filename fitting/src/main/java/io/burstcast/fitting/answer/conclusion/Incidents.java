package io.burstcast.fitting.answer.conclusion;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.Slot;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A window's episodes and gaps as they are published: what happened in each, and what would have ridden it out. */
public final class Incidents {
    /** Each costs a search for servers, so of more than this many, the later ones go without. */
    private static final int MOST_SIZED = 50;

    private final Map<Episode, Account> accounts = new LinkedHashMap<>();
    private final List<Assessment.Incident> all = new ArrayList<>();

    /**
     * One episode in words.
     *
     * @param what happened, as a clause such as {@code the servers stalled}
     * @param remedy a sentence, or nothing
     */
    record Account(Assessment.Incident incident, String what, String remedy) {}

    /** Without a {@code queue}, no servers are advised. */
    Incidents(
            List<Gap> gaps,
            @Nullable Gap ongoing,
            @Nullable Observation observation,
            Prediction.@Nullable Queue queue,
            @Nullable Target target) {
        if (observation != null) {
            for (Episode episode : observation.episodes()) {
                Account account =
                        describe(episode, observation.timeline(), accounts.size() < MOST_SIZED ? queue : null, target);
                accounts.put(episode, account);
                all.add(account.incident);
            }
        }
        gaps.forEach(gap -> all.add(describe(gap, false)));
        if (ongoing != null) {
            all.add(describe(ongoing, true));
        }
        all.sort(Comparator.comparing(Assessment.Incident::start));
    }

    /** Those of a recording, without advice. */
    public static List<Assessment.Incident> of(List<Gap> gaps, @Nullable Observation observation) {
        return new Incidents(gaps, null, observation, null, null).all();
    }

    List<Assessment.Incident> all() {
        return List.copyOf(all);
    }

    Account account(Episode episode) {
        return Objects.requireNonNull(accounts.get(episode));
    }

    /** The episode that did most toward a miss by failures or by time, or null. In a live stream, one that still lasts goes first. */
    @Nullable
    Episode blamed(boolean byFailures, boolean live) {
        return accounts.keySet().stream()
                .filter(episode -> byFailures
                        ? episode.during().failed() > 0
                        : episode.cause() != Cause.ERRORS || (live && episode.ongoing()))
                .max(Comparator.comparing((Episode episode) -> live && episode.ongoing())
                        .thenComparingDouble(episode -> byFailures
                                ? (double) episode.during().failed()
                                : episode.during().response()
                                        * (double) episode.during().requests()))
                .orElse(null);
    }

    private static Assessment.Incident describe(Gap gap, boolean ongoing) {
        String text =
                "Nothing " + (ongoing ? "has been" : "was") + " logged for " + Durations.format(gap.length() / 1e9)
                        + ", which is far longer than this traffic pauses. It counts as missing input, and not as a time without traffic.";
        return new Assessment.Incident(
                seconds(gap.start()), seconds(gap.end()), ongoing, Cause.GAP.label(), text, 0, 0, null, null);
    }

    private static Account describe(
            Episode episode, Timeline timeline, Prediction.@Nullable Queue queue, @Nullable Target target) {
        Slot during = episode.during();
        RideOut ride = new RideOut(episode, timeline);
        String what = switch (episode.cause()) {
            case RATE ->
                episode.surge(timeline) < 1.1
                        ? "the traffic was more than the servers could take"
                        : "the traffic rose to " + times(episode.surge(timeline)) + " its usual rate";
            case BURSTINESS -> "the traffic came in unusual bursts";
            case SERVICE ->
                ride.slowdown() > 1
                        ? "requests took " + times(ride.slowdown()) + " as long to serve"
                        : "requests took longer to serve";
            case SERVERS ->
                episode.isStall()
                        ? "the servers stalled"
                        : "only " + episode.servers() + " of " + episode.usualServers() + " servers were working";
            case ERRORS, GAP ->
                Numbers.roughPercent((double) during.failed() / (double) during.requests()) + " of the requests failed";
        };
        RideOut.Advice advice = queue == null ? null : ride.advice(queue, target);
        String remedy = episode.isStall()
                ? "More servers do not help while all of them stand still."
                : episode.cause() == Cause.ERRORS
                        ? "The cause is not in the queue, so look at the errors themselves."
                        : advice == null
                                ? ""
                                : ConclusionText.count(
                                                advice.servers(),
                                                episode.cause() == Cause.SERVERS ? "working server" : "server",
                                                queue)
                                        + (episode.ongoing() ? " would " : " would have ")
                                        + (advice.meetsTarget()
                                                ? episode.ongoing() ? "meet the target." : "met the target throughout."
                                                : episode.ongoing()
                                                        ? "keep the waits short."
                                                        : "kept the waits short.");
        double peak = timeline.sum(episode.worst(), episode.worst()).response();
        boolean slow = episode.cause() != Cause.ERRORS && peak > 0;
        String text = ConclusionText.capitalised(what)
                + (slow
                        ? ", and responses took " + Durations.format(peak) + " at the worst"
                                + (episode.usual().response() >= 0
                                        ? ", against the usual "
                                                + Durations.format(
                                                        episode.usual().response())
                                        : "")
                        : "")
                + (slow && during.failed() > 0
                        ? ". " + Numbers.roughPercent((double) during.failed() / (double) during.requests())
                                + " of the requests failed"
                        : "")
                + ". " + remedy;
        return new Account(
                new Assessment.Incident(
                        seconds(episode.first() * timeline.width()),
                        seconds((episode.last() + 1) * timeline.width()),
                        episode.ongoing(),
                        episode.cause().label(),
                        text.strip(),
                        during.requests(),
                        during.failed(),
                        slow ? peak : null,
                        advice == null ? null : advice.servers()),
                what,
                remedy);
    }

    private static String times(double factor) {
        return Verdict.rounded(factor) + " times";
    }

    private static BigDecimal seconds(long nanos) {
        return BigDecimal.valueOf(nanos / 1_000_000, 3);
    }
}
