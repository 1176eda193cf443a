package io.burstcast.fitting.answer.conclusion;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Assessment.State;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A conclusion in words that a manager can read: how the stream stands, why, and what would help. */
public final class ConclusionText {
    static final String CONSUMER = "consumer";

    /** Smaller times are taken to count from the start of a recording, and not from 1970. */
    private static final long FIRST_EPOCH_SECOND = 100_000_000;

    /** Nobody sheds more traffic than this, so it is not offered as a way to meet a target. */
    private static final double MOST_SHED = 0.9;

    private final Prediction prediction;
    private final @Nullable Target target;
    private final ZoneId zone;
    private final String server;
    private final boolean live;

    ConclusionText(Prediction prediction, @Nullable Target target, ZoneId zone, String server, boolean live) {
        this.prediction = prediction;
        this.target = target;
        this.zone = zone;
        this.server = server;
        this.live = live;
    }

    String write(
            State state,
            Standing standing,
            @Nullable Cause cause,
            Incidents.@Nullable Account incident,
            @Nullable Double failed,
            @Nullable Integer servers,
            @Nullable Double headroom) {
        Assessment.Limit limit = standing.worst();
        boolean failing = failed != null && (standing.byFailures() || (limit == null && failed > 0));
        String facts = failed != null && failing
                ? Numbers.roughPercent(failed) + " of the requests failed"
                : facts(limit, state);
        if (facts.isEmpty()) {
            return prediction.reasons().isEmpty()
                    ? prediction.verdict()
                    : prediction.reasons().get(0).text();
        }
        String goal = "its "
                + (limit == null || (failing && target != null && target.loss() > 0)
                        ? ""
                        : Durations.format(limit.seconds()) + " ")
                + "target";
        String opening = switch (state) {
            case MET -> "Meets " + goal + ": " + facts;
            case MISSED -> "Misses " + goal + ": " + facts;
            case RECOVERED -> "Back within " + goal + ". Over the whole window, " + facts;
            case UNKNOWN -> capitalised(facts);
        };
        List<String> sentences = new ArrayList<>();
        sentences.add(opening
                + (cause == null ? "" : incident != null ? because(incident, failing) : because(cause, state)) + ".");
        if (failed != null && failed > 0 && !failing) {
            sentences.add(capitalised(Numbers.roughPercent(failed)) + " of the requests failed.");
        }
        if (incident != null && cause != null) {
            sentences.add(incident.remedy());
        }
        sentences.add(advice(state, cause, incident != null, servers, headroom));
        return String.join(" ", sentences).replaceAll(" +", " ").strip();
    }

    private String facts(Assessment.@Nullable Limit limit, State state) {
        Double loss = prediction.loss();
        if (loss != null && target != null && (limit == null || (state != State.MET && loss > target.allowedLoss()))) {
            return Numbers.roughPercent(loss) + " of the requests are predicted to be dropped";
        }
        Double value = limit == null ? null : limit.observed() == null ? limit.predicted() : limit.observed();
        if (limit == null || value == null) {
            return "";
        }
        String verb = (limit.observed() == null ? "is predicted to " : "")
                + (limit.response() ? "take" : "wait")
                + (limit.observed() == null ? "" : "s");
        double share = new Target(limit.stat(), 1).allowedShare();
        if (value < 1e-6 && !limit.response()) {
            return Double.isNaN(share) || share <= 0.01
                    ? "hardly any request " + verb
                    : "fewer than " + Numbers.roughPercent(share) + " of the requests wait";
        }
        boolean bound =
                limit.observed() == null && prediction.reasons().stream().anyMatch(ReasonCode.LOWER_BOUND::is);
        return who(share) + " " + verb + (bound ? " at least " : " ") + Durations.format(value)
                + (limit.isOn(Target.Time.FIRST_TOKEN)
                        ? " for its first token"
                        : limit.isOn(Target.Time.NEXT_TOKEN) ? " for each further token" : "");
    }

    private static String who(double share) {
        double oneIn = 1 / share;
        if (Double.isNaN(share) || share == 0.5) {
            return Double.isNaN(share) ? "the average request" : "the middle request";
        }
        return Math.abs(oneIn - Math.rint(oneIn)) < 1e-6
                ? String.format(Locale.ROOT, "1 request in %,.0f", oneIn)
                : "the quickest of the slowest " + Numbers.roughPercent(share) + " of the requests";
    }

