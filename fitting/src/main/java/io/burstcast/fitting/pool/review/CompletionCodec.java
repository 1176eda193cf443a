package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The binary form of a completion, in about six bytes on a clock of milliseconds. Durations are kept to the nanosecond. It has no
 * version of its own: the formats that hold it do.
 */
public final class CompletionCodec {
    private static final int END = 1;
    private static final int RESPONSE = 2;
    private static final int WAIT = 4;
    private static final int SERVICE = 8;
    private static final int COUNT = 16;
    private static final long[] UNITS = {1, 1_000, 1_000_000, 1_000_000_000};

    /** Marks a time that is too long to share its number with its unit. */
    private static final int UNSCALED = 32;

    /** The fate's place in its list, from this bit up. Stream state before version 4 has none. */
    private static final int FATE_SHIFT = 6;

    private static final List<Completion.Fate> FATES =
            List.of(Completion.Fate.SERVED, Completion.Fate.FAILED, Completion.Fate.REFUSED);

    /** Marks a request with traits, which came with the fate. */
    private static final int TRAITS = 4 << FATE_SHIFT;

    private CompletionCodec() {}

    /** The arrival is written as its distance from {@code base}. */
    public static void write(Packer out, Completion request, long base) {
        write(out, request, base, null);
    }

    /** The same for one of a run of requests that share their names, unless {@code traits} is null. */
    static void write(Packer out, Completion request, long base, @Nullable TraitsCodec traits) {
        boolean described = !request.traits().equals(Traits.NONE);
        long distance = request.arrival() - base;
        boolean far = Math.abs(distance) >= 1L << 60;
        out.count((request.end() == Completion.NO_END ? 0 : END)
                | (request.response() >= 0 ? RESPONSE : 0)
                | (request.waited() >= 0 ? WAIT : 0)
                | (request.service() >= 0 ? SERVICE : 0)
                | (request.count() == 1 ? 0 : COUNT)
                | (far ? UNSCALED : 0)
                | (described ? TRAITS : 0)
                | FATES.indexOf(request.fate()) << FATE_SHIFT);
        out.signed(far ? distance : scaled(distance));
        if (request.end() != Completion.NO_END) {
            out.signed(scaled(request.end() - request.arrival()));
        }
        writeSeconds(out, request.response());
        writeSeconds(out, request.waited());
        writeSeconds(out, request.service());
        if (request.count() != 1) {
            out.count(request.count());
        }
        if (described) {
            Objects.requireNonNullElseGet(traits, TraitsCodec::new).write(out, request.traits());
        }
    }

    public static Completion read(Unpacker in, long base) {
        return read(in, base, null);
    }

    static Completion read(Unpacker in, long base, @Nullable TraitsCodec traits) {
        int flags = in.size(TRAITS + (FATES.size() << FATE_SHIFT) - 1);
        long arrival = base + ((flags & UNSCALED) == 0 ? nanos(in.signed()) : in.signed());
        return new Completion(
                arrival,
                (flags & END) == 0 ? Completion.NO_END : arrival + nanos(in.signed()),
                (flags & RESPONSE) == 0 ? Double.NaN : nanos(in.count()) / 1e9,
                (flags & WAIT) == 0 ? Double.NaN : nanos(in.count()) / 1e9,
                (flags & SERVICE) == 0 ? Double.NaN : nanos(in.count()) / 1e9,
                (flags & COUNT) == 0 ? 1 : in.size(Integer.MAX_VALUE),
                FATES.get(Math.min(FATES.size() - 1, (flags & ~TRAITS) >> FATE_SHIFT)),
                (flags & TRAITS) == 0
                        ? Traits.NONE
                        : Objects.requireNonNullElseGet(traits, TraitsCodec::new)
                                .read(in));
    }

    private static void writeSeconds(Packer out, double seconds) {
        if (seconds >= 0) {
            out.count(scaled(Math.round(seconds * 1e9)));
        }
    }

    /** A time as a number of the longest unit that divides it, with that unit in the two lowest bits. */
    private static long scaled(long nanos) {
        if (nanos % 1_000 != 0) {
            return nanos << 2;
        }
        return nanos % 1_000_000 != 0
                ? (nanos / 1_000) << 2 | 1
                : nanos % 1_000_000_000 != 0 ? (nanos / 1_000_000) << 2 | 2 : (nanos / 1_000_000_000) << 2 | 3;
    }

    private static long nanos(long scaled) {
        return (scaled >> 2) * UNITS[(int) (scaled & 3)];
    }
}
