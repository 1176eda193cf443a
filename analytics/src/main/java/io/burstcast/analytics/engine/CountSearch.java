package io.burstcast.analytics.engine;

import java.util.OptionalInt;
import java.util.function.IntPredicate;

/** Finds the fewest servers that are enough. */
public final class CountSearch {
    private CountSearch() {}

    /**
     * Strides from a guess, doubling each stride until the answer is passed, and then closes in. A right guess with a stride of 1 takes
     * two trials. Where one more server can be worse, as with uneven partitions, the answer is enough while one fewer is not.
     *
     * @param tooFew a number that is known not to be enough, such as the offered load
     * @return empty if {@code most} are not enough
     */
    public static OptionalInt fewest(IntPredicate isEnough, int guess, int firstStride, int tooFew, int most) {
        int failing = tooFew;
        int enough = most + 1;
        int tried = Math.min(most, Math.max(guess, tooFew + 1));
        for (int stride = firstStride; enough - failing > 1; stride = Math.min(most, 2 * stride)) {
            if (isEnough.test(tried)) {
                enough = tried;
                tried = Math.max(enough - stride, (failing + enough) / 2);
            } else {
                failing = tried;
                tried = Math.min(failing + stride, enough > most ? most : (failing + enough) / 2);
            }
        }
        return enough > most ? OptionalInt.empty() : OptionalInt.of(enough);
    }
}
