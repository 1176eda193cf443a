package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.NumericTimes;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.detect.TimeColumn;
import io.burstcast.ingest.read.detect.TimeColumnProfile;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.RowSample;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Every column of the first rows that could be a moment or a length of a request, and the equations that hold between them. */
public final class Evidence {
    /** The units that a duration may turn out to have. */
    static final List<Unit> UNITS =
            List.of(Unit.SECONDS, Unit.MILLISECONDS, Unit.MICROSECONDS, Unit.NANOSECONDS, Unit.MINUTES, Unit.HOURS);

    /** The search for equations grows with the cube of the columns, and no log has more than this many of either kind. */
    private static final int MOST_COLUMNS = 24;

    /** Unrelated columns do not agree on this many values that are well above their rounding. */
    private static final int FEWEST_TELLING = 3;

    /** A duration is measured by other calls to the clock than the times beside it, so the two may differ by this share. */
    private static final double DRIFT = 0.03;

    final SourceLayout layout;
    final RowSample sample;

    /** The time that the layout was found by. It may turn out not to be the arrival. */
    final Moment anchor;

    final List<Moment> moments = new ArrayList<>();
    final List<Length> lengths = new ArrayList<>();
    final List<Interval> intervals = new ArrayList<>();

    /** The finding that a length, in this unit, is the time between two moments. */
    record Interval(Length length, Unit unit, Moment from, Moment to) {}

    public Evidence(SourceLayout layout) {
        this.layout = layout;
        sample = layout.sample();
        anchor = moment(layout.time());
        moments.add(anchor);
        for (int column = 0; column < sample.names().size() && layout.isOpen(); column++) {
            if (column != anchor.column() && !layout.time().dates().contains(column)) {
                gather(column);
            }
        }
        lengths.sort(Comparator.comparing(
                length -> !length.name().isDuration() && !length.name().isWait()));
        lengths.subList(Math.min(lengths.size(), MOST_COLUMNS), lengths.size()).clear();
        for (Moment from : moments) {
            for (Moment to : moments) {
                if (to.follows(from)) {
                    findIntervals(from, to);
                }
            }
        }
    }

    public SourceLayout layout() {
        return layout;
    }

    private void gather(int column) {
        TimeColumn time = layout.time().beside(sample, column, layout.settings());
        if (!layout.time().gaps() && moments.size() < MOST_COLUMNS && isOnTheSameClock(time)) {
            moments.add(moment(time));
            return;
        }
        Length length = Length.of(sample, column, layout.settings());
        // Logstash's pattern for access logs calls the HTTP status "response".
        if (length != null && !(length.name().key().equals("response") && sample.holdsStatusCodes(column))) {
            lengths.add(length);
        }
    }

    /** Any small number could be a time from some origin, so such a column needs a name that says so, and must not be too early. */
    private boolean isOnTheSameClock(TimeColumn other) {
        TimeColumnProfile own = layout.time().content();
        TimeColumnProfile content = other.content();
        ColumnName name = sample.header(other.column());
        boolean writtenAsAClock = !other.dates().isEmpty() && (name.isDuration() || name.isWait());
        if (content.share == 0
                || writtenAsAClock
                || !other.dates().equals(layout.time().dates())) {
            return false;
        } else if (own.isFull()) {
            boolean near = content.isFull()
                    && Math.abs(seconds(other).median() - anchor.seconds().median()) < 3650 * Moment.DAY;
            return near && (content.kind != TimeColumnProfile.Kind.NUMBER || name.timeRank() > 0 || !name.isLabel());
        }
        boolean named = name.isStart()
                || name.isStartOfService()
                || name.isEndTime()
                || name.isSubmission()
                || (name.timeRank() > 1 && !name.isDuration() && !name.isWait());
        return named
                && content.kind == own.kind
                && !content.isFull()
                && 2 * seconds(other).median() >= anchor.seconds().median();
    }

    private Moment moment(TimeColumn time) {
        return Moment.of(time, sample.header(time.column()), seconds(time));
    }

    private Series seconds(TimeColumn time) {
        TimeColumnProfile content = time.content();
        if (content.kind != TimeColumnProfile.Kind.NUMBER) {
            return new Series(content.byRow);
        }
        Unit unit =
                content.isEpoch() ? Unit.ofEpoch(content.quantile(0.5)) : time.statedUnit(sample, layout.settings());
        if (unit == null) {
            unit = NumericTimes.of(
                            layout.time(),
                            sample,
                            NumberCells.guessed(sample, layout.time().column(), layout.settings()),
                            layout.settings())
                    .unit();
        }
        return new Series(content.byRow).map(unit::toSeconds);
    }

