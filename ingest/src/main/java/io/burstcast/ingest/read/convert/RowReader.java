package io.burstcast.ingest.read.convert;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.CountColumn;
import io.burstcast.ingest.read.detect.RequestColumns;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.read.timing.ArrivalChoice;
import io.burstcast.ingest.read.timing.DurationColumns;
import io.burstcast.ingest.read.timing.Evidence;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one source into arrivals. A row without a readable time or count is skipped and counted. */
final class RowReader {
    private static final Set<String> TOTALS = Set.of("total", "totals", "grand total", "sum", "summe", "gesamt");

    /** This many good rows show that the layout is right, however many lines without any time lie between them. */
    private static final int CONVINCING = 20;

    private final SourceLayout layout;
    private final Consumer<String> notes;
    private final TimeCells times;
    private final ColumnAssignment columns;
    private final long interval;
    private final CountCells counts;
    private final RequestCells requests;
    private final RowFaults skipped;

    /** The columns that the cursor picks: one for each role, then the parts of the date, then those of the filter. */
    private final int[] slots;

    private final int firstFilterSlot;
    private @Nullable SampledRows sampled;
    private @Nullable IntervalSpreader spreader;
    private long read;
    private long timeless;
    private long leftOut;
    private long filtered;

    RowReader(SourceLayout found, boolean endStamped, Consumer<String> notes) {
        Evidence evidence = ArrivalChoice.settle(found);
        layout = evidence.layout();
        this.notes = notes;
        List<Integer> tested = layout.filter().columns(layout.sample());
        times = new TimeCells(layout.time(), layout.sample(), layout.settings());
        columns = new ColumnAssignment(layout);
        CountColumn counted = new CountColumn(columns, times.ofSample());
        interval = counted.interval();
        counts = new CountCells(columns, counted, layout.settings());
        DurationColumns durations = new DurationColumns(columns, evidence, interval > 0);
        requests = new RequestCells(
                layout, columns, durations, new RequestColumns(columns, interval > 0), times, endStamped, notes);
        if (interval == 0) {
            durations.pointOutUnused();
        }
        skipped = new RowFaults("skipped", notes);
        slots = IntStream.concat(
                        Arrays.stream(columns.all()),
                        Stream.concat(layout.time().dates().stream(), tested.stream())
                                .mapToInt(column -> column))
                .toArray();
        firstFilterSlot = slots.length - tested.size();
    }

    /** The format and what was taken from where, in one line. */
    String describe() {
        RowSample sample = layout.sample();
        StringBuilder line = new StringBuilder(layout.name()).append("; times from ");
        layout.time().dates().forEach(date -> line.append(sample.describe(date)).append(" and "));
        line.append(sample.describe(layout.time().column()));
        line.append(" (")
                .append(times.description())
                .append(requests.timeIsEnd() ? ", at the end of each request)" : ")");
        columns.clauses().forEach(clause -> line.append("; ").append(clause));
        KnownLayout known = layout.known();
        return line + (known == null || known.note() == null ? "" : "; " + known.note());
    }

    boolean looksEndStamped() {
        return requests.looksEndStamped();
    }

    TimeCells times() {
        return times;
    }

    /** What this source's rows must pass through on their way to a sink. */
    RowOutput leadingTo(RowOutput sink) {
        if (interval > 0) {
            spreader = new IntervalSpreader(sink, interval, counts);
            return spreader;
        } else if (columns.of(ColumnRole.WEIGHT) < 0
                && layout.settings().counts().sampling() == 1) {
            return sink;
        }
        sampled = new SampledRows(sink);
        return sampled;
    }

    /** Passes on any rows that are held for the sake of their neighbours. */
    void flush() {
        if (sampled != null) {
            sampled.flush();
        }
        if (spreader != null) {
            spreader.flush();
        }
    }

    /** Reads every row, and returns how many were skipped. {@code tick} runs every so often. */
    long read(Lines lines, StreamNames streams, ArrivalOutlet out, Runnable tick) throws IOException {
        RowCursor rows = layout.format().open(lines, slots);
        // Among small times, a sum of the column would pass for a time.
        boolean mayTotal = !times.isEpoch()
                && layout.format() instanceof Table
                && layout.time().column() > 0;
        for (int seen = 1; rows.next(); seen++) {
            if (mayTotal
                    && rows.field(ColumnRole.STREAM) != 0
                    && TOTALS.contains(rows.text(0).toLowerCase(Locale.ROOT))) {
                skipped.add(rows, "a total");
            } else {
                readRow(rows, streams, out);
            }
            if ((seen & 0xFFFF) == 0) {
                tick.run();
            }
        }
        if (skipped.count() - (read >= CONVINCING ? timeless : 0) > read) {
            throw new UnreadableInputException(
                    "most lines are unreadable (" + skipped.count() + " of " + (skipped.count() + read) + "), first "
                            + skipped.first() + ". Check --time-field, --time-unit and --time-format");
        }
        skipped.close();
        requests.close();
        return skipped.count();
    }

