package io.burstcast.pipeline.summarise.state;

import io.burstcast.fitting.pool.review.CompletionCodec;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.summarise.merge.RecordSink;
import io.burstcast.pipeline.summarise.task.Rejections;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One stream's event-time clock, which turns its records into arrivals in time order. Every decision depends on the
 * sequence of records alone, never on the wall clock, so a replay gives what the live run gave.
 *
 * <p>A record more than the grace period before the newest is late. A record more than the grace period after the newest
 * is a leap, which may be a real gap or a wrong date, so it does not move the clock yet. Three leaps that no later record
 * contradicts confirm the earliest of them. A leap that three later records fall well short of was a wrong date: it is
 * rejected, unless it is within the tolerance and can simply wait its turn.
 *
 * <p>A record that tells how its request ended is judged by that end, so it is never late for being slow. If arrivals after its
 * own have been released despite the {@link SlowRequestHold}, it is displaced: it counts as arriving with the last of them.
 */
final class Watermark implements RecordSink {
    private static final int WITNESSES = 3;
    /** Before any real time, and far enough from overflow to subtract from. */
    private static final long DAWN = Long.MIN_VALUE / 2;

    private final DisorderBuffer buffer = new DisorderBuffer();
    private final List<Leap> leaps = new ArrayList<>(0);
    private final Rules rules;
    private final ArrivalSink ordered;
    private final Completions completions;
    private final Refusals refusals;
    private final SlowRequestHold slowHold;
    private long newest = DAWN;
    private long floor = DAWN;
    private long released = DAWN;
    private long accepted;
    private boolean overflowed;

    /** Durations in nanoseconds, and the most arrivals that may wait. */
    record Rules(long grace, long tolerance, long longestHold, int capacity) {}

    /** Told how each accepted request ended, in the order of the records. It says whether the request is an arrival at the pool. */
    @FunctionalInterface
    interface Completions {
        boolean admit(Completion request, boolean displaced);
    }

    /** Told of each record that is set aside, and by how many nanoseconds it missed. */
    @FunctionalInterface
    public interface Refusals {
        void refuse(String reason, long time, long by, TopicPartition source, long offset);
    }

    private static final class Leap {
        final long time;
        final double service;
        final int count;
        final TopicPartition source;
        final long offset;

        @Nullable
        Completion request;

        int contradictions;

        Leap(long time, double service, int count, TopicPartition source, long offset) {
            this.time = time;
            this.service = service;
            this.count = count;
            this.source = source;
            this.offset = offset;
        }
    }

    Watermark(Rules rules, ArrivalSink ordered, Completions completions, Refusals refusals) {
        this.rules = rules;
        this.ordered = ordered;
        this.completions = completions;
        this.refusals = refusals;
        slowHold = new SlowRequestHold(rules.grace, rules.longestHold);
    }

    @Override
    public void offer(long time, double service, int count, TopicPartition source, long offset) {
        offer(time, service, count, null, source, offset);
    }

    @Override
    public void offer(Completion request, TopicPartition source, long offset) {
        offer(request.arrival(), request.service(), request.count(), request, source, offset);
    }

    private void offer(
            long time, double service, int count, @Nullable Completion request, TopicPartition source, long offset) {
        if (isLate(time, request)) {
            refusals.refuse(Rejections.LATE, time, newest - time, source, offset);
            return;
        }
        if (!isLeap(time)) {
            admit(time, service, count, request);
        } else {
            Leap leap = new Leap(time, service, count, source, offset);
            leap.request = request;
            leaps.add(leap);
            leaps.sort(Comparator.comparingLong(each -> each.time));
        }
        if (!leaps.isEmpty()) {
            judgeLeaps(request == null ? time : request.loggedAt());
        }
        while (buffer.earliest() < floor) {
            release();
        }
        if (buffer.size() > rules.capacity) {
            shrinkTo(rules.capacity);
        }
    }

    boolean isLeap(long time) {
        return time > newest + rules.grace;
    }

    boolean isLate(long time, @Nullable Completion request) {
        return time < floor && (request == null || request.loggedAt() < newest - rules.grace);
    }

    private void admit(long time, double service, int count, @Nullable Completion request) {
        // Requests that bypass the pool go on while it stalls, and must not move the clock past those that wait in it.
        if (!hold(time, service, count, request)) {
            return;
        }
        if (request != null) {
            slowHold.observe(Math.max(0, newest - time));
        }
        if (time > newest) {
            newest = time;
            floor = Math.max(floor, time - rules.grace - slowHold.nanos());
        }
    }

    /** Returns whether the record is an arrival at the pool. */
    private boolean hold(long time, double service, int count, @Nullable Completion request) {
        accepted += count;
        boolean arrives = request == null || completions.admit(request, time < released);
        if (arrives) {
            buffer.accept(Math.max(time, released), service, count);
        }
        return arrives;
    }

