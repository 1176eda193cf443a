package io.burstcast.fitting.track;

import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import java.time.ZoneId;
import java.util.SortedMap;

/** The part of a tracker that outlasts its window: the history of its cycle, its last change and its running totals. Not thread-safe. */
final class StreamMemory {
    private final CycleHistory history;
    private final LoggedWaits logged;
    private long arrivals;
    private long changedAt = Long.MIN_VALUE;

    /** Over all replicas of the shadow queue. */
    private double replayedCount;

    private double replayedSeconds;

    StreamMemory(ZoneId zone) {
        this(new CycleHistory(zone), new LoggedWaits());
    }

    private StreamMemory(CycleHistory history, LoggedWaits logged) {
        this.history = history;
        this.logged = logged;
    }

    StreamMemory copy() {
        StreamMemory copy = new StreamMemory(history.copy(), logged.copy());
        copy.arrivals = arrivals;
        copy.changedAt = changedAt;
        copy.replayedCount = replayedCount;
        copy.replayedSeconds = replayedSeconds;
        return copy;
    }

    CycleHistory history() {
        return history;
    }

    LoggedWaits logged() {
        return logged;
    }

    /** Since when the traffic has been as bursty as it is now, or the least long if it has never changed. */
    long changedAt() {
        return changedAt;
    }

    void noteChange(long time) {
        changedAt = time;
    }

    void accept(long time, int count) {
        history.accept(time, count);
        arrivals += count;
    }

    void recordWait(double seconds, long times) {
        replayedCount += (double) times;
        replayedSeconds += seconds * (double) times;
    }

    Present present(ShadowQueue shadow, int servers, Summary window, LoggedWaits log) {
        WaitTotal replayed = new WaitTotal(replayedCount / shadow.replicas(), replayedSeconds / shadow.replicas());
        double backlog = replayedCount > 0 ? shadow.backlog(window.end()) : Double.NaN;
        return log.present(history.cycle(), backlog, servers, arrivals, replayed, window.start());
    }

    /** The shadow queue has started afresh, perhaps without a service time. */
    void forgetWaits() {
        replayedCount = 0;
        replayedSeconds = 0;
    }

    void save(Packer head, PartSink parts) {
        history.save(head, parts);
        logged.write(head);
        head.count(arrivals).number(replayedCount).number(replayedSeconds).signed(changedAt);
    }

    static StreamMemory restore(ZoneId zone, long version, Unpacker head, SortedMap<Long, byte[]> parts) {
        StreamMemory memory = new StreamMemory(CycleHistory.restore(zone, head, parts), LoggedWaits.read(head));
        memory.arrivals = head.count();
        memory.replayedCount = head.number();
        memory.replayedSeconds = head.number();
        memory.changedAt = version > 2 ? head.signed() : Long.MIN_VALUE;
        return memory;
    }
}
