package io.burstcast.analytics.engine.traffic;

import io.burstcast.analytics.engine.pool.Host;
import org.jspecify.annotations.Nullable;

/**
 * How much the requests within a bin make one host wait, by the bin's load. Values are worked out as they are needed, on a grid
 * that is finest near a load of 1.
 *
 * <p>A queue feels the dispersion of counts over the time that it takes to forget its backlog, which grows with the load (Whitt and
 * You's robust queueing). So a lightly loaded server feels only the clumps, and a nearly full one all that a bin holds.
 */
public final class BinVariability {
    private static final int STEPS = 24;

    /**
     * Where few wait, a wait ends with the first of many services, and so depends less on how they vary. This part of the power of
     * Kingman's factor (1 + SCV)/2 then goes. It was set against single requests, on constant and on lognormal work.
     */
    private static final double UNFELT = 0.6;

    private final BinModel bins;
    private final Host host;
    private final double perHost;
    private final double noise;

    /** Threads that share it may each work a step out, with the same result. */
    private final @Nullable Step[] steps = new Step[STEPS + 1];

    private record Step(double dispersion, double share) {}

    BinVariability(BinModel bins, Host host, int hosts, double noise) {
        this.bins = bins;
        this.host = host;
        this.perHost = 1.0 / hosts;
        this.noise = noise;
    }

    /** A window's dispersion may come from a few large bursts, and a bin with few requests cannot hold one. */
    public static double mostDispersion(double count) {
        return 1 + count / 2;
    }

    /** The place of a load of at most 1 on the grid, which the other methods take. */
    public static double position(double load) {
        return STEPS * Math.sqrt(1 - load);
    }

    /** That of all the pool's requests. */
    public double dispersion(double position) {
        return step((int) (position + 0.5)).dispersion;
    }

    /** That of one host's requests, from that of all. */
    public double atHost(double dispersion) {
        return dispersion * perHost + noise;
    }

    /**
     * The host's mean wait as a share of Kingman's for one server of the same total speed. Several slots have Erlang's C over the load,
     * and paced requests the factor of Krämer and Langenbach-Belz.
     */
    public double share(double position) {
        int below = Math.min(STEPS - 1, (int) position);
        double share = step(below).share;
        return share + (position - below) * (step(below + 1).share - share);
    }

    private Step step(int index) {
        Step step = steps[index];
        if (step == null) {
            step = stepAt((double) index * index / (STEPS * STEPS));
            steps[index] = step;
        }
        return step;
    }

    private Step stepAt(double idle) {
        double load = Math.max(1e-3, 1 - idle);
        double service = bins.work().mean() / host.speed();
        double dispersion = bins.dispersion(bins.width());
        for (int i = 0; i < 3 && idle > 0; i++) {
            dispersion = bins.dispersion(
                    load * service / host.slots() * (atHost(dispersion) + bins.scv()) / (2 * idle * idle));
        }
        double own = atHost(dispersion);
        double paced =
                own < 1 && idle > 0 ? Math.exp(-2 * idle * (1 - own) * (1 - own) / (3 * load * (own + bins.scv()))) : 1;
        // Bursts widen the spread of the busy slots, as a higher load would (Hayward's peakedness).
        // The part of that spread which the counts of the bins show is already in their loads.
        double services = bins.width() / service;
        double peakedness = (1 + own) / 2 - own * Math.tanh(services / 2) / services;
        double erlang = waitingOverLoad(host.slots(), Math.max(1e-3, 1 - idle / Math.sqrt(peakedness)));
        double unfelt = UNFELT * (1 - erlang) * (1 - 1.0 / host.slots());
        return new Step(dispersion, paced * erlang * Math.pow((1 + bins.scv()) / 2, -unfelt));
    }

    /** Erlang's C divided by the load. The inverse of his B is a sum of falling products, which ends once they are negligible. */
    private static double waitingOverLoad(int servers, double load) {
        double inverse = 1;
        double term = 1;
        for (int left = servers; left > 0 && term > 1e-9 * inverse && inverse < 1e12; left--) {
            term *= left / (servers * load);
            inverse += term;
        }
        return 1 / (load + (1 - load) * inverse) / load;
    }
}
