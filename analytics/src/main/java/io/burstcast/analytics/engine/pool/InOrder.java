package io.burstcast.analytics.engine.pool;

/** Each request runs at full speed, however many others do: independent workers. */
public record InOrder() implements Discipline {
    @Override
    public double throughput(int requests) {
        return requests;
    }

    @Override
    public <R> Slots<R> open(double speed) {
        return new EqualPace<>(this, speed);
    }
}
