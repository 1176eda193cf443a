package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.text.DecimalScanner;
import io.burstcast.ingest.text.RowFields;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The common and combined log formats of Apache and nginx, with anything before the client and after the user agent. The
 * request time is recognised among the fields after the size, and those before the request, which come last here.
 */
public final class AccessLog implements Format {
    private static final List<String> FIXED = List.of("time", "client", "method", "path", "status", "size");

    private final List<String> names = new ArrayList<>(FIXED);
    private final List<List<String>> rows;
    private final NumberCells numbers = new NumberCells('.');

    /** The column of microseconds that are mostly under 10,000, and so may be milliseconds, or -1. */
    private int doubtful = -1;

    /** How many fields follow the size, and how many stand before the request. */
    private final int after;

    private final int before;

    private AccessLog(List<List<String>> rows, List<String> keys, List<List<String>> early) {
        this.rows = rows;
        names.addAll(keys);
        after = keys.size();
        before = early.stream()
                .mapToInt(List::size)
                .sorted()
                .skip(early.size() / 2)
                .findFirst()
                .orElse(0);
        for (int i = 0; before > 0 && i < rows.size(); i++) {
            rows.get(i).addAll(Collections.nCopies(names.size() - rows.get(i).size(), ""));
            rows.get(i).addAll(early.get(i));
        }
        names.addAll(Collections.nCopies(before, ""));
        nameRequestTime();
    }

    /** The format, if a good part of the lines are in it. */
    public static @Nullable AccessLog detect(byte[] head) throws IOException {
        Lines lines = new Lines(head);
        RowFields row = new RowFields();
        List<List<String>> rows = new ArrayList<>();
        List<String> keys = new ArrayList<>();
        List<List<String>> early = new ArrayList<>();
        int seen = 0;
        while (seen < RowSample.ROWS && lines.next()) {
            seen += lines.to() > lines.from() ? 1 : 0;
            split(lines.bytes(), lines.from(), lines.to(), row);
            if (row.size() >= FIXED.size() && row.text(4).matches("\\d{1,3}|-")) {
                rows.add(Table.cells(row));
                for (int field = FIXED.size() + keys.size(); field < row.size(); field++) {
                    keys.add(keyBefore(row.bytes(), row.from(field)));
                }
                int width = row.size();
                addEarly(row, width);
                early.add(Table.cells(row).subList(width, row.size()));
            }
        }
        return 5 * rows.size() > seen ? new AccessLog(rows, keys, early) : null;
    }

    /** Sets, from a place on, the fields between the time and the request, and a number that starts the line or precedes the time. */
    private static void addEarly(RowFields row, int first) {
        byte[] text = row.bytes();
        int field = first;
        for (int at = row.to(0) + 1, end = row.from(2) - 1; at < end; at++) {
            int from = at;
            at = find(text, at, end, ' ');
            if (at > from) {
                row.set(field++, from, at);
            }
        }
        int last = row.from(0) - 2;
        int from = last;
        while (from > row.to(1) && text[from - 1] != ' ') {
            from--;
        }
        if (isNumber(row.text(1))) {
            row.set(field++, row.from(1), row.to(1));
        }
        if (from > row.to(1) && isNumber(new String(text, from, last - from, StandardCharsets.ISO_8859_1))) {
            row.set(field, from, last);
        }
    }

    private static boolean isNumber(String text) {
        return !text.isEmpty()
                && text.indexOf('.') == text.lastIndexOf('.')
                && text.chars().allMatch(next -> next == '.' || Character.isDigit(next));
    }

    private static String keyBefore(byte[] text, int value) {
        int end = text[value - 1] == '"' ? value - 2 : value - 1;
        StringBuilder key = new StringBuilder();
        for (int at = end - 1; text[end] == '=' && at >= 0 && isKey(text[at]); at--) {
            key.append((char) text[at]);
        }
        return key.reverse().toString();
    }

    /**
     * nginx writes seconds with three decimals, others add the unit, and Apache's %D is whole microseconds. Of several such
     * numbers, the largest is called the request time, and has yet to show that it covers the others.
     */
    private void nameRequestTime() {
        if (names.stream().anyMatch(name -> new ColumnName(name).isDuration())) {
            return;
        }
        List<Integer> timers = unnamed("\\d{1,5}\\.\\d{3,}|[\\d.]+ ?(ms|us|µs|s)");
        timers.forEach(column -> names.set(column, "duration (s)"));
        timers.stream()
                .max(Comparator.comparingDouble(
                        column -> Arrays.stream(sorted(column)).sum()))
                .ifPresentOrElse(column -> names.set(column, "request_time"), this::nameWholeNumber);
    }

    private double[] sorted(int column) {
        return rows.stream()
                .mapToDouble(row -> number(row, column))
                .filter(value -> value >= 0)
                .sorted()
                .toArray();
    }

    /** Ports and counts of bytes are whole numbers too. So one that is not alone at the end must vary widely, and apart from the size. */
    private void nameWholeNumber() {
        int last = FIXED.size() + after - 1;
        List<Integer> whole = unnamed("\\d+");
        List<Integer> varied = whole.stream().filter(this::variesLikeADuration).toList();
        List<Integer> large =
                varied.stream().filter(column -> mostly(column, "\\d{5,9}")).toList();
        int column = large.size() == 1
                ? large.get(0)
                : whole.contains(last) && !whole.contains(last - 1)
                        ? last
                        : whole.size() == 1 && varied.size() == 1 ? varied.get(0) : -1;
        if (column < 0) {
            return;
        }
        // Small numbers are %T in seconds or %{ms}T: no server answers in under 30 microseconds.
        boolean micros = mostly(column, column == last ? "\\d{3,}" : "\\d{5,}")
                && share(row -> number(row, column) < 30) <= 0.02;
        names.set(column, micros ? "request_time (us)" : "duration");
        doubtful = micros && !mostly(column, "\\d{5,}") ? column : -1;
    }

