package io.burstcast.pipeline.summarise.merge;

import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.summarise.wire.BatchReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The arrivals that all input partitions hold for one stretch of the common clock, grouped by stream. Each partition's
 * run keeps its own order, and the runs of one stream are merged by time. Delivery may pause anywhere without changing the order.
 */
final class PerStreamMerge {
    private static final int END = -1;

    private final Map<String, List<Run>> streams = new LinkedHashMap<>();
    private final PriorityQueue<Run> waiting = new PriorityQueue<>(Comparator.comparingLong(this::turn));
    private long[] times = new long[1024];
    private double[] services = new double[1024];
    private int[] counts = new int[1024];
    private long[] offsets = new long[1024];
    private @Nullable Completion[] completions = new Completion[1024];
    private int[] next = new int[1024];
    private int size;
    private int delivered;

    /** Finds who takes a stream's arrivals, the last of which has the given stamp. */
    @FunctionalInterface
    public interface Recipients {
        RecordSink of(String stream, long stamp);
    }

    private static final class Run {
        final TopicPartition source;
        int head = END;
        int tail = END;
        long stamp;

        Run(TopicPartition source) {
            this.source = source;
        }
    }

    /** Takes the batch's arrivals that are stamped before the limit. One source's batches must come together. */
    void take(BatchReader batch, long limit) {
        @Nullable Run[] lanes = new Run[batch.lanes()];
        for (; !batch.exhausted() && batch.stamp() < limit; batch.advance()) {
            Run run = lanes[batch.lane()];
            if (run == null) {
                run = runOf(batch.stream(), batch.source());
                lanes[batch.lane()] = run;
            }
            append(run, batch);
        }
    }

    private Run runOf(String stream, TopicPartition source) {
        List<Run> runs = streams.computeIfAbsent(stream, name -> new ArrayList<>(1));
        if (runs.isEmpty() || !runs.get(runs.size() - 1).source.equals(source)) {
            runs.add(new Run(source));
        }
        return runs.get(runs.size() - 1);
    }

    private void append(Run run, BatchReader batch) {
        if (size == times.length) {
            resize(2 * size);
        }
        times[size] = batch.time();
        services[size] = batch.service();
        counts[size] = batch.count();
        offsets[size] = batch.offset();
        completions[size] = batch.completion();
        next[size] = END;
        if (run.tail == END) {
            run.head = size;
        } else {
            next[run.tail] = size;
        }
        run.tail = size++;
        run.stamp = batch.stamp();
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** How many arrivals have been handed over since it was last empty. */
    int delivered() {
        return delivered;
    }

    /** Hands over the next arrivals, at most so many, and returns their number. Nothing may be taken until all have gone. */
    int deliver(int most, Recipients recipients) {
        int count = Math.min(most, size - delivered);
        int until = delivered + count;
        for (Iterator<Map.Entry<String, List<Run>>> all = streams.entrySet().iterator(); delivered < until; ) {
            Map.Entry<String, List<Run>> stream = all.next();
            long stamp = 0;
            for (Run run : stream.getValue()) {
                stamp = Math.max(stamp, run.stamp);
            }
            if (waiting.isEmpty()) {
                waiting.addAll(stream.getValue());
            }
            mergeUntil(until, recipients.of(stream.getKey(), stamp));
            if (waiting.isEmpty()) {
                all.remove();
            }
        }
        if (delivered == size) {
            size = 0;
            delivered = 0;
            if (times.length > (1 << 18)) {
                resize(1 << 18);
            }
        }
        return count;
    }

    private void mergeUntil(int until, RecordSink sink) {
        while (delivered < until && !waiting.isEmpty()) {
            Run run = waiting.remove();
            do {
                emit(run, sink);
            } while (waiting.isEmpty() && run.head != END && delivered < until);
            if (run.head != END) {
                waiting.add(run);
            }
        }
    }

    /** Looks one past the head, so that a single row dated far ahead does not hold back the rest of its run. */
    private long turn(Run run) {
        int following = next[run.head];
        return following == END ? loggedTime(run.head) : Math.min(loggedTime(run.head), loggedTime(following));
    }

    private long loggedTime(int at) {
        Completion request = completions[at];
        return request == null ? times[at] : request.stamp();
    }

    private void emit(Run run, RecordSink sink) {
        int at = run.head;
        run.head = next[at];
        delivered++;
        Completion request = completions[at];
        if (request == null) {
            sink.offer(times[at], services[at], counts[at], run.source, offsets[at]);
        } else {
            completions[at] = null;
            sink.offer(request, run.source, offsets[at]);
        }
    }

    private void resize(int capacity) {
        times = Arrays.copyOf(times, capacity);
        services = Arrays.copyOf(services, capacity);
        counts = Arrays.copyOf(counts, capacity);
        offsets = Arrays.copyOf(offsets, capacity);
        completions = Arrays.copyOf(completions, capacity);
        next = Arrays.copyOf(next, capacity);
    }
}
