package io.burstcast.analytics.engine.pool;

import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * Slots in which all requests advance at the same speed, which depends on their number. One counter holds the work that a request
 * would have got by now, had it been there from the start. A request ends when that has grown by its own work, so an event costs log n.
 */
final class EqualPace<R> implements Discipline.Slots<R> {
    private final Discipline discipline;
    private final double hostSpeed;
    private final PriorityQueue<Running<R>> running = new PriorityQueue<>(Comparator.comparingDouble(Running::endsAt));
    private double time;
    private double progress;
    private double speed;

    private record Running<R>(R request, double endsAt) {}

    EqualPace(Discipline discipline, double hostSpeed) {
        this.discipline = discipline;
        this.hostSpeed = hostSpeed;
    }

    @Override
    public void admit(R request, double work, double now) {
        progress = running.isEmpty() ? 0 : progress + speed * (now - time);
        time = now;
        running.add(new Running<>(request, progress + work / hostSpeed));
        speed = discipline.throughput(running.size()) / running.size();
    }

    @Override
    public double nextEnd() {
        return running.isEmpty()
                ? Double.POSITIVE_INFINITY
                : time + Math.max(0, running.element().endsAt - progress) / speed;
    }

    @Override
    public R removeNext() {
        time = nextEnd();
        Running<R> done = running.remove();
        progress = done.endsAt;
        speed = running.isEmpty() ? 0 : discipline.throughput(running.size()) / running.size();
        return done.request;
    }
}
