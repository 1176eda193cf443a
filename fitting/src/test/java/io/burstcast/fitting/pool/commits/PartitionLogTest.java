package io.burstcast.fitting.pool.commits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PartitionLogTest {
    @Test
    void countsAndTimes_stayCloseToTheRecords_inBoundedMemory() {
        Random random = new Random(1);
        PartitionLog log = new PartitionLog(60_000, 512);
        long[] times = new long[200_000];
        long[] offsets = new long[times.length];
        for (int i = 1; i < times.length; i++) {
            times[i] = times[i - 1] + random.nextInt(5);
            offsets[i] = offsets[i - 1] + 1 + random.nextInt(3);
        }
        IntStream.range(0, times.length).forEach(i -> log.add(offsets[i], times[i]));
        long end = times[times.length - 1];
        for (int i = 0; i < times.length; i += 997) {
            assertThat((double) log.countBelow(offsets[i])).isCloseTo(i, within(2 + Math.sqrt(times.length - i)));
            assertThat(log.timeFrom(offsets[i])).isCloseTo((double) times[i], within(5 + 0.02 * (end - times[i])));
        }
        assertThat(log.countUntil((double) end)).isEqualTo(times.length);
        assertThat(log.timeFrom(offsets[times.length - 1] + 1)).isNaN();
    }

    @Test
    void backlogFromBeforeTheFirstRecord_isEstimatedFromASample() {
        PartitionLog log = new PartitionLog(60_000, 512);
        log.readUpTo(1_000, 90_000);
        assertThat(log.countBelow(0)).isEqualTo(-1_000);
        assertThat(log.timeFrom(0)).isNaN();
        // Retention has removed the first 400 offsets, and every other one of the rest is a transaction's marker.
        log.notePast(0, 400, 5_000, 0.5);
        assertThat(log.countBelow(0)).isEqualTo(-300);
        assertThat(log.timeFrom(0)).isEqualTo(5_000);
    }

    @Test
    void topicCreatedAnew_startsTheCountsAgain() {
        PartitionLog log = new PartitionLog(60_000, 512);
        LongStream.range(50, 60).forEach(offset -> log.add(offset, offset));
        log.add(0, 100);
        assertThat(log.countUntil(100)).isEqualTo(1);
        assertThat(log.countBelow(0)).isZero();
    }
}
