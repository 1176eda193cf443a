package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.text.JsonFields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The first rows of a source as a table, from which its columns are chosen. */
public final class RowSample {
    /** The most rows that are looked at. */
    public static final int ROWS = 200;

    private static final Pattern NUMBER = Pattern.compile("\\d{1,6}");

    private static final Pattern STATUS_CODE = Pattern.compile("[1-5]\\d\\d");

    private final List<String> names;
    private final List<List<String>> rows;
    private final char delimiter;

    /** Every known layout looks for its fields here, so the names and the answers are kept. */
    private final Map<Integer, ColumnName> headers = new HashMap<>();

    private final Map<String, Integer> found = new HashMap<>();

    public RowSample(List<String> names, List<List<String>> rows, char delimiter) {
        this.names = names;
        this.rows = rows;
        this.delimiter = delimiter;
    }

    /** One for each column; empty where there is no header. */
    public List<String> names() {
        return names;
    }

    public List<List<String>> rows() {
        return rows;
    }

    /** What lies between cells, or 0. */
    public char delimiter() {
        return delimiter;
    }

    /** What a column's name says. */
    public ColumnName header(int column) {
        return headers.computeIfAbsent(column, key -> new ColumnName(names.get(key)));
    }

    /** A column's cells, tidied, one for each row. */
    public List<String> column(int column) {
        List<String> cells = new ArrayList<>(rows.size());
        for (List<String> row : rows) {
            cells.add(column < row.size() ? CellText.tidy(row.get(column)) : "");
        }
        return cells;
    }

    public String describe(int column) {
        return names.get(column).isEmpty() ? "column " + (column + 1) : CellText.quote(names.get(column));
    }

    /** The flag that gives a column a role, as it can be typed into a shell. */
    public String flag(String flag, int column) {
        String name = names.get(column);
        boolean typable = name.matches("[\\w .:@()/+\\[\\]-]{1,80}") && find(name) == column;
        return flag + " "
                + (!typable ? String.valueOf(column + 1) : name.matches("[\\w.@-]+") ? name : "'" + name + "'");
    }

    /** A column's name and its first few values. */
    public String show(int column) {
        return describe(column) + " ("
                + column(column).stream()
                        .filter(cell -> !CellText.isNoValue(cell))
                        .distinct()
                        .limit(3)
                        .map(CellText::quote)
                        .collect(Collectors.joining(", "))
                + ")";
    }

    /** Whether a column has cells, and all are HTTP status codes. */
    public boolean holdsStatusCodes(int column) {
        List<String> cells = column(column).stream()
                .filter(cell -> !CellText.isNoValue(cell))
                .toList();
        return !cells.isEmpty() && cells.stream().allMatch(STATUS_CODE.asMatchPredicate());
    }

    /** The column that the user means by a name, path or number, or -1. */
    public int find(String field) {
        return found.computeIfAbsent(field, this::search);
    }

    private int search(String field) {
        boolean path = field.contains("[") || field.startsWith("/") || field.startsWith("$") || field.startsWith(".");
        int exact = Math.max(names.indexOf(field), path ? names.indexOf(JsonFields.normalise(field)) : -1);
        if (exact >= 0) {
            return exact;
        }
        String wanted = new ColumnName(field).key();
        for (int pass = 0; pass < 2 && !wanted.isEmpty(); pass++) {
            for (int column = 0; column < names.size(); column++) {
                if (wanted.equals(
                        pass == 0 ? header(column).key() : header(column).stem())) {
                    return column;
                }
            }
        }
        int number = NUMBER.matcher(field).matches() ? Integer.parseInt(field) : 0;
        return number <= names.size() ? number - 1 : -1;
    }

    /** The columns, for a message. */
    public String list() {
        if (String.join("", names).isEmpty()) {
            return "there is no header, and the columns are numbered 1 to " + names.size();
        }
        List<String> shown = new ArrayList<>();
        for (int column = 0; column < Math.min(names.size(), 20); column++) {
            shown.add(describe(column));
        }
        return "the fields are " + String.join(", ", shown) + (names.size() > shown.size() ? " and more" : "");
    }
}
