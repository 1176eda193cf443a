package io.burstcast.ingest.read;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.convert.QuickPaths;
import io.burstcast.ingest.read.sort.CompletionSorter;
import io.burstcast.ingest.read.sort.StrayRows;
import io.burstcast.ingest.read.sort.StreamSorter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * All arrivals of some input in time order. Beyond a few megabytes they lie in temporary files, at 8 to 24 bytes a row and
 * about 90 with response times (up to twice that with several streams), so the heap needed does not grow with the input.
 * Close it to free them.
 */
public final class SortedArrivals implements AutoCloseable {
    private static final double FAILED = Double.NEGATIVE_INFINITY;

    /**
     * The count of a row that is among the completions too is negated. If such a row has no service time, that place holds
     * {@link #FAILED}, or −1 less its response time, so that the arrivals can be picked by either.
     */
    private final StreamSorter arrivals;

    private final CompletionSorter completions;
    private final List<String> names;
    private final IntFunction<QuickPaths> quickPaths;
    private final List<StreamArrivals> streams = new ArrayList<>();
    private long rows;

    /** The rows that tell when they were served or ended. A failure alone does not. */
    private long timed;

    private ReadReport report = new ReadReport(0, 0, 0);

    SortedArrivals(List<String> names, IntFunction<QuickPaths> quickPaths, int rowsPerRun) {
        this.quickPaths = quickPaths;
        this.names = names;
        arrivals = new StreamSorter(rowsPerRun);
        completions = new CompletionSorter(rowsPerRun);
    }

    void add(int stream, long time, double service, int count) {
        rows++;
        stream(stream).add(time, service, count);
        arrivals.accept(stream, time, service, count);
    }

    void add(int stream, Completion request) {
        rows++;
        stream(stream).add(request);
        timed += request.response() >= 0 || request.waited() >= 0 || request.end() != Completion.NO_END ? 1 : 0;
        double service = request.service() >= 0 ? request.service() : -1 - request.response();
        arrivals.accept(
                stream,
                request.arrival(),
                request.fate() == Completion.Fate.SERVED ? service : FAILED,
                -request.count());
        completions.add(stream, request);
    }

    StreamArrivals stream(int number) {
        while (streams.size() <= number) {
            streams.add(new StreamArrivals(
                    this, streams.size(), names.get(streams.size()), quickPaths.apply(streams.size())));
        }
        return streams.get(number);
    }

    void finish(ReadReport outcome) {
        report = outcome;
        arrivals.finish();
        if (timed > 0 && completions.size() < rows) {
            // Once some rows tell how they ended, the others must take their places among them.
            arrivals.replay((stream, time, service, count) -> {
                if (count > 0) {
                    completions.add(
                            stream, new Completion(time, Completion.NO_END, Double.NaN, Double.NaN, service, count));
                }
            });
        }
        completions.finish();
    }

    /** Sets aside the few rows at either end of a stream that lie far from all its others, and counts them as skipped. */
    void skipStrays(ReadListener listener) {
        for (StreamArrivals stream : streams()) {
            StrayRows strays = StrayRows.of(stream.first(), stream.last(), stream.arrivals(), stream::replay);
            if (strays != null) {
                long before = stream.arrivals();
                stream.keep(strays.from(), strays.to());
                report = new ReadReport(
                        report.rows() - strays.rows(),
                        report.arrivals() - before + stream.arrivals(),
                        report.skipped() + strays.rows());
                listener.note((streams.size() > 1 ? "stream " + stream.name() + ": " : "") + strays.describe());
            }
        }
    }

    /** From now on, only the arrivals from one time up to and including another are given, in nanoseconds. None may be left. */
    public void keep(long from, long to) {
        streams.forEach(stream -> stream.keep(from, to));
    }

    /** How many rows were read and skipped. */
    public ReadReport report() {
        return report;
    }

    /** The streams, by name. There is at least one, unless {@link #keep} has left none. */
    public List<StreamArrivals> streams() {
        List<StreamArrivals> sorted = new ArrayList<>();
        for (StreamArrivals stream : streams) {
            if (stream.arrivals() > 0) {
                sorted.add(stream);
            }
        }
        sorted.sort(Comparator.comparing(StreamArrivals::name));
        return List.copyOf(sorted);
    }

    /** Gives the arrivals of all streams to the sink in time order. */
    public void replayMerged(RowSink sink) {
        replayMerged(sink, false);
    }

    private void replayMerged(RowSink sink, boolean withFailures) {
        arrivals.replay((number, time, service, count) -> {
            StreamArrivals stream = streams.get(number);
            if (!stream.keeps(time, responseIn(service))) {
                return;
            }
            if (withFailures && service == FAILED) {
                sink.accept(
                        stream.name(),
                        new Completion(
                                time,
                                Completion.NO_END,
                                Double.NaN,
                                Double.NaN,
                                Double.NaN,
                                -count,
                                Completion.Fate.REFUSED));
            } else {
                sink.accept(stream.name(), time, serviceIn(service), Math.abs(count));
            }
        });
    }

    private static double serviceIn(double stored) {
        return stored >= 0 ? stored : ArrivalSink.NO_SERVICE;
    }

    private static double responseIn(double stored) {
        return stored < 0 ? -1 - stored : Double.NaN;
    }

    /** Gives the rows of all streams in the order of their stamps, each as a {@link Completion} if it failed or any row tells how long it took. */
    public void replayAsLogged(RowSink sink) {
        if (timed == 0) {
            replayMerged(sink, true);
        } else {
            completions.replay((request, number) -> {
                if (streams.get(number).keeps(request)) {
                    sink.accept(streams.get(number).name(), request);
                }
            });
        }
    }

    void replay(int stream, ArrivalSink sink) {
        StreamArrivals own = streams.get(stream);
        arrivals.replay(stream, (number, time, service, count) -> {
            if (own.keeps(time, responseIn(service))) {
                sink.accept(time, serviceIn(service), Math.abs(count));
            }
        });
    }

    void replayCompletions(int stream, Consumer<Completion> sink) {
        StreamArrivals own = streams.get(stream);
        completions.replay(stream, request -> {
            if (own.keeps(request)) {
                sink.accept(request);
            }
        });
    }

    @Override
    public void close() {
        try (completions) {
            arrivals.close();
        }
    }
}
