package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.fitting.answer.sources.Blame;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What to tell the person who runs a stream: one conclusion, the incidents behind it, and how the window went. Jackson reads and
 * writes it as it is. Times are in seconds, and a value that is not known is null.
 *
 * @param incidents in order of time
 * @param timeline in at most 240 points; empty if the requests tell nothing of how they ended
 * @param sources the main ones of each field that tells them apart, and the rest as one
 */
public record Assessment(
        Conclusion conclusion,
        List<Incident> incidents,
        List<Point> timeline,
        List<Source> sources,
        List<Remedy> remedies) {
    /** One without sources or remedies. */
    public Assessment(Conclusion conclusion, List<Incident> incidents, List<Point> timeline) {
        this(conclusion, incidents, timeline, List.of(), List.of());
    }

    /**
     * The requests with one value of a field. Each share adds up to 1 over the field's values.
     *
     * @param workShare that of the arrivals, where nothing tells each request's work
     * @param burstShare of the variance of the counts beyond what chance gives. It is 0 for all where there are no bursts, and may be a little below 0
     * @param response as it was observed
     */
    public record Source(
            String field,
            String value,
            double arrivalShare,
            double workShare,
            double burstShare,
            @Nullable Wait response) {}

    /**
     * A what-if that meets a missed target, and what it costs.
     *
     * @param servers those that it adds
     * @param refused the share of all requests
     */
    public record Remedy(String change, int servers, double refused) {}

    /**
     * Assesses a live stream.
     *
     * @param prediction the snapshot's, for these settings
     * @param zone in which the text gives times of day
     * @param silenceNanos the time since the snapshot's last arrival
     */
    public static Assessment of(
            Snapshot snapshot, Prediction prediction, ForecastSettings settings, ZoneId zone, long silenceNanos) {
        return Blame.added(
                new Assessor(prediction, snapshot.window, settings.target(), zone).live(silenceNanos),
                snapshot.window.recent(),
                prediction,
                settings.target());
    }

    /** The same with another text of its conclusion. */
    public Assessment withText(String text) {
        Conclusion was = conclusion;
        return new Assessment(
                new Conclusion(
                        was.state,
                        text,
                        was.cause,
                        was.ratio,
                        was.recentRatio,
                        was.limits,
                        was.servers,
                        was.headroom,
                        was.trust,
                        was.held,
                        was.failed,
                        was.recent),
                incidents,
                timeline,
                sources,
                remedies);
    }

    /** How a stream stands against its target. */
    public enum State {
        /** The target is met. */
        MET,
        /** It is missed: in a recording as a whole, or in a live stream now. */
        MISSED,
        /** A live stream's window misses it, but the trouble is over. */
        RECOVERED,
        /** There is no target, or nothing to hold against it. */
        UNKNOWN;

        /** The name in lower case, as in JSON and metrics. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How far the predictions can be trusted. What was observed always can. */
    public enum Trust {
        /** They agree with what was observed. */
        RELIABLE,
        /** They hold if the queue is as it was described, which nothing checks. */
        UNCHECKED,
        /** They may well be off by half. */
        ROUGH,
        /** The real system does not behave like the queue, so no advice is given. */
        REFUTED;

        /** The name in lower case, as in JSON. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * The one conclusion that the terminal, the page, the report and the alerts all give.
     *
     * @param text all of it in a few plain sentences, whose wording may change
     * @param cause why the target is or was missed, named like an incident's
     * @param ratio the worst of the limits, as a multiple of what it allows, with failures counted as misses
     * @param recentRatio the same for the short window at the end of a live stream's
     * @param servers those that meet the target. It never contradicts what was observed, and is withheld if the model is refuted
     * @param headroom the factor by which traffic can grow, under the same conditions
     * @param trust null without a prediction
     * @param held whether the input is missing at this moment, so that all of this is as it was before
     * @param failed the share of the requests that failed
     * @param recent the figures of the short window
     */
    public record Conclusion(
            State state,
            String text,
            @Nullable String cause,
            @Nullable Double ratio,
            @Nullable Double recentRatio,
            List<Limit> limits,
            @Nullable Integer servers,
            @Nullable Double headroom,
            @Nullable Trust trust,
            boolean held,
            @Nullable Double failed,
            @Nullable Point recent) {
        /** One that only says why nothing can be concluded. */
        public static Conclusion unknown(String text) {
            return new Conclusion(
                    State.UNKNOWN, text, null, null, null, List.of(), null, null, null, false, null, null);
        }
    }

    /**
     * One of a target's limits, and its statistic for the requests that were served.
     *
     * @param stat as in {@link io.burstcast.analytics.Target}, and so are {@code response} and {@code seconds}
     * @param time what is limited: {@code wait}, {@code response}, {@code first_token} or {@code next_token}
     */
    public record Limit(
            String stat,
            boolean response,
            String time,
            double seconds,
            @Nullable Double observed,
            @Nullable Double predicted) {
        /** Whether it is on this time. */
        public boolean isOn(Target.Time other) {
            return other.label().equals(time);
        }
    }

    /**
     * A stretch in which requests were far slower than usual or failed, or in which the input is missing.
     *
     * @param start on the arrivals' clock, which is usually epoch seconds
     * @param end likewise, and so far if it is {@code ongoing}
     * @param cause {@code rate}, {@code burstiness}, {@code service}, {@code servers}, {@code errors} or {@code gap}
     * @param text what happened and what would have ridden it out, in whole sentences
     * @param peakResponse the mean response time in its slowest few seconds
     * @param servers the fewest that would have ridden it out, if any number would
     */
    public record Incident(
            BigDecimal start,
            BigDecimal end,
            boolean ongoing,
            String cause,
            String text,
            long requests,
            long failed,
            @Nullable Double peakResponse,
            @Nullable Integer servers) {}

    /**
     * The requests that arrived around one time. Within a gap, it has only that time.
     *
     * @param rate per second
     * @param response their mean, as are {@code waited} and {@code service}
     * @param waited named {@code wait} in JSON
     * @param failed their share
     */
    public record Point(
            double time,
            @Nullable Float rate,
            @Nullable Float response,
            @JsonProperty("wait") @Nullable Float waited,
            @Nullable Float service,
            @Nullable Float failed) {}
}
