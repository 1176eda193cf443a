package io.burstcast.fitting.track;

import io.burstcast.fitting.Change;
import io.burstcast.fitting.change.Shift;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A change of burstiness with the traffic on either side of it, from which the waits are predicted when it is wanted.
 *
 * @param before null if the change began before the window did
 */
public record PendingChange(Shift shift, @Nullable StreamWindow before, StreamWindow after) {
    private static final int VERSION = 1;

    /** The function predicts the p99 wait of some traffic, or gives null. */
    public Change toChange(Function<StreamWindow, @Nullable Double> p99) {
        return new Change(
                seconds(shift.time()),
                seconds(shift.began()),
                shift.size() > 1 ? Change.Direction.UP : Change.Direction.DOWN,
                shift.scale(),
                shift.size(),
                before == null ? null : p99.apply(before),
                p99.apply(after));
    }

    private static BigDecimal seconds(long nanos) {
        BigDecimal seconds = BigDecimal.valueOf(nanos, 9).stripTrailingZeros();
        return seconds.setScale(Math.max(0, seconds.scale()));
    }

    static byte[] write(List<PendingChange> changes) {
        Packer out = new Packer().count(VERSION).count(changes.size());
        for (PendingChange each : changes) {
            out.signed(each.shift.time())
                    .signed(each.shift.began())
                    .number(each.shift.scale())
                    .number(each.shift.size());
            out.bytes(each.before == null ? new byte[0] : each.before.toBytes()).bytes(each.after.toBytes());
        }
        return out.toBytes();
    }

    static List<PendingChange> read(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("list of changes", VERSION);
        List<PendingChange> changes = new ArrayList<>();
        for (int left = in.size(bytes.length); left > 0; left--) {
            Shift shift = new Shift(in.signed(), in.signed(), in.number(), in.number());
            byte[] before = in.bytes();
            changes.add(new PendingChange(
                    shift,
                    before.length == 0 ? null : StreamWindow.fromBytes(before),
                    StreamWindow.fromBytes(in.bytes())));
        }
        return changes;
    }
}
