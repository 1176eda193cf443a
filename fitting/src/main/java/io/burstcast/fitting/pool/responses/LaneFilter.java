package io.burstcast.fitting.pool.responses;

import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;

/**
 * Follows a pool whose requests each go to a random server, with a fully adapted particle filter (Pitt and Shephard,
 * "Filtering via simulation: auxiliary particle filters", JASA 94, 1999). A particle is one guess at when each server is next
 * free. A request's end makes some servers likelier than others, which weighs the particles and picks a server in each.
 */
final class LaneFilter {
    /** A wrong guess is forgotten once its server has been idle or reused, so few are needed. The cost grows with them. */
    private static final int PARTICLES = 32;

    /** One draw of each request's service time. Together they have the distribution of the true ones. */
    final double[] services;

    /** The log density of each request's end, given those of the earlier arrivals. */
    final double[] terms;

    private final int servers;
    private final SplitMix random = new SplitMix(PARTICLES);

    /** The running sum of the weights of every server of every particle. */
    private final double[] cumulative;

    private double[] free;
    private double[] spare;

    LaneFilter(RequestSample sample, int servers, ServiceDensity density) {
        Cancellation.check();
        this.servers = servers;
        services = new double[sample.size()];
        terms = new double[sample.size()];
        cumulative = new double[PARTICLES * servers];
        free = new double[cumulative.length];
        spare = new double[cumulative.length];
        Arrays.fill(free, sample.size() == 0 ? 0 : sample.arrival[0]);
        for (int i = 0; i < services.length; i++) {
            double arrival = sample.arrival[i];
            double end = sample.end[i];

            double total = 0;
            for (int k = 0; k < free.length; k++) {
                // Twice the wait, without Math.max, which costs three times as much.
                double twice = free[k] - arrival + Math.abs(free[k] - arrival);
                total += density.at(end - arrival - twice / 2);
                cumulative[k] = total;
            }
            terms[i] = Math.log(total / free.length);
            services[i] = end - Math.max(arrival, resample(total, end));
        }
    }

    /** Draws the next particles at even steps through the weights, and returns when the server of one of them was free. */
    private double resample(double total, double end) {
        int reported = random.nextInt(PARTICLES);
        double start = 0;
        for (int particle = 0, row = 0; particle < PARTICLES; particle++) {
            double position = total * (particle + random.nextDouble()) / PARTICLES;
            while (row + servers < cumulative.length && cumulative[row + servers - 1] < position) {
                row += servers;
            }
            // Counting is quicker than stopping at the right server, which the processor cannot foresee.
            int k = row;
            for (int server = 0; server < servers - 1; server++) {
                k += cumulative[row + server] < position ? 1 : 0;
            }
            System.arraycopy(free, row, spare, particle * servers, servers);
            spare[particle * servers + k - row] = Math.max(free[k], end);
            start = particle == reported ? free[k] : start;
        }
        double[] old = free;
        free = spare;
        spare = old;
        return start;
    }
}
