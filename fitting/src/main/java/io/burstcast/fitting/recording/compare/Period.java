package io.burstcast.fitting.recording.compare;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.fitting.recording.RecoveredRequests;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** One side of a comparison: its requests, and the pool that they show. */
public record Period(RecordingAnalysis analysis, SplitRequests requests, ChosenQueue queue) {
    private static final long STEP_NANOS = 10_000_000_000L;

    /** Two runs of one system differ by about this share in their speed, however long they are. */
    private static final double BETWEEN_RUNS = 0.01;

    /** Learns it, or says what it lacks. {@code name} is what a message calls it. */
    public static Period of(RecordedStream stream, ForecastSettings settings, String name) {
        RecordingAnalysis whole = RecordingAnalysis.of(
                stream, stream.survey(settings.pool()), settings, STEP_NANOS, List.of(), false, Effort.COMMAND);
        SplitRequests requests = whole.requests() != null
                ? whole.requests()
                : RecoveredRequests.of(
                        stream,
                        whole.window().observation(),
                        whole.window().summary().arrivals());
        if (whole.real().predicted() == null || requests == null || !requests.hasResponses()) {
            throw new IllegalArgumentException(
                    name + " cannot be compared: that needs single requests with their response times. "
                            + (whole.real().predicted() == null ? whole.real().verdict() : ""));
        }
        return new Period(whole, requests, ChosenQueue.of(whole.real()));
    }

    ServiceTime service() {
        return Objects.requireNonNull(queue.service());
    }

    double rate() {
        return requests.size() / requests.span();
    }

    /** Whether nobody waited, so that the log does not show the servers. */
    boolean isAmple() {
        return queue.inferred() != null && queue.inferred().mostServers() == null;
    }

    /** A log in which nobody waited fits any larger pool too, so it shows a change only if it needs more servers than the other had. */
    ChosenQueue poolBeside(Period other) {
        return isAmple() && other.queue.servers() > queue.servers() ? other.queue : queue;
    }

    /** The ratio of the most that the two can serve. It is NaN if either log refutes its queue. */
    Estimate maxRateOver(Period earlier) {
        return queue.isRefuted() || earlier.queue.isRefuted()
                ? new Estimate(Double.NaN, Double.NaN)
                : maxRate(poolBeside(earlier)).over(earlier.maxRate(earlier.poolBeside(this)));
    }

    /** The most requests that it can serve in a second, on some pool. */
    Estimate maxRate(ChosenQueue pool) {
        Prediction.Inferred inferred = queue.inferred();
        double ofWork = Estimate.of(requests.works(), Double.NaN).error();
        double doubt = inferred == null || !Double.isNaN(ofWork)
                ? 0
                : Objects.requireNonNullElse(inferred.serviceError(), 0.0) / 2;
        // Where the servers are in doubt, so is the service time, and their
        // ratio much less: a full pool shows that directly.
        return new Estimate(
                Math.log(pool.throughput() / service().mean()),
                Math.hypot(BETWEEN_RUNS, Double.isNaN(ofWork) ? doubt : ofWork));
    }

    static Estimate estimate(SplitRequests requests, Target.Time time, double share) {
        IntToDoubleFunction value = switch (time) {
            case RESPONSE -> i -> requests.responses()[i];
            case WAIT -> i -> Math.max(0, requests.responses()[i] - requests.works()[i]);
            case FIRST_TOKEN -> i -> requests.traits().get(i).firstToken();
            case NEXT_TOKEN ->
                i -> requests.traits().get(i).outputTokens() < 2
                        ? Double.NaN
                        : (requests.responses()[i] - requests.traits().get(i).firstToken())
                                / (requests.traits().get(i).outputTokens() - 1);
        };
        return Estimate.of(
                IntStream.range(0, requests.size()).mapToDouble(value).toArray(), share);
    }

    /** The works of each value of the first field that tells sources apart. */
    Map<String, double[]> worksByKind() {
        return IntStream.range(0, requests.size())
                .filter(i -> requests.works()[i] >= 0)
                .boxed()
                .collect(Collectors.groupingBy(
                        this::kindOf,
                        Collectors.collectingAndThen(
                                Collectors.toList(),
                                own -> own.stream()
                                        .mapToDouble(i -> requests.works()[i])
                                        .toArray())));
    }

    String kindOf(int request) {
        return requests.traits().get(request).sources().stream().findFirst().orElse("");
    }

    /** The standard deviation of the rate in bins of a width, beyond what chance gives, over its mean. More of the same traffic leaves it as it is. */
    double burstiness(double width) {
        double[] counts = new double[(int) Math.max(2, requests.span() / width)];
        Arrays.stream(requests.times())
                .forEach(time -> counts[
                        Math.min(counts.length - 1, (int)
                                ((time - requests.times()[0]) / requests.span() * counts.length))]++);
        double mean = StatUtils.mean(counts);
        return Math.sqrt(Math.max(0, StatUtils.variance(counts) - mean)) / mean;
    }
}
