package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.RequestColumns;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.known.KnownLayout.Stamps;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.timing.DurationColumns;
import io.burstcast.ingest.read.timing.EndStampEvidence;
import io.burstcast.ingest.text.RowFields;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what each row says of its request's durations. A row whose duration is unreadable is still an arrival, since
 * dropping it would change the traffic.
 */
final class RequestCells {
    private final SourceLayout layout;
    private final TimeCells times;
    private final DurationCells services;
    private final DurationCells responses;
    private final DurationCells waits;
    private final LaterTimeCells starts;
    private final LaterTimeCells ends;
    private final StatusCells statuses;
    private final TraitCells traits;
    private final NumberCells sizes;
    private final @Nullable SizeCost sizeCost;
    private final boolean timeIsEnd;

    /** Whether no column tells of a wait or an end, so that rows need not be asked. */
    private final boolean onlyArrives;

    private final @Nullable EndStampEvidence evidence;
    private double service;

    /** With {@code endStamped}, an earlier pass has shown that the times are ends. */
    RequestCells(
            SourceLayout layout,
            ColumnAssignment columns,
            DurationColumns durations,
            RequestColumns described,
            TimeCells times,
            boolean endStamped,
            Consumer<String> notes) {
        this.layout = layout;
        this.times = times;
        services = new DurationCells(ColumnRole.SERVICE, columns, durations, notes);
        responses = new DurationCells(ColumnRole.RESPONSE, columns, durations, notes);
        waits = new DurationCells(ColumnRole.WAIT, columns, durations, notes);
        starts = new LaterTimeCells(ColumnRole.START, columns, times, waits);
        ends = new LaterTimeCells(ColumnRole.END, columns, times, responses);
        statuses = new StatusCells(described.failure());
        traits = new TraitCells(layout.settings().traits().by(), columns, durations, times, notes);
        sizes = columns.numbers(ColumnRole.SIZE);
        sizeCost = layout.settings().sizeCost();
        timeIsEnd = endStamped || durations.stamps() == Stamps.END;
        onlyArrives = !timeIsEnd
                && Stream.of(ColumnRole.RESPONSE, ColumnRole.WAIT, ColumnRole.START, ColumnRole.END)
                        .allMatch(role -> columns.of(role) < 0);
        evidence = !timeIsEnd && durations.stamps() == Stamps.UNKNOWN
                ? new EndStampEvidence(times.isWholeSeconds())
                : null;
    }

    /**
     * The current row's request, or null if the row tells only of its arrival and its service time.
     *
     * @param monthFirst the other reading of the row's time, if its day and month are in doubt
     */
    @Nullable
    Completion read(RowCursor rows, long time, long monthFirst, int count) {
        service = readService(rows);
        Completion request = onlyArrives ? null : readCompletion(rows, time, monthFirst, count);
        Completion.Fate fate = statuses.read(rows);
        Traits own = traits.read(rows, time, monthFirst);
        if (request == null
                && fate == Completion.Fate.SERVED
                && !own.hasTokens()
                && own.sources().isEmpty()) {
            return null;
        }
        request = (request == null ? Completion.arriving(time, service, count) : request)
                .with(fate)
                .with(own);
        service = request.service();
        return request;
    }

    private @Nullable Completion readCompletion(RowCursor rows, long time, long monthFirst, int count) {
        double response = responses.read(rows);
        double wait = waits.read(rows);
        if (Double.isNaN(wait) && rows.field(ColumnRole.START) >= 0) {
            wait = starts.read(rows, time, monthFirst);
            if (Double.isNaN(wait)) {
                // A job that never started is logged with a run time of 0, and may
                // have the time of its cancelling as its end.
                service = service > 0 ? service : Double.NaN;
                return null;
            }
        }
        if (Double.isNaN(response) && Double.isNaN(wait + service) && rows.field(ColumnRole.END) >= 0) {
            response = ends.read(rows, time, monthFirst);
            // Rounded times can make a request that did not wait look shorter than its own service.
            boolean rounded = service > response && service - response <= (times.isWholeSeconds() ? 1 : 0.002);
            response = rounded ? service : response;
        }
        if (evidence != null && response >= 0) {
            evidence.add(time, response);
        }
        Completion request = timeIsEnd
                ? Completion.endingAt(time, times.isWholeSeconds(), response, wait, service, count)
                : response >= 0 || wait >= 0
                        ? new Completion(time, Completion.NO_END, response, wait, service, count)
                        : null;
        service = request == null ? service : request.service();
        return request;
    }

    /** The service time of the last row. */
    double service() {
        return service;
    }

    private double readService(RowCursor rows) {
        RowFields row = rows.row;
        int field = rows.field(ColumnRole.SIZE);
        if (sizeCost == null || row.isEmpty(field) || !row.isAbsent(rows.field(ColumnRole.SERVICE))) {
            return services.read(rows);
        }
        boolean known = sizes.scan(row.bytes(), row.from(field), row.to(field))
                && sizes.number().value() >= 0;
        // Web servers write a dash for a body of no bytes.
        boolean none = row.isAbsent(field) && layout.sample().delimiter() == ' ' && !(layout.format() instanceof Table);
        double size = none ? 0 : known ? sizes.number().value() : Double.NaN;
        return services.checked(sizeCost.seconds(size), rows, field);
    }

    boolean timeIsEnd() {
        return timeIsEnd;
    }

    /** Whether the times were taken for arrivals, and the rows read so far show that they are ends. */
    boolean looksEndStamped() {
        return evidence != null && evidence.showsEnds();
    }

    void close() {
        services.close();
        responses.close();
        waits.close();
        traits.close();
    }
}
