package io.burstcast.analytics.numeric;

import java.util.stream.IntStream;

/**
 * Sorts indexes by the values that they point to. The JDK does that only with boxes, and {@code RanksBenchmark} compares the two.
 * A log is nearly in order, so most merges move a few indexes at the seam, or none.
 */
public final class Ranks {
    /** A run this short is sorted by insertion, which saves the calls of the lowest four levels. */
    private static final int SHORT_RUN = 16;

    private Ranks() {}

    /** The indexes of the values, from the least value up. */
    public static int[] of(double[] values) {
        return sort(values, IntStream.range(0, values.length).toArray());
    }

    /** Sorts the indexes in place, and returns them. Those with equal values keep their order. */
    public static int[] sort(double[] values, int[] indexes) {
        mergeSort(values, indexes, new int[indexes.length], 0, indexes.length);
        return indexes;
    }

    /** The values at these indexes, in their order. */
    public static double[] pick(double[] values, int[] indexes) {
        double[] picked = new double[indexes.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[indexes[i]];
        }
        return picked;
    }

    private static void mergeSort(double[] values, int[] indexes, int[] scratch, int from, int to) {
        if (to - from <= SHORT_RUN) {
            insertionSort(values, indexes, from, to);
            return;
        }
        int right = (from + to) >>> 1;
        mergeSort(values, indexes, scratch, from, right);
        mergeSort(values, indexes, scratch, right, to);
        int out = right;
        while (out > from && values[indexes[out - 1]] > values[indexes[right]]) {
            out--;
        }
        int waiting = right - out;
        System.arraycopy(indexes, out, scratch, 0, waiting);
        for (int left = 0; left < waiting; ) {
            boolean fromRight = right < to && values[indexes[right]] < values[scratch[left]];
            indexes[out++] = fromRight ? indexes[right++] : scratch[left++];
        }
    }

    private static void insertionSort(double[] values, int[] indexes, int from, int to) {
        for (int i = from + 1; i < to; i++) {
            int index = indexes[i];
            int at = i;
            for (; at > from && values[indexes[at - 1]] > values[index]; at--) {
                indexes[at] = indexes[at - 1];
            }
            indexes[at] = index;
        }
    }
}
