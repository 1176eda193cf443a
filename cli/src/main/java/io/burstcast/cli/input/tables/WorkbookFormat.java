package io.burstcast.cli.input.tables;

import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.TableFormat;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Workbooks in xlsx, row by row. Of several sheets, the first that is long enough to be the data is read. */
public final class WorkbookFormat implements TableFormat {
    private static final String KIND = "workbook";

    /** A cover or a summary has fewer rows than this. */
    private static final int LONG_ENOUGH = 100;

    /** A number of days beyond this is a date after 1954, and no duration or time of day. */
    private static final int FIRST_DATE = 20_000;

    /** The parts of a number format that are no placeholders: text, an escaped character, a colour or a locale. */
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|(?i)general");

    private static final DateTimeFormatter WRITTEN =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT);

    @Override
    public String name() {
        return KIND;
    }

    @Override
    public boolean starts(String magic) {
        return magic.startsWith("PK");
    }

    @Override
    public InputStream asCsv(Path file, Consumer<String> notes) throws IOException {
        ReadableWorkbook book = null;
        try {
            book = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
            List<Sheet> sheets = book.getSheets()
                    .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                    .toList();
            Sheet chosen = sheets.stream()
                    .max(Comparator.comparingLong(WorkbookFormat::length))
                    .orElseThrow();
            if (sheets.size() > 1) {
                notes.accept("of " + sheets.size() + " sheets, only " + CellText.quote(chosen.getName())
                        + " is read: save any other as a file of its own");
            }
            LocalDateTime origin =
                    (book.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30)).atStartOfDay();
            Map<String, Boolean> timeFormats = new HashMap<>();
            int[] width = {0};
            Stream<List<String>> rows = chosen.openStream().map(row -> {
                width[0] = Math.max(width[0], row.getCellCount());
                return IntStream.range(0, width[0])
                        .mapToObj(column -> row.getOptionalCell(column)
                                .map(cell -> text(cell, origin, timeFormats))
                                .orElse(""))
                        .toList();
            });
            // Between semicolons, a number that was typed as text may have points between its thousands.
            return new CsvStream(KIND, ';', rows.iterator(), book);
        } catch (IOException | RuntimeException fault) {
            if (book != null) {
                book.close();
            }
            throw new UnreadableInputException(
                    "this is a zip archive or a damaged workbook: unpack it, or save the sheet as CSV");
        }
    }

    private static long length(Sheet sheet) {
        try (var rows = sheet.openStream()) {
            return rows.limit(LONG_ENOUGH).count();
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }

    /** Dates, times of day and durations are all numbers of days, kept to the millisecond. Only their format shows it. */
    private static String text(Cell cell, LocalDateTime origin, Map<String, Boolean> timeFormats) {
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return cell.getText();
        }
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
        boolean builtIn =
                (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
        double days = number.doubleValue();
        if (days < 0
                || days > 10 * FIRST_DATE
                || !(builtIn
                        || timeFormats.computeIfAbsent(
                                format,
                                key -> LITERALS.matcher(key).replaceAll("").matches("(?i).*[ydhs].*")))) {
            // A fourth decimal shows that 1.234 is no thousand.
            return Math.abs(number.scale()) > 30
                    ? number.toString()
                    : number.toPlainString() + (number.scale() == 3 ? "0" : "");
        }
        Duration length = Duration.ofMillis(Math.round(days * 86_400_000));
        return days > FIRST_DATE
                ? WRITTEN.format(origin.plus(length))
                : String.format(
                        Locale.ROOT,
                        "%02d:%02d:%02d.%03d",
                        length.toHours(),
                        length.toMinutesPart(),
                        length.toSecondsPart(),
                        length.toMillisPart());
    }
}
