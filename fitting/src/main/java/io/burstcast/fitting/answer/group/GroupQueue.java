package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionTraffic;
import io.burstcast.fitting.pool.speed.LineReplay;
import io.burstcast.fitting.pool.speed.ServiceShape;
import io.burstcast.ingest.summary.Histogram;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Consumers that each serve their own partitions, under the window's real traffic. The stream's fitted model is not used, because
 * it does not know how the records fall on the partitions: producers that stick to one partition at a time make each far burstier
 * than their sum.
 */
final class GroupQueue {
    /** A window is replayed until this many records have been, which leaves a few percent of noise in the mean. */
    private static final int RECORDS = 60_000;

    private static final int MOST_DRAWS = 24;

    private final List<Line> lines;
    private final ServiceShape shape;
    private final double width;
    private final long records;

    private record Line(
            @SuppressWarnings("ArrayRecordComponent") int[] bins, long records, double mean) {}

    /** The waits and the response times of one replay. */
    record Times(Histogram waits, Histogram responses) {
        Histogram of(Target target) {
            return target.response() ? responses : waits;
        }
    }

    /** Each consumer has a list of partitions and, by its index, a mean time per record. */
    GroupQueue(
            PartitionTraffic traffic,
            List<List<PartitionId>> consumers,
            IntToDoubleFunction means,
            ServiceShape shape) {
        this.shape = shape;
        width = traffic.width();
        lines = IntStream.range(0, consumers.size())
                .mapToObj(index -> {
                    int[] bins = traffic.sum(consumers.get(index));
                    return new Line(bins, Arrays.stream(bins).asLongStream().sum(), means.applyAsDouble(index));
                })
                .toList();
        records = lines.stream().mapToLong(Line::records).sum();
    }

    int consumers() {
        return lines.size();
    }

    double utilization(int consumer) {
        Line line = lines.get(consumer);
        return line.records == 0 ? 0 : line.records * line.mean / (line.bins.length * width);
    }

    DoubleSummaryStatistics utilization() {
        return IntStream.range(0, lines.size()).mapToDouble(this::utilization).summaryStatistics();
    }

    /** Replays the window from empty lines, with the traffic and the times per record multiplied. */
    Times replay(double growth, double slowdown) {
        Times times = new Times(new Histogram(), new Histogram());
        RandomGenerator random = new SplittableRandom(1);
        LineReplay.Sink waits = LineReplay.into(times.waits);
        LineReplay.Sink responses = LineReplay.into(times.responses);
        long draws = Math.max(1, Math.min(MOST_DRAWS, (long) (RECORDS / Math.max(1, records * growth))));
        for (int index = 0; index < lines.size(); index++) {
            double mean = lines.get(index).mean * slowdown;
            for (int draw = 0; draw < draws; draw++) {
                new LineReplay(shape, mean, (long) index * MOST_DRAWS + draw, (count, first, last, from, until) -> {
                            double service = mean * shape.draw(random);
                            waits.accept(count, first, last, from, until);
                            responses.accept(count, first + service, last + service, from, until);
                        })
                        .pass(lines.get(index).bins, width, growth);
            }
        }
        return times;
    }

    /** A consumer that falls ever further behind misses any target, however short the window. */
    boolean meets(Target target, double growth) {
        return utilization().getMax() * growth < 1
                && target.valueIn(WaitStatistics.of(replay(growth, 1).of(target))) <= target.seconds();
    }
}
