package io.burstcast.ingest.read;

import io.burstcast.ingest.text.Fields;
import java.io.IOException;

/** A cursor over the rows of a source. A row that cannot be split has no fields. */
abstract class Rows {
    final Fields row = new Fields();
    final Lines lines;

    /** For each {@link Role}, by slot, its field in the row or -1. */
    final int[] fields;

    Rows(Lines lines, int[] fields) {
        this.lines = lines;
        this.fields = fields.clone();
    }

    abstract boolean next() throws IOException;

    final int field(Role role) {
        return fields[role.slot];
    }

    /** Asked of a row with no readable time: whether it is part of the layout, such as a header, rather than a fault. */
    boolean isLayout() {
        return Cells.isFiller(lines.text());
    }

    /** Why a row has no time field. */
    String lack() {
        return "no time";
    }

    /** A field's text, with the format's escapes undone. */
    String text(int field) {
        return row.text(field);
    }

    long line() {
        return lines.number();
    }

    String excerpt() {
        return lines.text();
    }
}
