package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.SimulatedServers.Discipline;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The blend of the model and the bins, against an independent simulation of the same arrivals. */
class BlendedOutcomeTest {
    private static final ServiceTime WORK = ServiceTime.exponential(0.28);

    /** Daily cycles are what a Markov model gets wrong: each peak lasts equally long, and none is several times the mean. */
    private static final long[] CYCLES = SeededTraffic.cycle(20_000, 400, 1);

    private static Prediction predict(long[] times, ModelKind kind, ServiceTime work, Routing routing) {
        return Predictor.predict(
                SeededTraffic.snapshot(times),
                new ForecastSettings(kind, work, new PoolSettings(4, routing), null),
                null);
    }

    private static double[] sortedWaits(long[] times, ServiceTime work, Discipline discipline) {
        double[] arrivals = Arrays.stream(times).mapToDouble(time -> time / 1e9).toArray();
        return IntStream.range(0, 6)
                .boxed()
                .flatMap(seed -> SimulatedServers.serve(arrivals, work, time -> 4, discipline, seed).stream())
                .mapToDouble(request -> request.start() - request.arrival())
                .sorted()
                .toArray();
    }

    @ParameterizedTest
    @EnumSource(Routing.class)
    void longWaits_followTheBins_underEveryRouting(Routing routing) {
        double[] real = sortedWaits(CYCLES, WORK, Discipline.valueOf(routing.name()));
        double p99 = real[real.length * 99 / 100];

        Prediction blended = predict(CYCLES, ModelKind.AUTO, WORK, routing);

        assertThat(blended.predicted().mean())
                .isCloseTo(Arrays.stream(real).average().orElseThrow(), withinPercentage(12));
        assertThat(blended.predicted().p99()).isCloseTo(p99, withinPercentage(15));
        assertThat(blended.response().p99()).isCloseTo(p99 + WORK.mean(), withinPercentage(15));
        assertThat(predict(CYCLES, ModelKind.MMPP, WORK, routing).predicted().p99())
                .as("the model alone")
                .isGreaterThan(1.3 * p99);
    }

    @Test
    void waitsFarShorterThanABin_followTheModel() {
        ServiceTime quick = ServiceTime.exponential(0.06);
        Prediction blended = predict(CYCLES, ModelKind.AUTO, quick, Routing.SHARED);

        Wait model = QueueSpec.of(quick)
                .withServers(4)
                .withHorizon(blended.queue().horizon())
                .solve(blended.model().process())
                .waiting()
                .summary();

        assertThat(blended.model().backlog()).isNotNull();
        assertThat(blended.predicted().mean()).isCloseTo(model.mean(), withinPercentage(1));
        assertThat(blended.predicted().mean())
                .isCloseTo(
                        Arrays.stream(sortedWaits(CYCLES, quick, Discipline.SHARED))
                                .average()
                                .orElseThrow(),
                        withinPercentage(30));
    }
}
