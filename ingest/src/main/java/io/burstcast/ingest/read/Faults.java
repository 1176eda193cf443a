package io.burstcast.ingest.read;

import java.util.function.Consumer;

/** Counts the rows of one source that have one kind of fault, and shows the first few as they come. */
final class Faults {
    private static final int SHOWN = 5;

    private final String action;
    private final Consumer<String> notes;
    private long count;
    private String first = "";

    /** The action is what was done about each, such as "skipped". */
    Faults(String action, Consumer<String> notes) {
        this.action = action;
        this.notes = notes;
    }

    void add(Rows rows, String reason) {
        if (count++ < SHOWN) {
            String fault = "line " + rows.line() + " (" + reason + "): " + Cells.quote(rows.excerpt());
            first = count == 1 ? fault : first;
            notes.accept(action + " " + fault);
        }
    }

    long count() {
        return count;
    }

    String first() {
        return first;
    }

    /** Gives the total, if not all were shown. */
    void close() {
        if (count > SHOWN) {
            notes.accept(action + " " + count + " lines in all");
        }
    }
}
