package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one window of a stream says about its queue. Jackson reads and writes it as it is. Times are in seconds and
 * rates per second; a value that is not known is null, and {@link #status} says why. No number is NaN or infinite.
 *
 * @param verdict how far to trust the prediction, in plain words
 * @param arrivals arrivals in the window
 * @param arrivalsNeeded how many more arrivals a first prediction needs; 0 once there are enough
 * @param span the time that the window covers
 * @param predicted the predicted wait, named {@code wait} in JSON
 * @param interval the 90% interval around it
 * @param replayed the wait of the window's own arrivals in a shadow queue
 * @param mm1 the steady-state wait if arrivals were Poisson and service exponential (M/M/c with several servers)
 * @param response the predicted wait plus the service time
 * @param observed what the real system did, where the arrivals say
 * @param reasons the findings whose sentences make up the verdict
 * @param loss the predicted share of arrivals that find no room or time out; null without a capacity or a timeout. All waits are
 *     those of the served
 * @param replayedLoss the same share in the shadow queue
 * @param tokens null unless the pool serves a language model
 */
public record Prediction(
        Status status,
        String verdict,
        long arrivals,
        long arrivalsNeeded,
        double span,
        @Nullable Double rate,
        @Nullable Traffic traffic,
        @Nullable Model model,
        @Nullable Queue queue,
        @JsonProperty("wait") @Nullable Wait predicted,
        @Nullable Interval interval,
        @Nullable Wait replayed,
        @Nullable Wait mm1,
        @Nullable Capacity capacity,
        @Nullable Wait response,
        @Nullable Observed observed,
        List<Reason> reasons,
        @Nullable Double loss,
        @Nullable Double replayedLoss,
        @Nullable Tokens tokens) {

    /** A prediction without tokens. */
    public Prediction(
            Status status,
            String verdict,
            long arrivals,
            long arrivalsNeeded,
            double span,
            @Nullable Double rate,
            @Nullable Traffic traffic,
            @Nullable Model model,
            @Nullable Queue queue,
            @Nullable Wait predicted,
            @Nullable Interval interval,
            @Nullable Wait replayed,
            @Nullable Wait mm1,
            @Nullable Capacity capacity,
            @Nullable Wait response,
            @Nullable Observed observed,
            List<Reason> reasons,
            @Nullable Double loss,
            @Nullable Double replayedLoss) {
        this(
                status,
                verdict,
                arrivals,
                arrivalsNeeded,
                span,
                rate,
                traffic,
                model,
                queue,
                predicted,
                interval,
                replayed,
                mm1,
                capacity,
                response,
                observed,
                reasons,
                loss,
                replayedLoss,
                null);
    }

    /** A prediction that an earlier release stored has no reasons. */
    public Prediction {
        reasons = Objects.requireNonNullElse(reasons, List.of());
    }

    /** A prediction with no response time, observation or reasons. */
    public Prediction(
            Status status,
            String verdict,
            long arrivals,
            long arrivalsNeeded,
            double span,
            @Nullable Double rate,
            @Nullable Traffic traffic,
            @Nullable Model model,
            @Nullable Queue queue,
            @Nullable Wait predicted,
            @Nullable Interval interval,
            @Nullable Wait replayed,
            @Nullable Wait mm1,
            @Nullable Capacity capacity) {
        this(
                status,
                verdict,
                arrivals,
                arrivalsNeeded,
                span,
                rate,
                traffic,
                model,
                queue,
                predicted,
                interval,
                replayed,
                mm1,
                capacity,
                null,
                null,
                List.of(),
                null,
                null);
    }

    /** Whether there is a prediction, and if not, why. */
    public enum Status {
        /** The prediction can be used. */
        OK,
        /** The window has too few arrivals. There is no model. */
        WARMING_UP,
        /** There is a model, but no service time is configured or measured. */
        NO_SERVICE_TIME,
        /** Work arrives faster than it is served. The wait is that within the horizon, and grows until a limit stops it. */
        OVERLOADED,
        /** There is a prediction, from a model that explains the traffic badly. */
        POOR_FIT,
        /** The fit or the queue could not be computed. The verdict has the reason. */
        FAILED,
        /** There is a prediction, but the real system did not behave like its queue. The verdict has the likely cause. */
        UNEXPLAINED;

        /** The name in lower case, as in JSON and metrics. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * One finding of a verdict.
     *
     * @param code what kind of finding it is, such as {@code good_fit}. Later releases may add codes
     * @param text the finding in whole sentences, whose wording may change
     */
    public record Reason(String code, String text) {}

    /**
     * What the window's requests really met.
     *
     * @param requests how many were served, and carried a response time or a wait
     * @param waited the wait, named {@code wait} in JSON. It is null where response times do not show it
     * @param waitInferred whether the wait was worked out from the response times, and not logged
     * @param displaced how many were logged so long after their arrival that they count as arriving later than they did
     */
    public record Observed(
            long requests,
            @Nullable Wait response,
            @JsonProperty("wait") @Nullable Wait waited,
            boolean waitInferred,
            long displaced,
            @Nullable Tokens tokens) {
        /** Figures without tokens. */
        public Observed(
                long requests, @Nullable Wait response, @Nullable Wait waited, boolean waitInferred, long displaced) {
            this(requests, response, waited, waitInferred, displaced, null);
        }
    }

    /** A language model's time to the first token, and for each further one as a mean over an answer. */
    public record Tokens(Wait first, Wait next) {}

    /**
     * Which parts of a queue were inferred from response times or waits, and how sure they are.
     *
     * @param method {@code recovered} if each request's service time follows from the log, or {@code calibrated} if a replay was
     *     matched to it, as on a clock of whole seconds
     * @param serviceError the relative error of the mean service time, at about 95%
     * @param mostServers null where nobody was seen to wait. The queue then has the fewest servers that are possible, and its wait
     *     and utilization are upper bounds
     * @param routingSure whether the log rules the other routings out
     * @param resized when the pool was last seen to change its size. The prediction covers only what came since, and the observed figures all of the window
     */
    public record Inferred(
            boolean service,
            boolean servers,
            boolean routing,
            String method,
            @Nullable Double serviceError,
            int fewestServers,
            @Nullable Integer mostServers,
            boolean routingSure,
            @Nullable BigDecimal resized) {}

    /**
     * What was measured.
     *
     * @param gapScv the variance of gaps over their squared mean: 1 for Poisson traffic, 0 for periodic
     * @param lag1 the correlation of consecutive gaps; null if gaps do not vary
     * @param resolution the tick of the clock that stamped the arrivals
     * @param tiesSpread whether equal stamps are put down to a coarse clock, and spread over its tick
     * @param meanBatch arrivals per distinct instant
     * @param trend the rate in the last third of the window over that in the first, if they clearly differ
     */
    public record Traffic(
            double gapScv,
            @Nullable Double lag1,
            double resolution,
            boolean tiesSpread,
            double meanBatch,
            @Nullable Double trend,
            List<Dispersion> dispersion,
            Series series) {}

    /**
     * The variance of counts over their mean, which is 1 for Poisson traffic.
     *
     * @param width the counting width: one second times a power of two
     */
    public record Dispersion(
            double width, double measured, @Nullable Double fitted) {}

    /** The arrival rate across the window, in at most 128 consecutive bins of one width from {@code start}. */
    public record Series(BigDecimal start, double width, List<Double> rates) {}

    /**
     * The fitted arrival process.
     *
     * @param d the matrices D0, D1, …, named {@code D} in JSON as in a model file
     * @param fitError the root mean square of log(fitted / measured dispersion) over the widths, so 0.1 is about 10%
     * @param note a fallback or projection that the fit had to make
     * @param mtcp for a slow MMPP, the generator of its second-order-equivalent MTCP
     * @param backlog if present, waits that span bins are taken from it and not from the model
     * @param basis what the next fit of the stream starts from
     */
    public record Model(
            ModelKind kind,
            @JsonProperty("D") List<List<List<Double>>> d,
            List<Phase> phases,
            double fitError,
            @Nullable String note,
            @Nullable List<List<Double>> mtcp,
            @Nullable Backlog backlog,
            Basis basis) {

        /** The matrices as a process, to solve, simulate or write to a model file. */
        public ArrivalProcess process() {
            double[][][] matrices =
                    new double[d.size()][d.get(0).size()][d.get(0).size()];
            for (int k = 0; k < matrices.length; k++) {
                for (int i = 0; i < matrices[k].length; i++) {
                    Arrays.setAll(matrices[k][i], d.get(k).get(i)::get);
                }
            }
            return ArrivalProcess.of(matrices);
        }
    }

    /**
     * One level of traffic.
     *
     * @param sojourn the mean length of a stay; null if it is never left
     * @param share the share of time spent in it
     */
    public record Phase(double rate, @Nullable Double sojourn, double share) {}

    /**
     * The window's bin counts, which say how much backlog its slow swings really built up.
     *
     * @param width of a bin
     * @param dispersion the index of dispersion of arrivals within a bin
     * @param counts packed, in Base64
     */
    public record Backlog(double width, double dispersion, String counts) {}

    /**
     * Where a model came from.
     *
     * @param requested the kind that was asked for
     * @param end the end of the window that it was fitted to
     * @param misfit its distance from that window, in units of the sampling noise
     * @param stages Erlang stages per gap
     * @param cost the optimiser's sum of squares
     * @param parameters the optimiser's result
     */
    public record Basis(
            ModelKind requested, BigDecimal end, double misfit, int stages, double cost, List<Double> parameters) {}

    /**
     * The queue that the prediction is for.
     *
     * @param service the service time as {@code ServiceTime.parse} reads it, or {@code measured}
     * @param histogram measured service times, as {@code ServiceTime.parse} reads them
     * @param horizon the mean time for which the queue has run since it was empty: half the span
     * @param approximate whether the queue has no exact solution, as with several servers and general service
     * @param routing {@code shared}, {@code round-robin} or {@code random}
     * @param inferred null if all of the queue was given or logged
     * @param capacity the room, counting those in service; null if it is unlimited
     * @param timeout how long an arrival waits at most; null if there is no limit
     * @param method how the queue was solved, as a {@link Solution.Method} in lower case
     * @param hosts the machines or processes among which the servers are divided
     * @param shape null for equal, independent workers. Otherwise the routing is only the nearest to its balancer
     */
    public record Queue(
            String service,
            double serviceMean,
            double serviceScv,
            @Nullable String histogram,
            int servers,
            double utilization,
            double horizon,
            boolean approximate,
            String routing,
            @Nullable Inferred inferred,
            @Nullable Integer capacity,
            @Nullable Double timeout,
            String method,
            int hosts,
            @Nullable PoolShape shape) {
        /** A queue of equal, independent workers. */
        public Queue(
                String service,
                double serviceMean,
                double serviceScv,
                @Nullable String histogram,
                int servers,
                double utilization,
                double horizon,
                boolean approximate,
                String routing,
                @Nullable Inferred inferred,
                @Nullable Integer capacity,
                @Nullable Double timeout,
                String method) {
            this(
                    service,
                    serviceMean,
                    serviceScv,
                    histogram,
                    servers,
                    utilization,
                    horizon,
                    approximate,
                    routing,
                    inferred,
                    capacity,
                    timeout,
                    method,
                    0,
                    null);
        }

        /** A queue that an earlier release stored has a shared line. The hosts follow from the rest. */
        public Queue {
            routing = Objects.requireNonNullElse(routing, Routing.SHARED.toString());
            method = Objects.requireNonNullElse(method, usualMethod(approximate));
            hosts = shape != null ? shape.hosts() : routing.equals(Routing.SHARED.toString()) ? 1 : servers;
        }

        private static String usualMethod(boolean approximate) {
            return (approximate ? Solution.Method.APPROXIMATION : Solution.Method.EXACT).toString();
        }

        /** A given queue with a shared line. */
        public Queue(
                String service,
                double serviceMean,
                double serviceScv,
                @Nullable String histogram,
                int servers,
                double utilization,
                double horizon,
                boolean approximate) {
            this(
                    service,
                    serviceMean,
                    serviceScv,
                    histogram,
                    servers,
                    utilization,
                    horizon,
                    approximate,
                    Routing.SHARED.toString(),
                    null,
                    null,
                    null,
                    usualMethod(approximate));
        }

        /** The distribution of the service time. */
        public ServiceTime serviceTime() {
            return histogram == null
                    ? ServiceTime.parse(service)
                    : ServiceTime.parse(histogram).withMean(serviceMean);
        }
    }

    /** The range that holds the long-run wait of this traffic nine times in ten, and that for its response time. Where a log is replayed, they hold a rerun of it. */
    public record Interval(
            Wait low,
            Wait high,
            @Nullable Wait responseLow,
            @Nullable Wait responseHigh) {
        /** A range for the wait alone. */
        public Interval(Wait low, Wait high) {
            this(low, high, null, null);
        }
    }

    /**
     * What a target needs.
     *
     * @param target such as {@code p99=200ms}
     * @param requiredServers the fewest servers that meet it; null if that is not known, or if the real system refutes the queue
     * @param headroom the factor by which traffic can grow, through busier sources, and still meet it: below 1 when
     *     it is missed now
     * @param missProbability the share of arrivals that are lost or that wait, or take, longer than the target's limit
     * @param searched the queue's figures when the servers and the headroom were last searched for
     * @param statistics the predicted value of each of the target's limits
     */
    public record Capacity(
            String target,
            @Nullable Integer requiredServers,
            @Nullable Double headroom,
            @Nullable Double missProbability,
            @Nullable Searched searched,
            @Nullable List<Double> statistics) {
        /** Answers without the statistics. */
        public Capacity(
                String target,
                @Nullable Integer requiredServers,
                @Nullable Double headroom,
                @Nullable Double missProbability,
                @Nullable Searched searched) {
            this(target, requiredServers, headroom, missProbability, searched, null);
        }

        /** Answers from which no later step can start. */
        public Capacity(
                String target,
                @Nullable Integer requiredServers,
                @Nullable Double headroom,
                @Nullable Double missProbability) {
            this(target, requiredServers, headroom, missProbability, null);
        }
    }

    /** The load, the statistic that the target limits and the share lost. A search is repeated once they have moved. */
    public record Searched(double utilization, double statistic, double loss) {}
}
