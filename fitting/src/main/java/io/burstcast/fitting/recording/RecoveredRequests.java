package io.burstcast.fitting.recording;

import io.burstcast.analytics.PoolShape;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.Replays;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.internal.Require;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a recording's requests back, each with the work that the pool which was learnt gives it. */
public final class RecoveredRequests {
    private RecoveredRequests() {}

    /** The last {@link LoggedRequests#MOST} of so many that the present pool served, or null if the input does not hold them one by one. */
    public static @Nullable SplitRequests of(RecordedStream stream, @Nullable Observation observation, long arrivals) {
        if (stream.interval() > 0 || stream.sampledShare() < 1) {
            return null;
        }
        long since = observation == null ? PoolReview.ALWAYS : observation.since();
        Deque<Completion> last = new ArrayDeque<>();
        Consumer<Completion> keep = request -> {
            for (int i = 0; i < Math.min(request.count(), LoggedRequests.MOST) && request.arrival() >= since; i++) {
                last.add(request.single());
                if (last.size() > LoggedRequests.MOST) {
                    last.remove();
                }
            }
        };
        stream.completions().accept(keep);
        if (last.size() < 0.98 * Math.min(arrivals, LoggedRequests.MOST)) {
            last.clear();
            stream.arrivals().accept((time, service, count) -> keep.accept(Completion.arriving(time, service, count)));
        }
        PoolReview review = observation == null ? null : observation.review();
        return SplitRequests.of(
                List.copyOf(last),
                review == null ? null : review.finding(),
                request -> observation == null || observation.isUsual(request));
    }

    /** Whether they are worth reading unasked: they name sources, or they are the whole of a log with response times. */
    static boolean areOfUse(@Nullable Observation observation, long arrivals) {
        return observation != null
                && (observation.hasSources() || (observation.review() != null && arrivals <= LoggedRequests.MOST));
    }

    /** Those that what-ifs replay in place of the model, or null if these are not all, or tell no more than the model does. */
    public static @Nullable LoggedRequests whole(@Nullable SplitRequests requests, ChosenQueue queue, long arrivals) {
        return requests == null
                        || queue.service() == null
                        || requests.size() < 0.98 * arrivals
                        || !requests.hasResponses()
                ? null
                : Replays.of(requests, queue);
    }

    /** The arrivals of some other input in place of a log's. Those with tokens bring their own work to a language model. */
    public static LoggedRequests other(SortedArrivals input, ChosenQueue queue, @Nullable LoggedRequests log) {
        long arrivals =
                input.streams().stream().mapToLong(StreamArrivals::arrivals).sum();
        Require.that(
                arrivals <= LoggedRequests.MOST, "it takes at most 250,000 requests, and the file has " + arrivals);
        SplitRequests other = of(RecordedStream.merged(input), null, arrivals);
        if (other == null) {
            throw new IllegalArgumentException("the file must hold single requests, at different times");
        }
        PoolShape.Steps steps = queue.anyShape().steps();
        double[] works = other.traits().stream()
                .mapToDouble(own ->
                        steps != null && own.hasTokens() ? Shapes.costs(steps).alone(Shapes.size(own)) : Double.NaN)
                .toArray();
        double mean = Objects.requireNonNull(queue.service()).mean();
        return log != null && steps == null
                ? log.replacedBy(other.times(), works, other.traits())
                : new LoggedRequests(other.times(), works, other.traits(), mean, 0, null);
    }
}
