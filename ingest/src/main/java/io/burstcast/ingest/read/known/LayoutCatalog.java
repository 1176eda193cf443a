package io.burstcast.ingest.read.known;

import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.source.CellText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layouts that one read may use, in the order in which they are tried.
 *
 * @param chosen the user's flag if the source must be in one of them; null if it may be in any layout
 */
public record LayoutCatalog(
        List<KnownLayout> layouts, @Nullable String chosen) {
    /** Comments and a code fence may come first. */
    private static final Pattern JSON_START = Pattern.compile("(?:\\s*+(?:#|//|```).*+){0,50}\\s*+(?=[{\\[])");

    /** No layout is known, so all is found from the content. */
    public static final LayoutCatalog NONE = new LayoutCatalog(List.of(), null);

    /** The layouts that ship with the reader. */
    public static final LayoutCatalog BUILT_IN = new LayoutCatalog(
            Stream.of("envelopes", "traces", "servers", "applications", "workloads", "metrics")
                    .flatMap(file -> resource(file + ".yml").stream())
                    .toList(),
            null);

    private static List<KnownLayout> resource(String name) {
        try (InputStream in = Objects.requireNonNull(LayoutCatalog.class.getResourceAsStream(name), name)) {
            return LayoutFile.read(new InputStreamReader(in, StandardCharsets.UTF_8));
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }

    /** The layouts that the settings ask for: by name, from a file, as a pattern, none, or all. */
    public static LayoutCatalog of(ReadOptions settings) throws IOException {
        String format = settings.format();
        if (settings.logFormat() != null) {
            if (format != null || settings.pattern() != null) {
                throw new IllegalArgumentException("--log-format cannot be combined with --format or --pattern");
            }
            return new LayoutCatalog(List.of(LogFormat.parse(settings.logFormat())), "--log-format");
        } else if (settings.pattern() != null) {
            return new LayoutCatalog(List.of(LayoutFile.ofPattern(settings.pattern())), "--pattern");
        } else if (format == null || format.equals("none")) {
            return format == null ? BUILT_IN : NONE;
        }
        List<KnownLayout> layouts = named(format);
        if (layouts.isEmpty() && !Files.isRegularFile(Path.of(format))) {
            throw new IllegalArgumentException("--format " + CellText.quote(format) + " is neither a file nor one of "
                    + BUILT_IN.layouts.stream()
                            .map(KnownLayout::name)
                            .distinct()
                            .collect(Collectors.joining(", "))
                    + " and none");
        } else if (layouts.isEmpty()) {
            try (Reader text = Files.newBufferedReader(Path.of(format))) {
                layouts = LayoutFile.read(text);
            } catch (IllegalArgumentException fault) {
                throw new IllegalArgumentException(CellText.clean(format) + ": " + fault.getMessage(), fault);
            }
        }
        return new LayoutCatalog(layouts, "--format " + CellText.clean(format));
    }

    /** The built-in layouts of a name. A tool that writes in several ways has one for each. */
    public static List<KnownLayout> named(String name) {
        return BUILT_IN.layouts.stream()
                .filter(layout -> layout.name().equalsIgnoreCase(name))
                .toList();
    }

    /** The layout whose batches have to be unpacked from a source that starts like this, or null. */
    public @Nullable KnownLayout batched(byte[] head) {
        String text = new String(head, 0, Math.min(head.length, 1 << 16), StandardCharsets.ISO_8859_1);
        Matcher start = JSON_START.matcher(text);
        if (!start.lookingAt()) {
            return null;
        }
        for (KnownLayout layout : layouts) {
            Pattern mark = layout.contains();
            if (layout.batches() != null
                    && (mark == null
                            || mark.matcher(text)
                                    .region(start.end(), text.length())
                                    .find())) {
                return layout;
            }
        }
        return null;
    }
}
