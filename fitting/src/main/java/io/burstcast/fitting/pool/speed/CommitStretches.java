package io.burstcast.fitting.pool.speed;

import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Polling;
import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.model.internal.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;

/**
 * The latest commits of a group as stretches of one consumer's records, which the engine serves to tell the backlog that each commit
 * would have shown. A stretch begins with its real backlog, so the commit that ends its first interval is not judged. Times are seconds.
 */
final class CommitStretches {
    /** A fit serves the stretches some hundreds of times, which with so many records takes about a second. */
    private static final int RECORDS = 5_000;

    /** Busier consumers have their records thinned, so that at least so many intervals are served. */
    private static final int FEWEST_INTERVALS = 40;

    /** After so many intervals a stretch starts again from the real backlog, which bounds what one stall can spoil. */
    private static final int LONGEST = 16;

    private static final int DRAWS = 3;

    /** The commits that are judged, in the order of every result. */
    final List<CommitInterval> judged = new ArrayList<>();

    /** The share of the records that are served. */
    final double kept;

    private final List<Stretch> stretches = new ArrayList<>();
    private double seconds;
    private long records;

    /** Each draw places the records anew within their bins. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Stretch(double[][] arrivals, double[] commits, int partitions) {}

    /**
     * What some draws give for each judged commit.
     *
     * @param noise the variance of each mean backlog that comes of having few draws
     * @param most the records that were ever worked on at once
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Backlogs(double[] means, double[] noise, int most) {}

    CommitStretches(List<CommitInterval> settled) {
        List<CommitInterval> latest = new ArrayList<>();
        long total = 0;
        for (int i = settled.size() - 1; i >= 0 && (total < RECORDS || latest.size() < FEWEST_INTERVALS); i--) {
            latest.add(settled.get(i));
            total += settled.get(i).arrived() + settled.get(i).before() / 4;
        }
        kept = total > 2 * RECORDS ? (double) RECORDS / total : 1;
        latest.sort(Comparator.comparing(CommitInterval::consumer).thenComparingLong(CommitInterval::end));
        int from = 0;
        for (int i = 1; i <= latest.size(); i++) {
            if (i == latest.size() || i - from == LONGEST || !follows(latest.get(i), latest.get(i - 1))) {
                add(latest.subList(from, i));
                from = i;
            }
        }
    }

    private static boolean follows(CommitInterval next, CommitInterval last) {
        return next.consumer().equals(last.consumer()) && next.before() == last.after();
    }

    private void add(List<CommitInterval> run) {
        if (run.size() < 2) {
            return;
        }
        long origin = run.get(0).end();
        double[][] arrivals = new double[DRAWS][];
        Arrays.setAll(arrivals, draw -> place(run, origin, new SplittableRandom(origin + draw)));
        List<CommitInterval> later = run.subList(1, run.size());
        judged.addAll(later);
        seconds += (run.get(run.size() - 1).end() - origin) / 1e3;
        records += later.stream().mapToLong(CommitInterval::arrived).sum();
        stretches.add(new Stretch(
                arrivals,
                later.stream()
                        .mapToDouble(
                                each -> (each.end() - origin) / 1e3 + run.get(0).seconds())
                        .toArray(),
                Math.max(
                        1,
                        run.stream().mapToInt(CommitInterval::partitions).max().orElseThrow())));
    }

    private double[] place(List<CommitInterval> run, long origin, RandomGenerator random) {
        DoubleStream.Builder times = DoubleStream.builder();
        double owed = random.nextDouble() + kept * run.get(0).before();
        for (; owed >= 1; owed--) {
            times.add(0);
        }
        for (CommitInterval each : run) {
            double start = (each.end() - origin) / 1e3 + run.get(0).seconds() - each.seconds();
            double width = each.seconds() / each.arrivals().length;
            for (int bin = 0; bin < each.arrivals().length; bin++) {
                for (owed += kept * each.arrivals()[bin]; owed >= 1; owed--) {
                    times.add(Math.max(0, start + (bin + random.nextDouble()) * width));
                }
            }
        }
        return times.build().sorted().toArray();
    }

    /** The records that are served in a second, for each consumer. */
    double rate() {
        return kept * records / seconds;
    }

