package io.burstcast.fitting.recording.compare;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * Two periods of one stream. Its JSON is the answer of {@code compare}.
 *
 * @param changed whether the mean response time or the most that the pool can serve clearly differs
 * @param causes their shares are all 0 unless the response time changed
 * @param fired the conditions of {@code --fail-if} that clearly hold
 */
public record Comparison(
        String stream, boolean changed, String text, Side before, Side after, List<Cause> causes, List<String> fired) {
    /** A change of less than this factor is none, however many requests show it. */
    private static final double LEAST = 1.05;

    /** Shares mean little if the engine gives less than this part of the change that was observed. */
    private static final double EXPLAINED = 0.4;

    /** {@code maxRate} is the most requests that the pool can serve in a second, or null if nobody waited and its servers are unknown. */
    public record Side(
            long requests,
            double rate,
            @Nullable Wait response,
            @Nullable Double maxRate) {}

    /**
     * One factor's part in the change. It is negative if the factor worked against it.
     *
     * @param before with {@code after}: the arrivals in a second, the standard deviation of that rate over its mean, the mean work of the mix at the earlier
     *     speeds, that of the earlier mix at each period's speeds, or the servers
     */
    public record Cause(String factor, double before, double after, double share) {}

    public static Comparison of(String stream, Period before, Period after, List<Gate> gates) {
        boolean ample = before.isAmple() || after.isAmple();
        List<ChosenQueue> pools = List.of(before.poolBeside(after), after.poolBeside(before));
        Mixtures mixtures = new Mixtures(List.of(before, after), pools);
        Estimate response = Period.estimate(after.requests(), Target.Time.RESPONSE, Double.NaN)
                .over(Period.estimate(before.requests(), Target.Time.RESPONSE, Double.NaN));
        Estimate maxRate = after.maxRateOver(before);
        boolean refuted = before.queue().isRefuted() || after.queue().isRefuted();
        boolean slowed = differs(response);
        boolean explained = slowed && !refuted && mixtures.change() / response.log() > EXPLAINED;
        double width = Math.max(4 * before.service().mean(), 8 / Math.min(before.rate(), after.rate()));
        double work = mixtures.meanWork(0, 0);
        List<Cause> causes = new ArrayList<>();
        for (Mixtures.Factor factor : Mixtures.Factor.values()) {
            double[] figures = switch (factor) {
                case RATE -> new double[] {before.rate(), after.rate()};
                case BURSTINESS -> new double[] {before.burstiness(width), after.burstiness(width)};
                case MIX -> new double[] {work, mixtures.meanWork(1, 0)};
                case SERVICE -> new double[] {work, mixtures.meanWork(0, 1)};
                case SERVERS ->
                    new double[] {pools.get(0).servers(), pools.get(1).servers()};
            };
            causes.add(new Cause(factor.label(), figures[0], figures[1], explained ? mixtures.share(factor) : 0));
        }
        boolean capacity = differs(maxRate);
        String text = (slowed
                        ? "The mean response time " + (response.log() > 0 ? "rose" : "fell") + fromTo(before, after)
                                + (explained
                                        ? because(causes)
                                        : ", and the queue that Burstcast models does not explain why."
                                                + Stream.of(before, after)
                                                        .flatMap(period -> period.queue().findings().stream())
                                                        .filter(ReasonCode::refutes)
                                                        .findFirst()
                                                        .map(reason -> " " + reason.text())
                                                        .orElse(""))
                        : "The mean response time went" + fromTo(before, after)
                                + ", which is within what two runs differ by.")
                + (capacity
                        ? " The pool can serve " + Numbers.roughPercent(Math.abs(Math.expm1(maxRate.log()))) + " "
                                + (maxRate.log() > 0 ? "more" : "fewer") + " requests in a second"
                                + (ample ? ", if its servers are the same." : ".")
                        : "");
        return new Comparison(
                stream,
                slowed || capacity,
                text,
                side(before),
                side(after),
                causes,
                gates.stream()
                        .filter(gate -> gate.holds(before, after))
                        .map(Gate::text)
                        .toList());
    }

    private static boolean differs(Estimate ratio) {
        return ratio.isClearlyAbove(LEAST) || ratio.isClearlyBelow(1 / LEAST);
    }

    private static String fromTo(Period before, Period after) {
        return " from " + Durations.format(StatUtils.mean(before.requests().responses())) + " to "
                + Durations.format(StatUtils.mean(after.requests().responses()));
    }

    private static String because(List<Cause> causes) {
        Cause main = Collections.max(causes, Comparator.comparingDouble(Cause::share));
        boolean up = main.after > main.before;
        return (main.share >= 0.6 ? ", because " : ", above all because ")
                + switch (Mixtures.Factor.valueOf(main.factor.toUpperCase(Locale.ROOT))) {
                    case RATE -> "there is " + (up ? "more" : "less") + " traffic.";
                    case BURSTINESS -> "the traffic is " + (up ? "burstier." : "calmer.");
                    case MIX -> (up ? "more" : "fewer") + " of the requests are of the heavy kinds.";
                    case SERVICE -> "serving a request takes " + (up ? "longer." : "less time.");
                    case SERVERS ->
                        main.after == main.before
                                ? "the servers work in another way."
                                : "there are " + (up ? "more" : "fewer") + " servers.";
                };
    }

    private static Side side(Period period) {
        Prediction.Observed observed = period.analysis().real().observed();
        return new Side(
                period.requests().size(),
                period.rate(),
                observed == null ? null : observed.response(),
                period.isAmple() || period.queue().isRefuted()
                        ? null
                        : Math.exp(period.maxRate(period.queue()).log()));
    }
}
