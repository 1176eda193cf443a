package io.burstcast.analytics;

import io.burstcast.model.Durations;
import io.burstcast.model.internal.Require;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;

/**
 * An upper limit on one statistic of the wait or the response time, such as {@code p99=200ms} or {@code
 * response-p99=500ms}. It may also limit the share lost, as in {@code p99=200ms,loss=0.5%}, or that alone.
 *
 * @param stat one of {@code mean p50 p90 p99 p999}
 * @param seconds the limit, above 0
 * @param response whether the limit is on the wait plus the service, not on the wait alone
 * @param loss the largest share that a capacity or a timeout may cost, below 1; 0 if the target does not say
 */
public record Target(String stat, double seconds, boolean response, double loss) {
    /** What a target tolerates that says nothing of loss. No finite room loses nobody at all. */
    private static final double UNSTATED_LOSS = 0.001;

    /** The longest limit, which is as good as none. */
    private static final double NO_LIMIT = 1e9;

    private static final String RESPONSE = "response-";
    private static final List<String> STATS = List.of("mean", "p50", "p90", "p99", "p999");

    /** Checks the parts. */
    public Target {
        if (!STATS.contains(stat)) {
            throw new IllegalArgumentException(
                    "a target's statistic is one of " + String.join(", ", STATS) + ", not '" + stat + "'");
        }
        if (!(seconds >= 1e-9 && seconds <= NO_LIMIT)) {
            throw new IllegalArgumentException("a target's time must be from 1 ns to 30 years");
        }
        if (!(loss >= 0 && loss < 1)) {
            throw new IllegalArgumentException("a target's loss must be a share below 1, but is " + loss);
        }
    }

    /** A limit on a time alone. */
    public Target(String stat, double seconds, boolean response) {
        this(stat, seconds, response, 0);
    }

    /** A limit on the wait. */
    public Target(String stat, double seconds) {
        this(stat, seconds, false);
    }

    /** Reads text such as {@code p99=200ms}, {@code mean=1s} or {@code response-p99=500ms}; {@code p99.9} means {@code p999}. */
    public static Target parse(String text) {
        Target time = null;
        double loss = 0;
        for (String limit : text.split(",", -1)) {
            String[] parts = limit.split("=", -1);
            String name = parts[0].strip().toLowerCase(Locale.ROOT);
            if (parts.length != 2 || (name.equals("loss") ? loss > 0 : time != null)) {
                throw new IllegalArgumentException("'" + text
                        + "' is not a target: write it like p99=200ms, response-p99=500ms or p99=200ms,loss=1%");
            }
            if (name.equals("loss")) {
                loss = parseShare(parts[1].strip());
            } else {
                boolean response = name.startsWith(RESPONSE);
                String stat = name.substring(response ? RESPONSE.length() : 0);
                time = new Target(stat.equals("p99.9") ? "p999" : stat, Durations.parseSeconds(parts[1]), response);
            }
        }
        return time == null
                ? new Target("mean", NO_LIMIT, false, loss)
                : new Target(time.stat, time.seconds, time.response, loss);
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

    /** The largest share that may be lost: {@link #loss}, or 0.1% if the target does not say. */
    public double allowedLoss() {
        return loss > 0 ? loss : UNSTATED_LOSS;
    }

    /** The time that this target limits: the wait or the response time. */
    public Delay delayIn(Solution solution) {
        return response ? solution.responseTime() : solution.waiting();
    }

    /** The statistic that this target limits. */
    public double valueIn(Wait wait) {
        return switch (stat) {
            case "p50" -> wait.p50();
            case "p90" -> wait.p90();
            case "p99" -> wait.p99();
            case "p999" -> wait.p999();
            default -> wait.mean();
        };
    }

    /** The statistic that this target limits, without working out the others. */
    public double valueIn(Delay wait) {
        return stat.equals("mean") ? wait.mean() : wait.quantile(valueIn(new Wait(0, 0, 0.5, 0.9, 0.99, 0.999)));
    }

    @Override
    public String toString() {
        String time = (response ? RESPONSE : "") + stat + "=" + Durations.spec(seconds);
        String share = "loss="
                + BigDecimal.valueOf(loss)
                        .movePointRight(2)
                        .stripTrailingZeros()
                        .toPlainString() + "%";
        return loss == 0 ? time : limitsTime() ? time + "," + share : share;
    }
}
