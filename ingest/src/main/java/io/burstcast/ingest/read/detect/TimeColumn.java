package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.TimeColumnProfile.Kind;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The column that holds the times, chosen by name and content together.
 *
 * @param dates the columns of the date or its parts, where {@code column} holds only the rest
 * @param cells the sample's times, with their dates
 * @param gaps whether the values are gaps between arrivals
 * @param score how sure the choice is, for comparing formats
 */
public record TimeColumn(
        int column, List<Integer> dates, List<String> cells, TimeColumnProfile content, boolean gaps, double score) {
    /** The best column, or null if none holds times. */
    static @Nullable TimeColumn choose(RowSample sample, ReadOptions settings) {
        if (settings.timeField() != null) {
            return given(settings.timeField(), sample, settings);
        }
        TimeColumn best = null;

        for (int column = 0; column < sample.names().size(); column++) {
            boolean quick =
                    sample.header(column).timeRank() == 0 && sample.names().size() > 1;
            TimeColumn candidate = of(sample, column, List.of(), settings, quick);

            if (candidate.score > (best == null ? 0 : best.score)) {
                best = candidate;
            }
        }
        return best;
    }

    /** The times in rows that were made from this column's. Only in the same column do they still need their dates. */
    TimeColumn at(RowSample rows, int other, ReadOptions settings) {
        return of(rows, other, other == column ? dates : List.of(), settings, false);
    }

    /** Another column of the same rows as times, with this one's date where it has none of its own. */
    public TimeColumn beside(RowSample sample, int other, ReadOptions settings) {
        TimeColumn alone = of(sample, other, List.of(), settings, true);
        boolean undated =
                alone.content.kind == Kind.CLOCK || (settings.timeFormat() != null && alone.content.share == 0);
        return undated && !dates.isEmpty() ? of(sample, other, dates, settings, true) : alone;
    }

    /** Whether a header calls any column a time. */
    static boolean isNamedIn(RowSample sample) {
        return sample.names().stream().anyMatch(name -> new ColumnName(name).timeRank() > 2);
    }

    private static @Nullable TimeColumn given(String field, RowSample sample, ReadOptions settings) {
        List<Integer> parts = sample.find(field) >= 0
                ? List.of(sample.find(field))
                : Arrays.stream(field.split("\\+", -1)).map(sample::find).toList();
        int column = parts.get(parts.size() - 1);
        TimeColumn time =
                parts.contains(-1) ? null : of(sample, column, parts.subList(0, parts.size() - 1), settings, false);
        if (time == null || time.content.values.length == 0) {
            return null;
        }
        return new TimeColumn(column, time.dates, time.cells, time.content, time.gaps, time.content.share);
    }

    private static TimeColumn of(
            RowSample sample, int column, List<Integer> givenDates, ReadOptions settings, boolean quick) {
        ColumnName header = sample.header(column);
        List<String> cells = joined(sample, givenDates, column);
        TimeColumnProfile content = new TimeColumnProfile(cells, settings, quick && header.timeRank() == 0);
        List<Integer> dates = givenDates;
        if (dates.isEmpty() && content.kind == Kind.CLOCK && !settings.gaps()) {
            List<Integer> found = findDate(sample, column, settings);
            List<String> whole = joined(sample, found, column);
            TimeColumnProfile dated = new TimeColumnProfile(whole, settings, false);
            if (dated.kind != Kind.CLOCK && 2 * dated.share > content.share) {
                dates = found;
                cells = whole;
                content = dated;
            }
        }
        boolean gaps = settings.gaps() || (header.isGap() && !header.stem().matches("dt|delta.*|interval.*"));
        gaps &= settings.gaps() || content.kind == Kind.NUMBER;
        double score = content.values.length == 0 ? 0 : score(sample, header, content, settings, gaps);
        boolean vouched = header.timeRank() > 0 || sample.names().size() == 1;
        double least = sample.names().size() == 1 && header.timeRank() < 3 ? 0.2 : vouched ? 0 : 0.3;
        return new TimeColumn(
                column, dates, cells, content, gaps, content.share > least ? score * (0.2 + content.share) : 0);
    }

    private static List<String> joined(RowSample sample, List<Integer> dates, int clock) {
        List<String> cells = sample.column(clock);
        List<List<String>> parts = dates.stream().map(sample::column).toList();
        return dates.isEmpty()
                ? cells
                : IntStream.range(0, cells.size())
                        .mapToObj(row ->
                                join(parts.stream().map(part -> part.get(row)).toList(), cells.get(row)))
                        .toList();
    }

    /** The parts of a date and a time of day as one text. A spreadsheet may have given the date a midnight of its own. */
    public static String join(List<String> parts, String clock) {
        String date = String.join(" ", parts);
        String day = date.indexOf(':') < 0 ? date : date.replaceFirst("[T ]+(00?|12):00.*", "");
        return parts.contains("") || clock.isEmpty() ? "" : day + " " + clock;
    }

    /** The nearest column of dates, preferring one to the left, or else the columns that are named as parts of a date. */
    private static List<Integer> findDate(RowSample sample, int clock, ReadOptions settings) {
        for (int step = 1; step < 2 * sample.names().size(); step++) {
            int column = clock + (step % 2 == 1 ? -(step + 1) / 2 : step / 2);
            if (column >= 0 && column < sample.names().size()) {
                TimeColumnProfile content = new TimeColumnProfile(sample.column(column), settings, true);
                boolean compact = sample.header(column).isDate() && content.example.matches("(19|20)\\d{6}");
                if (content.share > 0.5 && (content.kind == Kind.DATE || compact)) {
                    return List.of(column);
                }
            }
        }
        return IntStream.range(0, sample.names().size())
                .filter(column -> column != clock && sample.header(column).datePart() > 0)
                .boxed()
                .sorted(Comparator.comparingInt(column -> sample.header(column).datePart()))
                .toList();
    }

    /** Full times beat small numbers whatever their names, since a column called "time" often holds durations. */
    private static double score(
            RowSample sample, ColumnName header, TimeColumnProfile content, ReadOptions settings, boolean gaps) {
        boolean alone = sample.names().size() == 1;
        boolean unnamed = header.key().isEmpty();
        int rank = header.timeRank();
        if (settings.gaps()) {
            boolean usable = content.kind == Kind.NUMBER ? !content.isEpoch() : content.kind == Kind.CLOCK;
            boolean counter = content.isCounter() && !alone;
            return !usable ? 0 : header.isGap() ? 100 : rank > 2 ? 50 : counter || header.isLabel() ? 0 : 10;
        }
        // A submission comes before the start of service, which has the same rank.
        double weight = (content.isConstant() ? 0.4 : 1) * (header.isSubmission() ? 1.06 : 1);
        return weight
                * switch (content.kind) {
                    case DATE_AND_CLOCK, NO_YEAR -> 70 + 10 * rank + (rank == 0 ? 12 : 0);
                    case CLOCK -> header.isDuration() ? 0 : 40 + 5 * rank;
                    case DATE -> 5 + rank;
                    case NUMBER -> {
                        if (content.isEpoch() && (rank > 0 || alone)) {
                            yield 70 + 10 * rank;
                        }
                        if (content.isEpoch()) {
                            double spread = content.quantile(0.9) / content.quantile(0.1);
                            yield header.isLabel() || spread > 1.05 ? 0 : content.isCounter() ? 25 : 45;
                        }
                        if (gaps || header.isRelativeTime()) {
                            yield gaps ? 15 : 20 + 5 * rank + (content.isOrdered() ? 8 : 0);
                        }
                        if (alone) {
                            yield unnamed || (content.isOrdered() && !header.isLabel()) ? 10 : 0;
                        }
                        boolean headless = String.join("", sample.names()).isEmpty();
                        yield headless && content.isOrdered() && !content.isNumbering() && !content.isConstant()
                                ? 10
                                : 0;
                    }
                };
    }

    /** Says why no column will do, and what would help. */
    static NoTimesException notFound(RowSample sample, ReadOptions settings) {
        int column = settings.timeField() == null ? -1 : sample.find(settings.timeField());
        if (settings.timeField() != null
                && column < 0
                && settings.timeField().contains("+")
                && Arrays.stream(settings.timeField().split("\\+", -1)).allMatch(part -> sample.find(part) >= 0)) {
            return new NoTimesException("the cells of --time-field " + CellText.quote(settings.timeField())
                    + ", with spaces between, are not a time: give a --time-format that fits them");
        } else if (settings.timeField() != null && column < 0) {
            return new NoTimesException(
                    "--time-field " + CellText.quote(settings.timeField()) + " is not there: " + sample.list());
        }
        for (int i = 0; column < 0 && i < sample.names().size(); i++) {
            column = sample.header(i).timeRank() > 2 || sample.names().size() == 1 ? i : -1;
        }
        if (column < 0) {
            String what = settings.gaps() ? "gaps" : "times";
            return new NoTimesException(
                    "no column holds " + what + ": " + sample.list() + ". Name one with --time-field");
        }
        List<String> cells = new ArrayList<>(sample.column(column));
        cells.removeIf(String::isEmpty);
        if (cells.isEmpty()) {
            return new NoTimesException("the time column, " + sample.describe(column) + ", is empty", true);
        }
        TimeColumnProfile content = new TimeColumnProfile(cells, settings, false);
        String help = settings.timeFormat() != null
                ? "It does not match --time-format"
                : settings.gaps() && content.share > 0.5
                        ? "If these are times, leave out --gaps"
                        : content.share > 0.5
                                ? "Give --gaps if these are gaps, or --time-field " + (column + 1)
                                        + " if they are times"
                                : "Give --time-format or --time-field";
        String where = sample.names().get(column).isEmpty() ? "" : " in " + sample.describe(column);
        String cell = CellText.quote(content.share > 0.5 ? content.example : cells.get(cells.size() / 2));
        return new NoTimesException("most lines are unreadable: " + cell + where + " is not a "
                + (settings.gaps() ? "gap. " : "time. ") + help);
    }

    /** The unit that the user or the header gives. */
    public @Nullable Unit statedUnit(RowSample sample, ReadOptions settings) {
        if (settings.timeUnit() != null) {
            return settings.timeUnit();
        }
        ColumnName header = sample.header(column);
        // nginx's $msec is in seconds.
        return header.unit() != null || content.isEpoch() ? header.unit() : Unit.find(header.key());
    }
}
