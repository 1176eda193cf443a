package io.burstcast.analytics.engine.pool;

/**
 * Requests slow each other down. Each of n runs at the speed slow(1) / slow(n), where
 * slow(n) = (1 + (n / knee)^sharpness)^(1 / sharpness).
 *
 * @param knee how many can run before they compete, such as the cores
 * @param sharpness how suddenly they do. It is infinite for cores that are shared evenly
 */
public record Sharing(double knee, double sharpness) implements Discipline {
    @Override
    public double throughput(int requests) {
        return requests * slow(1) / slow(requests);
    }

    /** The larger term is taken out of the root, so that a high power cannot overflow. */
    private double slow(int requests) {
        double crowding = requests / knee;
        return crowding == 1
                ? Math.pow(2, 1 / sharpness)
                : Math.max(1, crowding)
                        * Math.pow(1 + Math.pow(Math.min(crowding, 1 / crowding), sharpness), 1 / sharpness);
    }

    @Override
    public <R> Slots<R> open() {
        return new EqualPace<>(this);
    }
}
