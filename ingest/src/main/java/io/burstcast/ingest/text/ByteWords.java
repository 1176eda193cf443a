package io.burstcast.ingest.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Looks at text eight bytes at a time, as one long whose lowest byte comes first. That spares a branch for each byte of a line, and
 * {@code ReadingBenchmark} measures the readers that rest on it.
 */
public final class ByteWords {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private ByteWords() {}

    /** Where the first of either byte stands in a range, or the range's end. */
    public static int indexOfEither(byte[] text, int from, int to, byte one, byte other) {
        for (int at = from; at < to; at += Long.BYTES) {
            long word = at(text, at);
            long found = zeroBytes(word ^ ((one & 0xFF) * ONES)) | zeroBytes(word ^ ((other & 0xFF) * ONES));
            if (found != 0) {
                return Math.min(to, at + Long.numberOfTrailingZeros(found) / Byte.SIZE);
            }
        }
        return to;
    }

    /** The eight bytes from a place on, with zeros for those beyond the array. */
    static long at(byte[] text, int from) {
        if (from <= text.length - Long.BYTES) {
            return (long) WORDS.get(text, from);
        }
        long word = 0;
        for (int i = text.length - 1; i >= from; i--) {
            word = word << Byte.SIZE | (text[i] & 0xFF);
        }
        return word;
    }

    /** How many ASCII digits a word starts with. A carry or a borrow can only disturb the bytes after the first that is none. */
    static int leadingDigits(long word) {
        long others = ((word + (0x7F - '9') * ONES) | (word - '0' * ONES)) & HIGH_BITS;
        return Long.numberOfTrailingZeros(others) / Byte.SIZE;
    }

    /** The number that a word's first digits spell, of which there must be 1 to 8. They are joined in pairs, fours and eights. */
    static long valueOfDigits(long word, int count) {
        long digits = (word << (Long.SIZE - Byte.SIZE * count)) & (0x0F * ONES);
        long pairs = (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
        long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
        return (fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL;
    }

    /** The high bit of the first byte that is zero is set, and no lower bit. */
    private static long zeroBytes(long word) {
        return (word - ONES) & ~word & HIGH_BITS;
    }
}
