package io.burstcast.ingest.read.layout;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.burstcast.ingest.text.JsonFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Flattens JSON records into a {@link RowSample}, with a column for each path that holds a number or a string. */
final class JsonSample {
    private static final int DEEPEST = 8;
    private static final int MOST_COLUMNS = 500;
    private static final int MOST_ELEMENTS = 8;
    private static final List<String> STANDARD = List.of("stream", "service", "response", "wait", "count");

    private final List<String> names = new ArrayList<>();
    private final List<List<String>> rows = new ArrayList<>();

    /** The names of the elements of records that are lists, as far as they are known. */
    private final List<String> header;

    JsonSample(List<String> header) {
        this.header = header;
    }

    /** Adds the value that the parser is at. If that fails part way, no row is added. */
    void add(JsonParser parser) throws IOException {
        List<String> row = new ArrayList<>();
        flatten(parser, "", 0, row);
        if (rows.size() < RowSample.ROWS) {
            rows.add(row);
        }
    }

    private void flatten(JsonParser parser, String path, int depth, List<String> row) throws IOException {
        JsonToken token = parser.currentToken();
        String prefix = depth == 0 ? "" : path + ".";
        if (token.isScalarValue()) {
            if (!names.contains(path) && names.size() < MOST_COLUMNS) {
                names.add(path);
            }
            int column = names.indexOf(path);
            while (row.size() <= column) {
                row.add("");
            }
            if (column >= 0 && token != JsonToken.VALUE_NULL) {
                row.set(column, parser.getText());
            }
        } else if (depth == DEEPEST) {
            parser.skipChildren();
        } else if (token == JsonToken.START_OBJECT) {
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                flatten(parser, prefix + key, depth + 1, row);
            }
        } else {
            for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
                if (index < (depth == 0 ? MOST_COLUMNS : MOST_ELEMENTS)) {
                    flatten(parser, prefix + index, depth + 1, row);
                } else {
                    parser.skipChildren();
                }
            }
        }
    }

    int size() {
        return rows.size();
    }

    /** The standard record's fields are optional, so they are columns even if the first records lack them. */
    RowSample sample() {
        List<String> all = new ArrayList<>();
        for (String name : names) {
            all.add(
                    !name.matches("\\d{1,3}")
                            ? name
                            : Integer.parseInt(name) < header.size() ? header.get(Integer.parseInt(name)) : "");
        }
        for (String name : STANDARD) {
            if (names.contains("time") && !all.contains(name)) {
                all.add(name);
            }
        }
        return new RowSample(all, rows, ',');
    }

    /** A picker of the columns in use. Changes each entry from the sample's column to the picker's field. */
    JsonFields select(int[] columns) {
        List<String> all = sample().names();
        List<String> paths = new ArrayList<>();
        for (int role = 0; role < columns.length; role++) {
            if (columns[role] >= 0) {
                paths.add((columns[role] < names.size() ? names : all).get(columns[role]));
                columns[role] = paths.size() - 1;
            }
        }
        return new JsonFields(paths);
    }
}
