package io.burstcast.fitting.traffic.counted;

import io.burstcast.analytics.Routing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The service time, from the response times of the intervals in which least waiting went on. Those are the ones whose mean is
 * within chance of the lowest. Even random arrivals wait at their load, so that much is taken off. If every interval hides a burst,
 * the estimate is too long.
 */
final class QuietService {
    /** The search starts from this share of the intervals, since the very lowest means are low by chance. */
    private static final double LOWEST_SHARE = 0.1;

    /** A mean within so many standard errors of the quiet intervals' own is one of them. */
    private static final double CHANCE = 1.5;

    /** The estimate keeps at most about so many values. */
    private static final int VALUES = 4000;

    /** Quiet responses that are this much longer than the busiest interval allows a service to be must hold waits. */
    private static final double SURELY_QUEUED = 1.1;

    /** Whether even the quietest intervals are seen to hide bursts, so that the estimate is only an upper bound. */
    final boolean queued;

    private final double[] values;

    private record Candidate(CountedInterval interval, ResponseHistogram responses, double mean) {}

    private QuietService(double[] values, boolean queued) {
        this.queued = queued;
        this.values = values;
    }

    /** Null if no interval has response times. {@code servers} stands in where an interval has no count of them. */
    static @Nullable QuietService of(
            List<CountedInterval> intervals, ToIntFunction<CountedInterval> servers, Routing routing) {
        List<Candidate> all = new ArrayList<>();
        for (CountedInterval each : intervals) {
            ResponseHistogram responses = each.responses();
            if (responses != null && each.requests() > 0) {
                all.add(new Candidate(each, responses, responses.mean()));
            }
        }
        // Failures are often quick, and would make their intervals the quietest.
        if (all.stream().anyMatch(QuietService::isHealthy)) {
            all.removeIf(each -> !isHealthy(each));
        }
        if (all.isEmpty()) {
            return null;
        }
        all.sort(Comparator.comparingDouble(Candidate::mean));
        List<Candidate> quiet = all.subList(0, (int) Math.ceil(LOWEST_SHARE * all.size()));
        for (int before = 0; quiet.size() > before; ) {
            before = quiet.size();
            quiet = withinChance(all, quiet);
        }
        double[] responses = pooled(quiet);
        DescriptiveStatistics times = new DescriptiveStatistics(responses);
        double unqueued = withoutWait(quiet, (double) quiet.size() / all.size(), times, servers, routing);
        double longest = all.stream()
                .mapToDouble(each -> longestPossible(each.interval, servers.applyAsInt(each.interval)))
                .min()
                .orElseThrow();
        double factor = Math.min(unqueued, longest) / times.getMean();
        return new QuietService(
                Arrays.stream(responses).map(time -> time * factor).toArray(), unqueued > SURELY_QUEUED * longest);
    }

    /** The servers cannot have worked for longer than the interval, give or take the chance in so many service times. */
    private static double longestPossible(CountedInterval interval, int servers) {
        double requests = interval.requests();
        return servers * interval.seconds() / requests * (1 + 2 / Math.sqrt(requests));
    }

    private static boolean isHealthy(Candidate each) {
        return each.interval.failed() <= each.interval.requests() / 20;
    }

    private static List<Candidate> withinChance(List<Candidate> all, List<Candidate> quiet) {
        DescriptiveStatistics times = new DescriptiveStatistics(pooled(quiet));
        Set<Candidate> known = Set.copyOf(quiet);
        return all.stream()
                .filter(each -> known.contains(each)
                        || each.mean
                                <= times.getMean()
                                        + CHANCE * times.getStandardDeviation() / Math.sqrt(each.interval.requests()))
                .toList();
    }

    private static double[] pooled(List<Candidate> quiet) {
        double requests =
                quiet.stream().mapToDouble(each -> each.interval.requests()).sum();
        double kept = Math.min(1, VALUES / requests);
        // An interval needs some dozens of values to show its tail, so of many intervals only some are taken.
        int stride = Math.max(1, Math.min((int) (1 / kept), quiet.size() / 20));
        return IntStream.iterate(0, i -> i < quiet.size(), i -> i + stride)
                .mapToObj(quiet::get)
                .flatMapToDouble(each -> Arrays.stream(
                        each.responses.times((int) Math.ceil(each.interval.requests() * Math.min(1, kept * stride)))))
                .sorted()
                .toArray();
    }

    /**
     * Solves s + W(s) = the mean response time for s, where W is the wait of Poisson arrivals at the quiet intervals' load by
     * Sakasegawa's formula: W = s (1 + scv) / 2 · ρ^(√(2c + 2) − 1) / (c (1 − ρ)). Intervals that were picked for being quick had less than
     * the mean wait, so W is scaled by the root of their {@code share} of all.
     */
    private static double withoutWait(
            List<Candidate> quiet,
            double share,
            DescriptiveStatistics times,
            ToIntFunction<CountedInterval> servers,
            Routing routing) {
        double mean = times.getMean();
        double scv = times.getPopulationVariance() / (mean * mean);
        double pool = quiet.stream()
                .mapToInt(each -> servers.applyAsInt(each.interval))
                .average()
                .orElseThrow();
        double rate = quiet.stream()
                .mapToDouble(each -> each.interval.requests() / each.interval.seconds())
                .average()
                .orElseThrow();
        double line = routing == Routing.SHARED ? pool : 1;
        double gapScv = routing == Routing.ROUND_ROBIN ? 1 / pool : 1;
        UnivariateFunction excess = service -> {
            double load = rate * service / pool;
            return service
                            * (1
                                    + Math.sqrt(share)
                                            * (gapScv + scv)
                                            / 2
                                            * Math.pow(load, Math.sqrt(2 * line + 2) - 1)
                                            / (line * (1 - load)))
                    - mean;
        };
        double longest = Math.min(mean, 0.999 * pool / rate);
        return excess.value(longest) <= 0 ? longest : new BrentSolver(1e-6 * longest).solve(200, excess, 0, longest);
    }

    double mean() {
        return Arrays.stream(values).average().orElseThrow();
    }

    /** So many service times in random order, which together have the distribution as nearly as so many can. */
    double[] draw(int n, RandomGenerator random) {
        double[] drawn = new double[n];
        for (int i = 0; i < n; i++) {
            int other = random.nextInt(i + 1);
            drawn[i] = drawn[other];
            drawn[other] = values[(int) ((i + random.nextDouble()) / n * values.length)];
        }
        return drawn;
    }
}