    private void findIntervals(Moment from, Moment to) {
        Series gaps = to.since(from);
        for (Length length : lengths) {
            for (Unit unit : length.spelled() ? List.of(Unit.SECONDS) : UNITS) {
                double slack = to.slack(from) + length.stepSeconds(unit);
                if (agree(gaps, row -> unit.toSeconds(length.values().at(row)), slack)) {
                    intervals.add(new Interval(length, unit, from, to));
                }
            }
        }
    }

    /** Whether two quantities are equal. Rows in which both are lost in the rounding say nothing either way. */
    static boolean agree(Series first, IntToDoubleFunction second, double slack) {
        int equal = 0;
        int unequal = 0;
        for (int row = 0; row < first.rows() && 10 * unequal <= first.rows(); row++) {
            double one = first.at(row);
            double other = second.applyAsDouble(row);
            if (Math.abs(one - other) > slack + DRIFT * one) {
                unequal++;
            } else if (Math.min(one, other) > 2 * slack) {
                equal++;
            }
        }
        return equal >= Math.max(2, Math.min(FEWEST_TELLING, first.rows())) && equal >= 9 * unequal;
    }

    /** The intervals that a length was found to be. */
    Stream<Interval> of(Length length) {
        return intervals.stream().filter(interval -> interval.length().column() == length.column());
    }

    /** Whether two or three other columns add up to this one. The names have to call one of them all a duration. */
    boolean isSum(Length total) {
        List<Length> parts = lengths.stream()
                .filter(part -> part.column() != total.column()
                        && !part.name().isSize()
                        && !part.name().isLabel()
                        && part.values().mean() > 0)
                .filter(part ->
                        part.values().mean() < (1 - DRIFT / 10) * total.values().mean())
                .filter(part -> total.values().minus(part.values()).nearlyAll(rest -> rest >= 0))
                .toList();
        for (int i = 0; i < parts.size(); i++) {
            for (int j = 0; j < i; j++) {
                for (int k = -1; k < j; k++) {
                    List<Length> some = k < 0
                            ? List.of(parts.get(i), parts.get(j))
                            : List.of(parts.get(i), parts.get(j), parts.get(k));
                    if (addUp(some, total)) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private static boolean addUp(List<Length> parts, Length total) {
        Series rest = total.values();
        for (Length part : parts) {
            rest = rest.minus(part.values());
        }
        boolean timed = Stream.concat(parts.stream(), Stream.of(total))
                .anyMatch(each -> each.name().isDuration() || each.name().stem().contains("time"));
        return timed
                && total.values().different() >= FEWEST_TELLING
                && total.values().median() > 10 * total.step()
                && rest.nearlyAll(left -> Math.abs(left) <= 1.5 * total.step());
    }

    /** Of the columns that hold the same moment as this one and are named alike, that with the finest clock. */
    Moment finest(Moment moment, Predicate<Moment> alike) {
        Moment best = moment;
        for (Moment other : moments) {
            if (other.tick() < best.tick()
                    && other.seconds().size() >= moment.seconds().size()
                    && alike.test(other)
                    && other.coincides(moment)) {
                best = other;
            }
        }
        return best;
    }

    /** Whether it matters which of two moments is taken: they lie apart by a good share of the time that a request stays. */
    boolean differ(Moment one, Moment other) {
        double stay = moments.stream()
                .filter(last -> last.follows(one) && last.follows(other) && !last.isSharedBeside(one))
                .mapToDouble(last -> last.since(one).mean())
                .max()
                .orElse(one.seconds().range() / one.seconds().size());
        return !one.coincides(other) && one.since(other).map(Math::abs).mean() > 0.05 * stay;
    }

    /** Whether the rows are those of web requests, which bounds how long they can take. */
    boolean isOfWebRequests() {
        // A language model may take minutes to answer.
        return sample.names().stream()
                        .noneMatch(name -> name.toLowerCase(Locale.ROOT).contains("tokens"))
                && IntStream.range(0, sample.names().size()).anyMatch(column -> {
                    String key = sample.header(column).key();
                    return key.endsWith("method")
                            ? sample.column(column).stream().anyMatch(cell -> cell.matches("GET|POST"))
                            : key.matches(".*(status|code).*") && sample.holdsStatusCodes(column);
                });
    }
}
