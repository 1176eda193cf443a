package io.burstcast.fitting.change;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Watches one stream for changes of burstiness that a change of rate does not explain. An arrival costs one increment,
 * a silence of any length costs bounded time, and stored state is under 4 KB. Arrivals must come in time order, with the
 * ties of a coarse clock already spread. A change is noticed at the first arrival after the step that completes the
 * evidence. Not thread-safe.
 */
public final class ChangeDetector implements ArrivalSink {
    /** The number of consecutive parts that {@link #save} writes. */
    public static final int PARTS = 6;

    private static final int VERSION = 1;

    private final long stepNanos;
    private final double binsPerNano;
    private final Consumer<Shift> listener;
    private final AllanSums sums = new AllanSums();
    private final CusumTier[] tiers = new CusumTier[PARTS - 1];
    private boolean started;
    private long stepStart;
    private long stepEnd = Long.MIN_VALUE;

    /** A detector that has seen nothing. It gives each change to the listener, from within {@link #accept}. */
    public ChangeDetector(long stepNanos, Consumer<Shift> listener) {
        if (stepNanos <= 0) {
            throw new IllegalArgumentException("the step must be positive");
        }
        this.stepNanos = stepNanos;
        this.listener = listener;
        binsPerNano = (double) AllanSums.BINS / (double) stepNanos;
        Arrays.setAll(tiers, CusumTier::new);
    }

    @Override
    public void accept(long time, double service, int count) {
        if (time >= stepEnd) {
            advance(Math.floorDiv(time, stepNanos));
        } else if (time < stepStart) {
            throw new IllegalArgumentException("arrivals must be in time order");
        }
        sums.add(Math.min(AllanSums.BINS - 1, (int) ((double) (time - stepStart) * binsPerNano)), count);
    }

    /** Passes over a gap in the input and the steps at its ends, which would look like bursts. */
    public void skipTo(long time) {
        sums.discard();
        moveTo(Math.floorDiv(time, stepNanos) + 1);
    }

    /** Whether it takes an arrival at this time, and is not passing over the end of a gap. */
    public boolean takes(long time) {
        return !started || time >= stepStart;
    }

    private void advance(long target) {
        long step = stepStart / stepNanos;
        for (int closed = 0; started && step < target; closed++) {
            long next = closed <= AllanSums.MEMORY_STEPS ? step + 1 : target;
            sums.close(step);
            for (CusumTier tier : tiers) {
                tier.add(sums);
            }
            for (int i = 0; i < tiers.length; i++) {
                long frame = Math.floorDiv(step, tiers[i].steps());
                if (next >= (frame + 1) * tiers[i].steps() && tiers[i].close(frame)) {
                    test(i);
                }
            }
            step = next;
        }
        moveTo(target);
    }

    private void moveTo(long step) {
        started = true;
        stepStart = step * stepNanos;
        stepEnd = stepStart > Long.MAX_VALUE - stepNanos ? Long.MAX_VALUE : stepStart + stepNanos;
    }

    private void test(int index) {
        CusumTier tier = tiers[index];
        Shift shift = tier.test(stepNanos);
        if (shift == null) {
            return;
        }
        // A restless tier also mutes the next slower one, which the longest of the same episodes would trip.
        // The tiers beyond that still report a change that lasts.
        boolean muted = tier.isRestless(shift.time()) || (index > 0 && tiers[index - 1].isRestless(shift.time()));
        tier.countAlarm(shift.time());
        if (muted) {
            tier.restart(shift.began(), stepNanos);
            return;
        }
        for (CusumTier each : tiers) {
            each.restart(shift.began(), stepNanos);
        }
        listener.accept(shift);
    }

    /** An independent copy, which reports to another listener and has saved nothing yet. */
    public ChangeDetector copy(Consumer<Shift> copyListener) {
        ChangeDetector copy = new ChangeDetector(stepNanos, copyListener);
        copy.sums.copyFrom(sums);
        for (int i = 0; i < tiers.length; i++) {
            copy.tiers[i].copyFrom(tiers[i]);
        }
        copy.started = started;
        copy.stepStart = stepStart;
        copy.stepEnd = stepEnd;
        return copy;
    }

    /** Writes part {@code first}, and those of the following parts that changed since the last call. */
    public void save(PartSink parts, long first) {
        Packer head = new Packer().count(VERSION).count(stepNanos).flag(started).signed(stepStart / stepNanos);
        sums.write(head);
        for (int i = 0; i < tiers.length; i++) {
            tiers[i].writeOpen(head);
            if (tiers[i].unsaved) {
                Packer closed = new Packer();
                tiers[i].writeClosed(closed);
                parts.put(first + 1 + i, closed.toBytes());
                tiers[i].unsaved = false;
            }
        }
        parts.put(first, head.toBytes());
    }

    /**
     * Continues exactly where {@link #save} left off; empty if nothing was saved, or with another step.
     *
     * @throws IllegalStateException if the parts are damaged or of a newer format
     */
    public static Optional<ChangeDetector> restore(
            long stepNanos, Consumer<Shift> listener, Map<Long, byte[]> parts, long first) {
        byte[] saved = parts.get(first);
        Unpacker head = saved == null ? null : new Unpacker(saved).version("change detector", VERSION);
        if (head == null || head.count() != stepNanos) {
            return Optional.empty();
        }
        ChangeDetector detector = new ChangeDetector(stepNanos, listener);
        boolean started = head.flag();
        long step = head.signed();
        if (started) {
            detector.moveTo(step);
        }
        detector.sums.read(head);
        for (int i = 0; i < detector.tiers.length; i++) {
            detector.tiers[i].readOpen(head);
            detector.tiers[i].readClosed(new Unpacker(parts.getOrDefault(first + 1 + i, new byte[0])));
        }
        return Optional.of(detector);
    }
}
