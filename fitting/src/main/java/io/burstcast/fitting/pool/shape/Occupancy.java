package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.numeric.Ranks;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.model.internal.Cancellation;
import java.util.stream.IntStream;

/** The requests in the slots of one host over time, if it has so many slots. */
final class Occupancy {
    final RequestSample sample;
    final int slots;

    /** When each request got its slot. */
    final double[] starts;

    private final int[] byEnd;

    /** Hears of the events in time order. */
    interface Visitor {
        /** So many requests were in the slots for so long. */
        void pass(double seconds, int present);

        void start(int request);

        /** {@code present} includes the one that ends. */
        void end(int request, int present);
    }

    Occupancy(RequestSample sample, int slots) {
        this.sample = sample;
        this.slots = slots;
        starts = sample.starts(slots);
        byEnd = Ranks.of(IntStream.range(0, sample.size())
                .mapToDouble(i -> Math.max(starts[i], sample.end(i)))
                .toArray());
    }

    /** The time that a request had its slot. It is negative if it cannot have had one. */
    double stay(int request) {
        return sample.end(request) - starts[request];
    }

    /** Requests start in their order. One that cannot have had a slot ends as it starts. */
    void walk(Visitor visitor) {
        Cancellation.check();
        double now = starts[0];
        for (int come = 0, gone = 0; gone < byEnd.length; ) {
            int next = byEnd[gone];
            double end = Math.max(starts[next], sample.end(next));
            boolean starting = come < starts.length && (come <= next || starts[come] < end);
            double time = Math.max(now, starting ? starts[come] : end);
            visitor.pass(time - now, come - gone);
            now = time;
            if (starting) {
                visitor.start(come++);
            } else {
                visitor.end(next, come - gone++);
            }
        }
    }

    /** The most that were in the slots at once. */
    int busiest() {
        return Math.min(slots, sample.mostFound() + 1);
    }
}
