package io.burstcast.fitting.traffic.fit;

import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** A window's counts in the bins that the engine serves as a fluid, and that a prediction stores. */
public final class WindowBins {
    /** Bins are joined until they hold this many events on average, since a bridge needs a sum of several. */
    private static final int FEWEST_PER_BIN = 4;

    /** Joining stops at this many, which leaves at least 16 bins. */
    private static final int MOST_JOINED = 64;

    private final long[] counts;
    private final double width;
    private final double dispersion;

    private WindowBins(long[] counts, double width, double dispersion) {
        this.counts = counts;

        this.width = width;
        this.dispersion = dispersion;
    }

    /** The dispersion within a bin is taken between its halves, where slower swings do not touch it. */
    public static WindowBins of(Summary summary, List<Summary.Scale> ladder) {
        long[] fine = summary.bins();
        int joined = 1;
        while (joined < MOST_JOINED && summary.instants() < FEWEST_PER_BIN * fine.length / joined) {
            joined *= 2;
        }
        long[] counts = new long[(fine.length - 1) / joined + 1];
        for (int i = 0; i < fine.length; i++) {
            counts[i / joined] += fine[i];
        }
        double width = joined * summary.binWidth();
        int i = 1;
        while (i < ladder.size() - 1 && ladder.get(i).width() < width) {
            i++;
        }
        double within = 2 * ladder.get(i - 1).dispersion() - ladder.get(i).dispersion();
        return new WindowBins(counts, width, Math.max(0, within));
    }

    public static WindowBins of(Prediction.Backlog stored) {
        Unpacker in = new Unpacker(Base64.getDecoder().decode(stored.counts()));
        long[] counts = new long[in.size(stored.counts().length())];
        Arrays.setAll(counts, i -> in.count());
        return new WindowBins(counts, stored.width(), stored.dispersion());
    }

    public Prediction.Backlog store() {
        Packer out = new Packer().count(counts.length);
        for (long count : counts) {
            out.count(count);
        }
        return new Prediction.Backlog(width, dispersion, Base64.getEncoder().encodeToString(out.toBytes()));
    }

    /** Of a bin, in seconds. */
    public double width() {
        return width;
    }

    /** The arrivals in the bins that reach into the last so many seconds. */
    public double arrivalsInLast(double seconds) {
        double arrivals = 0;
        for (int back = 0; back < counts.length && back * width < seconds; back++) {
            arrivals += (double) counts[counts.length - 1 - back];
        }
        return arrivals;
    }

    /** The counts as traffic whose requests each bring this work, and each stand for {@code grain} arrivals. */
    public CountedTraffic traffic(ServiceTime work, double grain) {
        double[] requests = new double[counts.length];
        Arrays.setAll(requests, bin -> (double) counts[bin] / grain);
        return CountedTraffic.window(new BinModel(width, within -> dispersion / grain, work), requests);
    }
}
