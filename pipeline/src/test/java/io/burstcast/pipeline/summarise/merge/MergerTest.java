package io.burstcast.pipeline.summarise.merge;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.summarise.wire.BatchReader;
import io.burstcast.pipeline.summarise.wire.BatchWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class MergerTest {
    private static final TopicPartition A = new TopicPartition("arrivals", 0);
    private static final TopicPartition B = new TopicPartition("arrivals", 1);

    private static final class Probe {
        final List<Long> times = new ArrayList<>();
        final Map<byte[], byte[]> store = new TreeMap<>(Arrays::compareUnsigned);
        final long limit;
        Set<TopicPartition> expected = Set.of(A, B);
        Merger merger;
        long sequence;
        long nanosPerArrival;

        Probe(long limit) {
            this.limit = limit;
            restart();
        }

        void restart() {
            if (merger != null) {
                merger.save((key, value) -> store.compute(key, (unused, old) -> value));
            }
            merger = new Merger(
                    () -> expected,
                    limit,
                    (stream, stamp) -> (time, service, count, source, offset) -> times.add(time),
                    () -> times.size() * nanosPerArrival);
            store.forEach(merger::restore);
        }

        /** Ten arrivals share each stamp, as when a file is sent at full speed. */
        boolean add(TopicPartition source, long progress, long... arrivals) {
            BatchWriter batch = new BatchWriter();
            BatchWriter.Lane lane = batch.open("web");
            for (long time : arrivals) {
                lane.add(time, Double.NaN, 1, Math.min(time / 10, progress), time);
            }
            return merger.add(batch.finish(source, progress), sequence++, sequence * 1000);
        }
    }

    @Property(tries = 100, seed = "3")
    void add_partitionsReadInAnyInterleaving_deliversInTheOrderSent(@ForAll long seed) {
        Random random = new Random(seed);
        List<List<Long>> partitions = List.of(new ArrayList<>(), new ArrayList<>());
        int sticky = 0;
        for (long time = 0; time < 1000; time++) {
            sticky = random.nextInt(20) == 0 ? 1 - sticky : sticky;
            partitions.get(sticky).add(time);
        }
        Probe probe = new Probe(1 << 20);
        double bias = random.nextDouble();
        while (partitions.stream().anyMatch(partition -> !partition.isEmpty())) {
            int which = random.nextDouble() < bias ? 0 : 1;
            which = partitions.get(which).isEmpty() ? 1 - which : which;
            List<Long> rest = partitions.get(which);
            List<Long> chunk = rest.subList(0, Math.min(rest.size(), 1 + random.nextInt(80)));
            long[] times = chunk.stream().mapToLong(Long::longValue).toArray();
            chunk.clear();
            probe.add(which == 0 ? A : B, times[times.length - 1] / 10, times);
            if (random.nextInt(4) == 0) {
                probe.restart();
            }
        }
        probe.add(A, 200);
        probe.add(B, 200);
        probe.restart();

        assertThat(probe.times).isEqualTo(LongStream.range(0, 1000).boxed().toList());
        assertThat(probe.store).isEmpty();
    }

    @Test
    void add_partitionNotHeardYet_holdsEverything() {
        Probe probe = new Probe(1 << 20);
        probe.add(A, 100, 10, 20, 500);
        assertThat(probe.times).isEmpty();
        assertThat(probe.merger.completeUntil()).isZero();

        probe.add(B, 5);
        assertThat(probe.times).containsExactly(10L, 20L);
        assertThat(probe.merger.completeUntil()).isEqualTo(5);
    }

    @Test
    void add_partitionThatCatchesUp_deliversTheHeldBacklogInSlices() {
        Probe probe = new Probe(1 << 20);
        probe.nanosPerArrival = Merger.SLICE_NANOS / 200;
        for (long sent = 0; sent < 600; sent += 100) {
            probe.add(A, sent / 10 + 10, LongStream.range(sent, sent + 100).toArray());
        }
        assertThat(probe.add(B, 60)).isFalse();
        probe.add(B, 70);
        assertThat(probe.times).hasSize(200);
        assertThat(probe.merger.completeUntil()).isEqualTo(20);

        probe.merger.resume();
        assertThat(probe.times).hasSize(400);
        probe.merger.resume();
        assertThat(probe.times).isEqualTo(LongStream.range(0, 600).boxed().toList());
        assertThat(probe.merger.completeUntil()).isEqualTo(60);
    }

    @Test
    void add_backfillWithOneStamp_goesBatchByBatchIfNoStreamLiesInTwoPartitions() {
        Probe probe = new Probe(1 << 20);
        probe.nanosPerArrival = Merger.SLICE_NANOS / 200;
        for (long sent = 0; sent < 600; sent += 100) {
            probe.add(A, 0, LongStream.range(sent, sent + 100).toArray());
        }
        probe.add(A, 1);
        probe.add(B, 1);
        assertThat(probe.times).hasSize(200);

        probe.merger.resume();
        probe.merger.resume();
        assertThat(probe.times).isEqualTo(LongStream.range(0, 600).boxed().toList());
    }

    /** The times from 0 up, dealt at random to two partitions in batches of about 500. All have the stamp 0. */
    private static void backfill(Probe probe, int arrivals, Random random, Runnable afterEachBatch) {
        for (long sent = 0; sent < arrivals; sent += 1000) {
            Map<Boolean, List<Long>> dealt = LongStream.range(sent, sent + 1000)
                    .boxed()
                    .collect(Collectors.partitioningBy(time -> random.nextBoolean()));
            dealt.forEach((first, times) -> {
                probe.add(
                        first ? A : B,
                        0,
                        times.stream().mapToLong(Long::longValue).toArray());
                afterEachBatch.run();
            });
        }
    }

    @Property(tries = 10, seed = "4")
    void add_backfillSpreadOverPartitions_isMergedInSlicesThatSurviveRestarts(@ForAll long seed) {
        Random random = new Random(seed);
        Probe probe = new Probe(1 << 20);
        probe.nanosPerArrival = Merger.SLICE_NANOS / Merger.CHUNK + 1;
        backfill(probe, 30_000, random, () -> {});
        probe.add(A, 1);
        probe.add(B, 1);

        for (int slices = 1; slices * Merger.CHUNK < 30_000; slices++) {
            assertThat(probe.times).hasSize(slices * Merger.CHUNK);
            assertThat(probe.merger.completeUntil()).isZero();
            // Live arrivals go on coming, and belong to a later round.
            probe.add(A, 2, 29_999 + slices);
            if (random.nextBoolean()) {
                probe.restart();
            }
            probe.merger.resume();
        }
        probe.merger.resume();
        probe.add(A, 3);
        probe.add(B, 3);
        probe.restart();

        assertThat(probe.times).isEqualTo(LongStream.range(0, 30_007).boxed().toList());
        assertThat(probe.store).isEmpty();
    }

    @Test
    void add_spreadBackfillPastTheByteLimit_neverDeliversMuchAtOnceNorHoldsMuchMore() {
        Probe probe = new Probe(100_000);
        probe.nanosPerArrival = Merger.SLICE_NANOS;
        int[] before = {0};
        backfill(probe, 200_000, new Random(1), () -> {
            assertThat(probe.times.size() - before[0]).isLessThanOrEqualTo(2 * Merger.CHUNK);
            assertThat(probe.merger.heldBytes()).isLessThan(150_000);
            before[0] = probe.times.size();
        });
        probe.nanosPerArrival = 0;
        probe.restart();
        probe.add(A, 1);
        probe.add(B, 1);

        assertThat(probe.times.stream().sorted().toList())
                .isEqualTo(LongStream.range(0, 200_000).boxed().toList());
    }

    @Test
    void add_rowFarAheadInOneRun_doesNotDelayTheRestOfIt() {
        Probe probe = new Probe(1 << 20);
        probe.add(A, 0, 1, 999_999, 3, 5);
        probe.add(B, 0, 2, 4, 6);
        probe.add(A, 1);
        probe.add(B, 1);
        assertThat(probe.times).containsExactly(1L, 2L, 999_999L, 3L, 4L, 5L, 6L);
    }

    @Test
    void add_pastTheByteLimit_releasesTheOldestAndSaysSo() {
        Probe probe = new Probe(400);
        assertThat(probe.add(A, 10, LongStream.range(0, 60).toArray())).isFalse();
        assertThat(probe.add(A, 20, LongStream.range(100, 160).toArray())).isTrue();
        assertThat(probe.times).hasSize(60);
        assertThat(probe.merger.heldBytes()).isLessThanOrEqualTo(400);
    }

    @Test
    void add_partitionThatNeverReports_isGivenUpAfterTwoMinutes() {
        Probe probe = new Probe(1 << 20);
        probe.add(A, 100, 10);
        LongStream.range(0, 115).forEach(second -> probe.add(A, 100));
        assertThat(probe.times).isEmpty();
        LongStream.range(0, 10).forEach(second -> probe.add(A, 100));
        assertThat(probe.times).containsExactly(10L);
    }

    @Test
    void add_afterAPartitionIsDeleted_stopsWaitingForIt() {
        Probe probe = new Probe(1 << 20);
        probe.add(A, 100, 10);
        probe.expected = Set.of(A);
        probe.add(A, 100);
        assertThat(probe.times).containsExactly(10L);

        // Its reader has not noticed yet.
        probe.add(B, 0);
        probe.add(A, 200, 1500);
        assertThat(probe.times).containsExactly(10L, 1500L);
    }

    @Test
    void save_batchThatIsNearlyDelivered_storesOnlyItsRest() {
        Probe probe = new Probe(1 << 20);
        probe.add(A, 100, LongStream.range(0, 1000).toArray());
        probe.add(B, 99);
        probe.restart();

        assertThat(probe.store.values())
                .singleElement()
                .satisfies(rest -> assertThat(rest).hasSizeLessThan(100));
        probe.add(A, 100);
        probe.add(B, 100);
        assertThat(probe.times).isEqualTo(LongStream.range(0, 1000).boxed().toList());
        assertThat(probe.merger.heldBytes()).isZero();
    }

    @Test
    void drain_keepsEachArrivalsStreamStampOffsetAndCompletion() {
        Completion request = new Completion(7_000, 9_000, 2e-6, Double.NaN, 1e-6, 1);
        BatchWriter batch = new BatchWriter();
        BatchWriter.Lane web = batch.open("web");
        web.add(new Completion(1_000, 2_000, 1e-6, Double.NaN, Double.NaN, 1), 1, 10);
        batch.open("db").add(5_000, 0.25, 3, 2, 11);
        web.add(request, 4, 15);
        BatchReader whole = new BatchReader(batch.finish(B, 6));
        whole.advance();

        BatchReader rest = whole.drain();

        assertThat(List.of(rest.source(), rest.progress(), rest.lastStamp())).containsExactly(B, 6L, 4L);
        assertThat(List.of(rest.stream(), rest.time(), rest.service(), rest.count(), rest.stamp(), rest.offset()))
                .containsExactly("db", 5_000L, 0.25, 3, 2L, 11L);
        assertThat(rest.completion()).isNull();
        rest.advance();
        assertThat(List.of(rest.stream(), rest.completion(), rest.offset())).containsExactly("web", request, 15L);
        rest.advance();
        assertThat(rest.exhausted()).isTrue();
    }
}
