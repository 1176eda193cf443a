package io.burstcast.analytics;

import io.burstcast.model.Sampler;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** A queue run customer by customer. It shares no code with the solvers. */
final class Simulation {
    final double[] waits;
    final double[] responses;
    final int[] marks;
    final double loss;
    final double meanSize;

    /** The share of departures that leave nobody behind. */
    final double leftEmpty;

    /** With a horizon, the queue is emptied at Poisson times, which samples it as one exponential observation does. */
    Simulation(Sampler arrivals, QueueSpec queue, int customers) {
        SplittableRandom random = new SplittableRandom(11);
        waits = new double[customers];
        responses = new double[customers];
        marks = new int[customers];
        PriorityQueue<Double> present = new PriorityQueue<>();
        PriorityQueue<Double> busy = new PriorityQueue<>();
        double reset = queue.horizon() * random.nextExponential();
        double now = 0;
        double presence = 0;
        long lost = 0;
        long departures = 0;
        long emptied = 0;
        for (int admitted = 0; admitted < customers; ) {
            now = arrivals.nextTime();
            while (!present.isEmpty() && present.peek() <= Math.min(now, reset)) {
                present.remove();
                departures++;
                emptied += present.isEmpty() ? 1 : 0;
            }
            for (; reset < now; reset += queue.horizon() * random.nextExponential()) {
                present.clear();
                busy.clear();
            }
            for (int i = 0; i < arrivals.batch() && admitted < customers; i++) {
                if (present.size() >= queue.capacity()) {
                    lost++;
                    continue;
                }
                double start = busy.size() < queue.servers() ? now : Math.max(now, busy.remove());
                double end = start + queue.service().sample(random);
                busy.add(end);
                present.add(end);
                presence += Math.min(end, reset) - now;
                marks[admitted] = arrivals.mark();
                responses[admitted] = end - now;
                waits[admitted++] = start - now;
            }
        }
        loss = lost / (double) (lost + customers);
        meanSize = presence / now;
        leftEmpty = emptied / (double) departures;
    }

    static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    static double shareAbove(double[] values, double limit) {
        return Arrays.stream(values).filter(value -> value > limit).count() / (double) values.length;
    }

    static double quantile(double[] values, double p) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted[(int) (p * sorted.length)];
    }
}
