package io.burstcast.fitting.answer.conclusion;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Assessment.Conclusion;
import io.burstcast.fitting.Assessment.State;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.SeenTimes;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.Slot;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.model.Durations;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Draws the conclusion from a prediction and from what its window observed. */
public final class Assessor {
    /** Without a target, the conclusion tells of these. */
    private static final Target USUAL_RESPONSE = new Target("p99", 1e9, true);

    private static final Target USUAL_WAIT = new Target("p99", 1e9);

    /** A prediction is typically within this factor of the truth, so only one that is so far within a limit clearly meets it. */
    private static final double CLEARLY = 1.5;

    /** Bursts are the cause where the mean wait is this many times that of steady traffic. */
    private static final double BY_BURSTS = 2;

    private final Prediction prediction;
    private final @Nullable StreamWindow window;
    private final @Nullable Observation observation;
    private final @Nullable Target target;
    private final ZoneId zone;
    private final boolean refuted;

    /** {@code window} is null where nothing is known but the prediction. */
    public Assessor(Prediction prediction, @Nullable StreamWindow window, @Nullable Target target, ZoneId zone) {
        this.prediction = prediction;
        this.window = window;
        this.target = target;
        this.zone = zone;
        observation = window == null ? null : window.observation();
        refuted = prediction.reasons().stream().anyMatch(ReasonCode::refutes);
    }

    /** For a whole recording. */
    public Assessment recorded() {
        return assess(false, 0, "server");
    }

    /** For a stream that has been silent for so many nanoseconds. */
    public Assessment live(long silenceNanos) {
        return assess(true, silenceNanos, "server");
    }

    /** For a consumer group, whose own advice knows what its partitions allow. */
    public Assessment ofGroup() {
        return assess(true, 0, ConclusionText.CONSUMER);
    }

    private Assessment assess(boolean live, long silence, String server) {
        Gap missing = window != null && window.isGap(silence)
                ? new Gap(window.summary().end(), window.summary().end() + silence)
                : null;
        boolean held = missing != null;
        Incidents incidents = new Incidents(
                window == null ? List.of() : window.gaps(),
                missing,
                observation,
                refuted ? null : prediction.queue(),
                target);
        Double failed = failedShare(Long.MIN_VALUE);
        Target judged = target != null
                ? target
                : prediction.observed() != null && prediction.observed().response() != null
                        ? USUAL_RESPONSE
                        : USUAL_WAIT;
        Standing standing = Standing.of(
                judged,
                this::inWindow,
                refuted ? List.of() : predicted(judged),
                refuted || target == null ? 0 : Objects.requireNonNullElse(prediction.loss(), 0.0),
                target == null || failed == null ? 0 : failed);
        Standing recent = live
                        && target != null
                        && observation != null
                        && !observation.timeline().slots().isEmpty()
                ? Standing.of(
                        target,
                        this::lately,
                        List.of(),
                        0,
                        Objects.requireNonNullElse(failedShare(observation.firstLateSlot()), 0.0))
                : null;
        boolean overloaded = prediction.status() == Prediction.Status.OVERLOADED;
        Episode blamed = incidents.blamed(standing.byFailures(), live);
        State state = target == null || !standing.isKnown()
                ? State.UNKNOWN
                : !standing.isMissed() && (standing.observed() || !overloaded)
                        ? State.MET
                        : recent != null && standing.observed() && hasRecovered(recent, blamed)
                                ? State.RECOVERED
                                : State.MISSED;
        Cause cause = state == State.MET || (state == State.UNKNOWN && blamed == null && !overloaded)
                ? null
                : blamed != null ? blamed.cause() : causeOf(standing);
        boolean adjusts = standing.observed() && !server.equals(ConclusionText.CONSUMER);
        Incidents.Account account = blamed == null ? null : incidents.account(blamed);
        Integer modelled = servers(state, cause, live, adjusts);
        // Where slow service puts the target out of reach, the servers that
        // keep the waits short are still worth having.
        Integer servers = modelled == null
                        && live
                        && target != null
                        && account != null
                        && account.incident().ongoing()
                ? account.incident().servers()
                : modelled;
        Double headroom = headroom(state, adjusts);
        String text = new ConclusionText(prediction, target, zone, server, live)
                        .write(state, standing, cause, account, failed, servers, headroom)
                + (held
                        ? " Nothing has been logged for " + Durations.format(silence / 1e9)
                                + ". That is taken for missing input, and these figures are held."
                        : "");
        return new Assessment(
                new Conclusion(
                        state,
                        text,
                        cause == null ? null : cause.label(),
                        target == null ? null : ratio(standing),
                        recent == null ? null : ratio(recent),
                        target == null ? List.of() : standing.limits(),
                        servers,
                        headroom,
                        prediction.predicted() == null ? null : Verdict.trust(prediction.reasons()),
                        held,
                        failed,
                        live && window != null && observation != null
                                ? TimelinePoints.recent(observation, window.gaps())
                                : null),
                incidents.all(),
                window == null ? List.of() : TimelinePoints.of(window));
    }

