package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.replay.ServerLine;
import io.burstcast.fitting.traffic.future.Draws;
import java.util.Arrays;

/** Serves a path's arrivals one by one, which is exact for any pool, and affordable where they are few. */
final class RequestRun implements QueueRun {
    private final SingleArrivals arrivals;
    private final StartingQueue queue;
    private final double backlog;
    private final ServerLine[] lines;
    private final double[] waits = new double[SingleArrivals.MOST + 1];
    private int served;

    RequestRun(SingleArrivals arrivals, StartingQueue queue) {
        this.arrivals = arrivals;
        this.queue = queue;
        backlog = queue.backlog();
        lines = new ServerLine[queue.lines()];
        int capacity = queue.limits().capacity();
        int room = capacity == QueueSpec.UNLIMITED ? capacity : capacity / lines.length;
        Arrays.setAll(
                lines,
                i -> new ServerLine(
                        queue.pool().servers() / lines.length,
                        room,
                        queue.limits().timeout()));
    }

    @Override
    public PathOutcome serve(int path, double limit) {
        double[] times = arrivals.times(path);
        double slowness = queue.slowness(path);
        int draws = Draws.start(Draws.Use.SERVICE, path);
        fill(draws + times.length);
        boolean atRandom = queue.pool().routing() == Routing.RANDOM;
        double sum = 0;
        int slow = 0;
        served = 0;
        for (int i = 0; i < times.length; i++) {
            ServerLine line = lines[
                    lines.length == 1
                            ? 0
                            : atRandom ? (int) (Draws.uniform(draws + 4099 + i) * lines.length) : i % lines.length];
            double wait = line.join(times[i]);
            if (wait >= 0) {
                line.serve(times[i], slowness * arrivals.service(draws + i));
                waits[served++] = wait;
                sum += wait;
                slow += wait > limit ? 1 : 0;
            }
        }

        return new PathOutcome(served, times.length - served, served == 0 ? 0 : sum / served, slow);
    }

    /** Occupies the servers as they stand. Under a capacity the backlog takes up places, so it joins as single arrivals. */
    private void fill(int draws) {
        int each = queue.pool().servers() / lines.length;
        double mean = queue.service().mean();

        boolean single = queue.limits().capacity() != QueueSpec.UNLIMITED;
        double head = single ? backlog % (mean / each) : backlog;
        // Without a backlog, a shared line has a free server.
        int busy = backlog > 0 ? each : (int) Math.min(each - 1, Math.round(queue.busy()));
        for (ServerLine line : lines) {
            line.clear();
            for (int server = 0; server < busy; server++) {
                double rest = server == 0 && backlog > 0
                        ? 0
                        : Draws.exponential(draws + server)
                                * mean
                                * (1 + queue.service().scv())
                                / 2;
                line.serve(0, head + rest);
            }
            for (long ahead = Math.round((backlog - head) * each / mean); ahead > 0 && line.join(0) >= 0; ahead--) {
                line.serve(0, mean);
            }
        }
    }

    @Override
    public double quantile(double share) {
        Arrays.sort(waits, 0, served);
        return served == 0 ? 0 : waits[Math.max(0, (int) Math.ceil(share * served) - 1)];
    }
}
