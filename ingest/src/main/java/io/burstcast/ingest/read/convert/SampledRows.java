package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.spans.SampleFiller;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Holds the rows whose count is a sampling weight, and passes them on with the requests that were dropped put back. */
final class SampledRows implements RowOutput {
    /** About 5 MB of rows. A file that is out of order on a larger scale than this has its bursts smoothed. */
    private static final int MOST_HELD = 1 << 16;

    private final RowOutput next;
    private final Map<Integer, List<Completion>> held = new TreeMap<>();
    private int size;
    private long added;

    SampledRows(RowOutput next) {
        this.next = next;
    }

    @Override
    public void accept(int stream, long time, double service, int count) {
        accept(stream, new Completion(time, Completion.NO_END, Double.NaN, Double.NaN, service, count));
    }

    @Override
    public void accept(int stream, Completion request) {
        if (request.count() == 1) {
            pass(stream, request);
            return;
        }
        next.filledIn(stream, request.count() - 1);
        added += request.count() - 1;
        held.computeIfAbsent(stream, key -> new ArrayList<>()).add(request);
        if (++size == MOST_HELD) {
            flush();
        }
    }

    void flush() {
        held.forEach((stream, sample) -> SampleFiller.fill(sample, request -> pass(stream, request)));
        held.clear();
        size = 0;
    }

    private void pass(int stream, Completion request) {
        if (request.response() >= 0
                || request.waited() >= 0
                || request.end() != Completion.NO_END
                || request.fate() != Completion.Fate.SERVED) {
            next.accept(stream, request);
        } else {
            next.accept(stream, request.arrival(), request.service(), 1);
        }
    }

    /** How many requests were put back. */
    long added() {
        return added;
    }
}
