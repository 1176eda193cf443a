package io.burstcast.fitting.recording.compare;

import io.burstcast.analytics.Target;
import io.burstcast.model.internal.Require;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A condition on a change, such as {@code max-rate<-10%} or {@code response-p99>+20%}. It holds only where the evidence is clear.
 *
 * @param limit the statistic of a time, or null for the most that the pool can serve in a second
 * @param factor on the earlier figure
 */
public record Gate(String text, @Nullable Target limit, boolean above, double factor) {
    private static final Pattern FORM = Pattern.compile("([\\w.-]+)\\s*([<>])\\s*([+-]?\\d{1,6}(?:\\.\\d{1,6})?)%");

    public static Gate parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        String problem =
                "--fail-if '" + text + "' is no condition: write it like 'max-rate<-10%' or 'response-p99>+20%'";
        Require.that(parts.matches() && Double.parseDouble(parts.group(3)) > -100, problem);
        try {
            return new Gate(
                    text,
                    parts.group(1).equals("max-rate") ? null : Target.parse(parts.group(1) + "=1s"),
                    parts.group(2).equals(">"),
                    1 + Double.parseDouble(parts.group(3)) / 100);
        } catch (IllegalArgumentException fault) {
            throw new IllegalArgumentException(problem, fault);
        }
    }

    /** A gate that cannot be judged must not let a build through, so it throws.  */
    public boolean holds(Period before, Period after) {
        Estimate ratio = limit == null
                ? after.maxRateOver(before)
                : Period.estimate(after.requests(), limit.time(), limit.allowedShare())
                        .over(Period.estimate(before.requests(), limit.time(), limit.allowedShare()));
        if (Double.isNaN(ratio.log())) {
            throw new IllegalArgumentException(
                    "--fail-if '" + text + "' cannot be judged, because the logs do not show that figure: see analyze");
        }
        return above ? ratio.isClearlyAbove(factor) : ratio.isClearlyBelow(factor);
    }
}