    /** Says what the user has to know of the whole source. */
    void conclude() {
        if (skipped.count() > read) {
            notes.accept("only " + read + " of " + (read + skipped.count())
                    + " lines have a time: if the others are arrivals too, the rate is too low");
        }
        if (leftOut > 0) {
            notes.accept("left out " + leftOutText());
        }
        if (counts.resets() > 0) {
            notes.accept("the running total fell " + counts.resets() + " times, each taken as a reset to 0");
        }
        if (interval > 0) {
            notes.accept("bursts inside an interval of " + CountColumn.text(interval)
                    + " cannot be seen, so waits are lower bounds");
        }
        if (sampled != null && sampled.added() > 0) {
            notes.accept("put back " + sampled.added()
                    + " arrivals that sampling dropped, at estimated times, so waits are approximate");
        }
    }

    /** How many rows were left out and why, or null if none was. */
    @Nullable
    String leftOutText() {
        String conditions = layout.filter().describe();
        List<String> kinds = new ArrayList<>();
        if (filtered > 0) {
            kinds.add(filtered + " rows that do not meet " + conditions);
        }
        if (leftOut > filtered) {
            kinds.add((leftOut - filtered) + " lines that are no requests of their own");
        }
        return kinds.isEmpty() ? null : String.join(", and ", kinds);
    }

    private void readRow(RowCursor rows, StreamNames streams, ArrivalOutlet out) {
        int field = rows.field(ColumnRole.TIME);
        long time = rows.row.isEmpty(field) ? NO_TIME : times.read(rows, field);
        if ((time == NO_TIME || firstFilterSlot < slots.length) && isSetAside(rows, field, time)) {
            return;
        }
        long monthFirst = times.monthFirst();
        DateOrder order = times.order();
        if (monthFirst != NO_TIME && counts.isRunningTotal()) {
            throw new UnreadableInputException(CellText.quote(rows.text(field))
                    + " may have its day or its month first: give --date-order dmy or --date-order mdy");
        }
        int stream = streams.of(rows);
        int count = stream < 0 ? CountCells.UNREADABLE : counts.read(rows, stream, time);
        if (count == CountCells.UNREADABLE) {
            skipUncounted(rows, stream);
            return;
        }
        read++;
        Completion request = requests.read(rows, time, monthFirst, count);
        if (request != null
                && request.response() <= QuickPaths.LONGEST
                && !rows.row.isAbsent(rows.field(ColumnRole.PATH))) {
            streams.quickPaths(stream).add(rows);
        }
        long arrival = (request == null ? time : request.arrival()) + counts.start() - time;
        if (layout.time().gaps()) {
            out.afterGap(stream, time, requests.service(), count, request);
        } else if (monthFirst == NO_TIME) {
            out.at(stream, arrival, requests.service(), count, request, order);
        } else {
            out.inDoubt(
                    stream,
                    arrival,
                    monthFirst + arrival - time,
                    requests.service(),
                    count,
                    request,
                    rows,
                    times.fieldOfDate(rows));
        }
    }

    /** Whether a row is part of the layout, is left out by the filter, or has no time. The last two are counted. */
    private boolean isSetAside(RowCursor rows, int field, long time) {
        if (time == NO_TIME && rows.isLayout()) {
            return true;
        } else if (rows.row.size() == 0
                ? rows.isOfAnotherKind()
                : !layout.filter().admits(rows, firstFilterSlot)) {
            leftOut++;
            filtered += rows.row.size() == 0 ? 0 : 1;
            return true;
        } else if (time == NO_TIME) {
            boolean blank = rows.row.isEmpty(field);
            timeless += blank || !times.looksLikeATime(rows.text(field)) ? 1 : 0;
            skipped.add(rows, blank ? rows.lack() : times.fault());
        }
        return time == NO_TIME;
    }

    private void skipUncounted(RowCursor rows, int stream) {
        boolean missing = stream >= 0 && interval > 0 && CellText.isNoValue(rows.text(rows.field(ColumnRole.COUNT)));
        timeless += missing ? 1 : 0;
        skipped.add(rows, stream < 0 ? "not a stream name" : missing ? "no count" : "not a count");
    }
}
