package io.burstcast.fitting.answer.verdict;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Numbers;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says in plain words what a log shows of the real queue, and whether the prediction agrees with what it observed. */
public final class LogVerdict {
    /** One draw of the service times moves a real run's waits by up to about this factor. */
    private static final double DIFFERS = 1.5;

    /** No real pool that the product models was this far off in {@code RealServerTrials}. */
    private static final double REFUTED = 2.5;

    /** The share of displaced requests from which they could pass for bursts. */
    private static final double MANY_DISPLACED = 0.02;

    private LogVerdict() {}

    /** The findings on the real system. */
    public static List<Prediction.Reason> of(
            Finding finding,
            PoolSettings given,
            Prediction.@Nullable Inferred inferred,
            @Nullable ServiceTime service,
            Observation observation) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        Misfit misfit = finding.misfit();
        if (misfit != null) {
            reasons.add(explain(misfit, ServerPool.of(given).servers()));
        } else if (finding.method() != Finding.Method.NONE && contradicts(finding, given)) {
            reasons.add(ReasonCode.OTHER_POOL.because("The log is not that of the pool that was given: it shows "
                    + (finding.pool().isAmple()
                            ? "nobody waiting, on at least " + servers(finding.fewest())
                            : describe(finding.pool()))
                    + ". Leave the servers and the routing to be inferred, and ask for another pool as a what-if."));
        }
        Prediction.Observed observed = observation.figures();
        if (inferred != null && observed != null && (misfit == null || observed.waited() != null)) {
            reasons.addAll(onInference(finding, inferred, service, observed));
        }
        if (finding.shape() != null && service != null && misfit == null) {
            reasons.addAll(ShapeVerdict.of(
                    finding.shape(),
                    finding.pool().isAmple() ? finding.fewest() : finding.pool().servers(),
                    service));
        }
        if (observation.episodes().stream().anyMatch(Episode::distortsThePool)) {
            reasons.add(ReasonCode.OUTSIDE_INCIDENTS.because(
                    "The predictions are for the servers as they work outside the incidents"
                            + (observation.serviceNow() > 0
                                    ? ", but at the service time of the one that still lasts."
                                    : ". The observed figures include those.")));
        }
        StreamArrivals.LeftOut quick = observation.leftOut();
        if (quick != null) {
            reasons.add(
                    ReasonCode.BYPASSED.because(
                            Numbers.count(quick.requests(), "request")
                                    + (quick.paths().isEmpty() ? "" : " for " + String.join(", ", quick.paths()))
                                    + " took under " + Durations.format(quick.seconds())
                                    + " however busy the servers were, as static files and cached replies do. They are taken never to reach the servers, and are left out of all figures."));
        }
        if (observed != null && observed.displaced() > MANY_DISPLACED * observed.requests()) {
            reasons.add(
                    ReasonCode.DISPLACED.because(
                            Numbers.roughPercent((double) observed.displaced() / observed.requests())
                                    + " of the requests were logged so long after they arrived that they count as arriving later, which makes the traffic look burstier. A longer grace period avoids that."));
        }
        return reasons;
    }

    private static boolean contradicts(Finding finding, PoolSettings given) {
        Integer servers = given.servers();
        Routing routing = given.routing();
        boolean otherRouting = routing != null
                && !Shapes.slows(finding.shape())
                && finding.routingSure()
                && finding.pool().servers() > 1
                && routing != finding.pool().routing();
        return otherRouting || (servers != null && finding.rulesOut(servers));
    }

    private static List<Prediction.Reason> onInference(
            Finding finding,
            Prediction.Inferred inferred,
            @Nullable ServiceTime service,
            Prediction.Observed observed) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        ServerPool pool = finding.pool();
        List<String> parts = new ArrayList<>();
        if (inferred.servers() && (finding.shape() == null || pool.isAmple())) {
            parts.add(
                    pool.isAmple()
                            ? "at least " + servers(inferred.fewestServers())
                            : inferred.routing() ? describe(pool) : servers(pool.servers()));
        } else if (finding.shape() == null && inferred.routing() && inferred.routingSure()) {
            parts.add(line(pool.routing()));
        }
        Double error = inferred.serviceError();
        if (service != null && error != null) {
            parts.add("a mean service time of " + Durations.format(service.mean()) + ", to within about "
                    + Numbers.roughPercent(Math.max(0.01, error)));
        }
        boolean responses = observed.response() != null;
        if (!parts.isEmpty()) {
            reasons.add(ReasonCode.INFERRED.because("Inferred from the " + (responses ? "response times" : "waits")
                    + ": " + String.join(", and ", parts) + "."
                    + (responses || error == null
                            ? ""
                            : " Waits do not show how much service times vary, so they are taken to be exponential.")));
        }
        Wait logged = observed.waitInferred() ? null : observed.waited();
        if (pool.isAmple() && inferred.servers() && logged != null && logged.p90() > 0) {
            reasons.add(ReasonCode.POOL_UNCERTAIN.because(
                    "The logged waits fit no pool of a fixed size. The figures are for " + inferred.fewestServers()
                            + " on one line."));
        } else if (pool.isAmple() && inferred.servers()) {
            reasons.add(ReasonCode.NOBODY_WAITED.because(
                    "Nobody is seen to wait, so the log cannot tell how many servers there are or how requests reach them. The figures are for "
                            + inferred.fewestServers()
                            + (finding.shape() == null ? " on one line" : "")
                            + ", so the wait and the load are upper bounds. Give the number of servers to get yours."
                            + (finding.method() == Finding.Method.CALIBRATED
                                    ? " On this clock, waits that are short beside the service time would not show."
                                    : "")));
        } else if (!pool.isAmple()) {
            reasons.addAll(onDoubt(finding, inferred, responses));
        }
        BigDecimal resized = inferred.resized();
        if (resized != null) {
            String when = resized.longValue() < 100_000_000
                    ? Durations.format(resized.doubleValue())
                    : Instant.ofEpochSecond(resized.longValue()).toString();
            reasons.add(ReasonCode.RESIZED.because(
                    "The pool changed its size at about " + when + ". The predictions cover only what came since."));
        }
        return reasons;
    }

    private static List<Prediction.Reason> onDoubt(Finding finding, Prediction.Inferred inferred, boolean responses) {
        boolean servers = inferred.servers() && finding.fewest() < finding.most();
        boolean routing = inferred.routing() && !inferred.routingSure();
        boolean coarse = responses && finding.method() == Finding.Method.CALIBRATED;
        List<String> sentences = new ArrayList<>();
        if (servers) {
            sentences.add("Any number of servers from " + finding.fewest() + " to " + finding.most()
                    + " would fit too: give yours if you know it.");
        }
        if (routing) {
            sentences.add("The log does not settle how requests reach the servers. The figures assume "
                    + line(finding.pool().routing()) + ".");
        }
        if (coarse) {
            sentences.add(
                    "The clock is too coarse to follow single requests"
                            + (finding.pool().routing() == Routing.SHARED
                                    ? ""
                                    : ", or to rule out servers that share their time")
                            + ", so this comes from matching a replay to the log. Stamps in milliseconds ($msec in nginx) would settle it.");
        }
        return sentences.isEmpty()
                ? List.of()
                : List.of(ReasonCode.POOL_UNCERTAIN.because(String.join(" ", sentences)));
    }

    private static Prediction.Reason explain(Misfit misfit, int servers) {
        String factor = Verdict.rounded(misfit.figure());
        String start = "The queue does not explain the log. ";
        return switch (misfit.cause()) {
            case PROCESSOR_SHARING ->
                ReasonCode.PROCESSOR_SHARING.because(
                        start
                                + "All requests slow down together when more are present, as when threads share processors or a GPU. Trust the observed response time, and not the prediction.");
            case NEWEST_FIRST ->
                ReasonCode.NEWEST_FIRST.because(
                        start
                                + "The newest waiting request seems to be served first, so a few wait very long. Trust the observed response time, and not the prediction.");
            case SLOWER_UNDER_LOAD ->
                ReasonCode.SLOWER_UNDER_LOAD.because(
                        start + "Service takes " + factor
                                + " times as long when the system is full, as when workers contend for a database or a lock. More servers may help less than predicted.");
            case FASTER_UNDER_LOAD ->
                ReasonCode.FASTER_UNDER_LOAD.because(start + "Service is " + factor
                        + " times as fast when the system is full, as when requests are batched or refused.");
            case TIMEOUTS ->
                ReasonCode.TIMEOUTS.because(
                        start + "Many requests end after exactly " + Durations.format(misfit.figure())
                                + ", which looks like a timeout. The log lacks the rest of their work, so the real demand is higher than it shows.");
            case OUT_OF_ORDER ->
                (misfit.figure() > 0 ? ReasonCode.POOL_TOO_LARGE : ReasonCode.OUT_OF_ORDER)
                        .because(
                                misfit.figure() > 0
                                        ? "The pool is too large to infer: more than " + Math.round(misfit.figure())
                                                + " servers that each have their own line look like so many shared cores. Give --servers, or log the host of each request."
                                        : start
                                                + "Requests pass each other more than a line allows, as with priorities, cached replies or several pools in one log. Split the log into one stream for each pool.");
            case SERVICE_OVERLAP ->
                ReasonCode.SERVICE_OVERLAP.because("The logged service times cannot be true: about "
                        + Math.round(misfit.figure()) + " overlap at once, on " + servers(servers)
                        + ". If they include the wait, read them as response times. Otherwise there are more servers.");
            case SERVICE_EXCEEDS_RESPONSE ->
                ReasonCode.SERVICE_EXCEEDS_RESPONSE.because(
                        "The logged service times cannot be true: " + Numbers.roughPercent(misfit.figure())
                                + " are longer than their response times. Check the fields and their units.");
            case COARSE_DURATIONS ->
                ReasonCode.COARSE_DURATIONS.because(
                        "The response times are cut to steps of " + Durations.format(misfit.figure())
                                + ", which is longer than most requests take, so no queue can be inferred from them.");
        };
    }

    /**
     * How the prediction compares with what was observed, or null if nothing was. Waits far below a service time count as equal.
     *
     * @param overloaded whether the queue keeps growing, so that a longer observed wait only means that it has grown for longer
     */
    public static Prediction.@Nullable Reason compare(
            Prediction.Queue queue, Wait wait, Wait response, Prediction.Observed observed, boolean overloaded) {
        Prediction.Inferred inferred = queue.inferred();
        Wait waited = (inferred != null && inferred.mostServers() == null) || Shapes.slows(queue.shape())
                ? null
                : observed.waited();
        Wait took = observed.response();
        double service = queue.serviceMean();
        List<Comparison> all = new ArrayList<>();
        if (waited != null) {
            all.add(new Comparison("mean wait", wait.mean(), waited.mean(), service / 4));
            all.add(new Comparison("p99 wait", wait.p99(), waited.p99(), service));
        }
        if (took != null) {
            all.add(new Comparison("mean response time", response.mean(), took.mean(), 0));
            all.add(new Comparison("p99 response time", response.p99(), took.p99(), 0));
        }
        Comparison worst =
                all.stream().max(Comparator.comparingDouble(Comparison::factor)).orElse(null);
        if (worst == null || observed.requests() < QueueInference.FEWEST_REQUESTS) {
            return null;
        }
        String figures = "The predicted " + worst.name + " is " + Durations.format(worst.predicted)
                + ", but the observed one is " + Durations.format(worst.observed) + ".";
        if (worst.factor() <= DIFFERS) {
            return ReasonCode.MATCHES_OBSERVED.because("The prediction agrees with what was observed.");
        } else if (worst.factor() <= REFUTED || (overloaded && worst.observed > worst.predicted)) {
            return ReasonCode.DIFFERS_FROM_OBSERVED.because(figures + " Allow for an error of that size in what-ifs.");
        }
        String cause = inferred == null || !inferred.service()
                ? "The service time that was given or logged is probably not the real one: leave it to be inferred."
                : worst.observed > worst.predicted
                        ? "The servers may have paused, or have had a backlog or other work that the log lacks."
                        : "Clients may be holding back while the servers are busy, or the pool may grow with the load.";
        return ReasonCode.REFUTED_BY_OBSERVED.because("The queue does not explain the log. " + figures + " " + cause);
    }

    private record Comparison(String name, double predicted, double observed, double floor) {
        double factor() {
            double ratio = (predicted + floor) / (observed + floor);
            return Math.max(ratio, 1 / ratio);
        }
    }

    private static String describe(ServerPool pool) {
        return servers(pool.servers()) + (pool.servers() == 1 ? "" : " with " + line(pool.routing()));
    }

    private static String line(Routing routing) {
        return switch (routing) {
            case SHARED -> "one shared line";
            case ROUND_ROBIN -> "a line each, taken in turn";
            case RANDOM -> "a line each, picked at random";
        };
    }

    private static String servers(int count) {
        return count + (count == 1 ? " server" : " servers");
    }
}