    private static @Nullable Double ratio(Standing standing) {
        return standing.isKnown() ? standing.ratio() : null;
    }

    /** The statistic of each limit. Where the capacity does not hold them, they are read off the summary. */
    private List<Double> predicted(Target judged) {
        Prediction.Capacity capacity = prediction.capacity();
        Wait wait = prediction.predicted();
        Wait response = prediction.response();
        if (capacity != null && capacity.statistics() != null) {
            return capacity.statistics();
        }
        return wait == null || response == null || judged.limitsTokens()
                ? List.of()
                : judged.limits().stream()
                        .map(limit -> limit.valueIn(limit.response() ? response : wait))
                        .toList();
    }

    private @Nullable Double inWindow(Target limit, double share) {
        if (observation != null) {
            return statistic(observation.times(limit.time()), share);
        }
        Prediction.Observed observed = prediction.observed();
        Wait seen = observed == null || limit.time().isOfTokens()
                ? null
                : limit.response() ? observed.response() : observed.waited();
        return seen == null ? null : limit.valueIn(seen);
    }

    /** Inferred waits lag behind by a review, so the short window takes the usual service time off the response times. */
    private @Nullable Double lately(Target limit, double share) {
        Observation seen = Objects.requireNonNull(observation);
        Double stated = statistic(seen.lately(limit.time()), share);
        if (stated != null || limit.time() != Target.Time.WAIT) {
            return stated;
        }
        Double response = statistic(seen.lately(Target.Time.RESPONSE), share);
        Prediction.Queue queue = prediction.queue();
        if (response == null || queue == null) {
            return null;
        }
        return Math.max(0, response - (Double.isNaN(share) ? queue.serviceMean() : seen.serviceQuantile(1 - share)));
    }

    private static @Nullable Double statistic(@Nullable SeenTimes times, double share) {
        return times == null ? null : Double.isNaN(share) ? times.mean() : times.quantile(1 - share);
    }

    /** From a slot on. A stream that tells only of its failures has a timeline only since the first. */
    private @Nullable Double failedShare(long firstSlot) {
        Slot sum = observation == null ? new Slot() : observation.timeline().sum(firstSlot, Long.MAX_VALUE);
        long requests = Math.max(sum.requests(), firstSlot == Long.MIN_VALUE ? prediction.arrivals() : 0);
        return sum.requests() == 0 ? null : (double) sum.failed() / (double) requests;
    }

    /**
     * Bursty traffic has calm moments between its misses, and those are no recovery. So beside a calm short window, it takes an
     * incident that is over or a pool that is now enough.
     */
    private boolean hasRecovered(Standing recent, @Nullable Episode blamed) {
        if (!recent.isKnown() || recent.isMissed()) {
            return false;
        }
        Target limits = Objects.requireNonNull(target);
        double expected = Standing.of(limits, (limit, share) -> null, predicted(limits), 0, 0)
                .ratio();
        return blamed == null ? CLEARLY * expected <= 1 : !blamed.ongoing() || expected <= 1;
    }

    private @Nullable Cause causeOf(Standing standing) {
        Prediction.Queue queue = prediction.queue();
        Wait wait = prediction.predicted();
        Wait steady = prediction.mm1();
        if (standing.byFailures()) {
            return Cause.ERRORS;
        } else if (refuted || queue == null || wait == null) {
            return null;
        } else if (isAmple(queue) || (target != null && new Goal(target).isBeyond(queue.serviceTime()))) {
            return Cause.SERVICE;
        }
        return steady != null && wait.mean() > BY_BURSTS * steady.mean() ? Cause.BURSTINESS : Cause.RATE;
    }

    private static boolean isAmple(Prediction.Queue queue) {
        return queue.inferred() != null && queue.inferred().mostServers() == null;
    }

    /** The model's count, on the side of the present pool that the real system was seen to be on. */
    private @Nullable Integer servers(State state, @Nullable Cause cause, boolean live, boolean adjusts) {
        Prediction.Queue queue = prediction.queue();
        Integer needed =
                prediction.capacity() == null ? null : prediction.capacity().requiredServers();
        if (needed == null || queue == null || !adjusts || (isAmple(queue) && state != State.MISSED)) {
            return needed;
        } else if (state == State.MISSED && cause != null && cause.isTraffic()) {
            return Math.max(needed, queue.servers() + (queue.shape() == null ? 1 : queue.servers() / queue.hosts()));
        }
        // While a pool is in trouble, nothing must scale it down.
        return state == State.MET
                ? Math.min(needed, queue.servers())
                : state == State.MISSED && live ? Math.max(needed, queue.servers()) : needed;
    }

    private @Nullable Double headroom(State state, boolean adjusts) {
        Double headroom =
                prediction.capacity() == null ? null : prediction.capacity().headroom();
        if (headroom == null || !adjusts) {
            return headroom;
        }
        return state == State.MET
                ? Double.valueOf(Math.max(1, headroom))
                : state == State.MISSED && headroom >= 1 ? null : headroom;
    }
}