    /** The backlogs if every record were committed just so long after it came. */
    Backlogs delayedBy(double delay) {
        return over((stretch, arrivals, draw, backlogs) -> {
            Arrays.setAll(
                    backlogs, i -> until(arrivals, stretch.commits[i]) - until(arrivals, stretch.commits[i] - delay));
            return 0;
        });
    }

    /**
     * The backlogs on a host. A partition's offset passes a record only once all earlier ones there have ended.
     *
     * @param betweenPolls whether commits come just as a poll ends, and not at any moment
     */
    Backlogs on(Host host, ServiceShape shape, double mean, boolean betweenPolls) {
        Cancellation.check();

        return over((stretch, arrivals, draw, backlogs) -> {
            SplittableRandom random = new SplittableRandom(31L * arrivals.length + draw);
            double[] works = new double[arrivals.length];
            Arrays.setAll(works, i -> mean * shape.draw(random));
            double[] ends = Engine.ends(arrivals, works, host);
            double[] passed = new double[host.discipline() instanceof Polling ? 1 : stretch.partitions];
            for (int i = 0; i < ends.length; i++) {
                int partition = random.nextInt(passed.length);
                passed[partition] = Math.max(passed[partition], ends[i]);
                // Rounding must not part the records of one batch.
                ends[i] = Math.rint(passed[partition] * 1e6) / 1e6;
            }
            Arrays.sort(ends);
            for (int i = 0; i < backlogs.length; i++) {
                double commit = stretch.commits[i];
                int done = until(ends, commit);
                if (betweenPolls && done > 0 && done < ends.length) {
                    // The replay's polls are out of step with the real ones, so its last is moved to end with the
                    // commit.
                    double reach = Math.min(ends[done - 1], (arrivals[done - 1] + arrivals[done]) / 2);
                    done = Math.max(done, until(arrivals, reach + commit - ends[done - 1]));
                }
                backlogs[i] = until(arrivals, commit) - done;
            }
            return mostTogether(ends);
        });
    }

    private static int mostTogether(double[] sorted) {
        int most = 0;
        for (int i = 0, from = 0; i < sorted.length; i++) {
            from = sorted[i] == sorted[from] ? from : i;
            most = Math.max(most, i - from + 1);
        }
        return most;
    }

    @FunctionalInterface
    private interface Replay {
        /** Fills in the backlogs, and gives the most records that ended together. */
        int run(Stretch stretch, double[] arrivals, int draw, double[] backlogs);
    }

    private Backlogs over(Replay replay) {
        double[] means = new double[judged.size()];
        double[] noise = new double[judged.size()];
        int most = 0;
        int first = 0;
        for (Stretch stretch : stretches) {
            double[] backlogs = new double[stretch.commits.length];
            for (int draw = 0; draw < DRAWS; draw++) {
                most = Math.max(most, replay.run(stretch, stretch.arrivals[draw], draw, backlogs));
                for (int i = 0; i < backlogs.length; i++) {
                    means[first + i] += backlogs[i] / kept / DRAWS;
                    noise[first + i] += Math.pow(backlogs[i] / kept, 2) / DRAWS;
                }
            }
            first += backlogs.length;
        }
        Arrays.setAll(noise, i -> (noise[i] - means[i] * means[i]) / (DRAWS - 1));
        return new Backlogs(means, noise, most);
    }

    /** How many of some sorted times are not after this one. */
    private static int until(double[] sorted, double time) {
        int found = Arrays.binarySearch(sorted, Math.nextUp(time));
        return found >= 0 ? found : -found - 1;
    }
}
