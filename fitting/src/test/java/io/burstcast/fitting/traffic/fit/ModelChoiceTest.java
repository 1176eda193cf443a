package io.burstcast.fitting.traffic.fit;

import static io.burstcast.fitting.SeededTraffic.PAPER;
import static io.burstcast.fitting.SeededTraffic.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.SeededTraffic;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Dualities;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ModelChoiceTest {
    static Stream<Arguments> knownModels() {
        double[][] three = {{-0.1, 0.1, 0}, {0.1, -1.1, 1}, {0, 4, -4}};
        return Stream.of(
                arguments(ModelKind.POISSON, Processes.poisson(25)),
                arguments(ModelKind.MMPP, PAPER),
                arguments(ModelKind.MMPP, SeededTraffic.twoPhases(5, 15, 20, 20)),
                arguments(ModelKind.MMPP, SeededTraffic.twoPhases(10, 200, 2, 0.1)),
                arguments(ModelKind.MMPP, Processes.mmpp(three, new double[] {5, 15, 60})),
                arguments(ModelKind.MMPP, Dualities.toMtcp(PAPER)),
                arguments(ModelKind.BATCH, Processes.batched(Processes.poisson(5), 0.5, 0.2, 0.1, 0, 0, 0.2)),
                arguments(ModelKind.BATCH, Processes.batched(SeededTraffic.twoPhases(10, 40, 1, 1), 0.5, 0.3, 0.2)),
                arguments(ModelKind.BATCH, Processes.batched(Processes.renewal(PhaseType.erlang(8, 1)), 0, 0, 0, 1)),
                arguments(ModelKind.ERLANG, Processes.renewal(PhaseType.erlang(2, 0.1))),
                arguments(ModelKind.ERLANG, Processes.renewal(PhaseType.erlang(10, 0.1))));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("knownModels")
    void auto_onAKnownModel_findsItsKindAndTheSamplesWait(ModelKind kind, ArrivalProcess process) {
        long[] times = SeededTraffic.of(process, 100_000, 1);
        Prediction prediction = SeededTraffic.predict(times, ModelKind.AUTO, 0.7);

        assertThat(prediction.model().kind()).isEqualTo(kind);
        assertThat(prediction.status()).isEqualTo(Prediction.Status.OK);
        assertThat(prediction.predicted().mean())
                .isCloseTo(SeededTraffic.mean(SeededTraffic.replay(times, 0.7)), withinPercentage(10));
    }

    @ParameterizedTest
    @EnumSource(names = {"MMPP2", "MMPP", "MTCP", "MTCP_OPT"})
    void aNamedFitter_onThePapersMmpp_givesThatKindAndItsWait(ModelKind kind) {
        long[] times = SeededTraffic.of(PAPER, 100_000, 2);
        Prediction prediction = SeededTraffic.predict(times, kind, 0.7);
        ArrivalProcess process = prediction.model().process();

        assertThat(prediction.model().kind()).isEqualTo(kind);
        assertThat(Dualities.isMtcp(process)).isEqualTo(kind == ModelKind.MTCP || kind == ModelKind.MTCP_OPT);
        assertThat(prediction.predicted().mean())
                .isCloseTo(SeededTraffic.mean(SeededTraffic.replay(times, 0.7)), withinPercentage(10));
    }

    @Test
    void mmpp2_recoversThePhases_andItsMtcpHasTheSameCountVariance() {
        Prediction.Model model = SeededTraffic.predict(SeededTraffic.of(PAPER, 400_000, 3), ModelKind.MMPP2, 0.7)
                .model();
        double[][] q = model.mtcp().stream()
                .map(row -> row.stream().mapToDouble(x -> x).toArray())
                .toArray(double[][]::new);

        assertThat(model.phases().get(0).rate()).isCloseTo(10, withinPercentage(10));
        assertThat(model.phases().get(1).rate()).isCloseTo(40, withinPercentage(5));
        assertThat(model.phases().get(1).sojourn()).isCloseTo(0.2, withinPercentage(15));
        assertThat(Processes.mtcp(q).counts().dispersion(0.3))
                .isCloseTo(model.process().counts().dispersion(0.3), within(1e-8));
    }

    @Test
    void mmpp2_withAnInfeasibleThirdMoment_statesItsProjection() {
        // Paced bursts of equal length have less skew than any MMPP with their dispersion.
        long[] times = LongStream.range(0, 20_000)
                .map(i -> i / 40 * 4 * SECOND + i % 40 * 12_345_679)
                .toArray();
        Prediction.Model model =
                SeededTraffic.predict(times, ModelKind.MMPP2, 0.5).model();

        assertThat(model.note()).contains("negative rate");
        assertThat(model.process().rate()).isCloseTo(10, withinPercentage(1));
    }

    @Test
    void auto_onPoissonData_nearlyAlwaysSaysPoisson() {
        long others = IntStream.range(0, 100)
                .mapToObj(seed -> SeededTraffic.of(Processes.poisson(5), 200 + 50 * seed, seed))
                .filter(times -> SeededTraffic.predict(times, ModelKind.AUTO, 0.5)
                                .model()
                                .kind()
                        != ModelKind.POISSON)
                .count();
        assertThat(others).isLessThanOrEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"MMPP2", "MMPP", "MTCP", "MTCP_OPT"})
    void aBurstyFitter_onPeriodicData_saysThatItCannotFollow(ModelKind kind) {
        Prediction prediction = SeededTraffic.predict(
                LongStream.range(0, 600).map(i -> i * SECOND / 10).toArray(), kind, 0.5);

        assertThat(prediction.status()).isEqualTo(Prediction.Status.POOR_FIT);
        assertThat(prediction.verdict()).contains("Poisson");
        assertThat(prediction.predicted().mean()).isCloseTo(0.05, withinPercentage(10));
    }

    @Test
    void auto_onAJitteredTimer_followsItsCountsAndNotItsGaps() {
        Random random = new Random(4);
        long[] times = LongStream.range(0, 20_000)
                .map(i -> i * SECOND + random.nextLong(2 * SECOND))
                .sorted()
                .toArray();
        Prediction prediction = SeededTraffic.predict(times, ModelKind.AUTO, 0.85);

        assertThat(prediction.model().kind()).isEqualTo(ModelKind.ERLANG);
        assertThat(prediction.predicted().mean())
                .isCloseTo(SeededTraffic.mean(SeededTraffic.replay(times, 0.85)), withinPercentage(15));
    }

    @Test
    void auto_onPacedTrafficWhoseRateSwitches_usesStagesAndPhases() {
        long[] all = SeededTraffic.of(SeededTraffic.twoPhases(40, 80, 20, 20), 200_000, 5);
        long[] times =
                IntStream.range(0, all.length / 6).mapToLong(i -> all[6 * i]).toArray();
        Prediction prediction = SeededTraffic.predict(times, ModelKind.AUTO, 0.5);

        assertThat(prediction.model().kind()).isEqualTo(ModelKind.ERLANG);
        assertThat(prediction.model().phases()).hasSizeGreaterThan(1);
        assertThat(prediction.predicted().mean())
                .isCloseTo(SeededTraffic.mean(SeededTraffic.replay(times, 0.5)), withinPercentage(12));
    }

    @Test
    void auto_onHugeBatches_saysHowItModelsThem() {
        long[] instants = SeededTraffic.of(Processes.poisson(1), 200, 6);
        long[] times =
                IntStream.range(0, 200_000).mapToLong(i -> instants[i / 1000]).toArray();
        Prediction prediction = SeededTraffic.predict(times, ModelKind.AUTO, 0.5);

        assertThat(prediction.verdict()).contains("Batches of more than 256");
        assertThat(prediction.predicted().mean())
                .isCloseTo(SeededTraffic.mean(SeededTraffic.replay(times, 0.5)), withinPercentage(20));
    }

    @Test
    void auto_underADailyCycle_hasTheReplaysTail() {
        long[] times = SeededTraffic.cycle(20_000, 400, 7);
        double[] waits = SeededTraffic.replay(times, 0.8);
        Prediction prediction = SeededTraffic.predict(times, ModelKind.AUTO, 0.8);

        assertThat(prediction.predicted().mean()).isCloseTo(SeededTraffic.mean(waits), withinPercentage(5));
        assertThat(prediction.predicted().p99()).isCloseTo(waits[waits.length * 99 / 100], withinPercentage(10));
    }

    @Test
    void roundingToSeconds_changesLittleWhereWaitsExceedTheTick_andIsNamedWhereNot() {
        long[] slow = SeededTraffic.of(SeededTraffic.twoPhases(1, 6, 30, 30), 20_000, 8);
        Prediction rounded = SeededTraffic.predict(
                Arrays.stream(slow).map(t -> t / SECOND * SECOND).toArray(), ModelKind.AUTO, 0.7);
        long[] fast = Arrays.stream(SeededTraffic.of(PAPER, 20_000, 9))
                .map(t -> t / SECOND * SECOND)
                .toArray();

        assertThat(rounded.model().kind()).isEqualTo(ModelKind.MMPP);
        assertThat(rounded.traffic().resolution()).isEqualTo(1);
        assertThat(rounded.predicted().mean())
                .isCloseTo(
                        SeededTraffic.predict(slow, ModelKind.AUTO, 0.7)
                                .predicted()
                                .mean(),
                        withinPercentage(5));
        assertThat(rounded.verdict()).doesNotContain("clock");
        assertThat(SeededTraffic.predict(fast, ModelKind.AUTO, 0.7).verdict())
                .contains("The clock ticks only every 1 s");
    }
}
