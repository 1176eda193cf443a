package io.burstcast.ingest.summary;

import static io.burstcast.ingest.ArrivalSink.NO_SERVICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlidingWindowTest {
    private static final long SECOND = 1_000_000_000;
    private static final long EPOCH = 1_760_000_000 * SECOND + 12_345;

    /** Clumpy times with some ties. They are whole 8 µs apart plus 1 µs, so none is within rounding of a cell's edge. */
    private static long[] clumpy(int n, double meanGap, long seed) {
        Random random = new Random(seed);
        long[] times = new long[n];
        times[0] = EPOCH;
        long elapsed = 1001;
        for (int i = 1; i < n; i++) {
            double mean = random.nextInt(10) == 0 ? 0 : random.nextInt(4) == 0 ? 4 * meanGap : meanGap / 7;
            elapsed += Math.round(mean * random.nextExponential() * 125_000) * 8000;
            times[i] = EPOCH + elapsed;
        }
        return times;
    }

    private static SlidingWindow fed(long window, long[] times) {
        SlidingWindow sliding = new SlidingWindow(window);
        Arrays.stream(times).forEach(time -> sliding.accept(time, NO_SERVICE, 1));
        return sliding;
    }

    private static double[] countDirectly(long[] times, long from, double width, int cells) {
        double[] counts = new double[cells];
        for (long time : times) {
            int cell = (int) Math.floor((time - from) / 1e9 / width);
            if (cell >= 0 && cell < cells) {
                counts[cell]++;
            }
        }
        return counts;
    }

    private static double central(double[] counts, int power) {
        double mean = Arrays.stream(counts).average().orElseThrow();
        return Arrays.stream(counts)
                .map(count -> Math.pow(count - mean, power))
                .average()
                .orElseThrow();
    }

    private static void assertMatchesDirectCounts(Summary summary, long[] times) {
        assertThat(summary.arrivals())
                .isEqualTo(Arrays.stream(times)
                        .filter(t -> t >= summary.start() && t <= summary.end())
                        .count());
        long[] bins = summary.bins();
        assertThat(Arrays.stream(bins).limit(bins.length - 1).asDoubleStream().toArray())
                .containsExactly(countDirectly(times, summary.start(), summary.binWidth(), bins.length - 1));
        List<Summary.Scale> narrow = summary.ladder().stream()
                .filter(s -> s.width() <= summary.binWidth())
                .toList();
        assertThat(narrow).hasSizeGreaterThan(4);
        for (Summary.Scale scale : narrow) {
            double[] counts = countDirectly(times, summary.start(), scale.width(), (int) scale.cells());
            assertThat(scale.variance()).isCloseTo(central(counts, 2), withinPercentage(0.02));
            assertThat(scale.third()).isCloseTo(central(counts, 3), withinPercentage(0.1));
        }
    }

    private static byte[] bytes(Summary summary) {
        Packer out = new Packer();
        summary.write(out);
        return out.toBytes();
    }

    private static byte[] save(SlidingWindow window, Map<Long, byte[]> parts) {
        Packer head = new Packer();
        window.save(head, (part, bytes) -> parts.compute(part, (key, old) -> bytes));
        return head.toBytes();
    }

    @ParameterizedTest
    @CsvSource({"60, 0.005", "900, 0.05", "86400, 0.02"})
    void summary_slidOrNot_matchesDirectCounting(long windowSeconds, double meanGap) {
        long[] times = clumpy(40_000, meanGap, windowSeconds);
        Summary summary = fed(windowSeconds * SECOND, times).summary();

        assertMatchesDirectCounts(summary, times);
        double whole = (times[times.length - 1] - EPOCH) / 1e9;
        assertThat(summary.span()).isCloseTo(Math.min(whole, (double) windowSeconds), withinPercentage(6.25));
        assertThat(summary.bins().length).isBetween(1024, 2048);
        List<Summary.Scale> ladder = summary.ladder();
        assertThat(ladder.get(0).mean()).isLessThan(0.15);
        assertThat(ladder.get(ladder.size() - 1).cells()).isBetween(8.0, 15.0);
    }

    @Test
    void sinceAndBefore_splitTheWindowAtAPane() {
        long[] times = clumpy(60_000, 0.02, 1);
        SlidingWindow window = fed(900 * SECOND, times);
        long middle = times[40_000];
        Summary before = window.before(middle);
        Summary since = window.since(middle);

        assertThat(before.end()).isEqualTo(since.start()).isBetween(middle - 32 * SECOND, middle);
        assertMatchesDirectCounts(before, times);
        assertMatchesDirectCounts(since, times);
        assertThat(window.before(EPOCH)).isNull();
    }

    @Test
    void summary_doesNotDependOnThePanes() {
        long[] times = clumpy(30_000, 0.02, 2);
        Summary paned = fed(900 * SECOND, times).summary();
        Summary whole = fed(Long.MAX_VALUE, times).summary();

        assertThat(paned.ladder()).isEqualTo(whole.ladder());
        assertThat(paned.bins()).isEqualTo(whole.bins());
        assertThat(paned.gaps().scv()).isCloseTo(whole.gaps().scv(), within(1e-9));
    }

    @Test
    void gaps_matchTheirDefinitions() {
        long[] times = clumpy(5000, 0.1, 3);
        double[] gaps = new double[times.length - 1];
        Arrays.setAll(gaps, i -> (times[i + 1] - times[i]) / 1e9);
        double mean = Arrays.stream(gaps).average().orElseThrow();
        Gaps measured = fed(900 * SECOND, times).summary().gaps();

        assertThat(measured.scv()).isCloseTo(central(gaps, 2) / (mean * mean), within(1e-9));
        for (int lag = 1; lag <= Gaps.LAGS; lag++) {
            double covariance = 0;
            for (int i = lag; i < gaps.length; i++) {
                covariance += (gaps[i] - mean) * (gaps[i - lag] - mean) / (gaps.length - lag);
            }
            assertThat(measured.autocorrelation(lag)).isCloseTo(covariance / central(gaps, 2), within(2e-3));
        }
    }

    @Test
    void accept_withACount_equalsThatManyTies() {
        SlidingWindow counted = new SlidingWindow(60 * SECOND);
        SlidingWindow repeated = new SlidingWindow(60 * SECOND);
        for (int i = 0; i < 500; i++) {
            long time = i * 170_000_003L;
            counted.accept(time, 0.25, 1 + i % 7);
            for (int k = 0; k <= i % 7; k++) {
                repeated.accept(time, 0.25, 1);
            }
        }
        assertThat(bytes(counted.summary())).isEqualTo(bytes(repeated.summary()));
        assertThat(counted.summary().batches().mean()).isCloseTo(4.5, within(0.05));
    }

    @Test
    void summary_afterAThousandfoldRise_stillResolvesTheNewGaps() {
        long[] times = new long[50_500];
        Random random = new Random(4);
        for (int i = 1; i < times.length; i++) {
            times[i] = times[i - 1] + (long) ((i < 500 ? 1e9 : 1e6) * random.nextExponential());
        }
        Summary summary = fed(1800 * SECOND, times).summary();

        assertThat(summary.ladder().get(0).width()).isLessThan(0.001 / 4);
        assertMatchesDirectCounts(summary, times);
    }

    @Test
    void accept_afterYearsOfSilence_startsAfresh() {
        SlidingWindow window = fed(60 * SECOND, clumpy(1000, 0.1, 5));
        long later = EPOCH + 50 * 365 * 86_400 * SECOND;
        window.accept(later, NO_SERVICE, 1);
        window.accept(later + SECOND, NO_SERVICE, 1);

        assertThat(window.summary().arrivals()).isEqualTo(2);
        assertThat(window.summary().rate()).isEqualTo(1);
        assertThatIllegalArgumentException().isThrownBy(() -> window.accept(later, NO_SERVICE, 1));
    }

    @ParameterizedTest
    @CsvSource({"60, 1", "1800, 1000", "86400, 1000000", "131072, 1000000"})
    void save_atAnyRate_staysWithin64Kilobytes(long windowSeconds, int largestCount) {
        SlidingWindow window = new SlidingWindow(windowSeconds * SECOND);
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        Random random = new Random(windowSeconds);
        long time = 0;
        int largest = 0;
        for (int i = 0; i < 400_000; i++) {
            // Gaps, service times and waits cover every bucket and level that they can.
            time += (long) Math.pow(windowSeconds * 1e5, random.nextDouble());
            int count = (int) Math.pow(largestCount, Math.sqrt(random.nextDouble()));
            window.accept(time, Math.pow(2, 55 * random.nextDouble() - 30), count);
            window.recordWait(Math.pow(2, 55 * random.nextDouble() - 30), 4L * count);
            if (i % 1000 == 0) {
                save(window, parts);
                largest = Math.max(
                        largest, parts.values().stream().mapToInt(p -> p.length).sum());
            }
        }
        assertThat(time).isGreaterThan(windowSeconds * SECOND);
        assertThat(largest).isLessThanOrEqualTo(64 * 1024);
    }

    @Test
    void save_writesEachSealedPaneOnceAndDeletesItLater() {
        SlidingWindow window = new SlidingWindow(60 * SECOND);
        List<Long> written = new ArrayList<>();
        List<Long> deleted = new ArrayList<>();
        for (long tenth = 0; tenth < 3000; tenth++) {
            window.accept(tenth * SECOND / 10, NO_SERVICE, 1);
            window.save(new Packer(), (part, bytes) -> (bytes == null ? deleted : written).add(part));
        }
        assertThat(written).hasSize(149).doesNotHaveDuplicates();
        assertThat(deleted).isEqualTo(written.subList(0, 149 - 30));
    }

    @Test
    void restore_atAnyMoment_continuesExactly() {
        long[] times = clumpy(20_000, 0.01, 6);
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        SlidingWindow window = new SlidingWindow(60 * SECOND);
        for (int i = 0; i < times.length; i++) {
            window.accept(times[i], NO_SERVICE, 1);
            if (i % 97 == 0) {
                window = SlidingWindow.restore(60 * SECOND, new Unpacker(save(window.copy(), parts)), parts);
            }
        }
        byte[] undisturbed = bytes(fed(60 * SECOND, times).summary());
        assertThat(bytes(window.summary())).isEqualTo(undisturbed);
        assertThat(bytes(Summary.read(new Unpacker(undisturbed)))).isEqualTo(undisturbed);

        byte[] head = save(window, parts);
        parts.pollLastEntry();
        assertThatIllegalStateException()
                .isThrownBy(() -> SlidingWindow.restore(60 * SECOND, new Unpacker(head), parts))
                .withMessageContaining("missing");
    }
}
