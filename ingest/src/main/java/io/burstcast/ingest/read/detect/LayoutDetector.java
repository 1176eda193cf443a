package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.known.EnvelopedLog;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.known.LayoutCatalog;
import io.burstcast.ingest.read.known.PatternLog;
import io.burstcast.ingest.read.layout.AccessLog;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.JsonDocument;
import io.burstcast.ingest.read.layout.JsonLines;
import io.burstcast.ingest.read.layout.LineSplitter;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.layout.TextLog;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells a source's format and time column from its first lines. Names and extensions of files play no part. A known layout
 * is taken where its signature fits, and otherwise the content decides.
 */
final class LayoutDetector {
    private static final char[] DELIMITERS = {'\t', ';', '|', ','};

    private final byte[] head;
    private final ReadOptions settings;
    private final LayoutCatalog catalog;
    private final boolean unpacked;
    private final List<RowSample> tried = new ArrayList<>();

    private LayoutDetector(byte[] head, ReadOptions settings, LayoutCatalog catalog, boolean unpacked) {
        this.head = head;
        this.settings = settings;
        this.catalog = catalog;
        this.unpacked = unpacked;
    }

    /**
     * The layout, or null if there are no rows. Refuses rows without times.
     *
     * @param unpacked whether the lines are the records of the catalog's one layout, unpacked from batches
     */
    static @Nullable SourceLayout detect(byte[] head, ReadOptions settings, LayoutCatalog catalog, boolean unpacked)
            throws IOException {
        return new LayoutDetector(head, settings, catalog, unpacked).detect();
    }

    private @Nullable SourceLayout detect() throws IOException {
        SourceLayout layout = unpacked ? null : patterns();
        if (layout == null) {
            layout = json();
        }
        if (layout == null) {
            AccessLog log = contains('[') ? AccessLog.detect(head) : null;
            layout = log == null ? null : attempt(log);
        }
        if (layout == null && tried.isEmpty()) {
            layout = tablesAndText();
        }
        if (layout == null
                && (tried.get(0).rows().isEmpty() || tried.get(0).names().isEmpty())) {
            return null;
        }
        if (catalog.chosen() != null
                && (layout == null || (layout.known() == null && !(layout.format() instanceof EnvelopedLog)))) {
            throw notAsChosen(layout == null ? tried.get(0) : layout.sample());
        }
        if (layout == null) {
            throw TimeColumn.notFound(tried.get(0), settings);
        }
        if (layout.known() == null && settings.timeField() == null) {
            TimeDoubts.check(layout);
        }
        return layout;
    }

    private NoTimesException notAsChosen(RowSample sample) throws IOException {
        String start = "this does not fit " + catalog.chosen() + ": ";
        for (KnownLayout known : catalog.layouts()) {
            PatternLog log = PatternLog.detect(known, head, true);
            if (log != null) {
                return TimeColumn.notFound(log.sample(), known.fill(settings, log.sample()));
            } else if (known.pattern() == null) {
                List<String> needed = new ArrayList<>(known.has());
                needed.addAll(known.fields().values());
                return new NoTimesException(start + "it needs the fields "
                        + String.join(", ", needed.stream().distinct().toList()) + " with readable times, and "
                        + sample.list());
            }
        }
        return new NoTimesException(start + "none of the first lines matches");
    }

    private @Nullable SourceLayout patterns() throws IOException {
        for (KnownLayout known : catalog.layouts()) {
            PatternLog log = PatternLog.detect(known, head, catalog.chosen() != null);
            SourceLayout layout = log == null ? null : as(known, log, log.sample());
            if (layout != null) {
                return layout;
            }
        }
        return null;
    }

    private @Nullable SourceLayout json() throws IOException {
        JsonLines lines = contains('{') ? JsonLines.detect(head) : null;
        boolean several = lines != null && lines.sample().rows().size() > 1;
        List<JsonDocument> documents = unpacked || (several && !contains('[')) ? List.of() : JsonDocument.detect(head);
        List<Format> formats = new ArrayList<>(documents);
        if (lines != null) {
            // A lone object is more likely a wrapper around its records than a record. Lines may also be in an array.
            boolean wrapped = !documents.isEmpty() && documents.get(0).isList();
            formats.add(wrapped ? 1 : 0, lines);
        }
        for (Format format : formats) {
            SourceLayout layout = known(format, format.sample());
            if (layout != null) {
                return layout;
            }
        }
        SourceLayout fallback = null;
        for (Format format : formats) {
            SourceLayout layout = withAllOfEachBatch(byContent(format, format.sample()));
            if (layout != null && isConvincing(layout)) {
                return layout;
            }
            fallback = fallback == null ? layout : fallback;
        }
        if (fallback != null && fallback.sample().rows().size() == 1 && settings.timeField() == null) {
            String path = timePath(fallback);
            if (path.endsWith(".0") && fallback.sample().names().contains(path.replaceFirst("0$", "1"))) {
                throw new UnreadableInputException(
                        "the JSON holds columns keyed by row number: export it as a list of records");
            }
        }
        return fallback;
    }

