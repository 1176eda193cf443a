package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Target;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** A live stream learns a pool's shape and its sources, and keeps both through its stored forms. */
class LiveShapesTest {
    private static final long SECOND = SeededTraffic.SECOND;
    private static final TrackerSettings TRACKING =
            new TrackerSettings(900 * SECOND, 10 * SECOND, null, PoolSettings.UNKNOWN);

    /** The tracker is saved and restored every thousand requests, and the snapshot goes through its bytes. */
    private static Snapshot follow(
            List<SimulatedServers.Request> served, Function<SimulatedServers.Request, Traits> traits) {
        SortedMap<Long, byte[]> parts = new TreeMap<>();
        Tracker tracker = Tracker.start(TRACKING);
        long[] arrivals = served.stream()
                .mapToLong(request -> SimulatedServers.ORIGIN + Math.round(request.arrival() * 1e9))
                .sorted()
                .toArray();
        for (int i = 0; i < served.size(); i++) {
            SimulatedServers.Request request = served.get(i);
            tracker.admit(
                    Completion.endingAt(
                                    SimulatedServers.ORIGIN + Math.round(request.end() * 1e9),
                                    false,
                                    request.end() - request.arrival(),
                                    Double.NaN,
                                    Double.NaN,
                                    1)
                            .with(traits.apply(request)),
                    false);
            tracker.accept(arrivals[i], ArrivalSink.NO_SERVICE, 1);
            if (i % 1000 == 999) {
                tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
                tracker = Tracker.restore(TRACKING, parts);
            }
        }
        return Snapshot.fromBytes(tracker.snapshot().toBytes());
    }

    private static double mean(List<SimulatedServers.Request> served) {
        return served.stream()
                .mapToDouble(request -> request.end() - request.arrival())
                .average()
                .orElseThrow();
    }

    @Test
    void sharedCores_arePredictedAndForecastAsTheyReallyRespond() {
        ServiceTime work = ServiceTime.gamma(0.05, 0.3);
        List<SimulatedServers.Request> served = SimulatedServers.serve(
                SimulatedServers.bursts(12_000, 25, 1, 1),
                work,
                time -> 2,
                SimulatedServers.Discipline.PROCESSOR_SHARING,
                1);
        ForecastSettings settings =
                new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, Target.parse("response-p99=300ms"));
        Snapshot snapshot = follow(served, request -> Traits.NONE);
        Prediction prediction = Predictor.predict(snapshot, settings, null);
        Forecast next = new Lookahead(List.of(Duration.ofMinutes(5)), null)
                .update(snapshot, prediction, settings, null, 0)
                .stretches()
                .get(0);

        assertThat(prediction.status()).isEqualTo(Prediction.Status.OK);
        assertThat(prediction.queue().shape().slowing().units()
                        / prediction.queue().shape().slowing().share())
                .isCloseTo(2, withinPercentage(10));
        assertThat(prediction.response().mean()).isCloseTo(mean(served), withinPercentage(20));
        assertThat(next.mean()).isCloseTo(mean(served) - 0.05, withinPercentage(35));
        assertThat(prediction.capacity().requiredServers()).isEqualTo(2).isEqualTo(next.requiredServers());
    }

    @Test
    void aTenantsBursts_areNamed_withALimitThatMeetsTheTarget() {
        SplittableRandom random = new SplittableRandom(1);
        double[] steady = random.doubles(6000, 0, 300).toArray();
        Set<Double> loud = random.doubles(3000, 0, 300)
                .map(time -> 10 * Math.floor(time / 10) + time % 10 / 8)
                .boxed()
                .collect(Collectors.toSet());
        double[] arrivals = DoubleStream.concat(
                        Arrays.stream(steady), loud.stream().mapToDouble(time -> time))
                .sorted()
                .toArray();
        Snapshot snapshot = follow(
                SimulatedServers.serve(
                        arrivals, ServiceTime.gamma(0.1, 0.5), time -> 5, SimulatedServers.Discipline.SHARED, 1),
                request -> new Traits(
                        null,
                        0,
                        0,
                        Double.NaN,
                        List.of(loud.contains(request.arrival()) ? "tenant=loud" : "tenant=calm")));
        ForecastSettings settings =
                new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, Target.parse("p99=500ms"));
        Assessment assessment =
                Assessment.of(snapshot, Predictor.predict(snapshot, settings, null), settings, ZoneOffset.UTC, 0);

        assertThat(assessment.sources().get(0).value()).isEqualTo("loud");
        assertThat(assessment.sources().get(0).arrivalShare()).isCloseTo(1.0 / 3, within(0.03));
        assertThat(assessment.conclusion().text())
                .contains("of the bursts come from tenant loud", "limit[tenant=loud]=");
        assertThat(assessment.remedies())
                .filteredOn(remedy -> remedy.change().startsWith("limit"))
                .singleElement()
                .satisfies(limit -> assertThat(limit.refused()).isBetween(0.05, 0.3));
    }
}
