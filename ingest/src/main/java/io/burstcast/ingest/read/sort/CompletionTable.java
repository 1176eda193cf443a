package io.burstcast.ingest.read.sort;

import io.burstcast.ingest.Completion;
import java.util.List;
import java.util.function.LongFunction;

/** Completions by their number in order of input, on disk once there are many. */
public final class CompletionTable implements AutoCloseable {
    private static final int WIDTH = 6;
    private static final List<Completion.Fate> FATES = List.of(Completion.Fate.values());

    /** Rows are read and written this many at a time. Logs are nearly in order, so a block is seldom read twice. */
    private static final int BLOCK = 256;

    private final SpillingArray stored = new SpillingArray();
    private final long[] open = new long[BLOCK * WIDTH];
    private long size;

    public long size() {
        return size;
    }

    /** Returns the request's number. */
    public long add(Completion request) {
        int at = (int) (size % BLOCK) * WIDTH;
        open[at] = request.arrival();
        open[at + 1] = request.end();
        open[at + 2] = Double.doubleToRawLongBits(request.response());
        open[at + 3] = Double.doubleToRawLongBits(request.waited());
        open[at + 4] = Double.doubleToRawLongBits(request.service());
        open[at + 5] = (long) FATES.indexOf(request.fate()) << Integer.SIZE | request.count();
        if (at + WIDTH == open.length) {
            stored.write(size / BLOCK * open.length, open, 0, open.length);
        }
        return size++;
    }

    /** Looks up the requests added so far. Each thread needs its own. */
    public LongFunction<Completion> reader() {
        long[] cache = new long[open.length];
        long[] cached = {-1};
        return number -> {
            long block = number / BLOCK;
            if (block != cached[0] && block != size / BLOCK) {
                stored.read(block * cache.length, cache, cache.length);
                cached[0] = block;
            }
            long[] rows = block == cached[0] ? cache : open;
            int at = (int) (number % BLOCK) * WIDTH;
            return new Completion(
                    rows[at],
                    rows[at + 1],
                    Double.longBitsToDouble(rows[at + 2]),
                    Double.longBitsToDouble(rows[at + 3]),
                    Double.longBitsToDouble(rows[at + 4]),
                    (int) rows[at + 5],
                    FATES.get((int) (rows[at + 5] >> Integer.SIZE)));
        };
    }

    @Override
    public void close() {
        stored.close();
    }
}
