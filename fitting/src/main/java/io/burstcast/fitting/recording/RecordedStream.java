package io.burstcast.fitting.recording;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.Bypass;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.GapFinder;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream that can be read more than once.
 *
 * @param arrivals gives all arrivals to a sink in time order, each time it is called
 * @param completions gives what the log says of how they ended, in its own order, or nothing
 * @param interval the seconds per which the input counted its arrivals, or 0 if it gave their times
 * @param leftOut the requests that never reached the servers, and are in neither of those
 * @param sampledShare the share of the arrivals that the input holds; the others were put back by estimate
 */
public record RecordedStream(
        Consumer<ArrivalSink> arrivals,
        Consumer<Consumer<Completion>> completions,
        double interval,
        double sampledShare,
        StreamArrivals.@Nullable LeftOut leftOut) {
    /** Enough requests for the fullest moments of a pool to be among them. */
    private static final int BYPASS_SAMPLE = 32_768;

    /** A stream whose every arrival was recorded. */
    public RecordedStream(Consumer<ArrivalSink> arrivals, Consumer<Consumer<Completion>> completions) {
        this(arrivals, completions, 0, 1, null);
    }

    public static RecordedStream of(Consumer<ArrivalSink> arrivals) {
        return new RecordedStream(arrivals, sink -> {});
    }

    public static RecordedStream of(StreamArrivals stream) {
        return new RecordedStream(
                stream::replay,
                stream::replayCompletions,
                stream.interval() / 1e9,
                stream.sampledShare(),
                stream.leftOut());
    }

    /** All streams of some input as one. */
    public static RecordedStream merged(SortedArrivals sorted) {
        return new RecordedStream(
                sink -> sorted.replayMerged((stream, time, service, count) -> sink.accept(time, service, count)),
                sink -> sorted.replayAsLogged(new RowSink() {
                    @Override
                    public void accept(String stream, long time, double service, int count) {
                        // A row that tells nothing of its end is no completion.
                    }

                    @Override
                    public void accept(String stream, Completion request) {
                        sink.accept(request);
                    }
                }),
                sorted.streams().stream()
                                .mapToLong(StreamArrivals::interval)
                                .max()
                                .orElse(0)
                        / 1e9,
                sorted.streams().stream()
                        .mapToDouble(StreamArrivals::sampledShare)
                        .min()
                        .orElse(1),
                sorted.streams().stream()
                        .map(StreamArrivals::leftOut)
                        .filter(Objects::nonNull)
                        .reduce((one, other) -> new StreamArrivals.LeftOut(
                                one.requests() + other.requests(),
                                Math.max(one.seconds(), other.seconds()),
                                one.paths()))
                        .orElse(null));
    }

    /** Has a stream leave out its requests that never reach the servers, if it has any. */
    public static void leaveOutBypass(StreamArrivals stream) {
        Bypass quick = new Bypass();
        List<Completion> sample = new ArrayList<>();
        stream.replayCompletions(request -> {
            quick.add(request);
            if (sample.size() < BYPASS_SAMPLE) {
                sample.add(request);
            }
        });
        double seconds = quick.seconds(sample, Bypass.NONE);
        if (seconds != Bypass.NONE) {
            stream.leaveOutQuick(seconds);
        }
    }

    /** Reads it for its gaps and its timeline, and then for its pool, which is learnt outside the incidents. */
    public Survey survey(PoolSettings given) {
        GapFinder silences = new GapFinder(Long.MAX_VALUE);
        arrivals.accept((time, service, count) -> silences.accept(time, count));
        List<Gap> gaps = silences.inHindsight();
        Timeline timeline = Timeline.whole(
                silences.span() - gaps.stream().mapToLong(Gap::length).sum(), silences.arrivals());
        arrivals.accept((time, service, count) -> timeline.arrive(time, count));
        completions.accept(timeline::complete);
        QueueObserver observer = new QueueObserver(given, timeline);
        completions.accept(request -> observer.accept(request, false));
        observer.review();
        return new Survey(timeline, gaps, observer.observation(0, leftOut));
    }

    /** The arrivals from a time on. */
    Consumer<ArrivalSink> arrivalsSince(long since) {
        return since == Long.MIN_VALUE
                ? arrivals
                : sink -> arrivals.accept((time, service, count) -> {
                    if (time >= since) {
                        sink.accept(time, service, count);
                    }
                });
    }
}
