package io.burstcast.ingest.read;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.convert.ArrivalOutlet;
import io.burstcast.ingest.read.convert.ReadPass;
import io.burstcast.ingest.read.convert.RowOutput;
import io.burstcast.ingest.read.convert.StreamNames;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.sort.ExternalSort;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;

/**
 * Reads files and pipes into arrivals: CSV and its relatives, JSON, logs and one value per line, gzipped or not. Each
 * source's format is told from its first lines. Input that cannot be read is refused with an {@link
 * IllegalArgumentException} that names the source, the cause and any setting that would help.
 */
public final class ArrivalReader {
    private final ReadSettings settings;
    private final InputStream stdin;
    private final ReadListener listener;

    /** A reader that takes the file name {@code -} to mean {@code stdin}, which it leaves open. */
    public ArrivalReader(ReadSettings settings, InputStream stdin, ReadListener listener) {
        this.settings = settings;
        this.stdin = stdin;
        this.listener = listener;
    }

    /** Gives each row to the sink as it is read, in the order of the files. On a pipe, that is live. */
    public ReadReport stream(List<String> files, RowSink sink) throws IOException {
        ReadOptions options = settings.options();
        StreamNames streams = new StreamNames(options);
        List<String> names = streams.names();
        RowOutput named = new RowOutput() {
            @Override
            public void accept(int stream, long time, double service, int count) {
                sink.accept(names.get(stream), time, service, count);
            }

            @Override
            public void accept(int stream, Completion request) {
                sink.accept(names.get(stream), request);
            }
        };
        try (ArrivalOutlet outlet = new ArrivalOutlet()) {
            return new ReadPass(options, stdin, listener, streams, outlet, named, sink::idle).read(files, Set.of());
        }
    }

    /** Reads everything and puts it in time order. A file whose times turn out to mark ends is read a second time. */
    public SortedArrivals sorted(List<String> files) throws IOException {
        return sorted(files, Set.of(), listener);
    }

    private SortedArrivals sorted(List<String> files, Set<String> endStamped, ReadListener heard) throws IOException {
        ReadOptions options = settings.options();
        StreamNames streams = new StreamNames(options);
        SortedArrivals sorted = new SortedArrivals(streams.names(), streams::quickPaths, ExternalSort.ROWS_PER_RUN);
        RowOutput kept = new RowOutput() {
            @Override
            public void accept(int stream, long time, double service, int count) {
                sorted.add(stream, time, service, count);
            }

            @Override
            public void accept(int stream, Completion request) {
                sorted.add(stream, request);
            }

            @Override
            public void countedPer(int stream, long nanos) {
                sorted.stream(stream).countedPer(nanos);
            }

            @Override
            public void filledIn(int stream, long arrivals) {
                sorted.stream(stream).filledIn(arrivals);
            }
        };
        Set<String> found;
        try (ArrivalOutlet outlet = new ArrivalOutlet()) {
            ReadPass pass = new ReadPass(options, stdin, heard, streams, outlet, kept, null);
            sorted.finish(pass.read(files, endStamped));
            sorted.skipStrays(heard);
            found = pass.toReadAgain();
        } catch (IOException | RuntimeException e) {
            sorted.close();
            throw e;
        }
        if (found.isEmpty()) {
            return sorted;
        }
        sorted.close();
        return sorted(files, found, line -> {});
    }
}