    private void release() {
        released = buffer.earliest();
        buffer.release(ordered);
    }

    private void judgeLeaps(long latest) {
        int uncontradicted = 0;
        for (Leap leap : leaps) {
            leap.contradictions += latest < leap.time - rules.grace ? 1 : 0;
            uncontradicted += leap.contradictions == 0 ? 1 : 0;
        }
        boolean confirmed = uncontradicted >= WITNESSES;
        while (!leaps.isEmpty() && (confirmed || leaps.get(0).time <= newest + rules.grace)) {
            Leap leap = leaps.remove(0);
            admit(leap.time, leap.service, leap.count, leap.request);
            confirmed = false;
        }
        for (int i = leaps.size() - 1; i >= 0; i--) {
            if (leaps.get(i).contradictions >= WITNESSES) {
                dismiss(leaps.remove(i), latest);
            }
        }
    }

    private void dismiss(Leap leap, long latest) {
        if (leap.time - latest <= rules.tolerance) {
            hold(leap.time, leap.service, leap.count, leap.request);
        } else {
            refusals.refuse(Rejections.AHEAD, leap.time, leap.time - latest, leap.source, leap.offset);
        }
    }

    /** Ends the grace period early for the oldest arrivals. Anything older than those is late from now on. */
    void shrinkTo(int size) {
        overflowed = true;
        while (buffer.size() > size) {
            floor = Math.max(floor, buffer.earliest());
            release();
        }
    }

    /** Whether the grace period was cut short since this was last asked. */
    boolean overflowed() {
        boolean was = overflowed;
        overflowed = false;
        return was;
    }

    /** The stream is ending: sets aside the leaps that were never counted. */
    void close() {
        for (Leap leap : leaps) {
            if (!believed(leap)) {
                refusals.refuse(Rejections.AHEAD, leap.time, leap.time - newest, leap.source, leap.offset);
            }
        }
    }

    private boolean believed(Leap leap) {
        return leap.contradictions == 0 || leap.time <= newest + rules.tolerance;
    }

    int waiting() {
        return buffer.size();
    }

    /** Arrivals accepted so far, with the leaps that nothing speaks against. */
    long accepted() {
        long total = accepted;
        for (Leap leap : leaps) {
            total += believed(leap) ? leap.count : 0;
        }
        return total;
    }

    /** Shows in order what still waits. A leap further than the reach is left out: it would empty the window. */
    void preview(ArrivalSink sink, long reach) {
        if (leaps.isEmpty()) {
            buffer.forEach(sink);
            return;
        }
        DisorderBuffer all = new DisorderBuffer();
        buffer.forEach(all);
        long last = newest == DAWN ? leaps.get(0).time : newest;
        for (Leap leap : leaps) {
            if (believed(leap) && leap.time - last <= reach) {
                all.accept(leap.time, leap.service, leap.count);
                last = leap.time;
            }
        }
        all.forEach(sink);
    }

    void save(Packer out) {
        buffer.trim();
        out.signed(newest).signed(floor - newest).count(accepted).count(leaps.size());
        for (Leap leap : leaps) {
            ArrivalCodec.writeArrival(out, leap.contradictions, leap.time, leap.service, leap.count);
            ArrivalCodec.writePartition(out, leap.source).signed(leap.offset);
        }
        out.count(buffer.size());
        long[] last = {floor};
        buffer.forEach((time, service, count) -> {
            ArrivalCodec.writeArrival(out, 0, time - last[0], service, count);
            last[0] = time;
        });
        out.signed(released).count(slowHold.nanos());
        for (Leap leap : leaps) {
            out.flag(leap.request != null);
            if (leap.request != null) {
                CompletionCodec.write(out, leap.request, leap.time);
            }
        }
    }

    /** Version 1 of a stream's state ends after the waiting arrivals. */
    void restore(Unpacker in, long version) {
        ArrivalCodec arrival = new ArrivalCodec();
        newest = in.signed();
        floor = newest + in.signed();
        accepted = in.count();
        for (int left = ArrivalCodec.size(in); left > 0; left--) {
            arrival.readArrival(in);
            Leap leap = new Leap(
                    arrival.timeDelta, arrival.service, arrival.count, ArrivalCodec.readPartition(in), in.signed());
            leap.contradictions = arrival.tag;
            leaps.add(leap);
        }
        long time = floor;
        for (int left = ArrivalCodec.size(in); left > 0; left--) {
            arrival.readArrival(in);
            time += arrival.timeDelta;
            buffer.accept(time, arrival.service, arrival.count);
        }
        released = version == 1 ? floor : in.signed();
        if (version > 1) {
            slowHold.resume(in.count());
            for (Leap leap : leaps) {
                leap.request = in.flag() ? CompletionCodec.read(in, leap.time) : null;
            }
        }
    }
}
