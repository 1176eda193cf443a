package io.burstcast.fitting.timeline;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayList;
import java.util.List;

/** A stretch whose input is missing: from the last arrival before it to the first after it, in nanoseconds. */
public record Gap(long start, long end) {
    public long length() {
        return end - start;
    }

    public static void write(List<Gap> gaps, Packer out) {
        out.count(gaps.size());
        gaps.forEach(gap -> out.signed(gap.start).count(gap.length()));
    }

    public static List<Gap> read(Unpacker in) {
        List<Gap> gaps = new ArrayList<>();
        for (int left = in.size(Short.MAX_VALUE); left > 0; left--) {
            long start = in.signed();
            gaps.add(new Gap(start, start + in.count()));
        }
        return gaps;
    }
}
