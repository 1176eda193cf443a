package io.burstcast.pipeline.intake.follow;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.pipeline.intake.Outbox;
import java.io.Serial;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes the rows of one read of a file from its start, and sends on those that no earlier read has sent. */
final class NewRows implements RowSink {
    /** The arrivals topic cannot be read past an open transaction, so none stays open for long. */
    private static final long COMMIT_NANOS = Duration.ofMillis(250).toNanos();

    private final Destination out;
    private final Supplier<Fingerprint> file;
    private final long sentRows;
    private final long sentLast;
    private final long sentUntil;
    private long rows;
    private long last;
    private long latest;
    private boolean pending;
    private long pendingSince;

    /** Where rows go, as in {@link Outbox}. */
    interface Destination {
        void add(String stream, Completion request);

        void commit(LogPosition position);
    }

    /** This read does not give the rows that the earlier one gave, as after a change of the flags. Nothing was sent. */
    static final class OtherRowsException extends RuntimeException {
        @Serial
        private static final long serialVersionUID = 1L;
    }

    /** @param byTime whether to tell the new rows by their time, and not by their number */
    NewRows(Destination out, Supplier<Fingerprint> file, @Nullable LogPosition sent, boolean byTime) {
        this.out = out;
        this.file = file;
        sentRows = sent == null || byTime ? 0 : sent.rows();
        sentLast = sent == null ? 0 : sent.last();
        latest = sent == null ? Long.MIN_VALUE : sent.latest();
        sentUntil = byTime ? latest : Long.MIN_VALUE;
    }

    @Override
    public void accept(String stream, long time, double service, int count) {
        accept(stream, Completion.arriving(time, service, count));
    }

    @Override
    public void accept(String stream, Completion request) {
        rows++;
        last = request.stamp();
        if (rows <= sentRows) {
            if (last > latest || (rows == sentRows && last != sentLast)) {
                throw new OtherRowsException();
            }
        } else if (last > sentUntil) {
            pendingSince = pending ? pendingSince : System.nanoTime();
            pending = true;
            latest = Math.max(latest, last);
            out.add(stream, request);
            commitIfDue();
        }
    }

    void commitIfDue() {
        if (System.nanoTime() - pendingSince > COMMIT_NANOS) {
            commit();
        }
    }

    void commit() {
        if (pending) {
            out.commit(new LogPosition(LogPosition.VERSION, file.get(), rows, last, latest));
            pending = false;
        }
    }
}
