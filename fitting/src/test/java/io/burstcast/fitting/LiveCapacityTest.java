package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.Target;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** A live stream's servers and headroom, which are searched for only when its figures have moved. */
class LiveCapacityTest {
    @Test
    void capacity_carriedFromStepToStep_staysCloseToAFreshSearch() {
        ServiceTime service = ServiceTime.lognormal(0.12, 1);
        Target target = Target.parse("p99=300ms");
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, service, 4, target);
        Tracker tracker =
                Tracker.start(new TrackerSettings(900 * SeededTraffic.SECOND, 10 * SeededTraffic.SECOND, service, 4));
        long[] times = SeededTraffic.of(SeededTraffic.PAPER, 28_000, 1);
        SeededTraffic.feed(Arrays.copyOf(times, 23_000), tracker);
        Prediction previous = Predictor.predict(tracker.snapshot(), settings, null);
        int carried = 0;
        for (int from = 23_000; from < times.length; from += 250) {
            SeededTraffic.feed(Arrays.copyOfRange(times, from, from + 250), tracker);
            Prediction now = Predictor.predict(tracker.snapshot(), settings, previous);
            Planner fresh = Predictor.planner(now, target);

            assertThat(now.capacity().headroom()).isCloseTo(fresh.headroom(), withinPercentage(2));
            assertThat(now.capacity().requiredServers())
                    .isEqualTo(fresh.requiredServers().orElseThrow());
            carried += now.capacity().searched().equals(previous.capacity().searched()) ? 1 : 0;
            previous = now;
        }
        assertThat(carried).isBetween(10, 19);

        ForecastSettings stricter = new ForecastSettings(ModelKind.AUTO, service, 4, Target.parse("p99=30ms"));
        assertThat(Predictor.predict(tracker.snapshot(), stricter, previous)
                        .capacity()
                        .headroom())
                .isLessThan(0.9 * previous.capacity().headroom());
    }
}