    /** Where the time lies in the first element of an array, and the next has one too, those elements are the records. */
    private @Nullable SourceLayout withAllOfEachBatch(@Nullable SourceLayout layout) throws IOException {
        if (layout == null || settings.timeField() != null) {
            return layout;
        }
        String path = timePath(layout).replaceAll("\\.\\d\\.", ".0.");
        int last = path.lastIndexOf(".0.");
        if (last < 0
                || layout.sample().names().stream()
                                .filter(name ->
                                        name.replaceAll("\\.\\d\\.", ".0.").equals(path))
                                .count()
                        < 2) {
            return layout;
        }
        JsonDocument inner = JsonDocument.within(
                head, layout.format(), path.substring(0, last).replace(".0.", "."));
        SourceLayout all = byContent(inner, inner.sample());
        if (all == null) {
            throw new UnreadableInputException("each record holds several times, like " + CellText.quote(path)
                    + ": flatten them, or give --time-field to take that one alone");
        }
        return all;
    }

    private static String timePath(SourceLayout layout) {
        return layout.sample().names().get(layout.time().column());
    }

    /** A list of small numbers, a wrapper's own time, or the time of a page's first record is only a last resort. */
    private boolean isConvincing(SourceLayout layout) {
        TimeColumnProfile content = layout.time().content();
        String path = timePath(layout);
        boolean full = content.kind != TimeColumnProfile.Kind.NUMBER || content.isEpoch() || !path.isEmpty();
        return settings.timeField() != null || (full && content.values.length > 1 && !path.matches(".*\\.\\d\\..*"));
    }

    /** A delimiter proves nothing, since any log has commas. A table must show full times, or name its time column. */
    private @Nullable SourceLayout tablesAndText() throws IOException {
        SourceLayout best = null;
        for (char delimiter : DELIMITERS) {
            Table table = contains(delimiter) ? new Table(head, delimiter) : null;
            if (table == null || table.width() < 2) {
                continue;
            }
            if (!table.splitsDecimals()) {
                best = better(best, attempt(table));
            } else if (best == null && table.namesSeveralColumns()) {
                throw new UnreadableInputException(
                        "the rows have more cells than the header, as if decimal commas were not quoted:"
                                + " save the file with semicolons or decimal points");
            }
        }
        boolean named = tried.stream().anyMatch(TimeColumn::isNamedIn);
        if (best == null) {
            best = attempt(new Table(head, LineSplitter.NONE));
        }
        if (best != null && (named || !best.isWeak())) {
            return best;
        }
        Table spaced = new Table(head, LineSplitter.SPACES);
        SourceLayout other = spaced.hasHeader() ? attempt(spaced) : null;
        if (other == null && !settings.gaps() && !isNumeric(spaced)) {
            other = attempt(TextLog.ofDates(head, settings));
        }
        if (other == null && best == null && !named && spaced.width() > 1) {
            other = attempt(spaced);
        }
        if (!named
                && !settings.gaps()
                && !isNumeric(spaced)
                && (other == null
                        ? best == null || best.isWeak()
                        : other.isWeak() || !other.time().content().isOrdered())) {
            SourceLayout epochs = attempt(TextLog.ofEpochs(head));
            other = epochs != null
                            && !epochs.isWeak()
                            && epochs.time().content().isOrdered()
                    ? epochs
                    : other;
        }
        // Under a header that names a time, a few dates elsewhere in the lines are no substitute for it.
        return other == null || ((best != null || named) && other.isWeak()) ? best : other;
    }

    private static boolean isNumeric(Table table) {
        List<List<String>> rows = table.sample().rows();
        NumberCells numbers = new NumberCells('.');
        return !rows.isEmpty() && rows.get(rows.size() / 2).stream().allMatch(numbers::scan);
    }

    /** A comma is often part of a cell, so a later delimiter has to be clearly better. */
    private static @Nullable SourceLayout better(@Nullable SourceLayout first, @Nullable SourceLayout second) {
        if (first == null || second == null || first.known() != null) {
            return first == null ? second : first;
        }
        return second.known() != null
                        || second.time().score() > 1.5 * first.time().score()
                ? second
                : first;
    }

    private @Nullable SourceLayout attempt(Format format) throws IOException {
        RowSample sample = format.sample();
        SourceLayout layout = known(format, sample);
        return layout == null ? byContent(format, sample) : layout;
    }

    private @Nullable SourceLayout byContent(Format format, RowSample sample) {
        tried.add(sample);
        return SourceLayout.of(format, sample, null, settings);
    }

    private @Nullable SourceLayout known(Format format, RowSample sample) throws IOException {
        for (KnownLayout known : catalog.layouts()) {
            SourceLayout layout = (unpacked || known.batches() == null) && known.fits(format, sample)
                    ? as(known, format, sample)
                    : null;
            if (layout != null) {
                return layout;
            }
        }
        return null;
    }

    private @Nullable SourceLayout as(KnownLayout known, Format format, RowSample sample) throws IOException {
        String inner = known.inner();
        if (inner != null) {
            return Envelopes.open(head, known, format, sample.find(inner), settings, catalog.chosen() != null);
        }
        // A user who names a field that a pattern lacks means the line's other fields, such as its key=value pairs.
        boolean lacking =
                format instanceof PatternLog && catalog.chosen() == null && !settings.namesOnlyFieldsOf(sample);
        return lacking || !known.findsItsTime(sample) ? null : SourceLayout.of(format, sample, known, settings);
    }

    private boolean contains(char wanted) {
        for (byte next : head) {
            if (next == wanted) {
                return true;
            }
        }
        return false;
    }
}
