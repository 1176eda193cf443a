package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Serves the paths of one stretch on one pool, each in the way that suits its size. Not thread-safe. */
public final class PoolRuns implements PathRuns {
    /** Beyond this, occupying the servers one by one costs more than serving a path. */
    private static final int MOST_SERVERS_SINGLY = 256;

    private final TrafficPaths paths;
    private final StartingQueue queue;
    private final SingleArrivals singles;
    private final FluidRun fluid;
    private @Nullable RequestRun requests;

    public PoolRuns(TrafficPaths paths, StartingQueue queue) {
        this(paths, queue, null);
    }

    private PoolRuns(TrafficPaths paths, StartingQueue queue, @Nullable SingleArrivals drawn) {
        this.paths = paths;
        this.queue = queue;
        CellVariability variability = new CellVariability(paths, queue);
        singles = drawn == null ? new SingleArrivals(paths, queue, variability) : drawn;
        fluid = new FluidRun(paths, queue, variability);
    }

    @Override
    public PathOutcome[] serveAll(double limit) {
        PathOutcome[] outcomes = new PathOutcome[TrafficPaths.PATHS];
        Arrays.setAll(outcomes, path -> serve(path, limit));
        return outcomes;
    }

    private PathOutcome serve(int path, double limit) {
        return runFor(path).serve(path, limit);
    }

    @Override
    public double quantile(int path, double share) {
        QueueRun run = runFor(path);
        run.serve(path, Double.POSITIVE_INFINITY);
        return run.quantile(share);
    }

    private QueueRun runFor(int path) {
        double arrivals = 0;
        for (double count : paths.counts(path)) {
            arrivals += count;
        }
        if (!(arrivals < SingleArrivals.MOST) || queue.pool().servers() > MOST_SERVERS_SINGLY) {
            return fluid;
        }
        requests = requests == null ? new RequestRun(singles, queue) : requests;
        return requests;
    }

    @Override
    public @Nullable Integer serversFor(WaitGoal goal, PathOutcome[] outcomes) {
        if (goal.limit() < 0) {
            return null;
        }
        Search search = new Search(goal);
        double[] loads = new double[outcomes.length];
        for (int path = 0; path < outcomes.length; path++) {
            search.note(path, queue.pool().servers(), goal.missedBy(outcomes[path]));
            loads[path] = outcomes[path].arrivals() * queue.service().mean() / singles.end();
        }
        Arrays.sort(loads);
        double load = loads[outcomes.length - 1 - TOLERATED];
        // The search starts from square-root staffing, and doubles its stride until it has passed the answer.
        int tried = (int) Math.min(QueueSpec.MAX_SERVERS, Math.ceil(load + Math.sqrt(load) + 1e-9));
        int failing = 0;
        int enough = QueueSpec.MAX_SERVERS + 1;
        for (int stride = 1 + (int) Math.sqrt(tried) / 2; enough - failing > 1; stride *= 2) {
            boolean suffices = search.suffices(tried);
            enough = suffices ? tried : enough;
            failing = suffices ? failing : tried;
            int step = Math.max(1, Math.min(stride, (enough - failing) / 2));
            tried = suffices ? enough - step : failing + step;
            stride = Math.min(stride, QueueSpec.MAX_SERVERS);
        }
        return enough > QueueSpec.MAX_SERVERS ? null : enough;
    }

    /** Remembers with how many servers each path has met and missed the goal, so that it is served again only in between. */
    private final class Search {
        final WaitGoal goal;

        final int[] missedWith = new int[TrafficPaths.PATHS];
        final int[] metWith = new int[TrafficPaths.PATHS];

        Search(WaitGoal goal) {
            this.goal = goal;

            Arrays.fill(metWith, Integer.MAX_VALUE);
        }

        void note(int path, int servers, boolean missed) {
            (missed ? missedWith : metWith)[path] = servers;
        }

        boolean suffices(int servers) {
            PoolRuns pool = new PoolRuns(paths, queue.resized(servers), singles);
            long misses =
                    Arrays.stream(missedWith).filter(most -> most >= servers).count();
            for (int path = 0; path < TrafficPaths.PATHS && misses <= TOLERATED; path++) {
                if (missedWith[path] < servers && servers < metWith[path]) {
                    boolean missed = goal.missedBy(pool.serve(path, goal.limit()));
                    note(path, servers, missed);
                    misses += missed ? 1 : 0;
                }
            }
            return misses <= TOLERATED;
        }
    }
}
