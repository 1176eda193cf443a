package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.nio.charset.StandardCharsets;

/**
 * The outcome of one look at the latest requests.
 *
 * @param since the arrival, in nanoseconds, from which the pool has had its size, or {@link #ALWAYS}
 * @param error the relative error of the mean service time that more requests would not remove
 * @param statesServices whether the log itself gives the service times
 */
public record PoolReview(Finding finding, long since, double error, boolean statesServices) {
    /** The start of a pool that has not been seen to change. */
    public static final long ALWAYS = Long.MIN_VALUE;

    void write(Packer out) {
        Misfit misfit = finding.misfit();
        out.count(finding.pool().servers())
                .bytes(name(finding.pool().routing()))
                .count(finding.fewest())
                .count(finding.most());
        out.flag(finding.routingSure()).bytes(name(finding.method())).flag(misfit != null);
        if (misfit != null) {
            out.bytes(name(misfit.cause())).number(misfit.figure());
        }
        out.signed(since).number(error).flag(statesServices);
    }

    /** Writes what the first version of every format lacked. */
    void writeRest(Packer out) {
        ShapeCodec.write(out, finding.shape());
    }

    PoolReview withRest(Unpacker in) {
        return new PoolReview(finding.withShape(ShapeCodec.read(in)), since, error, statesServices);
    }

    static PoolReview read(Unpacker in) {
        Finding finding = new Finding(
                new ServerPool(in.size(Integer.MAX_VALUE), constant(Routing.class, in)),
                in.size(Integer.MAX_VALUE),
                in.size(Integer.MAX_VALUE),
                in.flag(),
                constant(Finding.Method.class, in),
                in.flag() ? new Misfit(constant(Misfit.Cause.class, in), in.number()) : null);
        return new PoolReview(finding, in.signed(), in.number(), in.flag());
    }

    private static byte[] name(Enum<?> constant) {
        return constant.name().getBytes(StandardCharsets.UTF_8);
    }

    private static <E extends Enum<E>> E constant(Class<E> type, Unpacker in) {
        try {
            return Enum.valueOf(type, new String(in.bytes(), StandardCharsets.UTF_8));
        } catch (IllegalArgumentException unknown) {
            throw new IllegalStateException("stored state is damaged", unknown);
        }
    }
}
