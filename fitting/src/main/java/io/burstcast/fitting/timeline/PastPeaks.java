package io.burstcast.fitting.timeline;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayDeque;
import java.util.Comparator;

/**
 * How slow a live stream got in each of the windows before its present one. One window of bursty traffic often has a single
 * burst that stands out, and only a longer memory shows that to be ordinary. Not thread-safe.
 */
final class PastPeaks {
    /** Two hours of the default window. */
    private static final int WINDOWS = 8;

    /** The peak that is taken as ordinary is this many places below the highest, since one incident may raise two. */
    private static final int PASSED_OVER = 2;

    private final ArrayDeque<Double> peaks = new ArrayDeque<>();
    private Slot cell = new Slot();
    private long window = Long.MIN_VALUE;

    /** Takes a slot that has slid out, and the number of the window that it belongs to. */
    void add(long number, Slot slot) {
        if (cell.add(slot).served < EpisodeSearch.FEWEST_IN_A_CELL) {
            return;
        }
        peaks.addLast(number > window || peaks.isEmpty() ? cell.level() : Math.max(peaks.removeLast(), cell.level()));
        window = Math.max(window, number);
        cell = new Slot();
        if (peaks.size() > WINDOWS) {
            peaks.removeFirst();
        }
    }

    /** The level that the stream has reached in several windows, or 0 if none has passed. */
    double ordinary() {
        return peaks.stream()
                .sorted(Comparator.reverseOrder())
                .limit(PASSED_OVER + 1)
                .reduce((higher, lower) -> lower)
                .orElse(0.0);
    }

    void write(Packer out) {
        out.signed(window).count(peaks.size());
        peaks.forEach(out::number);
        cell.write(out);
    }

    static PastPeaks read(Unpacker in) {
        PastPeaks past = new PastPeaks();
        past.window = in.signed();
        for (int left = in.size(WINDOWS); left > 0; left--) {
            past.peaks.add(in.number());
        }
        past.cell = Slot.read(in);
        return past;
    }

    PastPeaks copy() {
        PastPeaks copy = new PastPeaks();
        copy.peaks.addAll(peaks);
        copy.cell = cell.copy();
        copy.window = window;
        return copy;
    }
}
