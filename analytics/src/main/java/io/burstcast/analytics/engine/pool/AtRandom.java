package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.Routing;

/** Each request goes to any host with the same probability. */
public record AtRandom() implements Balancer {
    /** From this many requests for each host on, their shares are near enough to normal. */
    private static final int MANY = 32;

    @Override
    public int pick(Dispatch request) {
        return request.random().nextInt(request.hosts());
    }

    @Override
    public void deal(Dispatch requests, int count) {
        int hosts = requests.hosts();
        if (count / hosts < MANY) {
            Balancer.super.deal(requests, count);
            return;
        }
        for (int host = 0, left = count; host < hosts; host++) {
            double p = 1.0 / (hosts - host);
            long drawn = Math.round(
                    left * p + Math.sqrt(left * p * (1 - p)) * requests.random().nextGaussian());
            int share = (int) Math.max(0, Math.min(left, drawn));
            requests.sendTo(host, share);
            left -= share;
        }
    }

    /** A host's part of n requests is binomial. */
    @Override
    public double noise(int hosts) {
        return 1 - 1.0 / hosts;
    }

    @Override
    public Routing routing() {
        return Routing.RANDOM;
    }
}
