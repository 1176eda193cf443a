package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.NumericTimes;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.detect.TimeColumn;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.known.KnownLayout.Stamps;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives their roles to the columns that tell how long a request took: the user's, then the known layout's or those that the evidence shows. */
public final class DurationColumns {
    private static final List<ColumnRole> LENGTHS = List.of(ColumnRole.SERVICE, ColumnRole.RESPONSE, ColumnRole.WAIT);

    /** More unused columns than this are counted and not named. */
    private static final int NAMED = 8;

    private final ColumnAssignment columns;
    private final Evidence evidence;
    private final DurationUnits units;
    private final SourceLayout layout;
    private final RowSample sample;
    private final ReadOptions settings;
    private final Set<Integer> pointedOut = new HashSet<>();
    private final Stamps stamps;

    /** In rows that are {@code summaries} of an interval, a latency is an average, so only what is named is taken. */
    public DurationColumns(ColumnAssignment columns, Evidence evidence, boolean summaries) {
        this.columns = columns;
        this.evidence = evidence;
        units = new DurationUnits(evidence);
        layout = evidence.layout;
        sample = layout.sample();
        settings = layout.settings();
        takeGiven(ColumnRole.SERVICE, settings.serviceField());
        takeGiven(ColumnRole.RESPONSE, settings.responseField());
        takeGiven(ColumnRole.WAIT, settings.waitField());
        takeTime(ColumnRole.START, columns.given("--start-field", settings.startField()));
        takeTime(ColumnRole.END, columns.given("--end-field", settings.endField()));
        if (!ColumnAssignment.NONE.equals(settings.serviceField())) {
            if (!layout.isOpen()) {
                takeKnown();
            } else if (summaries) {
                evidence.lengths.stream()
                        .filter(length -> length.name().isService() && settings.sizeCost() == null)
                        .findFirst()
                        .ifPresent(length -> takeFound(ColumnRole.SERVICE, length));
            } else {
                takeFound(new DurationChoice(evidence, units, columns::isFree).choose(givenWaits()));
            }
        }
        if (settings.timeIsEnd() && !summaries && (layout.time().gaps() || !hasLength())) {
            throw new UnreadableInputException(
                    "--time-is-end needs times, and response or service times: give --response-field or --service-field; "
                            + sample.list());
        }
        stamps = summaries ? Stamps.START : settings.timeIsEnd() ? Stamps.END : statedStamps();
    }

    /** What the times mark: the start, the end, or what the data will show. */
    public Stamps stamps() {
        return stamps;
    }

    private Stamps statedStamps() {
        TimeColumn time = layout.time();
        int length = columns.of(has(ColumnRole.RESPONSE) ? ColumnRole.RESPONSE : ColumnRole.SERVICE);
        boolean proved =
                evidence.intervals.stream().anyMatch(interval -> interval.from().column() == time.column());
        if (settings.timeIsStart() || time.gaps() || has(ColumnRole.END) || has(ColumnRole.START) || proved) {
            return Stamps.START;
        } else if (length < 0 || !columns.hasCells(length)) {
            return Stamps.UNKNOWN;
        }
        KnownLayout known = layout.known();
        int own = layout.knownColumn(ColumnRole.TIME);
        Stamps stated = known != null && (own < 0 || own == time.column()) ? known.stamps() : Stamps.UNKNOWN;
        return switch (stated == Stamps.UNKNOWN && layout.format().isWrittenAtTheEnd(length)
                ? Stamps.END_IF_SORTED
                : stated) {
            case END_IF_SORTED -> time.content().isSorted() ? Stamps.END : Stamps.UNKNOWN;
            case UNKNOWN -> sample.header(time.column()).isEndTime() ? Stamps.END : stated;
            default -> stated;
        };
    }

    private boolean has(ColumnRole role) {
        return columns.of(role) >= 0;
    }

