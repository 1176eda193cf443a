package io.burstcast.fitting.answer.verdict;

import io.burstcast.fitting.Prediction;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** The kinds of finding in a verdict. Their names in lower case are published, and docs/reference/findings.md lists them. */
public enum ReasonCode {
    WARMING_UP(false),
    NO_SERVICE_TIME(false),
    FAILED(false),
    CAPACITY_UNKNOWN(false),
    OVERLOADED(false),
    LOSES_ARRIVALS(false),
    GOOD_FIT(false),
    FAIR_FIT(false),
    POOR_FIT(false),
    MODEL_NOTE(false),
    TREND(false),
    FEW_BUSY_SPELLS(false),
    COARSE_CLOCK(false),
    REPLAY_DISAGREES(false),
    APPROXIMATE(false),
    REPLAYED(false),
    CLOSED_LOOP(false),
    RETRY_STORM(false),
    BEYOND_THE_LOG(false),
    GROUP_UNKNOWN(false),
    NOT_CONSUMING(false),
    UNMANAGED(false),
    OFFSETS_ONLY(false),
    CONCURRENT(false),
    NEVER_BEHIND(false),
    SLOW_CONSUMER(false),
    OFFSETS_RESET(false),
    COMMITS_AHEAD(false),
    ADVICE(false),
    MATCHES_OBSERVED(false),
    DIFFERS_FROM_OBSERVED(false),
    LOWER_BOUND(true),
    SAMPLED(true),
    RECONSTRUCTED(true),
    INFERRED(true),
    SLOWING(true),
    BATCHING(true),
    FLEET(true),
    NOBODY_WAITED(true),
    POOL_UNCERTAIN(true),
    RESIZED(true),
    OUTSIDE_INCIDENTS(true),
    BYPASSED(true),
    GAP(true),
    DISPLACED(true),
    COARSE_DURATIONS(true),
    REFUTED_BY_OBSERVED(true),
    OTHER_POOL(true),
    PROCESSOR_SHARING(true),
    NEWEST_FIRST(true),
    SLOWER_UNDER_LOAD(true),
    FASTER_UNDER_LOAD(true),
    TIMEOUTS(true),
    OUT_OF_ORDER(true),
    POOL_TOO_LARGE(true),
    SERVICE_OVERLAP(true),
    SERVICE_EXCEEDS_RESPONSE(true);

    private static final Set<ReasonCode> REFUTING = EnumSet.range(REFUTED_BY_OBSERVED, SERVICE_EXCEEDS_RESPONSE);

    /** The findings after which a figure may well be off by half or more. */
    private static final Set<ReasonCode> DOUBTING = EnumSet.of(
            POOR_FIT,
            TREND,
            FEW_BUSY_SPELLS,
            COARSE_CLOCK,
            REPLAY_DISAGREES,
            DIFFERS_FROM_OBSERVED,
            LOWER_BOUND,
            SAMPLED,
            RECONSTRUCTED,
            NOBODY_WAITED,
            POOL_UNCERTAIN,
            DISPLACED);

    /** Whether it is about the real system, and so holds for every what-if that starts from it. */
    private final boolean lasting;

    ReasonCode(boolean lasting) {
        this.lasting = lasting;
    }

    public Prediction.Reason because(String text) {
        return new Prediction.Reason(label(), text);
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean is(Prediction.Reason reason) {
        return label().equals(reason.code());
    }

    public static boolean isLasting(Prediction.Reason reason) {
        return Arrays.stream(values()).anyMatch(code -> code.lasting && code.is(reason));
    }

    /** Whether the finding is that the real system did not behave like the queue. */
    public static boolean refutes(Prediction.Reason reason) {
        return REFUTING.stream().anyMatch(code -> code.is(reason));
    }

    /** Whether the finding makes the figures a rough guide only. */
    public static boolean doubts(Prediction.Reason reason) {
        return DOUBTING.stream().anyMatch(code -> code.is(reason));
    }

    /** Whether the finding is that the servers or the service times that the user gave are not the real ones. */
    public static boolean refutesTheInput(Prediction.Reason reason) {
        return OTHER_POOL.is(reason) || SERVICE_OVERLAP.is(reason) || SERVICE_EXCEEDS_RESPONSE.is(reason);
    }
}
