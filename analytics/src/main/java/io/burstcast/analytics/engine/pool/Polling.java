package io.burstcast.analytics.engine.pool;

import java.util.ArrayDeque;

/**
 * A consumer that takes the requests that wait, works on them as one batch, and ends them together. A batch of n requests of work w
 * lasts w (s + (1 − s) n), so the share s is paid once for each poll. Its host must have {@link Host#ANY} slots, since the line is kept here.
 *
 * @param limit the most requests in one poll
 * @param prefetch whether a poll is fetched while the one before it is worked on, as Java's Kafka client does. It then has only the
 *     requests that were there when that one began, or else the first that came after
 */
public record Polling(double fixedShare, int limit, boolean prefetch) implements Discipline {
    @Override
    public double throughput(int requests) {
        int taken = Math.min(requests, limit);
        return taken == 0 ? 0 : taken / (fixedShare + (1 - fixedShare) * taken);
    }

    @Override
    public <R> Slots<R> open(double speed) {
        return new Polls<>(speed);
    }

    private record Entry<R>(R request, double work, double arrival) {}

    private final class Polls<R> implements Slots<R> {
        private final ArrayDeque<Entry<R>> line = new ArrayDeque<>();
        private final ArrayDeque<R> batch = new ArrayDeque<>();
        private final double speed;
        private double start;
        private double work;

        /** It stays while the batch's requests are removed. */
        private double end = Double.POSITIVE_INFINITY;

        Polls(double speed) {
            this.speed = speed;
        }

        @Override
        public void admit(R request, double own, double now) {
            line.add(new Entry<>(request, own, now));
            if (batch.isEmpty() || now == start) {
                take(now, now);
            }
        }

        /** Begins a poll with the requests that had come by some time, or adds them to one that begins at this very moment. */
        private void take(double now, double fetched) {
            work = batch.isEmpty() ? 0 : work;
            start = now;
            while (!line.isEmpty() && batch.size() < limit && line.element().arrival <= fetched) {
                work += line.element().work;
                batch.add(line.remove().request);
            }
            end = now + work * (fixedShare / batch.size() + 1 - fixedShare) / speed;
        }

        @Override
        public double nextEnd() {
            return batch.isEmpty() ? Double.POSITIVE_INFINITY : end;
        }

        @Override
        public R removeNext() {
            R done = batch.remove();
            if (batch.isEmpty() && !line.isEmpty()) {
                take(end, prefetch ? Math.max(start, line.element().arrival) : end);
            }
            return done;
        }
    }
}
