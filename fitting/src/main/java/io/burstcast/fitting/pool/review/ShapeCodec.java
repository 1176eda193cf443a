package io.burstcast.fitting.pool.review;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.burstcast.analytics.PoolShape;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The binary form of a pool's shape. It has no version of its own: the formats that hold it do. */
final class ShapeCodec {
    private ShapeCodec() {}

    static void write(Packer out, @Nullable PoolShape shape) {
        out.flag(shape != null);
        if (shape == null) {
            return;
        }
        out.count(shape.hosts())
                .bytes(shape.balancer().getBytes(UTF_8))
                .flag(shape.slotsLimited())
                .count(shape.slowHosts().size());
        shape.slowHosts().forEach(slow -> out.bytes(slow.name().getBytes(UTF_8)).number(slow.speed()));
        PoolShape.Slowing slowing = shape.slowing();
        out.flag(slowing != null);
        if (slowing != null) {
            out.number(slowing.units()).number(slowing.share());
        }
        PoolShape.Steps steps = shape.steps();
        out.flag(steps != null);
        if (steps != null) {
            out.number(steps.prompt())
                    .number(steps.promptToken())
                    .number(steps.step())
                    .number(steps.stepRequest())
                    .number(steps.stepToken());
            for (List<Integer> tokens : List.of(steps.inputs(), steps.outputs())) {
                out.count(tokens.size());
                tokens.forEach(out::count);
            }
        }
        out.count(shape.busiest());
    }

    static @Nullable PoolShape read(Unpacker in) {
        return !in.flag()
                ? null
                : new PoolShape(
                        in.size(ServerLimit.MOST),
                        new String(in.bytes(), UTF_8),
                        in.flag(),
                        list(in, () -> new PoolShape.SlowHost(new String(in.bytes(), UTF_8), in.number())),
                        in.flag() ? new PoolShape.Slowing(in.number(), in.number()) : null,
                        in.flag()
                                ? new PoolShape.Steps(
                                        in.number(),
                                        in.number(),
                                        in.number(),
                                        in.number(),
                                        in.number(),
                                        list(in, () -> in.size(Integer.MAX_VALUE)),
                                        list(in, () -> in.size(Integer.MAX_VALUE)),
                                        null)
                                : null,
                        in.size(Integer.MAX_VALUE));
    }

    private static <T> List<T> list(Unpacker in, Supplier<T> next) {
        return IntStream.range(0, in.size(ServerLimit.MOST))
                .mapToObj(i -> next.get())
                .toList();
    }
}
