package io.burstcast.ingest.summary;

import java.util.Arrays;

/** Reads what {@link Packer} wrote. Bytes that end early or hold an impossible size throw IllegalStateException. */
public final class Unpacker {
    private final byte[] bytes;
    private int position;

    /** Reads from the start of {@code bytes}, without copying them. */
    public Unpacker(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Reads a format's version, and refuses one newer than {@code supported}. */
    public Unpacker version(String format, int supported) {
        long version = count();
        if (version < 1 || version > supported) {
            throw new IllegalStateException("the stored " + format + " has format version " + version
                    + ", but this release reads only up to version " + supported + ": upgrade Burstcast");
        }
        return this;
    }

    /** Whether any bytes are left, as when a later release has appended to a format. */
    public boolean hasMore() {
        return position < bytes.length;
    }

    /** See {@link Packer#count}. */
    public long count() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE && position < bytes.length; shift += 7) {
            byte next = bytes[position++];
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw damaged();
    }

    /** A count that is a size or an index, from 0 to {@code most}. */
    public int size(int most) {
        long size = count();
        if (size < 0 || size > most) {
            throw damaged();
        }
        return (int) size;
    }

    /** See {@link Packer#signed}. */
    public long signed() {
        long value = count();
        return (value >>> 1) ^ -(value & 1);
    }

    /** See {@link Packer#number}. */
    public double number() {
        long value = count();
        return value == 0 ? Double.longBitsToDouble(count()) : (double) (value - 1);
    }

    /** See {@link Packer#flag}. */
    public boolean flag() {
        return size(1) == 1;
    }

    /** See {@link Packer#bytes}. */
    public byte[] bytes() {
        int length = size(bytes.length);
        if (length > bytes.length - position) {
            throw damaged();
        }
        position += length;
        return Arrays.copyOfRange(bytes, position - length, position);
    }

    private static IllegalStateException damaged() {
        return new IllegalStateException("stored state is damaged");
    }
}
