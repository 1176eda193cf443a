package io.burstcast.ingest.read.sort;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/** Completions by their number in order of input, on disk once there are many. */
public final class CompletionTable implements AutoCloseable {
    private static final int WIDTH = 9;
    private static final List<Completion.Fate> FATES = List.of(Completion.Fate.values());

    /** Rows are read and written this many at a time. Logs are nearly in order, so a block is seldom read twice. */
    private static final int BLOCK = 256;

    private final SpillingArray stored = new SpillingArray();
    private final long[] open = new long[BLOCK * WIDTH];
    private final NameNumbers names = new NameNumbers();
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
        Traits traits = request.traits();
        open[at + 6] = (long) traits.inputTokens() << Integer.SIZE | traits.outputTokens();
        open[at + 7] = Double.doubleToRawLongBits(traits.firstToken());
        // A host is named like the source of a field without a name.
        open[at + 8] = traits.host() == null ? 0 : names.numberOf("=" + traits.host());
        for (int i = 0; i < traits.sources().size(); i++) {
            open[at + 8] |= (long) names.numberOf(traits.sources().get(i)) << ((i + 1) * NameNumbers.BITS);
        }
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
                    FATES.get((int) (rows[at + 5] >> Integer.SIZE)),
                    traits(rows[at + 6], rows[at + 7], rows[at + 8]));
        };
    }

    private Traits traits(long tokens, long firstToken, long named) {
        if (tokens == 0 && named == 0) {
            return Traits.NONE;
        }
        int mask = (1 << NameNumbers.BITS) - 1;
        List<String> sources = new ArrayList<>();
        for (long rest = named >>> NameNumbers.BITS; rest != 0; rest >>>= NameNumbers.BITS) {
            sources.add(names.nameOf((int) rest & mask));
        }
        return new Traits(
                (named & mask) == 0 ? null : names.nameOf((int) named & mask).substring(1),
                (int) (tokens >> Integer.SIZE),
                (int) tokens,
                Double.longBitsToDouble(firstToken),
                sources);
    }

    @Override
    public void close() {
        stored.close();
    }
}
