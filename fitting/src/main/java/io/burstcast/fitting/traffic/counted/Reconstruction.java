package io.burstcast.fitting.traffic.counted;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.commons.math3.stat.ranking.TiesStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Makes single requests of one stream's counts, the same on every run. Their number in each interval is the counter's, and their
 * response times are the histogram's. Their times of arrival are a guess: those of a {@link BurstSearch}, or without a histogram
 * random ones, which is the smoothest that traffic gets.
 */
public final class Reconstruction {
    /** An interval's service times may add up to this factor more than in its search, which is about their chance variation. */
    private static final double MOST_ADDED_WORK = 1.1;

    private final @Nullable Integer givenServers;
    private final Routing routing;
    private @Nullable QuietService service;
    private @Nullable Integer countedServers;
    private int guessedServers = 1;
    private BurstSearch.@Nullable Backlog backlog;
    private @Nullable BurstPattern usual;
    private long lastArrival;
    private long lastEnd;

    /**
     * @param servers those that the user gave, which win over any count
     * @param since epoch nanoseconds before which no request is to arrive
     */
    public Reconstruction(@Nullable Integer servers, Routing routing, long since) {
        givenServers = servers;
        this.routing = routing;
        lastArrival = since;
    }

    /** Whether it was made for this pool. */
    public boolean isFor(@Nullable Integer servers, Routing dealt) {
        return Objects.equals(givenServers, servers) && routing == dealt;
    }

    /** Learns the service time from these intervals, in place of any before. */
    public void learn(List<CountedInterval> intervals) {
        if (countedServers == null) {
            countedServers = intervals.stream()
                    .map(CountedInterval::servers)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
        }
        if (givenServers == null && countedServers == null) {
            QuietService unqueued = QuietService.of(intervals, each -> ServerLimit.MOST, Routing.SHARED);
            double busiest = intervals.stream()
                    .mapToDouble(each -> each.requests() / each.seconds())
                    .max()
                    .orElse(0);
            guessedServers = unqueued == null
                    ? 1
                    : (int) Math.max(1, Math.min(ServerLimit.MOST, Math.ceil(busiest * unqueued.mean())));
        }
        QuietService found = QuietService.of(intervals, this::serversIn, routing);
        service = found == null ? service : found;
    }

    private int serversIn(CountedInterval interval) {
        return givenServers == null && interval.servers() != null ? interval.servers() : servers();
    }

    /** Those given, else those last counted, else the fewest that could have served the busiest interval. */
    public int servers() {
        return givenServers != null ? givenServers : countedServers != null ? countedServers : guessedServers;
    }

    /** Whether the servers were neither given nor counted. */
    public boolean guessesServers() {
        return givenServers == null && countedServers == null;
    }

    /** The mean service time in seconds, or NaN if no histogram has shown one. */
    public double serviceMean() {
        return service == null ? Double.NaN : service.mean();
    }

    /** Whether no interval was free of bursts, so that the service time is only an upper bound. */
    public boolean lacksQuietIntervals() {
        return service != null && service.queued;
    }

    /** No later request arrives before this time, in epoch nanoseconds. */
    public long lastArrival() {
        return lastArrival;
    }

    /** Gives the requests of the next interval, in the order of their arrival. */
    public void next(CountedInterval interval, Consumer<Completion> sink) {
        countedServers = interval.servers() == null ? countedServers : interval.servers();
        int n = interval.requests();
        if (n == 0) {
            return;
        }
        SplittableRandom random = new SplittableRandom(interval.start());
        Failures failures = new Failures(interval, random, sink);
        ResponseHistogram histogram = interval.responses();
        if (histogram != null && service != null) {
            fitted(interval, histogram, service.draw(n, random), random, failures);
        } else {
            long from = Math.max(lastArrival, interval.start());
            for (double place : BurstPattern.none(random.nextLong(), 0).places(n)) {
                lastArrival = from + (long) (place * (double) (interval.end() - from));
                failures.accept(Completion.arriving(lastArrival, ArrivalSink.NO_SERVICE, 1));
            }
        }
        lastEnd = interval.end();
    }

    /** The request that took the k-th longest in the search gets the k-th longest time of the histogram. */
    private void fitted(
            CountedInterval interval,
            ResponseHistogram histogram,
            double[] services,
            RandomGenerator random,
            Consumer<Completion> sink) {
        int n = services.length;
        double[] observed = histogram.times(n);
        double longest = observed[n - 1];
        long earliest =
                Math.max(lastArrival, interval.start() - (lastEnd == interval.start() ? (long) (longest * 1e9) : 0));
        BurstSearch.Backlog before = backlog != null && backlog.servers() == servers()
                ? backlog
                : BurstSearch.Backlog.none(servers(), routing);
        BurstSearch.Outcome found =
                new BurstSearch(interval, histogram, longest, services, earliest, before).run(usual, random);
        double[] responses = byRank(found.responses, observed);
        double[] work = new double[n];
        Arrays.setAll(
                work,
                i -> found.waits[i] > 0 ? Math.min(responses[i], found.responses[i] - found.waits[i]) : responses[i]);
        // Where the search fell short of the histogram, the rest must not all count as work, for which the servers had
        // no time.
        double share = Math.min(
                1,
                MOST_ADDED_WORK
                        * found.pattern.slowing()
                        * Arrays.stream(services).sum()
                        / Arrays.stream(work).sum());
        for (int i = 0; i < n; i++) {
            sink.accept(
                    new Completion(found.arrivals[i], Completion.NO_END, responses[i], Double.NaN, share * work[i], 1));
        }
        backlog = found.backlog();
        usual = found.pattern.height() > 1 ? found.pattern : usual;
        lastArrival = found.arrivals[n - 1];
    }

    /** The values of {@code sorted}, in the order of size that {@code like} has. */
    private static double[] byRank(double[] like, double[] sorted) {
        double[] ranks = new NaturalRanking(TiesStrategy.SEQUENTIAL).rank(like);
        return Arrays.stream(ranks).map(rank -> sorted[(int) rank - 1]).toArray();
    }

    /** Makes the counted number of an interval's requests fail, picked at random. */
    private static final class Failures implements Consumer<Completion> {
        private final RandomGenerator random;
        private final Consumer<Completion> sink;
        private int requests;
        private int failed;

        Failures(CountedInterval interval, RandomGenerator random, Consumer<Completion> sink) {
            this.random = random;
            this.sink = sink;
            requests = interval.requests();
            failed = interval.failed();
        }

        @Override
        public void accept(Completion request) {
            boolean fails = random.nextInt(requests--) < failed;
            failed -= fails ? 1 : 0;
            sink.accept(fails ? request.with(Completion.Fate.FAILED) : request);
        }
    }
}
