package io.burstcast.fitting.timeline;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** The sums over the requests that arrived in one stretch of time. All are whole numbers, so that they are stored exactly. */
public final class Slot {
    /** What {@link #servers} is until a review has read the slot. */
    static final int UNREAD = -1;

    /** This is added to a response time before its logarithm is taken, since nobody minds a change from 1 ms to 3 ms. */
    private static final double NEGLIGIBLE_SECONDS = 0.005;

    private static final double LOG_STEPS = 64;
    private static final double MICROS = 1e6;

    long arrivals;

    /** The ordered pairs of arrivals that fell in the same tenth of a slot. */
    long pairs;

    long failed;
    long served;

    /** The servers that were at work: 0 in a stall, and the fewest that are possible where nobody waited. */
    int servers = UNREAD;

    private long responseMicros;
    private long logs;
    private long worked;
    private long workMicros;

    void addResponse(double seconds, int count) {
        served += count;
        responseMicros += Math.round(seconds * MICROS * count);
        logs += Math.round(LOG_STEPS * Math.log(1 + seconds / NEGLIGIBLE_SECONDS)) * count;
    }

    void addService(double seconds, int count) {
        worked += count;
        workMicros += Math.round(seconds * MICROS * count);
    }

    void forgetServices() {
        worked = 0;
        workMicros = 0;
    }

    /** Adds another's sums. The servers become those of the last that knows them. */
    Slot add(Slot other) {
        arrivals += other.requests();
        pairs += other.pairs;
        failed += other.failed;
        served += other.served;
        responseMicros += other.responseMicros;
        logs += other.logs;
        worked += other.worked;
        workMicros += other.workMicros;
        servers = other.servers == UNREAD ? servers : other.servers;
        return this;
    }

    Slot copy() {
        Slot copy = new Slot().add(this);
        copy.arrivals = arrivals;
        return copy;
    }

    /** A live stream hears how a request ended before it counts its arrival, so either may be ahead. */
    public long requests() {
        return Math.max(arrivals, served + failed);
    }

    public long failed() {
        return failed;
    }

    /** The mean response time of the served, or NaN. */
    public double response() {
        return (double) responseMicros / MICROS / (double) served;
    }

    /** Their mean service time, or NaN. */
    public double service() {
        return Math.max(0, (double) workMicros / MICROS / (double) worked);
    }

    /** The mean logarithm of their response times, which one very slow request hardly moves. */
    double level() {
        return (double) logs / LOG_STEPS / (double) served;
    }

    /** For sums over so many slots: the rate that an arrival finds around it, over the mean rate. It is 1 without bursts. */
    double bunching(long slots) {
        double count = (double) requests();
        return Math.max(1, (double) pairs * (double) slots * Timeline.PARTS_OF_A_SLOT / (count * count));
    }

    void write(Packer out) {
        out.count(arrivals)
                .count(pairs)
                .count(failed)
                .count(served)
                .count(responseMicros)
                .count(logs);
        out.count(worked).signed(workMicros).signed(servers);
    }

    static Slot read(Unpacker in) {
        Slot slot = new Slot();
        slot.arrivals = in.count();
        slot.pairs = in.count();
        slot.failed = in.count();
        slot.served = in.count();
        slot.responseMicros = in.count();
        slot.logs = in.count();
        slot.worked = in.count();
        slot.workMicros = in.signed();
        slot.servers = (int) in.signed();
        return slot;
    }
}
