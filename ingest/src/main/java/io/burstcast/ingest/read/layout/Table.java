package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.text.RowFields;
import io.burstcast.ingest.text.WrittenTime;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Delimited text, or one value per line. Finds the header among whatever stands above the data. */
public final class Table implements Format {
    private static final int LINES_ABOVE = 60;

    private final char delimiter;
    private final List<Line> lines = new ArrayList<>();
    private final WrittenTime written = new WrittenTime(ZoneOffset.UTC, null);
    private final NumberCells numbers = new NumberCells('.');
    private final Set<String> preamble = new HashSet<>();
    private final int width;
    private List<String> header = List.of();
    private List<String> names;
    private int firstRow;

    private record Line(long number, String text, List<String> cells) {}

    public Table(byte[] head, char delimiter) throws IOException {
        this.delimiter = delimiter;
        Lines input = new Lines(head);
        LineSplitter splitter = new LineSplitter(delimiter);
        RowFields row = new RowFields();
        Map<Integer, Integer> widths = new HashMap<>();
        int usual = 1;
        int rows = 0;
        while (rows < RowSample.ROWS && input.next()) {
            splitter.split(input, row);
            String text = input.text();
            if (!CellText.isBlank(text)) {
                lines.add(new Line(input.number(), text, cells(row)));
                if (!text.startsWith("#")) {
                    rows++;
                    usual = widths.merge(row.size(), 1, Integer::sum) >= widths.getOrDefault(usual, 0)
                            ? row.size()
                            : usual;
                }
            }
        }
        width = usual;
        names = Collections.nCopies(width, "");
        if (width > 1 || delimiter == LineSplitter.NONE) {
            findHeader();
        }
    }

    public static List<String> cells(RowFields row) {
        List<String> cells = new ArrayList<>(row.size());
        for (int field = 0; field < row.size(); field++) {
            cells.add(row.text(field));
        }
        return cells;
    }

    /** A header may be written as a comment, as in W3C logs and by NumPy. */
    static List<String> asHeader(List<String> cells, char delimiter) {
        List<String> names = new ArrayList<>();
        for (String cell : cells) {
            names.add(CellText.tidy(cell.replace("\"\"", "\"")));
        }
        if (!names.isEmpty() && names.get(0).startsWith("#")) {
            String first = names.get(0).replaceFirst("(?i)^#+ *(fields(:|$))? *", "");
            if (first.isEmpty()
                    && (delimiter == LineSplitter.SPACES || names.get(0).length() > 1)) {
                names.remove(0);
            } else if (!first.isEmpty()) {
                names.set(0, first);
            }
            if (names.size() == 1 && delimiter == '\t') {
                return List.of(names.get(0).split(" +"));
            }
        }
        return names;
    }

    /** The header is the row without values that looks most like one: it names a time, is full, and has data below. */
    private void findHeader() {
        int best = 0;
        int valued = 0;
        for (int i = 0; i < lines.size() && valued < LINES_ABOVE; i++) {
            Line line = lines.get(i);
            if (hasValue(line)) {
                valued += line.text.startsWith("#") ? 0 : 1;
                continue;
            }
            List<String> cells = asHeader(line.cells, delimiter);
            int rank = 0;
            int filled = 0;
            for (String cell : cells) {
                ColumnName name = new ColumnName(cell);
                rank = Math.max(rank, name.isGap() ? 4 : name.timeRank());
                filled += cell.isEmpty() ? 0 : 1;
            }
            boolean units = i + 1 < lines.size() && isUnits(lines.get(i + 1));
            int below = units ? i + 2 : i + 1;
            boolean fits = cells.size() == width;
            boolean loose = line.text.startsWith("#") || delimiter == LineSplitter.SPACES;
            if (isUnits(line) && (i > 0 || width > 1)) {
                continue;
            }
            if ((loose && (!fits || rank == 0)) || (valued > 0 && !isAfterMetadata(i, rank))) {
                continue;
            }
            int score = 1 + (rank > 2 ? 4 : rank > 0 ? 2 : 0) + (fits ? 2 : 0) + (2 * filled > width ? 3 : 0);
            score += below < lines.size() && hasValue(lines.get(below)) ? 3 : 0;
            if (score > best && (filled > 1 || width <= 2 || rank > 2)) {
                best = score;
                header = cells;
                names = withUnits(cells, units ? lines.get(i + 1).cells : List.of());
                firstRow = below;
            }
        }
        for (Line line : lines.subList(0, firstRow)) {
            preamble.add(CellText.clean(line.text));
        }
    }

