package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.fitting.traffic.future.Draws;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.ingest.summary.SplitMix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The sparse paths as single arrivals with times and service times, drawn once for all the pools that are tried on them. */
final class SingleArrivals {
    /** Up to here a path costs about as much one by one as in cells, where its few arrivals would give too narrow a range. */
    static final int MOST = 400;

    private static final int SERVICES = 1024;

    private final TrafficPaths paths;
    private final StartingQueue queue;
    private final CellVariability variability;
    private final double[] @Nullable [] times = new double[TrafficPaths.PATHS][];
    private double[] services = {};

    SingleArrivals(TrafficPaths paths, StartingQueue queue, CellVariability variability) {
        this.paths = paths;
        this.queue = queue;
        this.variability = variability;
    }

    double end() {
        return paths.cell() * paths.counts(0).length;
    }

    double[] times(int path) {
        double[] known = times[path];
        if (known == null) {
            known = place(path);
            times[path] = known;
        }
        return known;
    }

    /**
     * Places each cell's arrivals by normalised gaps. For a dispersion I above 1, each joins the one before it with the probability
     * (I − 1)/(I + 1), which makes geometric clumps of that dispersion. Below 1, the gaps are pulled toward their mean.
     */
    private double[] place(int path) {
        double[] counts = paths.counts(path);
        double[] placed = new double[MOST + 1];
        int draws = Draws.start(Draws.Use.GAPS, path);
        double owed = Draws.uniform(draws++);
        int size = 0;
        for (int k = 0; k < counts.length; k++) {
            owed += counts[k];
            int count = (int) owed;
            owed -= count;
            if (count == 0) {
                continue;
            }
            double load = count * queue.service().mean() / queue.pool().servers() / paths.cell();
            double dispersion = Math.min(variability.dispersion(load), CellVariability.mostDispersion(count));
            double joins = (dispersion - 1) / (dispersion + 1);
            double spread = Math.sqrt(Math.min(1, dispersion));
            double sum = 0;
            for (int i = 0; i < count; i++, draws++) {
                sum += i > 0 && Draws.uniform(draws) < joins ? 0 : 1 + spread * (Draws.exponential(draws) - 1);
                placed[size + i] = sum;
            }
            sum += spread * Draws.exponential(draws++);
            for (int i = 0; i < count; i++, size++) {
                placed[size] = (k + placed[size] / sum) * paths.cell();
            }
        }
        return Arrays.copyOf(placed, size);
    }

    /** One of a sample of service times that is scaled to their exact mean. */
    double service(int draw) {
        if (services.length == 0) {
            SplitMix random = new SplitMix(1);
            double[] sample = new double[SERVICES];
            Arrays.setAll(sample, i -> queue.service().sample(random));
            double mean = Arrays.stream(sample).sum() / SERVICES;
            Arrays.setAll(
                    sample,
                    i -> mean > 0
                            ? sample[i] * queue.service().mean() / mean
                            : queue.service().mean());
            services = sample;
        }
        return services[(int) (Draws.uniform(draw) * SERVICES)];
    }
}
