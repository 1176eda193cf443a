package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.known.LayoutCatalog;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.Source;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.read.unpack.BatchKind;
import io.burstcast.ingest.read.unpack.Batches;
import io.burstcast.ingest.read.unpack.ColumnArrays;
import io.burstcast.ingest.read.unpack.ProtobufBatches;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads as far into one source as it takes to tell its layout, and unpacks it first if it holds batches. */
public final class LayoutSearch {
    /** A stretch of a long head is tried together with this many of the first lines, which hold any header. */
    private static final int TOP_LINES = 30;

    private static final int STRETCHES = 16;

    public static final String NOT_TEXT =
            "this is not text: give CSV, JSON, a log or one time per line, gzipped or not";

    private final ReadOptions settings;
    private LayoutCatalog catalog;
    private Lines lines;
    private boolean unpacked;

    public LayoutSearch(Source source, ReadOptions settings, LayoutCatalog catalog) {
        this.settings = settings;
        this.catalog = catalog;
        InputStream protobuf = source.protobuf();
        lines = new Lines(source.text());
        if (protobuf != null) {
            unpackAs(LayoutCatalog.named("otlp").get(0), ProtobufBatches.unpack(protobuf));
        }
    }

    private void unpackAs(KnownLayout layout, Lines records) {
        catalog = new LayoutCatalog(List.of(layout), catalog.chosen());
        lines = records;
        unpacked = true;
    }

    /** The lines to read in the layout that was found. */
    public Lines lines() {
        return lines;
    }

    /** The layout, or null if there are no rows. A {@code live} search does not wait for a pipe to fill. */
    public @Nullable SourceLayout find(boolean live) throws IOException {
        while (gather(live)) {
            try {
                SourceLayout layout = detect(lines.head());
                if (layout != null) {
                    return layout;
                }
            } catch (UnreadableInputException e) {
                // The first lines may be a title or a fragment, but a pipe that stays unreadable must not be silent.
                if (Lines.count(lines.head()) >= 10) {
                    throw e;
                }
            }
        }
        SourceLayout layout = null;
        try {
            layout = live ? detect(lines.head()) : detectAnywhere();
            return layout;
        } finally {
            // A line over the limit explains a failure better than anything found in the part of it that was seen.
            for (int line = 0; layout == null && line < 50 && lines.isFull(); line++) {
                lines.next();
            }
        }
    }

    private boolean gather(boolean live) throws IOException {
        boolean paused = lines.gather(live);
        byte[] head = lines.head();
        long controls = IntStream.range(0, Math.min(head.length, 512))
                .filter(at -> head[at] > 0 && head[at] < ' ' && "\t\n\r\f\033".indexOf(head[at]) < 0)
                .count();
        if (controls > 4 + Math.min(head.length, 512) / 20) {
            throw new UnreadableInputException(NOT_TEXT);
        }
        KnownLayout batched = unpacked ? null : catalog.batched(head);
        Batches batches = batched == null ? null : batched.batches();
        if (batches == null && !unpacked && !paused && catalog.chosen() == null && ColumnArrays.fit(lines)) {
            lines = new Batches(BatchKind.COLUMNS, List.of()).ofJson(lines);
            unpacked = true;
            catalog = LayoutCatalog.NONE;
            return lines.gather(live);
        } else if (batched == null || batches == null) {
            return paused;
        }
        unpackAs(batched, batches.ofJson(lines));
        return lines.gather(live);
    }

    private @Nullable SourceLayout detect(byte[] head) throws IOException {
        return LayoutDetector.detect(head, settings, catalog, unpacked);
    }

    /** Rows without times may come first, as where jobs began before a trace did. Later rows then show the layout. */
    private @Nullable SourceLayout detectAnywhere() throws IOException {
        if (isIndentedJson(lines.head())) {
            lines.gatherToTheLimit(); // One of its records may be longer than the usual head.
        }
        try {
            SourceLayout first = detect(lines.head());
            if (first == null || first.known() != null || !TimeDoubts.hasBetterColumnLeftBlank(first)) {
                return first;
            }
            return Objects.requireNonNullElse(detectFurtherOn(first.time().score()), first);
        } catch (NoTimesException none) {
            SourceLayout later = detectFurtherOn(0);
            if (later == null) {
                throw none;
            }
            return later;
        }
    }

    private static boolean isIndentedJson(byte[] head) throws IOException {
        Lines first = new Lines(head);
        return first.next() && first.text().strip().equals("{");
    }

    private @Nullable SourceLayout detectFurtherOn(double scoreToBeat) throws IOException {
        lines.gatherToTheLimit();
        byte[] head = lines.head();
        IntStream.Builder found = IntStream.builder();
        for (Lines each = new Lines(head); each.next(); ) {
            found.add(each.from());
        }
        int[] starts = found.add(head.length).build().toArray();
        int last = starts.length - 1;
        int length = RowSample.ROWS - TOP_LINES;
        for (int stretch = 1; stretch <= STRETCHES && last > RowSample.ROWS; stretch++) {
            int to = RowSample.ROWS + (last - RowSample.ROWS) * stretch / STRETCHES;
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            text.write(head, 0, starts[TOP_LINES]);
            text.write(head, starts[to - length], starts[to] - starts[to - length]);
            try {
                SourceLayout layout = detect(text.toByteArray());
                if (layout != null
                        && layout.time().score() > scoreToBeat
                        && !TimeDoubts.hasBetterColumnLeftBlank(layout)) {
                    return layout;
                }
            } catch (NoTimesException stillNone) {
                // A later stretch may have some.
            }
        }
        return null;
    }
}
