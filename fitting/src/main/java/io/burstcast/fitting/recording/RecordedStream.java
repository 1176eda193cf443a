package io.burstcast.fitting.recording;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream that can be read more than once.
 *
 * @param arrivals gives all arrivals to a sink in time order, each time it is called
 * @param completions gives what the log says of how they ended, in its own order, or nothing
 * @param interval the seconds per which the input counted its arrivals, or 0 if it gave their times
 * @param sampledShare the share of the arrivals that the input holds; the others were put back by estimate
 */
public record RecordedStream(
        Consumer<ArrivalSink> arrivals,
        Consumer<Consumer<Completion>> completions,
        double interval,
        double sampledShare) {
    /** A stream whose every arrival was recorded. */
    public RecordedStream(Consumer<ArrivalSink> arrivals, Consumer<Consumer<Completion>> completions) {
        this(arrivals, completions, 0, 1);
    }

    public static RecordedStream of(Consumer<ArrivalSink> arrivals) {
        return new RecordedStream(arrivals, sink -> {});
    }

    public static RecordedStream of(StreamArrivals stream) {
        return new RecordedStream(
                stream::replay, stream::replayCompletions, stream.interval() / 1e9, stream.sampledShare());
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
                        .orElse(1));
    }

    /** What its requests really met, or null if it does not say. */
    public @Nullable Observation observe(PoolSettings given) {
        QueueObserver observer = new QueueObserver(Long.MAX_VALUE, Long.MAX_VALUE, given);
        completions.accept(request -> observer.accept(request, false));
        observer.review();
        return observer.observation(0);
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