    private boolean hasLength() {
        return has(ColumnRole.RESPONSE) || has(ColumnRole.SERVICE) || has(ColumnRole.SIZE);
    }

    private @Nullable Length length(int column) {
        return column < 0
                ? null
                : evidence.lengths.stream()
                        .filter(length -> length.column() == column)
                        .findFirst()
                        .orElseGet(() -> Length.of(sample, column, settings));
    }

    private @Nullable Series givenWaits() {
        Length wait = length(columns.of(ColumnRole.WAIT));
        return wait != null
                ? units.seconds(wait)
                : evidence.moments.stream()
                        .filter(moment -> moment.column() == columns.of(ColumnRole.START))
                        .findFirst()
                        .map(start -> start.since(evidence.anchor))
                        .orElse(null);
    }

    private void takeKnown() {
        boolean sized = settings.sizeCost() != null;
        boolean[] open = {
            settings.serviceField() == null && !sized, settings.responseField() == null, settings.waitField() == null
        };
        for (int i = 0; i < open.length; i++) {
            ColumnRole role = LENGTHS.get(i);
            int column = layout.knownColumn(role);
            if (open[i]
                    && column >= 0
                    && columns.isFree(column)
                    && (role != ColumnRole.WAIT || isWhereRequestsWait(column))) {
                takeLength(role, column);
            }
        }
        if (layout.knownColumn(ColumnRole.TIME) == layout.time().column() && !settings.timeIsEnd()) {
            if (settings.startField() == null && settings.waitField() == null) {
                takeTime(ColumnRole.START, layout.knownColumn(ColumnRole.START));
            }
            if (settings.endField() == null && settings.responseField() == null) {
                takeTime(ColumnRole.END, layout.knownColumn(ColumnRole.END));
            }
        }
    }

    /**
     * A proxy logs the wait in its own queue. If that is under a hundredth of the response time, the queue that matters is behind
     * the proxy, and to take these waits would pass the whole response time off as service.
     */
    private boolean isWhereRequestsWait(int column) {
        Length wait = length(column);
        Length response = length(layout.knownColumn(ColumnRole.RESPONSE));
        double least = response == null ? 0 : 0.01 * units.seconds(response).mean();
        return wait != null
                && units.seconds(wait).mean() > least
                && (response == null || wait.values().share(value -> value > 0) > 0.02);
    }

    private void takeFound(DurationChoice.Reading reading) {
        takeFound(ColumnRole.SERVICE, reading.service());
        takeFound(ColumnRole.RESPONSE, reading.response());
        takeFound(ColumnRole.WAIT, reading.waited());
        Moment start = reading.start();
        Moment end = reading.end();
        if (start != null) {
            takeTime(ColumnRole.START, start.column());
        }
        // Whoever names the service time or a cost by size has not asked for the time until the end to count as a wait.
        boolean named = settings.serviceField() != null || settings.sizeCost() != null;
        if (end != null && (!named || start != null)) {
            takeTime(ColumnRole.END, end.column());
        }
        // The standard record's fields may be empty in the first rows.
        for (ColumnRole role : LENGTHS) {
            int column = sample.names().indexOf(role.field());
            if (isOpen(role) && column >= 0 && columns.isFree(column) && !columns.hasCells(column)) {
                takeLength(role, column);
            }
        }
    }

    private boolean isOpen(ColumnRole role) {
        return !has(role)
                && switch (role) {
                    case SERVICE -> settings.serviceField() == null && settings.sizeCost() == null;
                    case RESPONSE -> settings.responseField() == null && settings.endField() == null;
                    default -> settings.waitField() == null;
                };
    }

    private void takeFound(ColumnRole role, @Nullable Length length) {
        if (length == null || !isOpen(role) || !columns.isFree(length.column())) {
            return;
        }
        units.askIfNarrowed(length, "--" + role.field() + "-field");
        if (units.of(length).isPresent()) {
            takeLength(role, length.column());
        } else {
            pointedOut.add(length.column());
            columns.say(sample.describe(length.column()) + " has no unit: give --service-unit to use it as the "
                    + role.noun());
        }
    }

