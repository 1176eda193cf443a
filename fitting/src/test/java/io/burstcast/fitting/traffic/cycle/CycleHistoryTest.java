package io.burstcast.fitting.traffic.cycle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class CycleHistoryTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    /** A Monday, three weeks before the clocks go forward in Berlin. */
    private static final LocalDate START = LocalDate.of(2024, 3, 11);

    private final TreeMap<Long, byte[]> parts = new TreeMap<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private CycleHistory history = new CycleHistory(BERLIN);

    private static double office(ZonedDateTime time) {
        return time.getHour() >= 9 && time.getHour() < 17 ? 2 : 0;
    }

    private static double weekdays(ZonedDateTime time) {
        return office(time) * (time.getDayOfWeek().getValue() > 5 ? 0.1 : 1);
    }

    /** Sends each quarter's arrivals at once, with Poisson noise, and one arrival at the next midnight. */
    private void feed(int fromDay, int toDay, ToDoubleFunction<ZonedDateTime> rate) {
        ZonedDateTime end = at(toDay, 0);
        for (ZonedDateTime time = at(fromDay, 0); time.isBefore(end); time = time.plusMinutes(15)) {
            double mean = 900 * rate.applyAsDouble(time);
            int count = (int) Math.round(mean + Math.sqrt(mean) * random.nextGaussian());
            if (count > 0) {
                history.accept(time.toEpochSecond() * 1_000_000_000, count);
            }
        }
        history.accept(end.toEpochSecond() * 1_000_000_000, 1);
    }

    private static ZonedDateTime at(int day, double hour) {
        return START.plusDays(day)
                .atStartOfDay()
                .plusMinutes(Math.round(60 * hour))
                .atZone(BERLIN);
    }

    private double rate(int day, double hour) {
        return history.cycle().rate((double) at(day, hour).toEpochSecond());
    }

    private int restart(ZoneId zone) {
        Packer head = new Packer();
        int[] written = {0};
        history.save(head, (part, bytes) -> {
            written[0]++;
            parts.compute(part, (key, old) -> bytes);
        });
        history = CycleHistory.restore(zone, new Unpacker(head.toBytes()), parts);
        return written[0];
    }

    @Test
    void aDailyCycleIsUsedOnlyOnceItHasForecastTwoDays() {
        feed(0, 2, CycleHistoryTest::office);
        assertThat(history.cycle().period()).isEqualTo(Cycle.Period.NONE);
        feed(2, 3, CycleHistoryTest::office);
        assertThat(history.cycle().period()).isEqualTo(Cycle.Period.DAY);
        assertThat(rate(3, 12)).isCloseTo(2, withinPercentage(5));
        assertThat(rate(3, 3)).isLessThan(0.01);
    }

    @Test
    void steadyOrWanderingTrafficProvesNoCycle() {
        double[] level = {0};
        int proved = 0;
        for (int day = 0; day < 20; day++) {
            feed(day, day + 1, time -> 1);
            assertThat(history.cycle().period()).isEqualTo(Cycle.Period.NONE);
        }
        history = new CycleHistory(BERLIN);
        for (int day = 0; day < 40; day++) {
            feed(day, day + 1, time -> {
                level[0] = 0.9 * level[0] + 0.2 * random.nextGaussian();
                return Math.exp(level[0]);
            });
            proved += history.cycle().period() == Cycle.Period.NONE ? 0 : 1;
        }
        assertThat(proved).isLessThan(3);
        assertThat(history.cycle().drift().variance()).isCloseTo(0.04 / 0.19, withinPercentage(25));
        assertThat(history.cycle().drift().memory()).isCloseTo(900 / -Math.log(0.9), withinPercentage(30));
    }

    @Test
    void aWeeklyCycleSurvivesAHolidayAnOutageRestartsAndTheClockChange() {
        for (int day = 0; day < 28; day++) {
            boolean silent = day == 15 || day == 23 || day == 24;
            feed(day, day + 1, time -> silent ? 0 : weekdays(time));
            restart(BERLIN);
        }
        assertThat(history.cycle().period()).isEqualTo(Cycle.Period.WEEK);
        for (int day = 28; day < 33; day++) {
            assertThat(rate(day, 9.25)).isCloseTo(2, withinPercentage(6));
            assertThat(rate(day, 8.75)).isLessThan(0.01);
        }
        assertThat(rate(33, 12)).isCloseTo(0.2, withinPercentage(15));
    }

    @Test
    void anOutageOfTwoWeeksIsNotLearnt() {
        feed(0, 5, CycleHistoryTest::office);
        feed(19, 20, CycleHistoryTest::office);
        assertThat(history.cycle().period()).isEqualTo(Cycle.Period.DAY);
        assertThat(rate(20, 12)).isCloseTo(2, withinPercentage(5));
    }

    @Test
    void anotherZoneKeepsTheCycleAtTheSameInstants() {
        feed(0, 5, CycleHistoryTest::office);
        restart(ZoneId.of("Asia/Kolkata"));
        restart(ZoneId.of("Asia/Kolkata"));
        assertThat(rate(5, 9.25)).isCloseTo(2, withinPercentage(6));
        assertThat(rate(5, 8.75)).isLessThan(0.01);
    }

    @Test
    void theStateIsBoundedAndWrittenOnlyWhenAQuarterEnds() {
        feed(0, 40, time -> 1000);
        restart(BERLIN);
        assertThat(parts.values().stream().mapToInt(part -> part.length).sum()).isLessThan(6000);
        long midnight = at(40, 0).toEpochSecond() * 1_000_000_000;
        history.accept(midnight + 899_000_000_000L, 1);
        assertThat(restart(BERLIN)).isZero();
        history.accept(midnight + 900_000_000_000L, 1);
        assertThat(restart(BERLIN)).isOne();
    }
}