    /** Whether the rows with values above this one are export details, such as "Exported,2025-10-26", and not data. */
    private boolean isAfterMetadata(int index, int rank) {
        for (Line line : lines.subList(0, index)) {
            boolean labelled = !isValue(line.cells.get(0)) && (rank > 0 || line.cells.size() != width);
            if (hasValue(line) && !labelled && !line.text.startsWith("#")) {
                return false;
            }
        }
        // Data that starts with a label looks the same, but its labels repeat or its rows are as full as the header.
        Line above = lines.get(index - 1);
        return above.number + 1 < lines.get(index).number || rank > 2 || above.cells.size() != width;
    }

    private List<String> withUnits(List<String> cells, List<String> units) {
        List<String> all = new ArrayList<>(cells);
        for (int column = 0; column < Math.min(units.size(), all.size()); column++) {
            if (Unit.find(new ColumnName(units.get(column)).key()) != null
                    && new ColumnName(all.get(column)).unit() == null) {
                all.set(column, all.get(column) + " (" + new ColumnName(units.get(column)).key() + ")");
            }
        }
        while (all.size() < width) {
            all.add("");
        }
        return all;
    }

    private boolean isUnits(Line line) {
        boolean unit = false;
        for (String cell : line.cells) {
            ColumnName name = new ColumnName(cell);
            boolean isUnit = Unit.find(name.key()) != null;
            unit |= isUnit;
            if (!isUnit
                    && (name.timeRank() > 2 || name.key().length() > 5)
                    && !name.key().equals("utc")) {
                return false;
            }
        }
        return unit && !hasValue(line);
    }

    private boolean hasValue(Line line) {
        for (String cell : line.cells) {
            if (isValue(cell)) {
                return true;
            }
        }
        return false;
    }

    private boolean isValue(String cell) {
        String tidy = CellText.tidy(cell);
        byte[] text = tidy.getBytes(StandardCharsets.UTF_8);
        int digits = 0;
        for (byte next : text) {
            digits += next >= '0' && next <= '9' ? 1 : 0;
        }
        // A time in a form that only --time-format can read is still mostly digits.
        return digits > 0
                && ((digits >= 6 && 2 * digits > text.length)
                        || numbers.scan(text, 0, text.length)
                        || written.scan(text, 0, text.length) != WrittenTime.Shape.UNREADABLE);
    }

    public int width() {
        return width;
    }

    /** Whether the header has two names at least, one of them a time's. A log's first line is no such header. */
    public boolean namesSeveralColumns() {
        return names.size() > 1
                && !names.get(1).isEmpty()
                && header.stream()
                        .anyMatch(name -> new ColumnName(name).timeRank() > 0 || new ColumnName(name).isGap());
    }

    public boolean hasHeader() {
        return !header.isEmpty();
    }

    /** Whether the first comma of each row is inside a number or time, as in {@code 00:55:02,438}, and no delimiter. */
    public boolean splitsDecimals() {
        if (delimiter != ',' || header.size() >= width) {
            return false;
        }
        int split = 0;
        boolean proof = header.size() == 1;
        for (Line line : lines.subList(firstRow, lines.size())) {
            if (line.cells.size() > 1 && line.cells.get(0).matches("[^.]*\\d|.*:\\d\\d")) {
                String after = line.cells.get(1);
                split += after.matches("\\d+([eE][-+]?\\d+)?|\\d{3}[ \\]:;|\\t].*") && line.text.contains("," + after)
                        ? 1
                        : 0;
                proof |= after.matches("0\\d+|\\d+[eE].*|\\d{3}[ \\]:;|\\t].*");
            }
        }
        return proof && 2 * split > lines.size() - firstRow;
    }

    @Override
    public String name() {
        return switch (delimiter) {
            case ',' -> "CSV";
            case '\t' -> "TSV";
            case LineSplitter.NONE -> "one value per line";
            case LineSplitter.SPACES -> "columns between spaces";
            default -> "CSV with '" + delimiter + "'";
        };
    }

    @Override
    public RowSample sample() {
        List<List<String>> rows = new ArrayList<>();
        for (Line line : lines.subList(firstRow, lines.size())) {
            if (!line.text.startsWith("#") || (line.cells.size() == width && width > 1)) {
                rows.add(line.cells);
            }
        }
        return new RowSample(names, rows, delimiter);
    }

    @Override
    public RowCursor open(Lines input, int[] columns) {
        long start = firstRow == 0 ? 0 : lines.get(firstRow - 1).number + 1;
        return new TableRows(input, columns, delimiter, start, header, preamble);
    }
}
