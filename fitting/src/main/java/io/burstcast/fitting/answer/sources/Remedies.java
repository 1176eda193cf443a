package io.burstcast.fitting.answer.sources;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.CountSearch;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.Replays;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.ingest.Traits;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Tries the changes that a missed target suggests on a log's own requests, and keeps the cheapest of each kind that meets it. */
final class Remedies {
    /** A source is worth limiting or moving if it has at least this share of the bursts or the work, and that many times its share of the arrivals. */
    private static final double LARGE = 0.25;

    private static final double OUTSIZED = 1.5;

    /** The limits that are tried, as multiples of the source's mean rate. One below a half would hardly be a limit on its bursts. */
    private static final double[] LIMITS = {8, 6, 4, 3, 2.5, 2, 1.6, 1.3, 1, 0.7, 0.5};

    private final QueuePredictor predictor;
    private final WhatIf.Scenario now;
    private final Target target;
    private final double rate;

    Remedies(Prediction prediction, SplitRequests requests, Target target) {
        ChosenQueue queue = ChosenQueue.of(prediction);
        predictor = new QueuePredictor(prediction);
        now = new WhatIf.Scenario(queue, 1, Replays.of(requests, queue), () -> null, null);
        this.target = target;
        rate = requests.size() / requests.span();
    }

    /** Whether a source's share of something is out of all proportion to its requests. */
    static boolean standsOut(Assessment.Source source, double share) {
        return share >= LARGE
                && share >= OUTSIZED * source.arrivalShare()
                && !source.value().equals(Traits.OTHERS);
    }

    /** {@code needed} are the servers that meet the target, if any number does. */
    List<Assessment.Remedy> find(@Nullable Integer needed, List<Assessment.Source> sources) {
        ChosenQueue queue = now.queue();
        PoolShape shape = queue.anyShape();
        List<Assessment.Remedy> found = new ArrayList<>();
        if (needed != null && needed > queue.servers()) {
            found.add(new Assessment.Remedy(
                    queue.shape() == null ? "servers=" + needed : "hosts=" + needed / (queue.servers() / shape.hosts()),
                    needed - queue.servers(),
                    0));
        }
        // The latest requests of a live stream may be too calm to miss the
        // target, and then anything would pass for a remedy.
        if (Objects.requireNonNull(now.log()).closed() != null
                || meeting("traffic=1", 0).isPresent()) {
            return found;
        }
        if (shape.hosts() > 1 && !shape.balancer().equals(Shapes.LEAST_CONN)) {
            meeting("routing=" + Shapes.LEAST_CONN, 0).ifPresent(found::add);
        }
        for (Assessment.Source source : sources) {
            String name = "[" + source.field() + "=" + source.value() + "]";
            boolean bursts = standsOut(source, source.burstShare());
            if (source.value().matches(".*[\\[\\]].*")) {
                continue;
            }
            if (bursts) {
                least(
                                LIMITS.length,
                                step -> meeting(
                                        "limit" + name + "="
                                                + twoDigits(LIMITS[step - 1] * rate * source.arrivalShare()) + "/s",
                                        0))
                        .ifPresent(found::add);
            }
            if (bursts || standsOut(source, source.workShare())) {
                least(
                                Math.min(ServerLimit.MOST, needed == null ? 2 * queue.servers() : needed),
                                servers -> meeting("split" + name + "=" + servers, servers))
                        .ifPresent(found::add);
            } else if (shape.slotsLimited()
                    && source.arrivalShare() >= OUTSIZED * source.workShare()
                    && source.arrivalShare() > 0.5
                    && !source.value().equals(Traits.OTHERS)) {
                meeting("first" + name, 0).ifPresent(found::add);
            }
        }
        return found;
    }

    private static Optional<Assessment.Remedy> least(int most, IntFunction<Optional<Assessment.Remedy>> attempt) {
        Map<Integer, Optional<Assessment.Remedy>> tried = new HashMap<>();
        OptionalInt step = CountSearch.fewest(
                each -> tried.computeIfAbsent(each, attempt::apply).isPresent(), most, (most + 1) / 2, 0, most);
        return step.isEmpty() ? Optional.empty() : Objects.requireNonNull(tried.get(step.getAsInt()));
    }

    /** Requests that a limit refuses are its cost, and no miss unless the target says how many may be lost. */
    private Optional<Assessment.Remedy> meeting(String change, int servers) {
        WhatIf.Scenario then = WhatIf.parse(change).applyTo(now);
        QueuePredictor.Question asked = predictor.replaying(then.log()).question(then.queue());
        Target judged = change.startsWith("limit") && target.loss() == 0
                ? new Target(target.stat(), target.seconds(), target.time(), 0.99, target.others())
                : target;
        Sizing sizing = new Sizing(asked.traffic(), asked.pool(), judged, Effort.LIVE);
        return sizing.meetsTarget()
                ? Optional.of(
                        new Assessment.Remedy(change, servers, sizing.outcome().loss()))
                : Optional.empty();
    }

    private static String twoDigits(double value) {
        return new BigDecimal(Math.max(1e-6, value))
                .round(new MathContext(2))
                .stripTrailingZeros()
                .toPlainString();
    }
}
