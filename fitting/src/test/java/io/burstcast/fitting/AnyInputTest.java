package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Random;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;

class AnyInputTest {
    private static final long[] TICKS = {1, 1, 1000, 1_000_000, 1_000_000_000};

    /** Stretches of very different rates, regularity and batch size, on a clock of any tick. */
    static Snapshot wild(Random random) {
        long window = random.nextBoolean() ? Long.MAX_VALUE : (long) Math.pow(10, 10 + 4 * random.nextDouble());
        Tracker tracker = Tracker.start(new TrackerSettings(window, 1_000_000_000, null, 1));
        long tick = TICKS[random.nextInt(TICKS.length)];
        double usualGap = Math.pow(10, 12 * random.nextDouble());
        double usualService = usualGap / 1e9 * Math.pow(10, 3 * random.nextDouble() - 3);
        long time = random.nextLong(-1_000_000_000_000_000_000L, 2_000_000_000_000_000_000L);
        int largest = random.nextInt(3) == 0 ? (int) Math.pow(1e6, random.nextDouble()) : 1;
        for (int stretch = random.nextInt(5); stretch >= 0; stretch--) {
            double gap = usualGap * Math.pow(10, random.nextBoolean() ? 0 : 6 * random.nextDouble() - 5);
            int shape = random.nextInt(4);
            for (int i = (int) Math.pow(3000, Math.sqrt(random.nextDouble())); i > 0; i--) {
                double draw = random.nextExponential();
                time += (long) (gap * (shape == 0 ? 1 : shape == 1 ? Math.min(1e3, Math.exp(draw)) : draw));
                double service = shape == 3 ? 0 : usualService * random.nextExponential();
                tracker.accept(Math.floorDiv(time, tick) * tick, service, 1 + random.nextInt(largest));
            }
        }
        return tracker.snapshot();
    }

    @Property(seed = "1", tries = 60, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void anyInput_givesAValidModelOrAReason_andAlwaysTheSame(@ForAll long seed) throws Exception {
        check(seed);
    }

    @Tag("long")
    @Property(seed = "2", tries = 1000, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void anyInput_manyMore(@ForAll long seed) throws Exception {
        check(seed);
    }

    static Prediction check(long seed) throws Exception {
        Random random = new Random(seed);
        Snapshot snapshot = wild(random);
        ModelKind kind = random.nextBoolean()
                ? ModelKind.AUTO
                : List.of(ModelKind.values()).get(random.nextInt(8));
        int servers = random.nextBoolean() ? 1 : 1 + random.nextInt(20);
        double gap = snapshot.summary().rate() > 0 ? 1 / snapshot.summary().rate() : 1;
        ServiceTime service =
                random.nextInt(8) == 0 ? null : ServiceTime.exponential(gap * servers * 1.2 * random.nextDouble());
        Target target = service != null && random.nextInt(4) == 0 ? new Target("p99", 1e-9 + 10 * gap) : null;
        ForecastSettings settings = new ForecastSettings(kind, service, servers, target);
        Prediction prediction = Predictor.predict(snapshot, settings, null);

        assertThat(new ObjectMapper().writeValueAsString(prediction)).doesNotContain("\"NaN\"", "Infinity\"");
        assertThat(Predictor.predict(Snapshot.fromBytes(snapshot.toBytes()), settings, null))
                .isEqualTo(prediction);
        assertThat(prediction.verdict()).isNotBlank();
        if (prediction.status() != Prediction.Status.WARMING_UP) {
            assertThat(prediction.model()).as(prediction.verdict()).isNotNull();
            assertThat(prediction.model().process().rate()).isCloseTo(prediction.rate(), withinPercentage(1e-4));
            assertThat(WindowPredictor.describe(snapshot.window, kind, prediction.model())
                            .model()
                            .kind())
                    .isEqualTo(prediction.model().kind());
        }
        Wait wait = prediction.predicted();
        if (wait != null) {
            assertThat(List.of(0.0, wait.p50(), wait.p90(), wait.p99(), wait.p999()))
                    .isSorted();
            assertThat(wait.probability()).isBetween(0.0, 1.0);
            assertThat(wait.mean())
                    .isBetween(
                            prediction.interval().low().mean(),
                            prediction.interval().high().mean());
        }
        return prediction;
    }
}
