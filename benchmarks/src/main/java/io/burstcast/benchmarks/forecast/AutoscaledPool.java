package io.burstcast.benchmarks.forecast;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.PriorityQueue;
import java.util.TreeMap;

/** A pool on one line that an autoscaler resizes while a trace arrives. New servers start late, and are paid for from their order. */
final class AutoscaledPool {
    private final LoadedTrace trace;
    private final long startUp;
    private final long patience;
    private final double limit;

    /** When each running server is next free, and when each ordered one will run. */
    private final PriorityQueue<Long> free = new PriorityQueue<>();

    private final ArrayDeque<Long> ordered = new ArrayDeque<>();

    /** The recent wishes of the autoscaler, by time. */
    private final TreeMap<Long, Integer> wishes = new TreeMap<>();

    private long now;
    private int next;
    private double recentWork;
    private double serverSeconds;
    private int served;
    private int slow;

    /**
     * Starts empty at a time. Like Kubernetes' autoscaler, it shrinks only to the largest wish within its patience.
     *
     * @param limit the wait in seconds above which an arrival is over the target
     */
    AutoscaledPool(LoadedTrace trace, long start, int servers, long startUp, long patience, double limit) {
        this.trace = trace;
        this.startUp = startUp;
        this.patience = patience;
        this.limit = limit;
        now = start;
        next = trace.countBy(start);
        wishes.put(start - 1, servers);
        free.addAll(Collections.nCopies(servers, start));
    }

    /** Serves until a time, and returns how many servers were busy on average since the last call. */
    double runUntil(long time) {
        double seconds = (time - now) / 1e9;
        serverSeconds += (free.size() + ordered.size()) * seconds;
        while (!ordered.isEmpty() && ordered.getFirst() <= time) {
            free.add(ordered.removeFirst());
        }
        for (; next < trace.times().length && Math.max(trace.times()[next], free.element()) <= time; next++) {
            long start = Math.max(trace.times()[next], free.remove());
            free.add(start + LoadedTrace.nanos(trace.services()[next]));
            recentWork += trace.services()[next];
            served++;
            slow += (start - trace.times()[next]) / 1e9 > limit ? 1 : 0;
        }
        now = time;
        double unfinished = free.stream()
                .mapToDouble(until -> Math.max(0, until - time) / 1e9)
                .sum();
        double busy = seconds > 0 ? (recentWork - unfinished) / seconds : 0;
        recentWork = unfinished;
        return busy;
    }

    int servers() {
        return free.size();
    }

    int waiting() {
        return trace.countBy(now) - next;
    }

    int present() {
        return waiting() + (int) free.stream().filter(until -> until > now).count();
    }

    /** A server that is taken away finishes its request, and is paid for until then. */
    void wish(int servers) {
        wishes.put(now, Math.max(1, servers));
        wishes.headMap(now - patience, true).clear();
        int size = Collections.max(wishes.values());
        while (free.size() + ordered.size() < size) {
            ordered.addLast(now + startUp);
        }
        while (free.size() + ordered.size() > size) {
            if (ordered.pollLast() == null) {
                double rest = Math.max(0, free.remove() - now) / 1e9;
                serverSeconds += rest;
                recentWork -= rest;
            }
        }
    }

    double serverHours() {
        return serverSeconds / 3600;
    }

    double shareOverTarget() {
        return (double) slow / served;
    }
}
