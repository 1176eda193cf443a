package io.burstcast.ingest.summary;

import java.util.Arrays;

/**
 * Values from 0 to about 4e9, counted in eight buckets per doubling, with their exact mean. A bucket is at most 12.5%
 * wide. Recording takes constant time; memory is at most 4 KB. {@code HistogramBenchmark} compares it with
 * HdrHistogram.
 */
public final class Histogram {
    /**
     * A double's bits above this are its exponent and three bits of its fraction, which number the buckets. One bit
     * more would halve their width, and double the stored bytes and the points that a solver integrates over. The
     * stored format depends on it.
     */
    private static final int SHIFT = 49;

    private static final int BUCKETS = 512;
    private static final long BASE = Double.doubleToLongBits(0x1p-32) >> SHIFT;
    private static final long[] UNUSED = {};

    /** The array grows by this many buckets more than it must, which is two doublings, so that it seldom has to. */
    private static final int SPARE = 16;

    /** Bucket 0, which stands for zero. */
    private long zeros;

    /** The other buckets from {@link #first} on, as far as any is in use. Real durations span a fifth of them. */
    private long[] counts = UNUSED;

    private int first = 1;

    private long total;
    private double sum;

    /** It is stored as one more bucket, past the last. */
    private long lost;

    /** Starts empty. */
    public Histogram() {}

    /** Records {@code value}, which is not negative, {@code times} times. */
    public void add(double value, long times) {
        long bucket = (Double.doubleToRawLongBits(value) >> SHIFT) - BASE;
        addTo((int) Math.max(0, Math.min(BUCKETS - 1, bucket)), times);
        total += times;
        sum += value * times;
    }

    /** Adds another's values to this one, which it returns. */
    public Histogram add(Histogram other) {
        for (int i = other.nextUsed(0); i < BUCKETS; i = other.nextUsed(i + 1)) {
            addTo(i, other.countOf(i));
        }
        total += other.total;
        sum += other.sum;
        lost += other.lost;
        return this;
    }

    /** Records occasions that had no value, such as arrivals that were never served. Only {@link #lostShare} counts them. */
    public void addLost(long times) {
        lost += times;
    }

    /** Their share of all occasions. */
    public double lostShare() {
        return lost == 0 ? 0 : (double) lost / (double) (lost + total);
    }

    /** How many values were recorded. */
    public long count() {
        return total;
    }

    /** Their mean, or 0 if there are none. */
    public double mean() {
        return total == 0 ? 0 : sum / total;
    }

    /** The share of values above {@code limit}, interpolated in its bucket. */
    public double shareAbove(double limit) {
        double above = 0;
        for (int i = end() - 1; i >= first && edge(i + 1) > limit; i--) {
            above += counts[i - first] * Math.min(1, (edge(i + 1) - limit) / (edge(i + 1) - edge(i)));
        }
        return total == 0 ? 0 : above / total;
    }

    /** The value below which the share {@code p} lies, interpolated in its bucket. */
    public double quantile(double p) {
        double rank = p * total;
        for (int i = nextUsed(0); i < BUCKETS; i = nextUsed(i + 1)) {
            if (rank <= countOf(i)) {
                return i == 0 ? 0 : edge(i) + (edge(i + 1) - edge(i)) * rank / countOf(i);
            }
            rank -= countOf(i);
        }
        return 0;
    }

    /** The middle of each bucket in use, rising, and scaled so that with {@link #weights} they have the exact mean. */
    public double[] values() {
        double[] values = new double[used()];
        double middles = 0;
        for (int i = nextUsed(0), k = 0; i < BUCKETS; i = nextUsed(i + 1)) {
            values[k] = i == 0 ? 0 : (edge(i) + edge(i + 1)) / 2;
            middles += values[k++] * countOf(i);
        }
        double scale = middles > 0 ? sum / middles : 0;
        Arrays.setAll(values, k -> values[k] * scale);
        return values;
    }

    /** The count of each bucket in use. */
    public double[] weights() {
        double[] weights = new double[used()];
        for (int i = nextUsed(0), k = 0; i < BUCKETS; i = nextUsed(i + 1)) {
            weights[k++] = (double) countOf(i);
        }
        return weights;
    }

