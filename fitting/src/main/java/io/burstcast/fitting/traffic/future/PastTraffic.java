package io.burstcast.fitting.traffic.future;

import io.burstcast.ingest.summary.Summary;
import java.util.List;

/** A window's arrivals as seen from the present, which may lie a silence after its last one. Times are seconds, and the present is 0. */
public final class PastTraffic {
    /** The least dispersion that is believed. That of perfectly paced arrivals is 0 only at some widths. */
    private static final double SMOOTHEST = 0.05;

    private final double[] cumulative;
    private final double binWidth;
    private final double start;
    private final double end;
    private final double span;
    private final List<Summary.Scale> ladder;

    public PastTraffic(Summary summary, double window, double silence) {
        long[] bins = summary.bins();
        cumulative = new double[bins.length + 1];
        for (int i = 0; i < bins.length; i++) {
            cumulative[i + 1] = cumulative[i] + (double) bins[i];
        }
        binWidth = summary.binWidth();
        end = -silence;
        start = end - summary.span();
        span = Math.max(1e-6, Math.min(-start, Math.max(window, summary.span())));
        ladder = summary.ladder();
    }

    /** How far back the arrivals are known. */
    public double span() {
        return span;
    }

    double binWidth() {
        return binWidth;
    }

    /** The arrivals between two times. Those of a bin are spread evenly over it. */
    public double count(double from, double to) {
        return before(to) - before(from);
    }

    double before(double time) {
        int bins = cumulative.length - 1;
        if (time >= end) {
            return cumulative[bins];
        } else if (time <= start) {
            return 0;
        }
        int bin = Math.min(bins - 1, (int) ((time - start) / binWidth));
        double opens = start + bin * binWidth;
        return cumulative[bin]
                + (cumulative[bin + 1] - cumulative[bin])
                        * Math.min(1, (time - opens) / Math.min(binWidth, end - opens));
    }

    /**
     * The index of dispersion, at some width, of the arrivals within one cell whose count is known. Slow swings add to the whole
     * index in proportion to the width, so the difference between a cell and its halves measures them, and they are taken off.
     */
    public double dispersionWithin(double cell, double width) {
        double whole = dispersion(cell);
        double swings = whole - Math.max(SMOOTHEST, 2 * dispersion(cell / 2) - whole);
        double used = Math.min(cell, width);
        return Math.max(SMOOTHEST, dispersion(used) - used / cell * swings);
    }

    private double dispersion(double width) {
        for (int i = 0; i < ladder.size(); i++) {
            Summary.Scale above = ladder.get(i);
            if (width <= above.width()) {
                Summary.Scale below = ladder.get(Math.max(0, i - 1));
                double share = i == 0 ? 0 : (width - below.width()) / (above.width() - below.width());
                return below.dispersion() + share * (above.dispersion() - below.dispersion());
            }
        }
        return ladder.isEmpty() ? 1 : ladder.get(ladder.size() - 1).dispersion();
    }
}
