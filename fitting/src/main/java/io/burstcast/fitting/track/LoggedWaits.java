package io.burstcast.fitting.track;

import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** Follows what the log says that requests met: in total, and most recently. Not thread-safe. */
public final class LoggedWaits {
    private double count;
    private double seconds;
    private boolean responses = true;
    private long newest = Long.MIN_VALUE;
    private double latest = Double.NaN;

    /** Takes requests in any order. Once one states its wait, bare response times no longer count. */
    public void accept(Completion request) {
        if (responses && request.waited() >= 0) {
            responses = false;
            count = 0;
            seconds = 0;
            newest = Long.MIN_VALUE;
        }
        double met = responses ? request.response() : request.waited();
        if (!(met >= 0) || request.fate() != Completion.Fate.SERVED) {
            return;
        }
        count += request.count();
        seconds += met * request.count();
        if (responses) {
            latest = Double.isNaN(latest) ? met : latest + Present.NEWEST_RESPONSE * (met - latest);
        } else if (request.arrival() >= newest) {
            latest = met;
        }
        newest = Math.max(newest, request.arrival());
    }

    public LoggedWaits copy() {
        LoggedWaits copy = new LoggedWaits();
        copy.count = count;
        copy.seconds = seconds;
        copy.responses = responses;
        copy.newest = newest;
        copy.latest = latest;
        return copy;
    }

    /** Completes a present whose window starts at this time. */
    Present present(
            Cycle cycle, double shadowBacklog, int shadowServers, long arrivals, WaitTotal replayed, long windowStart) {
        return new Present(
                cycle,
                shadowBacklog,
                shadowServers,
                arrivals,
                replayed,
                new WaitTotal(count, seconds),
                responses,
                newest >= windowStart ? latest : Double.NaN);
    }

    void write(Packer out) {
        out.number(count);
        if (count > 0) {
            out.number(seconds).flag(responses).signed(newest).number(latest);
        }
    }

    static LoggedWaits read(Unpacker in) {
        LoggedWaits waits = new LoggedWaits();
        waits.count = in.number();
        if (waits.count > 0) {
            waits.seconds = in.number();
            waits.responses = in.flag();
            waits.newest = in.signed();
            waits.latest = in.number();
        }
        return waits;
    }
}
