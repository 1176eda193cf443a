package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.GroupReport;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.DeflaterInputStream;
import java.util.zip.InflaterInputStream;

/**
 * A {@link GroupQueue} as text in the group's report, so that every instance can answer its what-ifs. It is packed, deflated and in
 * Base64. To keep it small, bins are joined in pairs, and the difference within the last pairs gives the dispersion that this hides.
 */
final class PublishedQueue {
    /** Version 2 adds the consumers' style. A group without one is still written as version 1, which every release reads. */
    private static final int VERSION = 2;

    /** The bins of all partitions together, which then take 3 to 20 KB. Twelve partitions keep bins of 0.9 s in the default window. */
    private static final int MOST_CELLS = 1 << 14;

    private PublishedQueue() {}

    static String write(GroupQueue queue) {
        double[][] counts = queue.counts();
        double width = queue.width();
        double dispersion = queue.dispersion();
        while (counts[0].length > 1 && counts.length * counts[0].length > MOST_CELLS) {
            dispersion = dispersionWithinPairs(counts);
            int bins = counts[0].length;
            counts = Arrays.stream(counts).map(PublishedQueue::joined).toArray(double[][]::new);
            width *= (double) bins / counts[0].length;
        }
        GroupReport.Style style = queue.assignments().style();
        Packer out = new Packer().count(style == null ? 1 : VERSION);
        if (style != null) {
            out.count(style.threads())
                    .number(style.pollShare())
                    .count(style.pollLimit())
                    .flag(style.prefetch());
        }
        out.flag(queue.assignments().byRange())
                .count(queue.assignments().topicSizes().size());
        queue.assignments().topicSizes().forEach(out::count);
        out.number(width).number(dispersion).count(counts[0].length);
        Arrays.stream(counts).flatMapToDouble(Arrays::stream).forEach(count -> out.count((long) count));
        Pool present = queue.present();
        out.count(present == null ? 0 : present.hosts().size());
        if (present != null) {
            ((ByPartition) present.balancer()).owners().forEach(out::count);
            present.hosts().forEach(host -> out.number(host.speed()));
        }
        try (InputStream deflated = new DeflaterInputStream(new ByteArrayInputStream(out.toBytes()))) {
            return Base64.getEncoder().encodeToString(deflated.readAllBytes());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private static double[] joined(double[] bins) {
        double[] pairs = new double[(bins.length + 1) / 2];
        for (int bin = 0; bin < bins.length; bin++) {
            pairs[bin / 2] += bins[bin];
        }
        return pairs;
    }

    /** For Poisson counts a and b, (a − b)² has the mean a + b. Partitions that are each paced may still get their records together,
     * so less than that is not believed.
     */
    private static double dispersionWithinPairs(double[][] counts) {
        double squares = 0;
        double sum = 0;
        for (double[] bins : counts) {
            for (int bin = 1; bin < bins.length; bin += 2) {
                squares += Math.pow(bins[bin] - bins[bin - 1], 2);
                sum += bins[bin] + bins[bin - 1];
            }
        }
        return sum == 0 ? 1 : Math.max(1, squares / sum);
    }

    /**
     * Reads what {@link #write} wrote.
     *
     * @throws IllegalStateException if the text is damaged or of a newer format
     */
    static GroupQueue read(String text) {
        byte[] bytes;
        try (InputStream inflated = new InflaterInputStream(
                new ByteArrayInputStream(Base64.getDecoder().decode(text)))) {
            bytes = inflated.readAllBytes();
        } catch (IOException | IllegalArgumentException damaged) {
            throw new IllegalStateException("the group's published window is damaged", damaged);
        }
        Unpacker in = new Unpacker(bytes).version("window of a group", VERSION);
        GroupReport.Style style = new Unpacker(bytes).count() == 1
                ? null
                : new GroupReport.Style(in.size(Integer.MAX_VALUE), in.number(), in.size(Integer.MAX_VALUE), in.flag());
        boolean byRange = in.flag();
        Assignments assignments = new Assignments(numbers(in, in.size(bytes.length), bytes.length), byRange, style);
        double width = in.number();
        double dispersion = in.number();
        double[][] counts = new double
                [assignments.topicSizes().stream().mapToInt(size -> size).sum()][in.size(bytes.length)];
        for (double[] bins : counts) {
            Arrays.setAll(bins, bin -> (double) in.count());
        }
        int consumers = in.size(bytes.length);
        Pool present = consumers == 0
                ? null
                : assignments.pool(
                        numbers(in, counts.length, consumers - 1),
                        IntStream.range(0, consumers)
                                .mapToObj(host -> in.number())
                                .toList());
        return new GroupQueue(counts, width, dispersion, assignments, present);
    }

    private static List<Integer> numbers(Unpacker in, int count, int largest) {
        return IntStream.range(0, count).mapToObj(index -> in.size(largest)).toList();
    }
}
