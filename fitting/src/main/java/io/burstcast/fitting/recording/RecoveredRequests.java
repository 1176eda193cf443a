package io.burstcast.fitting.recording;

import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Completion;
import java.util.Objects;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.fitting.PoolShape;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Require;
import java.util.stream.IntStream;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.ingest.read.StreamArrivals;
import java.util.ArrayList;
import io.burstcast.fitting.pool.Shapes;
import org.jspecify.annotations.Nullable;
import io.burstcast.fitting.pool.shape.PoolSearch;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import java.util.Collections;
import java.util.stream.DoubleStream;
import io.burstcast.fitting.pool.responses.Finding;
import java.util.Comparator;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import java.util.List;
import io.burstcast.ingest.read.SortedArrivals;
import java.util.Arrays;

/** Reads a recording's requests back, each with the work that the pool which was learnt gives it. */
public final class RecoveredRequests {
    /** A filter or a replay follows this many requests at a time, as it does when the pool is learnt. */
    private static final int AT_A_TIME = 32_768;

    private RecoveredRequests() {}

    /**
     * The requests that the present pool served, or null if they are too many or the log does not follow them one by one.
     *
     * @param arrivals how many there were in all, which those that are read back must about make up
     * @param ownWork false if the user gave a service time, from which all work is then drawn
     */
    public static @Nullable LoggedRequests of(RecordedStream stream, @Nullable Observation observation, ChosenQueue queue, long arrivals, boolean ownWork) {
        PoolReview review = observation == null ? null : observation.review();
        ServiceTime service = queue.service();
        if (observation == null || service == null || stream.interval() > 0 || stream.sampledShare() < 1 || arrivals > LoggedRequests.MOST || review == null) { return null; }
        List<Completion> logged = new ArrayList<>();
        stream.completions().accept(request -> logged.addAll(Collections.nCopies(request.arrival() >= observation.since() ? request.count() : 0, request.single())));
        RequestSample sample = RequestSample.of(logged);
        int size = sample.size();
        if (sample.kind != RequestSample.Kind.RESPONSES || size < Math.max(2, 0.98 * arrivals) || !(sample.arrival(size - 1) > sample.arrival(0))) { return null; }
        double[] works = new double[size];
        Arrays.fill(works, Double.NaN);
        Finding finding = review.finding();
        for (int parts = (size + AT_A_TIME - 1) / AT_A_TIME, part = 0; part < parts && ownWork; part++) {
            int from = (int) ((long) size * part / parts);
            RequestSample some = sample.slice(from, (int) ((long) size * (part + 1) / parts));
            double[] split = finding.method() == Finding.Method.RECOVERED ? PoolSearch.split(some, finding).services() : null;
            for (int i = 0; i < some.size(); i++) {
                Completion request = some.request(i);
                long slot = observation.timeline().numberOf(request.arrival());
                boolean usual = observation.episodes().stream().noneMatch(episode -> episode.distortsThePool() && episode.touches(slot));
                works[from + i] = !usual ? Double.NaN : split == null ? request.service() : split[i];
            }
        }
        return new LoggedRequests(IntStream.range(0, size).mapToDouble(sample::arrival).toArray(), works, sample.requests().stream().map(Completion::traits).toList(), service.mean(), review.error());
    }

    /** The arrivals of some other input in place of a log's. Those with tokens bring their own work to a language model. */
    public static LoggedRequests other(SortedArrivals input, ChosenQueue queue, @Nullable LoggedRequests log) {
        long arrivals = input.streams().stream().mapToLong(StreamArrivals::arrivals).sum();
        Require.that(arrivals <= LoggedRequests.MOST, "arrivals= takes at most 250,000 requests, and the file has " + arrivals);
        RecordedStream stream = RecordedStream.merged(input);
        List<Completion> requests = new ArrayList<>();
        stream.completions().accept(request -> requests.addAll(Collections.nCopies(request.count(), request.single())));
        if (requests.size() < arrivals) {
            requests.clear();
            stream.arrivals().accept((time, service, count) -> requests.addAll(Collections.nCopies(count, Completion.arriving(time, Double.NaN, 1))));
        }
        requests.sort(Comparator.comparingLong(Completion::arrival));
        DoubleStream.Builder spread = DoubleStream.builder();
        long first = requests.get(0).arrival();
        TieSpreader spreader = new TieSpreader((time, service, count) -> DoubleStream.generate(() -> (time - first) / 1e9).limit(count).forEach(spread));
        requests.forEach(request -> spreader.accept(request.arrival(), Double.NaN, 1));
        spreader.flush();
        double[] times = spread.build().toArray();
        Require.that(times[times.length - 1] > times[0], "arrivals= needs requests at different times");
        PoolShape.Steps steps = queue.anyShape().steps();
        List<Traits> traits = requests.stream().map(Completion::traits).toList();
        double[] works = traits.stream().mapToDouble(own -> steps != null && own.hasTokens() ? Shapes.costs(steps).alone(Shapes.size(own)) : Double.NaN).toArray();
        return log != null ? log.replacedBy(times, works, traits) : new LoggedRequests(times, works, traits, Objects.requireNonNull(queue.service()).mean(), 0);
    }
}
