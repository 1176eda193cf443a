package io.burstcast.fitting.traffic.counted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.ingest.Completion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The truth is a queue that this test simulates by itself, of which the code under test sees only the counts. */
class ReconstructionTest {
    private static final double[] EDGES = {0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10};
    private static final int SERVERS = 4;
    private static final double SERVICE = 0.08;
    private static final int SECONDS = 900;
    private static final int SCRAPE = 15;

    private final SplittableRandom random = new SplittableRandom(3);

    /** Calms of 20 s at 15 a second, and bursts of 2 s at the given rate. */
    private double[] arrivals(double burstRate) {
        DoubleStream.Builder times = DoubleStream.builder();
        double from = 0;
        for (boolean burst = false; from < SECONDS; burst = !burst) {
            double until = Math.min(SECONDS, from + (burst ? 2 : 20) * random.nextExponential());
            double rate = burst ? burstRate : 15;
            for (double time = from + random.nextExponential() / rate;
                    time < until;
                    time += random.nextExponential() / rate) {
                times.add(time);
            }
            from = until;
        }
        return times.build().toArray();
    }

    private double[] responses(double[] arrivals) {
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(SERVERS, 0.0));
        return Arrays.stream(arrivals)
                .map(arrival -> {
                    double end = Math.max(arrival, free.remove()) + SERVICE * random.nextExponential();
                    free.add(end);
                    return end - arrival;
                })
                .toArray();
    }

    private static int bucket(double response) {
        return (int) Arrays.stream(EDGES).filter(edge -> edge < response).count();
    }

    private static List<CountedInterval> count(double[] arrivals, double[] responses, Integer servers) {
        List<CountedInterval> intervals = new ArrayList<>();
        for (long scrape = 0; scrape <= SECONDS / SCRAPE; scrape++) {
            long index = scrape;
            double[] ended = IntStream.range(0, arrivals.length)
                    .filter(i -> (long) ((arrivals[i] + responses[i]) / SCRAPE) == index)
                    .mapToDouble(i -> responses[i])
                    .toArray();
            double[] counts = new double[EDGES.length + 1];
            Arrays.stream(ended).forEach(response -> counts[bucket(response)]++);
            intervals.add(new CountedInterval(
                    scrape * SCRAPE * 1_000_000_000,
                    (scrape + 1) * SCRAPE * 1_000_000_000,
                    ended.length,
                    0,
                    ended.length == 0
                            ? null
                            : new ResponseHistogram(
                                    EDGES, counts, Arrays.stream(ended).sum()),
                    servers));
        }
        return intervals;
    }

    private static List<Completion> requests(Reconstruction stream, List<CountedInterval> intervals) {
        List<Completion> requests = new ArrayList<>();
        stream.learn(intervals);
        intervals.forEach(interval -> stream.next(interval, requests::add));
        return requests;
    }

    private static Reconstruction fresh() {
        return new Reconstruction(null, Routing.SHARED, 0);
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    private double meanResponseTo(List<Completion> requests) {
        return mean(responses(requests.stream()
                .mapToDouble(request -> request.arrival() / 1e9)
                .toArray()));
    }

    @Test
    void theRequests_haveTheCountersNumber_andTheHistogramsBucketsAndSum_inOrderOfArrival() {
        double[] arrivals = arrivals(100);
        double[] responses = responses(arrivals);

        List<Completion> found = requests(fresh(), count(arrivals, responses, SERVERS));

        assertThat(found.stream()
                        .mapToInt(request -> bucket(request.response()))
                        .sorted()
                        .toArray())
                .isEqualTo(Arrays.stream(responses)
                        .mapToInt(ReconstructionTest::bucket)
                        .sorted()
                        .toArray());
        assertThat(mean(found.stream().mapToDouble(Completion::response).toArray()))
                .isCloseTo(mean(responses), withinPercentage(1));
        assertThat(found.stream().mapToLong(Completion::arrival).toArray()).isSorted();
        assertThat(found).isEqualTo(requests(fresh(), count(arrivals, responses, SERVERS)));
    }

    @Test
    void hiddenBursts_comeBackWithTheServiceTime_whereRandomTimesMissMostOfTheWait() {
        double[] arrivals = arrivals(100);
        double[] responses = responses(arrivals);
        List<CountedInterval> intervals = count(arrivals, responses, SERVERS);
        List<CountedInterval> bare = intervals.stream()
                .map(each -> new CountedInterval(each.start(), each.end(), each.requests(), 0, null, SERVERS))
                .toList();
        Reconstruction stream = fresh();

        assertThat(meanResponseTo(requests(stream, intervals))).isCloseTo(mean(responses), withinPercentage(25));
        assertThat(stream.serviceMean()).isCloseTo(SERVICE, withinPercentage(10));
        assertThat(stream.lacksQuietIntervals()).isFalse();
        assertThat(meanResponseTo(requests(fresh(), bare))).isLessThan(0.7 * mean(responses));
    }

    @Test
    void randomArrivals_gainNoBursts() {
        double[] arrivals = arrivals(15);

        List<Completion> found = requests(fresh(), count(arrivals, responses(arrivals), SERVERS));

        // By Erlang's C formula, M/M/4 at a load of 0.3 waits 1.3% of a service time.
        assertThat(meanResponseTo(found)).isCloseTo(1.013 * SERVICE, withinPercentage(5));
    }

    @Test
    void slowService_isNotTakenForABurst() {
        double[] arrivals = arrivals(15);
        double[] responses = responses(arrivals);
        Arrays.setAll(responses, i -> responses[i] * (arrivals[i] > 600 ? 2 : 1));

        List<Completion> found = requests(fresh(), count(arrivals, responses, 20));

        assertThat(mean(found.stream()
                        .filter(request -> request.arrival() > 615e9)
                        .mapToDouble(Completion::service)
                        .toArray()))
                .isCloseTo(2 * SERVICE, withinPercentage(15));
    }

    @Test
    void withoutACountOfServers_theyAreTheFewestThatCarryTheBusiestInterval() {
        ResponseHistogram tenth = new ResponseHistogram(new double[] {0.09, 0.11}, new double[] {0, 650, 0}, 65);
        Reconstruction stream = fresh();

        List<Completion> found =
                requests(stream, List.of(new CountedInterval(0, 10_000_000_000L, 650, 13, tenth, null)));

        assertThat(stream.guessesServers()).isTrue();
        assertThat(stream.servers()).isEqualTo(7);
        assertThat(found)
                .filteredOn(request -> request.fate() == Completion.Fate.FAILED)
                .hasSize(13);
    }
}
