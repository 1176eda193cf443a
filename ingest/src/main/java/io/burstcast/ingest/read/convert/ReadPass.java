package io.burstcast.ingest.read.convert;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.read.ReadListener;
import io.burstcast.ingest.read.ReadReport;
import io.burstcast.ingest.read.detect.LayoutSearch;
import io.burstcast.ingest.read.detect.NoTimesException;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.join.RequestRows;
import io.burstcast.ingest.read.known.LayoutCatalog;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Source;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.io.CharConversionException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** One read through a list of sources. */
public final class ReadPass {
    private final ReadOptions settings;
    private final InputStream stdin;
    private final ReadListener listener;
    private final StreamNames streams;
    private final ArrivalOutlet arrivals;
    private final RowOutput sink;
    private final List<RowReader> readers = new ArrayList<>();
    private final @Nullable Runnable whenIdle;
    private final Set<String> toReadAgain = new HashSet<>();
    private double totalBytes;
    private long bytesDone;
    private long skipped;
    private long anchor = NO_TIME;
    private boolean toldOfHolding;

    /** With {@code whenIdle} the read is live: it does not wait for a pipe to fill before it starts. */
    public ReadPass(
            ReadOptions settings,
            InputStream stdin,
            ReadListener listener,
            StreamNames streams,
            ArrivalOutlet arrivals,
            RowOutput sink,
            @Nullable Runnable whenIdle) {
        this.settings = settings;
        this.stdin = stdin;
        this.listener = listener;
        this.streams = streams;
        this.arrivals = arrivals;
        this.sink = sink;
        this.whenIdle = whenIdle;
    }

    /** Reads the sources. Those in {@code endStamped} are known to stamp the ends of their requests. */
    public ReadReport read(List<String> files, Set<String> endStamped) throws IOException {
        survey(files);
        LayoutCatalog catalog = LayoutCatalog.of(settings);
        for (String file : files) {
            String name = name(file);
            Consumer<String> notes = line -> listener.note(name + ": " + line);
            try (Source source = Source.open(file, stdin, settings.encoding(), this::idle, notes)) {
                if (read(source, name, catalog, endStamped.contains(file), notes)) {
                    noticeEndStamps(file, notes);
                }
                bytesDone += source.bytesRead();
            } catch (NoTimesException e) {
                // One of several files may be an empty export. That stops nothing, unless all are.
                if (files.size() == 1 || !e.isBlank()) {
                    throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
                }
                notes.accept("no rows: " + e.getMessage());
            } catch (UnreadableInputException e) {
                throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
            } catch (CharConversionException e) {
                throw new IllegalArgumentException(name + ": " + LayoutSearch.NOT_TEXT, e);
            } catch (EOFException | ZipException e) {
                throw new IllegalArgumentException(
                        name + ": the gzip data is cut short or damaged; pipe it through zcat to read what there is",
                        e);
            }
        }
        arrivals.finish();
        readers.forEach(RowReader::flush);
        if (arrivals.arrivals() == 0) {
            String name = files.size() == 1 ? name(files.get(0)) + ": " : "";
            String why = readers.stream()
                    .flatMap(reader -> Stream.ofNullable(reader.leftOutText()))
                    .findFirst()
                    .map(leftOut -> "there are only " + leftOut)
                    .orElse("the input is empty or has no rows of data");
            throw new IllegalArgumentException(name + "no arrivals: " + why);
        }
        return new ReadReport(arrivals.rows(), arrivals.arrivals(), skipped);
    }

    /** A pipe cannot be read twice, and a live read has passed its rows on already. */
    private void noticeEndStamps(String file, Consumer<String> notes) {
        String finding = "the order of the response times shows that the times mark the end of each request";
        if (whenIdle == null && !Double.isNaN(totalBytes)) {
            toReadAgain.add(file);
            notes.accept(finding + ", so they are read as such (--time-is-start overrides that)");
        } else {
            notes.accept(finding + ", but they were read as arrivals: give --time-is-end");
        }
    }

    /** The files that were read as stamping arrivals, and turned out to stamp ends. */
    public Set<String> toReadAgain() {
        return toReadAgain;
    }

    private static String name(String file) {
        return file.equals(Source.STANDARD_INPUT) ? "standard input" : CellText.clean(file);
    }

    /** Finds a wrong name before any time is spent on the files ahead of it. */
    private void survey(List<String> files) throws IOException {
        Set<Object> seen = new HashSet<>();
        for (String file : files) {
            Object identity = file;
            if (file.equals(Source.STANDARD_INPUT)) {
                totalBytes = Double.NaN;
            } else {
                BasicFileAttributes found = Files.readAttributes(Path.of(file), BasicFileAttributes.class);
                if (found.isDirectory()) {
                    throw new IllegalArgumentException(name(file) + " is a directory: give the files in it");
                }
                if (!Files.isReadable(Path.of(file))) {
                    throw new AccessDeniedException(file);
                }
                totalBytes += found.isRegularFile() ? (double) found.size() : Double.NaN;
                identity = Objects.requireNonNullElse(found.fileKey(), file);
            }
            if (!seen.add(identity)) {
                throw new IllegalArgumentException(name(file) + " is given twice, which would double its arrivals");
            }
        }
    }

    /** Returns whether the times were taken for arrivals and look like ends. */
    private boolean read(Source source, String name, LayoutCatalog catalog, boolean endStamped, Consumer<String> notes)
            throws IOException {
        LayoutSearch search = new LayoutSearch(source, settings, catalog);
        boolean live = whenIdle != null && source.isPipe();
        SourceLayout layout = search.find(live);
        if (layout == null) {
            notes.accept("no rows");
            return false;
        }
        RowReader reader = new RowReader(RequestRows.of(layout, live), endStamped, notes);
        readers.add(reader);
        arrivals.startSource(name, reader.leadingTo(sink));
        long here = reader.times().anchor();
        if (here != NO_TIME && anchor != NO_TIME && Math.abs(here - anchor) > TimeCells.REACH) {
            throw new UnreadableInputException(
                    "its times (" + reader.times().description() + ") are decades from those of the files before");
        }
        anchor = anchor == NO_TIME ? here : anchor;
        notes.accept(source.nameOf(reader.describe()));
        skipped += reader.read(
                search.lines(),
                streams,
                arrivals,
                () -> listener.progress(arrivals.rows(), (double) (bytesDone + source.bytesRead()) / totalBytes));
        arrivals.endSource(reader.times().order());
        reader.flush();
        reader.conclude();
        if (settings.encoding() == null
                && anyNameHas(character -> character > '~')
                && !source.charset().name().startsWith("UTF")) {
            notes.accept("not UTF-8, so read as " + source.charset() + ": give --encoding if names look wrong");
        } else if (anyNameHas(character -> character == '\ufffd')) {
            notes.accept("some names are not in " + source.charset()
                    + ", and those that differ only there are one stream: give --encoding");
        }
        return reader.looksEndStamped();
    }

    private boolean anyNameHas(IntPredicate character) {
        return streams.names().stream().anyMatch(name -> name.chars().anyMatch(character));
    }

    private void idle() {
        if (whenIdle == null) {
            return;
        }
        if (arrivals.isHolding() && !toldOfHolding) {
            toldOfHolding = true;
            listener.note(
                    "holding rows back until a date shows whether the day or the month comes first: give --date-order");
        }
        readers.forEach(RowReader::flush);
        whenIdle.run();
    }
}