    private boolean variesLikeADuration(int column) {
        double[] values = sorted(column);
        double headers = share(row -> {
            double more = number(row, column) - number(row, FIXED.indexOf("size"));
            return more >= 0 && more < 1000;
        });
        return values.length >= 20
                && values[values.length * 9 / 10] > 2.5 * values[values.length / 10]
                && headers < 0.9;
    }

    private List<Integer> unnamed(String form) {
        return IntStream.range(FIXED.size(), names.size())
                .filter(column -> names.get(column).isEmpty() && mostly(column, form))
                .boxed()
                .toList();
    }

    private double share(Predicate<List<String>> test) {
        return (double) rows.stream().filter(test).count() / rows.size();
    }

    private double number(List<String> row, int column) {
        byte[] text = (column < row.size() ? row.get(column) : "").getBytes(StandardCharsets.UTF_8);
        return numbers.seconds(text, 0, text.length, Unit.SECONDS);
    }

    private boolean mostly(int column, String pattern) {
        int present = 0;
        int matching = 0;
        Pattern form = Pattern.compile(pattern);
        for (List<String> row : rows) {
            if (column < row.size()) {
                present++;
                matching += form.matcher(row.get(column)).matches() ? 1 : 0;
            }
        }
        return 2 * matching > present && 10 * present > rows.size();
    }

    private static void split(byte[] text, int from, int to, RowFields row) {
        row.reset(text);
        int open = from;
        int close;
        do {
            open = find(text, open, to, '[') + 1;
            close = find(text, open, Math.min(to, open + 40), ']');
        } while (open < to && !isTime(text, open, close, to));
        if (open >= to) {
            return;
        }
        row.add(open, close);
        row.add(from, find(text, from, to, ' '));
        int request = find(text, close, to, '"') + 1;
        if (request >= to) {
            return;
        }
        int requestEnd = quoteEnd(text, request, to);
        int method = find(text, request, requestEnd, ' ');
        int path = Math.min(method + 1, requestEnd);
        row.add(request, method);
        row.add(path, find(text, path, find(text, path, requestEnd, ' '), '?'));
        int at = requestEnd + 1;
        while (at < to) {
            at = text[at] == ' ' || text[at] == '\t' ? at + 1 : addValue(text, at, to, row);
        }
    }

    private static boolean isTime(byte[] text, int open, int close, int to) {
        return close < to
                && close - open >= 19
                && text[close] == ']'
                && DecimalScanner.isDigit(text[open])
                && (text[open + 2] == '/' || text[open + 4] == '-');
    }

    /** Adds a bare, quoted or bracketed value, less any {@code key=} before it, and returns where it ends. */
    private static int addValue(byte[] text, int from, int to, RowFields row) {
        int key = from;
        while (key < to && isKey(text[key])) {
            key++;
        }
        int start = key > from && key + 1 < to && text[key] == '=' ? key + 1 : from;
        boolean wrapped = text[start] == '"' || text[start] == '[';
        int end = text[start] == '"' ? quoteEnd(text, start + 1, to) : find(text, start, to, wrapped ? ']' : ' ');
        row.add(wrapped ? start + 1 : start, end);
        return end + 1;
    }

    private static boolean isKey(byte next) {
        return next == '_' || ((next | 0x20) >= 'a' && (next | 0x20) <= 'z');
    }

    private static int quoteEnd(byte[] text, int from, int to) {
        int at = from;
        while (at < to && text[at] != '"') {
            at += text[at] == '\\' ? 2 : 1;
        }
        return Math.min(at, to);
    }

    private static int find(byte[] text, int from, int to, char wanted) {
        int at = from;
        while (at < to && text[at] != wanted) {
            at++;
        }
        return at;
    }

    @Override
    public String name() {
        return "access log";
    }

    @Override
    public String doubtAboutUnit(int column) {
        return column == doubtful ? ", as Apache's %D: if they are milliseconds, give --service-unit ms" : "";
    }

    @Override
    public @Nullable String unusedDurations() {
        for (int column = FIXED.size(); column < names.size(); column++) {
            if (names.get(column).isEmpty() && mostly(column, "\\d+(\\.\\d+)?")) {
                return "the numbers in column " + (column + 1)
                        + " are not used: if they are durations, give --response-field " + (column + 1)
                        + " and --service-unit";
            }
        }
        return null;
    }

    @Override
    public RowSample sample() {
        return new RowSample(names, rows, ' ');
    }

    @Override
    public RowCursor open(Lines input, int[] columns) {
        return new RowCursor(input, columns) {
            @Override
            public boolean next() throws IOException {
                boolean more = lines.next();
                if (more) {
                    split(lines.bytes(), lines.from(), lines.to(), row);
                }
                if (more && before > 0 && row.size() >= FIXED.size()) {
                    addEarly(row, FIXED.size() + after);
                }
                return more;
            }

            @Override
            public String lack() {
                return "not an access log line";
            }
        };
    }
}