    private void takeTime(ColumnRole role, int column) {
        if (column >= 0 && columns.isFree(column)) {
            if (layout.time().gaps() || settings.timeIsEnd()) {
                throw new UnreadableInputException(
                        "--" + role.field() + "-field needs the time of the arrival, and no gap or end");
            }
            columns.take(role, column, role == ColumnRole.END ? "ends" : "starts of service", "");
        }
    }

    private void takeGiven(ColumnRole role, @Nullable String field) {
        int column = columns.given("--" + role.field() + "-field", field);
        if (column >= 0 && columns.hasCells(column) && length(column) == null) {
            String example = sample.column(column).stream()
                    .filter(cell -> !cell.isEmpty())
                    .findFirst()
                    .orElse("");
            throw new UnreadableInputException("--" + role.field() + "-field " + sample.describe(column)
                    + " holds no durations, but values like " + CellText.quote(example));
        }
        if (column >= 0) {
            takeLength(role, column);
        }
    }

    private void takeLength(ColumnRole role, int column) {
        Length length = length(column);
        DurationUnits.Found found = unit(column);
        columns.take(
                role,
                column,
                role.noun() + "s",
                length != null && length.spelled()
                        ? ""
                        : " (" + NumericTimes.word(found.unit()) + found.reason() + ")");
    }

    /** The unit of a duration's numbers that name none. */
    public Unit unit(ColumnRole role) {
        Length own = length(columns.of(role));
        Length response = length(columns.of(ColumnRole.RESPONSE));
        if (role == ColumnRole.FIRST_TOKEN && own != null && response != null) {
            units.share(response, own);
        }
        return has(role) ? unit(columns.of(role)).unit() : Unit.SECONDS;
    }

    private DurationUnits.Found unit(int column) {
        Length length = length(column);
        Length some = length != null
                ? length
                : new Length(
                        column, sample.header(column), evidence.anchor.seconds().map(time -> Double.NaN), 1, false);
        return units.of(some).orElse(new DurationUnits.Found(Unit.SECONDS, ""));
    }

    /** Whether a role's column holds times, where it could also hold the durations up to them. */
    public boolean holdsTimes(ColumnRole role) {
        return evidence.moments.stream().anyMatch(moment -> moment.column() == columns.of(role));
    }

    /** Names the columns that look like times or durations of a request, and have no role. To be called when all roles are given. */
    public void pointOutUnused() {
        List<Moment> used = evidence.moments.stream()
                .filter(moment -> !columns.isFree(moment.column()))
                .toList();
        List<Moment> explained = evidence.intervals.stream()
                .filter(interval -> !columns.isFree(interval.length().column()))
                .map(Evidence.Interval::to)
                .toList();
        List<Integer> unused = Stream.concat(
                        evidence.moments.stream()
                                .filter(moment -> !moment.seconds().isConstant()
                                        && Stream.concat(used.stream(), explained.stream())
                                                .noneMatch(moment::coincides))
                                .map(Moment::column),
                        evidence.lengths.stream()
                                .filter(length -> length.name().isTimer())
                                .map(Length::column))
                .filter(column -> columns.isFree(column) && !pointedOut.contains(column))
                .sorted()
                .toList();
        if (!unused.isEmpty()) {
            columns.say("not used: "
                    + unused.stream().limit(NAMED).map(sample::describe).collect(Collectors.joining(", "))
                    + (unused.size() > NAMED ? " and " + (unused.size() - NAMED) + " more" : "")
                    + " (--time-field, --start-field, --end-field, --wait-field or --response-field takes one)");
        }
        String hint = layout.format().unusedDurations();
        if (hint != null
                && !hasLength()
                && !has(ColumnRole.END)
                && settings.serviceField() == null
                && settings.responseField() == null) {
            columns.say(hint);
        }
    }
}
