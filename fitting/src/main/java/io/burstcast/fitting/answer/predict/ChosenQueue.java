package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.LogVerdict;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The queue to predict for. Each part is what the user gave, else what the log states, else what was inferred from it.
 *
 * @param service null if nothing tells it
 * @param settings name the pool in full
 * @param findings what the log says of this queue, which holds for any what-if that starts from it
 */
public record ChosenQueue(
        @Nullable ServiceTime service,
        PoolSettings settings,
        Prediction.@Nullable Inferred inferred,
        List<Prediction.Reason> findings) {

    /** The queue for these settings, where {@code logged} is the service time that the arrivals carry. */
    public static ChosenQueue of(
            ForecastSettings settings, @Nullable ServiceTime logged, @Nullable Observation observation) {
        ServiceTime stated = settings.service() == null ? logged : settings.service();
        PoolSettings given = settings.pool();
        PoolReview review = observation == null ? null : observation.review();
        if (observation == null || review == null) {
            return new ChosenQueue(stated, GivenPool.completed(given, 1, Routing.SHARED), null, List.of());
        }
        Finding finding = review.finding();
        if (finding.method() == Finding.Method.NONE) {
            return new ChosenQueue(
                    stated,
                    GivenPool.completed(given, 1, Routing.SHARED),
                    null,
                    LogVerdict.of(finding, given, null, null, observation));
        }
        ServiceTime service = stated == null ? observation.service() : stated;
        boolean ample = finding.pool().isAmple();
        int fewest = ample ? Math.max(finding.fewest(), observation.provenServers()) : finding.fewest();
        int servers = Objects.requireNonNullElse(
                given.servers(), ample ? fewest : finding.pool().servers());

        boolean infersService = stated == null && service != null;
        boolean infersServers = given.servers() == null;
        Prediction.Inferred inferred = new Prediction.Inferred(
                infersService,
                infersServers,
                given.routing() == null && servers > 1,
                finding.method().name().toLowerCase(Locale.ROOT),
                service != null && infersService
                        ? serviceError(service, observation.services(), review, infersServers)
                        : null,
                infersServers ? fewest : servers,
                infersServers ? ample ? null : Integer.valueOf(finding.most()) : Integer.valueOf(servers),
                given.routing() != null || finding.routingSure(),
                review.since() == PoolReview.ALWAYS ? null : BigDecimal.valueOf(review.since(), 9));
        return new ChosenQueue(
                service,
                GivenPool.completed(given, servers, finding.pool().routing()),
                inferred,
                LogVerdict.of(finding, given, inferred, service, observation));
    }

    /** The queue of a prediction, to start a what-if from. */
    public static ChosenQueue of(Prediction prediction) {
        Prediction.Queue queue = prediction.queue();
        List<Prediction.Reason> findings =
                prediction.reasons().stream().filter(ReasonCode::isLasting).toList();
        return queue == null
                ? new ChosenQueue(null, new PoolSettings(1, Routing.SHARED), null, findings)
                : new ChosenQueue(queue.serviceTime(), PoolSettings.of(queue), queue.inferred(), findings);
    }

    /** Where waits are long, the log fixes only the service time over the servers, so doubt about those is doubt about it. */
    private static double serviceError(ServiceTime service, long samples, PoolReview review, boolean infersServers) {
        Finding finding = review.finding();
        int servers = finding.pool().servers();
        double ofServers = infersServers && !finding.pool().isAmple()
                ? (double) Math.max(finding.most() - servers, servers - finding.fewest()) / servers
                : 0;
        return Math.max(Math.max(review.error(), ofServers), 2 * Math.sqrt(service.scv() / samples));
    }

    /** The same queue, for arrivals that were counted per interval, unless that is 0, or of which only a share was recorded. */
    public ChosenQueue fedBy(double intervalSeconds, double sampledShare) {
        return noting(Verdict.onInput(intervalSeconds, sampledShare), findings);
    }

    /** The same queue, for a window with these gaps. */
    ChosenQueue around(List<Gap> gaps) {
        return noting(findings, Verdict.onGaps(gaps));
    }

    private ChosenQueue noting(List<Prediction.Reason> first, List<Prediction.Reason> then) {
        return new ChosenQueue(
                service,
                settings,
                inferred,
                Stream.concat(first.stream(), then.stream()).toList());
    }

    /** Whether the log shows that the real system is of another kind. */
    public boolean isRefuted() {
        return findings.stream().anyMatch(ReasonCode::refutes);
    }

    public ChosenQueue withService(ServiceTime other) {
        return new ChosenQueue(other, settings, inferred, findings);
    }

    /** The service time keeps its shape, or is exponential if none is known. */
    public ChosenQueue withServiceMean(double mean) {
        return withService(service == null ? ServiceTime.exponential(mean) : service.withMean(mean));
    }

    /** Another pool. Its servers and its routing are no longer inferred if they differ, and stay if it leaves them open. */
    public ChosenQueue withPool(PoolSettings pool) {
        int servers = servers();
        Routing routing = routing();
        int other = Objects.requireNonNullElse(pool.servers(), servers);
        Routing dealt = Objects.requireNonNullElse(pool.routing(), routing);
        Prediction.Inferred rest = inferred == null || (other == servers && dealt == routing)
                ? inferred
                : new Prediction.Inferred(
                        inferred.service(),
                        false,
                        inferred.routing() && dealt == routing,
                        inferred.method(),
                        inferred.serviceError(),
                        other,
                        other,
                        inferred.routingSure(),
                        inferred.resized());
        return new ChosenQueue(service, GivenPool.completed(pool, other, dealt), rest, findings);
    }

    public int servers() {
        return Objects.requireNonNull(settings.servers());
    }

    public Routing routing() {
        return Objects.requireNonNull(settings.routing());
    }

    public Pool pool() {
        return GivenPool.of(settings);
    }

    /** This queue as a prediction describes it. It must have a service time. */
    public Prediction.Queue describe(double utilization, double horizon, Solution.Method method) {
        ServiceTime work = Objects.requireNonNull(service);
        return new Prediction.Queue(
                work.spec(),
                work.mean(),
                work.scv(),
                work instanceof MeasuredService measured ? SignificantDigits.histogram(measured) : null,
                servers(),
                utilization,
                horizon,
                method != Solution.Method.EXACT,
                routing().toString(),
                inferred,
                settings.capacity(),
                settings.timeout(),
                method.toString());
    }
}
