package io.burstcast.fitting.track;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** Waits since a stream began. The difference of two totals gives the mean wait in between. */
public record WaitTotal(double count, double seconds) {
    static final WaitTotal NONE = new WaitTotal(0, 0);

    /** The mean of what was added since an earlier total, or NaN if that is fewer than so many waits. */
    public double meanSince(WaitTotal earlier, int fewest) {
        return count - earlier.count >= fewest && seconds >= earlier.seconds
                ? (seconds - earlier.seconds) / (count - earlier.count)
                : Double.NaN;
    }

    void write(Packer out) {
        out.number(count).number(seconds);
    }

    static WaitTotal read(Unpacker in) {
        return new WaitTotal(in.number(), in.number());
    }
}
