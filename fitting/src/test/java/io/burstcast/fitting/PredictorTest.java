package io.burstcast.fitting;

import static io.burstcast.fitting.SeededTraffic.PAPER;
import static io.burstcast.fitting.SeededTraffic.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Target;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PredictorTest {
    @Test
    @SuppressWarnings("deprecation")
    void itsFirstName_givesTheSameAnswers() {
        Snapshot window = SeededTraffic.snapshot(SeededTraffic.of(SeededTraffic.PAPER, 2_000, 1));
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, ServiceTime.exponential(0.02), 1, null);
        Prediction now = Predictor.predict(window, settings, null);
        Target target = Target.parse("p99=50ms");

        assertThat(Forecaster.predict(window, settings, null)).isEqualTo(now);
        assertThat(Forecaster.whatIf(now, 2, 0.03, 1.5))
                .isEqualTo(Forecaster.whatIf(now, new PoolSettings(2, null), 0.03, 1.5))
                .isEqualTo(Predictor.whatIf(now, 2, 0.03, 1.5));
        assertThat(Forecaster.planner(now, target).requiredServers())
                .isEqualTo(Predictor.planner(now, target).requiredServers());
    }

    private static final ServiceTime SERVICE = ServiceTime.exponential(0.028);
    private static final ForecastSettings SETTINGS = new ForecastSettings(ModelKind.AUTO, SERVICE, 1, null);

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 37})
    void predict_withTooFewArrivals_saysHowManyItNeeds(int arrivals) {
        Prediction prediction =
                Predictor.predict(SeededTraffic.snapshot(SeededTraffic.of(PAPER, arrivals, 1)), SETTINGS, null);

        assertThat(prediction.status()).isEqualTo(Prediction.Status.WARMING_UP);
        assertThat(prediction.arrivalsNeeded()).isEqualTo(100 - arrivals);
        assertThat(prediction.verdict()).contains("needs at least " + (100 - arrivals) + " more");
        assertThat(prediction.predicted()).isNull();
    }

    @Test
    void predict_withoutAServiceTime_stillHasTheModel() {
        Prediction prediction = Predictor.predict(
                SeededTraffic.snapshot(SeededTraffic.of(PAPER, 40_000, 2)),
                new ForecastSettings(ModelKind.AUTO, null, 1, null),
                null);

        assertThat(prediction.status()).isEqualTo(Prediction.Status.NO_SERVICE_TIME);
        assertThat(prediction.model().phases()).hasSize(2);
        assertThat(prediction.traffic().gapScv()).isCloseTo(1.6923, withinPercentage(5));
        assertThat(prediction.traffic().lag1()).isCloseTo(0.1259, within(0.02));
        assertThat(prediction.traffic().series().rates()).hasSizeBetween(63, 128);
        assertThat(Predictor.whatIf(prediction, 1, 0.028, 1).predicted().mean()).isCloseTo(0.122, withinPercentage(15));
    }

    @Test
    void predict_withMeasuredService_matchesPollaczekKhinchine() throws Exception {
        Tracker tracker = Tracker.start(new TrackerSettings(7200 * SECOND, 10 * SECOND, null, 1));
        Random random = new Random(3);
        for (long time : SeededTraffic.of(Processes.poisson(25), 100_000, 3)) {
            tracker.accept(time, random.nextInt(10) == 0 ? 0.11 : 0.01, 1);
        }
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, null, 1, Target.parse("p99=200ms"));
        Prediction prediction = Predictor.predict(tracker.snapshot(), settings, null);
        double exact = 25 * (0.1 * 0.11 * 0.11 + 0.9 * 0.01 * 0.01) / (2 * (1 - 0.5));
        ObjectMapper mapper = new ObjectMapper();
        String json = mapper.writeValueAsString(prediction);

        assertThat(prediction.predicted().mean()).isCloseTo(exact, withinPercentage(6));
        assertThat(prediction.replayed().mean()).isCloseTo(exact, withinPercentage(6));
        assertThat(prediction.mm1().mean()).isCloseTo(0.02, withinPercentage(4));
        assertThat(json).contains("\"wait\":{", "\"D\":[[[", "\"status\":\"ok\"", "\"kind\":\"poisson\"");
        assertThat(mapper.readValue(json, Prediction.class)).isEqualTo(prediction);
        assertThat(Predictor.whatIf(prediction, 1, prediction.queue().serviceMean(), 1)
                        .predicted()
                        .p99())
                .isCloseTo(prediction.predicted().p99(), withinPercentage(0.1));
    }

    @Test
    void predict_inOverload_givesAFiniteWaitAndSaysSo() {
        Prediction prediction =
                SeededTraffic.predict(SeededTraffic.of(Processes.poisson(10), 10_000, 4), ModelKind.AUTO, 1.5);

        assertThat(prediction.status()).isEqualTo(Prediction.Status.OVERLOADED);
        assertThat(prediction.mm1()).isNull();
        // The backlog grows by half a second each second, for 500 s on average.
        assertThat(prediction.predicted().mean()).isCloseTo(250, withinPercentage(5));
    }

    /** Bursts of about ten service times hit a pool whose servers are already half busy. */
    @Test
    void predict_forALargePool_matchesASimulation() {
        long[] times = SeededTraffic.of(SeededTraffic.twoPhases(40, 110, 40, 8), 60_000, 12);
        Random random = new Random(12);
        double waited = 0;
        for (int run = 0; run < 10; run++) {
            PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(64, 0.0));
            for (long time : times) {
                double start = Math.max(time / 1e9, free.remove());
                free.add(start + 0.8 * random.nextExponential());
                waited += (start - time / 1e9) / times.length / 10;
            }
        }
        ForecastSettings pool = new ForecastSettings(ModelKind.AUTO, ServiceTime.exponential(0.8), 64, null);
        assertThat(Predictor.predict(SeededTraffic.snapshot(times), pool, null)
                        .predicted()
                        .mean())
                .isCloseTo(waited, withinPercentage(7));
    }

    @Test
    void verdict_namesATrendOrTooLittleData() {
        long[] rising = Arrays.stream(SeededTraffic.of(Processes.poisson(1), 20_000, 5))
                .map(time -> (long) (Math.sqrt(time / 1e9) * 1e10))
                .toArray();
        long[] brief = SeededTraffic.of(SeededTraffic.twoPhases(10, 190, 0.5, 0.5), 1500, 6);

        assertThat(SeededTraffic.predict(rising, ModelKind.AUTO, 0.4).verdict()).contains("trend: the rate rose");
        assertThat(SeededTraffic.predict(brief, ModelKind.AUTO, 0.7).verdict())
                .contains("only a few of the bursts")
                .doesNotContain("Good fit");
        assertThat(SeededTraffic.predict(SeededTraffic.of(PAPER, 40_000, 7), ModelKind.AUTO, 0.7)
                        .verdict())
                .isEqualTo("Good fit: the model explains the traffic to within its sampling noise.");
    }

    @Test
    void capacity_agreesWithWhatIf() {
        Target target = Target.parse("p99=2s");
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, ServiceTime.exponential(0.3), 4, target);
        Prediction now = Predictor.predict(SeededTraffic.snapshot(SeededTraffic.cycle(20_000, 400, 8)), settings, null);
        int servers = now.capacity().requiredServers();

        assertThat(Predictor.whatIf(now, servers, 0.3, 1).predicted().p99()).isLessThanOrEqualTo(2);
        assertThat(Predictor.whatIf(now, servers - 1, 0.3, 1).predicted().p99()).isGreaterThan(2);
        assertThat(Predictor.whatIf(now, 4, 0.3, now.capacity().headroom())
                        .predicted()
                        .p99())
                .isCloseTo(2, withinPercentage(3));
        assertThat(now.capacity().missProbability()).isBetween(0.01, 1.0);
        assertThat(Predictor.planner(now, target).requiredServers()).hasValue(servers);
        assertThatIllegalArgumentException().isThrownBy(() -> Predictor.whatIf(now, 4, 0.3, Double.NaN));
        assertThatIllegalArgumentException().isThrownBy(() -> Predictor.whatIf(now, 1001, 0.3, 1));
    }

    @Test
    void predict_stepByStep_staysCloseToAFreshFitAndFollowsAChange() {
        Tracker tracker = Tracker.start(new TrackerSettings(900 * SECOND, 10 * SECOND, SERVICE, 1));
        long[] calm = SeededTraffic.of(PAPER, 40_000, 9);
        long[] bursty = SeededTraffic.of(SeededTraffic.twoPhases(5, 45, 2, 2), 30_000, 10);
        List<Prediction> steps = new ArrayList<>();
        for (int i = 0; i < calm.length + bursty.length; i++) {
            tracker.accept(i < calm.length ? calm[i] : calm[calm.length - 1] + bursty[i - calm.length], Double.NaN, 1);
            if (i % 250 == 249 && i > 20_000) {
                Snapshot snapshot = tracker.snapshot();
                Prediction live =
                        Predictor.predict(snapshot, SETTINGS, steps.isEmpty() ? null : steps.get(steps.size() - 1));
                steps.add(live);
                if (steps.size() % 10 == 0) {
                    assertThat(live.predicted().mean())
                            .isCloseTo(
                                    Predictor.predict(snapshot, SETTINGS, null)
                                            .predicted()
                                            .mean(),
                                    withinPercentage(10));
                }
            }
        }
        long fits = steps.subList(0, 80).stream()
                .map(step -> step.model().basis())
                .distinct()
                .count();
        assertThat(fits).isBetween(10L, 30L);
        Prediction last = steps.get(steps.size() - 1);
        assertThat(last.predicted().mean()).isCloseTo(last.replayed().mean(), withinPercentage(15));
    }

    @Test
    void predict_whenInterrupted_failsAndKeepsTheFlag() {
        Snapshot snapshot = SeededTraffic.snapshot(SeededTraffic.of(PAPER, 5000, 11));
        Thread.currentThread().interrupt();
        Prediction prediction = Predictor.predict(snapshot, SETTINGS, null);

        assertThat(Thread.interrupted()).isTrue();
        assertThat(prediction.status()).isEqualTo(Prediction.Status.FAILED);
    }

    @Test
    void interval_onSimulatedTraffic_holdsTheExactWaitNineTimesInTen() {
        List<ArrivalProcess> models = List.of(
                Processes.poisson(25),
                PAPER,
                SeededTraffic.twoPhases(70, 130, 0.5, 0.5),
                SeededTraffic.twoPhases(10, 200, 2, 0.1));
        int covered = 0;
        for (int trial = 0; trial < 300; trial++) {
            ArrivalProcess model = models.get(trial % 4);
            ServiceTime service =
                    ServiceTime.exponential(List.of(0.5, 0.7, 0.85).get(trial % 3) / model.rate());
            double exact = QueueSpec.of(service).solve(model).waiting().mean();
            Prediction.Interval interval = Predictor.predict(
                            SeededTraffic.snapshot(SeededTraffic.of(model, 5000, 1000 + trial)),
                            new ForecastSettings(ModelKind.AUTO, service, 1, null),
                            null)
                    .interval();
            covered +=
                    interval.low().mean() <= exact && exact <= interval.high().mean() ? 1 : 0;
        }
        assertThat(covered / 300.0).isBetween(0.85, 0.95);
    }
}
