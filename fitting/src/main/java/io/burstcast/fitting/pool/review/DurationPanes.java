package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.SortedMap;

/** {@link DurationSums} over a sliding window, whose trailing edge moves by whole panes. */
final class DurationPanes {

    private final long paneNanos;
    private final SealedParts sealed;
    private DurationSums open = new DurationSums();
    private long first = Long.MIN_VALUE;
    private long last = Long.MIN_VALUE;

    DurationPanes(long windowNanos, int panes, long firstPart) {
        paneNanos = windowNanos == Long.MAX_VALUE ? windowNanos : windowNanos / panes;
        sealed = new SealedParts(firstPart);
    }

    DurationPanes(DurationPanes other) {
        paneNanos = other.paneNanos;
        sealed = new SealedParts(other.sealed);
        open.add(other.open);
        first = other.first;
        last = other.last;
    }

    /** The sums to add to for this time. An earlier time than the last counts as the last. */
    DurationSums at(long time) {
        if (first != Long.MIN_VALUE && time - first >= paneNanos) {
            seal();
        }
        first = first == Long.MIN_VALUE ? time : first;
        last = Math.max(last, time);
        return open;
    }

    /** Ends the open pane, so that what comes next can be told from it. */
    void seal() {
        if (first != Long.MIN_VALUE) {
            sealed.add(first + (last - first) / 2, open.toBytes());
        }
        restart();
    }

    /** Drops the panes whose middle lies before this time. */
    void dropBefore(long time) {
        sealed.dropBefore(time);
        if (last < time) {
            restart();
        }
    }

    private void restart() {
        open = new DurationSums();
        first = Long.MIN_VALUE;
        last = Long.MIN_VALUE;
    }

    DurationSums total() {
        return total(Long.MIN_VALUE);
    }

    /** The sums, in which the panes whose middle lies before this time count as those of another pool. */
    DurationSums total(long since) {
        DurationSums total = new DurationSums().add(open);
        sealed.forEach(0, (in, time) -> {
            if (time >= since) {
                total.addAllFrom(in);
            } else {
                total.addAsOther(new DurationSums().addAllFrom(in));
            }
        });
        return total;
    }

    void save(Packer head, PartSink parts) {
        sealed.save(head, parts);
        open.write(head.signed(first).signed(last));
        open.writeRest(head);
    }

    void restore(Unpacker head, SortedMap<Long, byte[]> parts, boolean withRest) {
        sealed.restore(head, parts);
        first = head.signed();
        last = head.signed();
        open.addFrom(head).addRestFrom(head, withRest);
    }

    /** See {@link SealedParts#savedAs}. */
    void savedAs(DurationPanes original) {
        sealed.savedAs(original.sealed);
    }
}
