package io.burstcast.ingest.summary;

import static io.burstcast.ingest.ArrivalSink.NO_SERVICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TieSpreaderTest {
    private static final long SECOND = 1_000_000_000;

    private final List<Passed> passed = new ArrayList<>();
    private final TieSpreader spreader = recording(passed);

    private record Passed(long time, double service, int count) {}

    private static TieSpreader recording(List<Passed> passed) {
        return new TieSpreader((time, service, count) -> passed.add(new Passed(time, service, count)));
    }

    @ParameterizedTest
    @CsvSource({"1000000000, 20", "1000000000, 0.5", "1000000, 3", "1000000, 0.3", "60000000000, 50"})
    void poissonOnACoarseClock_comesOutPoisson(long tick, double perTick) {
        SlidingWindow window = new SlidingWindow(Long.MAX_VALUE);
        TieSpreader spreading = new TieSpreader(window);
        Random random = new Random(1);
        double ticks = 0;
        for (int i = 0; i < 50_000; i++) {
            ticks += random.nextExponential() / perTick;
            spreading.accept(((long) ticks) * tick, NO_SERVICE, 1);
        }
        spreading.flush();
        Summary summary = window.summary();

        assertThat(spreading.resolution()).isEqualTo(tick / 1e9);
        assertThat(spreading.spreading()).isTrue();
        assertThat(summary.arrivals()).isEqualTo(50_000);
        assertThat(summary.gaps().scv()).isCloseTo(1, within(0.04));
        assertThat(summary.ladder().subList(0, 6))
                .allSatisfy(scale -> assertThat(scale.dispersion()).isCloseTo(1, within(0.05)));
    }

    @Test
    void tiesOnAFineClock_stayBatches() {
        Random random = new Random(2);
        long millis = 0;
        for (int i = 0; i < 1000; i++) {
            millis += 2 + random.nextInt(200) * 2 + i % 2;
            for (int k = 0; k < 4; k++) {
                spreader.accept(millis * 1_000_000, NO_SERVICE, 1);
            }
        }
        spreader.flush();

        assertThat(spreader.resolution()).isEqualTo(0.001);
        assertThat(spreader.spreading()).isFalse();
        assertThat(passed.stream().map(Passed::time).distinct()).hasSize(1000);
    }

    @Test
    void periodicStampsWithoutTies_areLeftAlone() {
        for (long i = 0; i < 100; i++) {
            spreader.accept(i * SECOND, 0.5, 1);
        }
        assertThat(passed)
                .hasSize(99)
                .allSatisfy(each -> assertThat(each.time() % SECOND).isZero());
    }

    @Test
    void oneStrayFineStamp_isSoonForgotten() {
        for (long i = 0; i < 100; i++) {
            spreader.accept(i * SECOND + (i == 10 ? 123 : 0), NO_SERVICE, 3);
        }
        assertThat(spreader.resolution()).isEqualTo(1);
        assertThat(passed).extracting(Passed::time).isSorted();
    }

    @Test
    void aHugeCount_isSpreadInBoundedGroups() {
        spreader.accept(0, NO_SERVICE, 1_000_000);
        spreader.accept(SECOND, NO_SERVICE, 1);

        assertThat(passed).hasSize(4096).extracting(Passed::time).isSorted().allMatch(time -> time < SECOND);
        assertThat(passed.stream().mapToLong(Passed::count).sum()).isEqualTo(1_000_000);
    }

    @Test
    void manyServiceTimesInOneTick_keepTheirTotalInBoundedState() {
        Random random = new Random(3);
        double work = 0;
        for (int i = 0; i < 100_000; i++) {
            double service = random.nextExponential();
            work += service;
            spreader.accept(0, service, 1);
        }
        Packer state = new Packer();
        spreader.write(state);
        spreader.accept(SECOND, 1, 1);

        assertThat(state.toBytes().length).isLessThan(4096);
        assertThat(passed).hasSize(100_000);
        assertThat(passed.stream().mapToDouble(Passed::service).sum()).isCloseTo(work, withinPercentage(1e-6));
    }

    @Test
    void read_inTheMiddleOfATick_continuesExactly() {
        List<Passed> resumed = new ArrayList<>();
        TieSpreader current = recording(resumed);
        for (int i = 0; i < 3000; i++) {
            long time = (i < 1000 ? i / 7 : 200 + i / 400) * SECOND;
            spreader.accept(time, i % 5 == 0 ? NO_SERVICE : i, 1 + i % 2);
            current.accept(time, i % 5 == 0 ? NO_SERVICE : i, 1 + i % 2);
            Packer state = new Packer();
            current.write(state);
            current = recording(resumed);
            current.read(new Unpacker(state.toBytes()));
        }
        assertThat(resumed).isNotEmpty().isEqualTo(passed);
    }
}