    private String because(Incidents.Account account, boolean failing) {
        Assessment.Incident incident = account.incident();
        String when = (incident.ongoing() && live
                        ? "an incident that began at "
                        : "an incident of "
                                + Durations.format(incident.end()
                                        .subtract(incident.start())
                                        .doubleValue()) + " from ")
                + moment(incident.start(), zone, prediction.span() > 86_400);
        return failing && incident.cause().equals(Cause.ERRORS.label())
                ? ", with " + account.what().replace(" of the requests failed", " failing in ") + when
                : ", because " + account.what() + " in " + when;
    }

    private String because(Cause cause, State state) {
        return state == State.RECOVERED
                ? ""
                : switch (cause) {
                    case BURSTINESS -> ", because the traffic comes in bursts";
                    case RATE ->
                        prediction.status() == Prediction.Status.OVERLOADED
                                ? ", because work arrives faster than the " + server + "s can do it"
                                : ", because the " + server + "s are too busy";
                    case SERVICE -> ", because serving a request takes too long even without a wait";
                    default -> "";
                };
    }

    private String advice(
            State state,
            @Nullable Cause cause,
            boolean incident,
            @Nullable Integer servers,
            @Nullable Double headroom) {
        Prediction.Queue queue = prediction.queue();
        Optional<Prediction.Reason> ofGroup =
                prediction.reasons().stream().filter(ReasonCode.ADVICE::is).findFirst();
        if (prediction.reasons().stream().anyMatch(ReasonCode.POOL_TOO_LARGE::is)) {
            return "The pool is too large to infer, so give --servers for advice.";
        } else if (Verdict.trust(prediction.reasons()) == Assessment.Trust.REFUTED) {
            return "The servers do not behave like the queue that Burstcast models, so it advises nothing.";
        } else if (target == null
                || queue == null
                || prediction.capacity() == null
                || (cause == Cause.ERRORS && (live || !incident))) {
            return "";
        } else if (servers == null) {
            return ofGroup.map(Prediction.Reason::text)
                    .orElse(
                            prediction.capacity().headroom() == null
                                    ? ""
                                    : "No number of " + server + "s meets the target.");
        } else if (incident && cause != null && (!cause.isTraffic() || state == State.RECOVERED)) {
            return live ? "" : "Outside its incidents, it needs " + count(servers) + ".";
        } else if (incident && state == State.MISSED) {
            return (live ? "The window" : "The log") + " as a whole needs " + count(servers) + ".";
        }
        // A lone server that was not inferred may be only assumed, so what it could bear is not offered.
        String room = headroom == null
                ? ""
                : headroom >= 3
                        ? ", and has room for " + Verdict.rounded(headroom) + " times the traffic"
                        : headroom >= 1.005
                                ? ", and has room for " + Numbers.roughPercent(headroom - 1) + " more traffic"
                                : headroom < 0.995
                                                && 1 - headroom <= MOST_SHED
                                                && state == State.MISSED
                                                && (queue.servers() > 1 || queue.inferred() != null)
                                        ? ", or " + Numbers.roughPercent(1 - headroom) + " less traffic"
                                        : "";
        return "It needs " + count(servers) + room + ".";
    }

    private String count(int servers) {
        return count(servers, server, prediction.queue());
    }

    /** A pool with a shape grows by hosts. */
    public static String count(int servers, String server, Prediction.@Nullable Queue queue) {
        if (queue != null && queue.shape() != null) {
            int each = queue.servers() / queue.hosts();
            return hosts((servers + each - 1) / each, each);
        }
        return Numbers.count(servers, server);
    }

    /** Such as {@code 3 hosts of 4 servers}. */
    public static String hosts(int hosts, int each) {
        return Numbers.count(hosts, "host") + (each == 1 ? "" : " of " + each + " servers");
    }

    /** A time of day with its zone, and its date if asked, or an offset where the clock has no dates. */
    public static String moment(BigDecimal seconds, ZoneId zone, boolean dated) {
        if (seconds.longValue() < FIRST_EPOCH_SECOND) {
            return Durations.format(seconds.doubleValue());
        }
        return DateTimeFormatter.ofPattern((dated ? "d MMM " : "") + "HH:mm:ss z", Locale.UK)
                .format(Instant.ofEpochSecond(seconds.longValue())
                        .atZone(zone.equals(ZoneOffset.UTC) ? ZoneId.of("UTC") : zone));
    }

    static String capitalised(String text) {
        return text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1);
    }
}
