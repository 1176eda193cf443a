package io.burstcast.analytics.engine.simulation;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Coming times, added in ascending order and forgotten as they pass. */
final class TimeQueue {
    private double[] times = new double[0];
    private int first;
    private int end;

    void add(double time) {
        if (end == times.length) {
            double[] room = new double[2 * (end - first) + 32];
            System.arraycopy(times, first, room, 0, end - first);
            times = room;
            end -= first;
            first = 0;
        }
        times[end++] = time;
    }

    int countAfter(double now) {
        while (first < end && times[first] <= now) {
            first++;
        }
        return end - first;
    }

    void subtract(double seconds) {
        for (int i = first; i < end; i++) {
            times[i] -= seconds;
        }
    }

    void clear() {
        first = end;
    }

    /** Writes the number of times still to come, and then the times. */
    void save(double now, DoubleStream.Builder state) {
        state.add(countAfter(now));
        Arrays.stream(times, first, end).forEach(state);
    }

    void resume(DoubleBuffer state) {
        clear();
        for (int left = (int) state.get(); left > 0; left--) {
            add(state.get());
        }
    }
}
