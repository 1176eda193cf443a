package io.burstcast.ingest.read.join;

import io.burstcast.ingest.read.detect.RowFilter;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.detect.TimeColumn;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.Event.Phase;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A log with one row for each request, made from another that has several lines for it. */
final class JoinedLog implements Format {
    private final SourceLayout lines;
    private final JoinRule rule;

    /** The columns of the lines. Those that the {@link Joiner} adds come after them. */
    private final int width;

    /** Whether the times of the lines are of use. A known layout says itself what the time of a request's own line marks. */
    private final boolean timed;

    private final RowSample sample;

    private JoinedLog(SourceLayout lines, JoinRule rule, boolean timed) {
        this.lines = lines;
        this.rule = rule;
        this.timed = timed;
        RowSample all = lines.sample();
        width = all.names().size();
        int[] every = IntStream.range(0, width + Joiner.ADDED.size()).toArray();
        List<List<String>> rows = new ArrayList<>();
        Joiner joiner = new Joiner(rule, request -> {
            if (request.begun || timed) {
                rows.add(IntStream.of(every)
                        .mapToObj(column -> isReplaced(column) ? "" : cell(request, column, column))
                        .toList());
            }
        });
        for (List<String> row : all.rows()) {
            IntFunction<String> cell =
                    column -> column < 0 || column >= row.size() ? "" : CellText.tidy(row.get(column));
            if (!CellText.isNoValue(cell.apply(rule.id()))) {
                joiner.add(line(
                        IntStream.range(0, width).mapToObj(cell).toList(),
                        looksAt().mapToObj(cell).toList()));
            }
        }
        // The requests that are open where the sample ends may lack their later lines.
        if (rows.size() < 2) {
            joiner.finish();
        }
        List<String> names = new ArrayList<>(all.names());
        if (timed) {
            names.addAll(
                    rule.opener() == Phase.ARRIVED
                            ? Joiner.ADDED
                            : List.of(Joiner.ADDED.get(1), "", Joiner.ADDED.get(2)));
        }
        sample = new RowSample(names, rows, all.delimiter());
    }

    /** The layout of the requests. With {@code timed}, the times of their lines take the place of the time column. */
    static SourceLayout of(SourceLayout lines, JoinRule rule, boolean timed) {
        JoinedLog log = new JoinedLog(lines, rule, timed);
        String title = lines.name() + ", with the lines of each "
                + lines.sample().describe(rule.id()) + " joined (--request-field none keeps them apart)";
        return lines.over(
                log,
                log.sample,
                RowFilter.NONE,
                timed ? log.width : lines.time().column(),
                title);
    }

    private boolean isReplaced(int column) {
        return timed && (column == lines.time().column() || lines.time().dates().contains(column));
    }

    /** The columns from which {@link #line} is made. */
    private IntStream looksAt() {
        return IntStream.concat(
                IntStream.of(
                        rule.id(), rule.event(), rule.duration(), lines.time().column()),
                lines.time().dates().stream().mapToInt(column -> column));
    }

    private Joiner.Line line(List<String> cells, List<String> seen) {
        List<String> dates = seen.subList(4, seen.size());
        return new Joiner.Line(
                cells,
                seen.get(0),
                dates.isEmpty() ? seen.get(3) : TimeColumn.join(dates, seen.get(3)),
                seen.get(1),
                seen.get(2));
    }

    /** A request's value in a column, whose cells it keeps at the given place. */
    private String cell(Joiner.Request request, int column, int place) {
        if (column >= width) {
            boolean hidden = column == width + Joiner.START && rule.opener() != Phase.ARRIVED;
            return hidden ? "" : request.times[column - width];
        }
        return column < 0 || (column == rule.duration() && !request.whole) ? "" : request.cells[place];
    }

    @Override
    public String name() {
        return lines.format().name();
    }

    @Override
    public RowSample sample() {
        return sample;
    }

    @Override
    public RowCursor open(Lines input, int[] columns) throws IOException {
        // The first slot must be the time of a line, by which a table knows a repeated header.
        int[] wanted = IntStream.concat(
                        IntStream.of(lines.time().column()),
                        IntStream.of(columns).map(column -> column < width ? column : -1))
                .toArray();
        int firstTested = wanted.length + (int) looksAt().count();
        IntStream tested = lines.filter().columns(lines.sample()).stream().mapToInt(column -> column);
        RowCursor inner = lines.format()
                .open(
                        input,
                        IntStream.concat(IntStream.concat(IntStream.of(wanted), looksAt()), tested)
                                .toArray());
        return new Requests(input, columns, inner, firstTested);
    }

    /** Gives a row for each request, and an empty one for each line that completes none, so that every line is accounted for. */
    private final class Requests extends RowCursor {
        private final int[] columns;
        private final RowCursor inner;
        private final int firstTested;
        private final Deque<Joiner.Request> ready = new ArrayDeque<>();
        private final Joiner joiner = new Joiner(rule, ready::add);
        private boolean unreadable;
        private boolean ended;

        Requests(Lines input, int[] columns, RowCursor inner, int firstTested) {
            super(
                    input,
                    IntStream.range(0, columns.length)
                            .map(slot -> columns[slot] < 0 ? -1 : slot)
                            .toArray());
            this.columns = columns.clone();
            this.inner = inner;
            this.firstTested = firstTested;
        }

        @Override
        public boolean next() throws IOException {
            row.resetForCopies();
            unreadable = false;
            if (ready.isEmpty() && !ended) {
                ended = !inner.next();
                if (ended) {
                    joiner.finish();
                } else {
                    take();
                }
            }
            Joiner.Request request = ready.poll();
            // A request whose beginning is missing counts only if one of its own fields tells when it came.
            if (request != null && (request.begun || (timed && columns[ColumnRole.TIME.slot] < width))) {
                for (int slot = 0; slot < columns.length; slot++) {
                    row.set(slot, cell(request, columns[slot], slot));
                }
            }
            return request != null || !ended;
        }

        private void take() {
            String time = textAt(0);
            unreadable = inner.row.size() == 0 || (timed && time.chars().noneMatch(Character::isDigit));
            List<String> seen = IntStream.range(columns.length + 1, firstTested)
                    .mapToObj(this::textAt)
                    .toList();
            if (!unreadable
                    && !CellText.isNoValue(seen.get(0))
                    && JoinedLog.this.lines.filter().admits(inner, firstTested)) {
                List<String> cells = IntStream.rangeClosed(1, columns.length)
                        .mapToObj(this::textAt)
                        .toList();
                joiner.add(JoinedLog.this.line(cells, seen));
            }
        }

        private String textAt(int slot) {
            return inner.row.isEmpty(inner.field(slot)) ? "" : inner.text(inner.field(slot));
        }

        @Override
        public boolean isLayout() {
            return unreadable && inner.isLayout();
        }

        @Override
        public boolean isOfAnotherKind() {
            return !unreadable || inner.isOfAnotherKind();
        }

        @Override
        public String lack() {
            return inner.lack();
        }

        @Override
        public long line() {
            return inner.line();
        }

        @Override
        public String excerpt() {
            return ended ? "a request that was still open at the end" : inner.excerpt();
        }
    }
}
