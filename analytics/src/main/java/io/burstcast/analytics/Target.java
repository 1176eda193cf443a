package io.burstcast.analytics;

import io.burstcast.model.Durations;
import io.burstcast.model.internal.Require;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An upper limit on a statistic of the wait or the response time, such as {@code p99=200ms} or {@code response-p95=500ms}.
 * It may have further such limits, as in {@code p50=10ms,p99=200ms}, and may limit the share lost, as in
 * {@code p99=200ms,loss=0.5%}, or that alone.
 *
 * @param stat {@code mean}, or a percentile from {@code p1} to {@code p99.99}. The 99.9th is {@code p999}
 * @param seconds the limit, above 0
 * @param time what the limit is on
 * @param loss the largest share that may be dropped or fail, below 1; 0 if the target does not say
 * @param others the further limits, each on one time
 */
public record Target(String stat, double seconds, Time time, double loss, List<Target> others) {
    /** The times that can be limited. */
    public enum Time {
        /** What a request loses to others. */
        WAIT(""),
        /** The wait plus the service. */
        RESPONSE("response-"),
        /** Until a language model's first token. */
        FIRST_TOKEN("ttft-"),
        /** For each further token, as a mean over an answer. */
        NEXT_TOKEN("tpot-");

        private final String prefix;

        Time(String prefix) {
            this.prefix = prefix;
        }

        /** Whether only a language model has it. */
        public boolean isOfTokens() {
            return this == FIRST_TOKEN || this == NEXT_TOKEN;
        }

        /** The name in lower case, as in JSON and metrics. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What a target tolerates that says nothing of loss. No finite room loses nobody at all. */
    private static final double UNSTATED_LOSS = 0.001;

    /** The longest limit, which is as good as none. */
    private static final double NO_LIMIT = 1e9;

    /** Each limit adds series to a stream, and a quantile to every trial of a search. */
    private static final int MOST_LIMITS = 4;

    private static final Pattern STAT = Pattern.compile("mean|p999|p[1-9]\\d?(\\.\\d?[1-9])?");

    /** Checks the parts. */
    public Target {
        if (!STAT.matcher(stat).matches()) {
            throw new IllegalArgumentException(
                    "a target's statistic is mean or a percentile such as p50, p95 or p99.9, not '" + stat + "'");
        }
        if (!(seconds >= 1e-9 && seconds <= NO_LIMIT)) {
            throw new IllegalArgumentException("a target's time must be from 1 ns to 30 years");
        }
        if (!(loss >= 0 && loss < 1)) {
            throw new IllegalArgumentException("a target's loss must be a share below 1, but is " + loss);
        }
        stat = stat.equals("p99.9") ? "p999" : stat;
        others = List.copyOf(others);
        Require.that(others.size() < MOST_LIMITS, "a target has at most " + MOST_LIMITS + " limits on times");
        Set<String> limited = new HashSet<>(Set.of(time + stat));
        for (Target other : others) {
            Require.that(other.loss == 0 && other.others.isEmpty(), "each further limit of a target is on one time");
            Require.that(limited.add(other.time + other.stat), "a target limits " + other.name() + " twice");
        }
    }

    /** A limit on one time and on the loss. */
    public Target(String stat, double seconds, boolean response, double loss) {
        this(stat, seconds, response ? Time.RESPONSE : Time.WAIT, loss, List.of());
    }

    /** Whether the first limit is on the wait plus the service. */
    public boolean response() {
        return time == Time.RESPONSE;
    }

    /** A limit on a time alone. */
    public Target(String stat, double seconds, boolean response) {
        this(stat, seconds, response, 0);
    }

    /** A limit on the wait. */
    public Target(String stat, double seconds) {
        this(stat, seconds, false);
    }

