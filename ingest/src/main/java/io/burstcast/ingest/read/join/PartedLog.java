package io.burstcast.ingest.read.join;

import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.text.DecimalScanner;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * A load test's results without the rows that only sum up the rows after them. A page with a redirect or embedded resources has
 * a row of its own, and then one for each request that reached the server. The first of those is named after it with -0, or else
 * starts with it and is named by its URL.
 */
record PartedLog(Format all, RowSample sample) implements Format {
    static SourceLayout of(SourceLayout layout) {
        RowSample all = layout.sample();
        List<String> names = all.column(layout.knownColumn(ColumnRole.PARTS));
        List<String> times = layout.time().cells();
        List<List<String>> rows = IntStream.range(0, names.size())
                .filter(row -> row + 1 == names.size()
                        || !isParent(
                                names.get(row),
                                names.get(row + 1),
                                () -> times.get(row).equals(times.get(row + 1))))
                .mapToObj(all.rows()::get)
                .toList();
        RowSample sample = new RowSample(all.names(), rows, all.delimiter());
        return layout.over(
                new PartedLog(layout.format(), sample),
                sample,
                layout.filter(),
                layout.time().column(),
                layout.name());
    }

    private static boolean isParent(String name, String next, BooleanSupplier startTogether) {
        return (next.endsWith("-0") && next.equals(name + "-0"))
                || (next.contains("://") && !name.contains("://") && startTogether.getAsBoolean());
    }

    @Override
    public String name() {
        return all.name();
    }

    @Override
    public RowCursor open(Lines lines, int[] columns) throws IOException {
        return new Ahead(lines, columns, all.open(lines, columns));
    }

    /** Stays one row behind another cursor. */
    private static final class Ahead extends RowCursor {
        private final RowCursor inner;
        private final int width;
        private byte[] copy = new byte[256];
        private String nextName = "";
        private boolean started;
        private boolean more;

        private boolean parent;
        private long line;
        private int length;

        Ahead(Lines lines, int[] columns, RowCursor inner) {
            super(
                    lines,
                    IntStream.range(0, columns.length)
                            .map(slot -> columns[slot] < 0 ? -1 : slot)
                            .toArray());
            this.inner = inner;
            width = columns.length;
        }

        @Override
        public boolean next() throws IOException {
            if (!started) {
                started = true;
                advance();
            }
            if (!more) {
                return false;
            }
            String name = nextName;
            keep();
            advance();
            parent = more
                    && isParent(
                            name, nextName, () -> row.text(ColumnRole.TIME.slot).equals(textOf(ColumnRole.TIME)));
            if (parent) {
                row.reset(copy);
            }
            return true;
        }

        /** A table's fields are ranges of its line, so a copy of the line keeps them all. */
        private void keep() {

            line = inner.line();
            length = lines.to() - lines.from();
            copy = length > copy.length ? new byte[2 * length] : copy;
            System.arraycopy(lines.bytes(), lines.from(), copy, 0, length);
            row.reset(copy);
            for (int slot = 0; slot < width; slot++) {
                int field = inner.field(slot);
                if (!inner.row.isEmpty(field)) {
                    row.set(slot, inner.row.from(field) - lines.from(), inner.row.to(field) - lines.from());
                }
            }
        }

        private void advance() throws IOException {
            do {
                more = inner.next();
            } while (more && !startsWithADigit(inner.field(ColumnRole.TIME)) && inner.isLayout());
            nextName = more ? textOf(ColumnRole.PARTS) : "";
        }

        private boolean startsWithADigit(int field) {
            return !inner.row.isEmpty(field) && DecimalScanner.isDigit(inner.row.bytes()[inner.row.from(field)]);
        }

        private String textOf(ColumnRole role) {
            return inner.row.isEmpty(inner.field(role)) ? "" : inner.row.text(inner.field(role));
        }

        @Override
        public boolean isLayout() {
            return false;
        }

        @Override
        public boolean isOfAnotherKind() {
            return parent;
        }

        @Override
        public String text(int field) {
            return row.text(field).replace("\"\"", "\"");
        }

        @Override
        public long line() {
            return line;
        }

        @Override
        public String excerpt() {
            return new String(copy, 0, length, StandardCharsets.UTF_8);
        }
    }
}