    Histogram copy() {
        Histogram copy = new Histogram();
        copy.zeros = zeros;
        copy.counts = counts.clone();
        copy.first = first;
        copy.total = total;
        copy.sum = sum;
        copy.lost = lost;
        return copy;
    }

    void clear() {
        Arrays.fill(counts, 0);
        zeros = 0;
        total = 0;
        sum = 0;
        lost = 0;
    }

    /**
     * Joins neighbouring buckets until {@link #write} needs at most about {@code bytes} bytes. It starts from the
     * smallest values, which matter least to a queue, and puts each group's count at its mean.
     */
    void shrinkTo(int bytes) {
        int size = packedSize();
        for (int stride = 4; size > bytes && stride < BUCKETS; stride *= 2) {
            for (int from = 1; from < BUCKETS && size > bytes; from += stride) {
                size = join(from, Math.min(BUCKETS, from + stride)) ? packedSize() : size;
            }
        }
    }

    private boolean join(int from, int to) {
        long count = 0;
        double position = 0;
        for (int i = Math.max(from, first); i < Math.min(to, end()); i++) {
            count += counts[i - first];
            position += (double) counts[i - first] * i;
            counts[i - first] = 0;
        }
        if (count > 0) {
            addTo((int) Math.round(position / count), count);
        }
        return count > 0;
    }

    private int packedSize() {
        int size = 0;
        for (int i = nextUsed(0); i < BUCKETS; i = nextUsed(i + 1)) {
            size += 1 + Packer.sizeOf(countOf(i));
        }
        return size;
    }

    /** Writes it in a few bytes for each bucket in use, for {@link #addFrom}. */
    public void write(Packer out) {
        out.count(used() + (lost > 0 ? 1L : 0L)).number(sum);
        int previous = 0;
        for (int i = nextUsed(0); i < BUCKETS; i = nextUsed(i + 1)) {
            out.count(i - previous).count(countOf(i));
            previous = i;
        }
        if (lost > 0) {
            out.count((long) BUCKETS - previous).count(lost);
        }
    }

    /** Adds a histogram that {@link #write} stored. */
    public void addFrom(Unpacker in) {
        int used = in.size(BUCKETS + 1);
        sum += in.number();
        for (int k = 0, i = 0; k < used; k++) {
            i += in.size(BUCKETS - i);
            long count = in.count();
            if (i == BUCKETS) {
                lost += count;
            } else {
                addTo(i, count);
                total += count;
            }
        }
    }

    private int used() {
        int used = zeros > 0 ? 1 : 0;
        for (long count : counts) {
            used += count > 0 ? 1 : 0;
        }
        return used;
    }

    /** The first bucket in use from this one on, or {@link #BUCKETS}. */
    private int nextUsed(int from) {
        if (from == 0 && zeros > 0) {
            return 0;
        }
        for (int i = Math.max(from, first); i < end(); i++) {
            if (counts[i - first] > 0) {
                return i;
            }
        }
        return BUCKETS;
    }

    private long countOf(int usedBucket) {
        return usedBucket == 0 ? zeros : counts[usedBucket - first];
    }

    private int end() {
        return first + counts.length;
    }

    private void addTo(int bucket, long times) {
        if (bucket == 0) {
            zeros += times;
            return;
        }
        if (bucket < first || bucket >= end()) {
            reach(bucket);
        }
        counts[bucket - first] += times;
    }

    private void reach(int bucket) {
        boolean empty = counts.length == 0;
        int from = empty || bucket < first ? Math.max(1, bucket - SPARE) : first;
        int to = empty || bucket >= end() ? Math.min(BUCKETS, bucket + SPARE) : end();
        long[] wider = new long[to - from];
        System.arraycopy(counts, 0, wider, empty ? 0 : first - from, counts.length);
        counts = wider;
        first = from;
    }

    private static double edge(int bucket) {
        return Double.longBitsToDouble((BASE + bucket) << SHIFT);
    }
}