    /** Reads text such as {@code p99=200ms}, {@code mean=1s} or {@code response-p50=100ms,response-p99.9=2s,loss=1%}. */
    public static Target parse(String text) {
        List<Target> times = new ArrayList<>();
        double loss = 0;
        for (String limit : text.split(",", -1)) {
            String[] parts = limit.split("=", -1);
            String name = parts[0].strip().toLowerCase(Locale.ROOT);
            if (parts.length != 2 || (name.equals("loss") && loss > 0)) {
                throw new IllegalArgumentException("'" + text
                        + "' is not a target: write it like p99=200ms, response-p99=500ms or p99=200ms,loss=1%");
            }
            if (name.equals("loss")) {
                loss = parseShare(parts[1].strip());
            } else {
                Time time = Stream.of(Time.values())
                        .filter(each -> name.startsWith(each.prefix))
                        .reduce(Time.WAIT, (shorter, longer) -> longer);
                times.add(new Target(
                        name.substring(time.prefix.length()), Durations.parseSeconds(parts[1]), time, 0, List.of()));
            }
        }
        Target first = times.isEmpty() ? new Target("mean", NO_LIMIT) : times.remove(0);
        return new Target(first.stat, first.seconds, first.time, loss, times);
    }

    private static double parseShare(String text) {
        String problem = "a target's loss is a share above 0 and below 1, such as 0.5% or 0.005, not '" + text + "'";
        try {
            BigDecimal number = new BigDecimal(text.replaceFirst("%$", "").strip());
            double share = number.scaleByPowerOfTen(text.endsWith("%") ? -2 : 0).doubleValue();
            Require.that(share > 0 && share < 1, problem);
            return share;
        } catch (NumberFormatException | ArithmeticException fault) {
            throw new IllegalArgumentException(problem, fault);
        }
    }

    /** False for a target that limits only the loss. */
    public boolean limitsTime() {
        return seconds < NO_LIMIT || loss == 0;
    }

    /** Whether any limit is on the tokens of a language model. */
    public boolean limitsTokens() {
        return limits().stream().anyMatch(limit -> limit.time.isOfTokens());
    }

    /** Each of its limits on a time, as a target of its own. */
    public List<Target> limits() {
        if (loss == 0 && others.isEmpty()) {
            return List.of(this);
        }
        return limitsTime()
                ? Stream.concat(Stream.of(new Target(stat, seconds, time, 0, List.of())), others.stream())
                        .toList()
                : others;
    }

    /** The largest share that may be lost: {@link #loss}, or 0.1% if the target does not say. */
    public double allowedLoss() {
        return loss > 0 ? loss : UNSTATED_LOSS;
    }

    /** The share that may take longer than the first limit, such as 0.05 for p95, or NaN if that is on the mean. */
    public double allowedShare() {
        return switch (stat) {
            case "mean" -> Double.NaN;
            case "p99" -> 0.01;
            case "p999" -> 0.001;
            default -> Math.rint(10_000 - 100 * Double.parseDouble(stat.substring(1))) / 10_000;
        };
    }

    /** The time that the first limit is on: the wait or the response time. */
    public Delay delayIn(Solution solution) {
        Require.that(!time.isOfTokens(), "this queue has no tokens to limit");
        return response() ? solution.responseTime() : solution.waiting();
    }

    /**
     * The statistic of the first limit. A percentile that a {@link Wait} lacks is only approximate: it is read off the line
     * through the nearest two against the logarithm of the tail, which is exact for an exponential tail.
     */
    public double valueIn(Wait wait) {
        double share = allowedShare();
        double[] shares = {1, 0.5, 0.1, 0.01, 0.001};
        double[] times = {0, wait.p50(), wait.p90(), wait.p99(), wait.p999()};
        int next = 1;
        while (next < shares.length - 1 && share < shares[next]) {
            next++;
        }
        double left = Math.log(share / shares[next]) / Math.log(shares[next - 1] / shares[next]);
        return Double.isNaN(share) ? wait.mean() : times[next] + left * (times[next - 1] - times[next]);
    }

    /** The statistic of the first limit, without working out the others. */
    public double valueIn(Delay wait) {
        return stat.equals("mean") ? wait.mean() : wait.quantile(1 - allowedShare());
    }

    private String name() {
        return time.prefix + stat;
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(",");
        limits().forEach(limit -> text.add(limit.name() + "=" + Durations.spec(limit.seconds)));
        if (loss > 0) {
            text.add("loss="
                    + BigDecimal.valueOf(loss)
                            .movePointRight(2)
                            .stripTrailingZeros()
                            .toPlainString() + "%");
        }
        return text.toString();
    }
}
