package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.traffic.future.Draws;
import io.burstcast.fitting.traffic.future.TrafficPaths;

/**
 * Serves a path cell by cell, at a cost that does not grow with its arrivals. It is an approximation.
 *
 * <p>A cell's count gives its net work X. Within the cell, work is a Brownian bridge of variance v, so a line that starts empty ends
 * with the backlog (X + √(X² + 2vE))/2 for an exponential E, as in {@link io.burstcast.fitting.traffic.fit.BinReplay}. The same at half the
 * cell, with E at its mean, is the mean wait: Kingman's in light traffic, and X/2 in overload. Around a backlog that stands, a wait
 * is taken to be exponential. A pool with idle servers first fills those, and makes only Erlang's share of arrivals wait.
 */
final class FluidRun implements QueueRun {
    /** Separate lines have separate luck. The mean of this many stands for them all. */
    private static final int MOST_LINES = 3;

    private final TrafficPaths paths;
    private final StartingQueue queue;
    private final CellVariability variability;
    private final double scv;
    private final double longest;
    private final double firstBacklog;
    private final int sampledLines;

    /** By line and cell: the served, the wait that all have, and the probability and the mean of a further one. */
    private final double[] served;

    private final double[] base;
    private final double[] waiting;
    private final double[] spread;

    private double lost;
    private double waitSum;

    FluidRun(TrafficPaths paths, StartingQueue queue, CellVariability variability) {
        this.paths = paths;
        this.queue = queue;
        this.variability = variability;
        scv = queue.service().scv();
        longest = queue.longestWait();
        firstBacklog = queue.backlog();
        sampledLines = Math.min(MOST_LINES, queue.lines());
        served = new double[sampledLines * paths.counts(0).length];
        base = new double[served.length];
        waiting = new double[served.length];
        spread = new double[served.length];
    }

    @Override
    public PathOutcome serve(int path, double limit) {
        lost = 0;
        waitSum = 0;

        for (int line = 0; line < sampledLines; line++) {
            serveLine(path, line);
        }
        double total = servedInAll();
        return new PathOutcome(total, lost, total > 0 ? waitSum / total : 0, above(limit));
    }

    private void serveLine(int path, int line) {
        double[] counts = paths.counts(path);
        int lines = queue.lines();
        int servers = queue.pool().servers() / lines;
        double cell = paths.cell();
        double work = queue.service().mean() * queue.slowness(path) / servers;
        double noise = scv + (queue.pool().routing() == Routing.RANDOM ? 1 - 1.0 / lines : 0);
        double inHand = work * (servers - 1) * (1 + scv) / 2;
        double follows = servers == 1 ? 1 : -Math.expm1(-cell / inHand);
        double backlog = firstBacklog;
        double busy = Math.min(1, queue.busy() / queue.pool().servers());
        int draws = Draws.start(Draws.Use.SERVICE, path) + line * counts.length;
        for (int k = 0; k < counts.length; k++) {
            double count = counts[k] / lines;
            double load = count * work / cell;
            double net = work * Math.max(0, count + Math.sqrt(count * noise) * Draws.normal(draws + k)) - cell;
            net -= backlog == 0 && net > 0 ? Math.min(net, inHand * (1 - busy)) : 0;
            busy = Math.min(1, busy + follows * (load - busy));
            double dispersion = Math.min(variability.dispersionMet(busy), CellVariability.mostDispersion(counts[k]));
            // An arrival does not wait for its own work, which matters where a cell has few.
            double own = work / lines;
            double variance = Math.max(0, count * work - own) * work * (scv + variability.onOneLine(dispersion));
            double share = variability.share(busy);
            double half = net / 2;
            double root = Math.sqrt(half * half + variance);
            // The net work explains half of the variance of a cell's mean wait. The rest is the luck of the order
            // within it.
            double luck = Math.sqrt(variance / (variance + share * (net * net + 3 * variance) + 1e-300));
            double scatter = share * (root - Math.abs(half)) / 2 * (1 + luck * (Draws.exponential(draws + k) - 1));
            double fromEmpty = Math.max(0, half) + scatter;
            double others = net - own;
            double draining = backlog + others >= 0
                    ? backlog + others / 2
                    : backlog * backlog / (-2 * others) + fromEmpty * (1 + backlog / others);
            double next = backlog + net;
            if (net > 0 || Draws.uniform(draws + k) < share) {
                next = Math.max(next, (net + Math.sqrt(net * net + 2 * variance * Draws.exponential(draws + k))) / 2);
            }
            double overflow = next > longest ? Math.max(0, backlog + net - longest) / work : 0;
            book(
                    line * counts.length + k,
                    counts[k] / sampledLines,
                    Math.max(fromEmpty, draining),
                    scatter,
                    share * busy,
                    count > 0 ? Math.min(1, overflow / count) : 0);
            backlog = Math.max(0, Math.min(longest, next));
        }
    }

    private void book(int at, double count, double mean, double scatter, double probability, double overflow) {
        waiting[at] = Math.max(1e-12, Math.min(1, probability));
        spread[at] = scatter / waiting[at];
        base[at] = Math.min(longest, mean - scatter);
        double lostShare = overflow;
        double wait = mean;
        if (longest < Double.POSITIVE_INFINITY) {
            // Near its limit a queue loses the share of the exponential tail that it cannot work off, and waits no
            // longer.
            double tail = spread[at] > 0 && base[at] < longest ? Math.exp((base[at] - longest) / spread[at]) : 0;
            double drain = Math.min(
                    1,
                    queue.service().mean()
                            / queue.pool().servers()
                            * queue.lines()
                            * (1 + scv)
                            / 2
                            / (spread[at] + 1e-300));
            lostShare = Math.max(overflow, waiting[at] * tail * drain);
            wait = base[at] + (base[at] < longest ? scatter * (1 - tail) : 0);
        }
        served[at] = count * (1 - lostShare);
        lost += count * lostShare;
        waitSum += served[at] * wait;
    }

    private double servedInAll() {
        double total = 0;
        for (double count : served) {
            total += count;
        }
        return total;
    }

    private double above(double limit) {
        double count = 0;
        for (int at = 0; limit < longest && at < served.length; at++) {
            double gap = limit - base[at];
            // Further out than 20 means, a tail is too thin to matter to any target.
            count += gap < 0
                    ? served[at]
                    : gap < 20 * spread[at] ? served[at] * waiting[at] * Math.exp(-gap / spread[at]) : 0;
        }
        return count;
    }

    @Override
    public double quantile(double share) {
        double allowed = (1 - share) * servedInAll();
        double high = 0;
        for (int at = 0; at < served.length; at++) {
            high = Math.max(
                    high,
                    served[at] > 0 ? base[at] + spread[at] * Math.max(0, Math.log(waiting[at] / (1 - share))) : 0);
        }
        double low = 0;
        for (int i = 0; i < 20 && high - low > 0.01 * high; i++) {
            double middle = (low + high) / 2;
            if (above(middle) > allowed) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low == 0 ? 0 : Math.min(longest, high);
    }
}
