package io.burstcast.pipeline.config;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Existing topics whose records' timestamps count as arrivals.
 *
 * @param header the header that names the stream, when {@code by} says so
 * @param spans how to read the values if they are OpenTelemetry traces, whose spans are then the arrivals; else null
 */
public record Watch(
        Pattern topics,
        By by,
        @Nullable String header,
        @Nullable Spans spans) {
    /** A watch whose values are not read. */
    public Watch(Pattern topics, By by, @Nullable String header) {
        this(topics, by, header, null);
    }

    /**
     * How spans become arrivals.
     *
     * @param attribute the one that names the stream, or null for the service's name
     * @param sampling the share of requests that have a span, where spans do not state it
     */
    public record Spans(@Nullable String attribute, double sampling) {}

    private enum Format {
        OPAQUE,
        OTLP
    }

    /** What tells a watched topic's streams apart. */
    public enum By {
        TOPIC,
        PARTITION,
        KEY,
        HEADER
    }

    private static double share(String text) {
        double share = SettingParsers.number(text);
        if (!(share >= 1e-6 && share <= 1)) {
            throw new IllegalArgumentException("must be the share that is kept, from 0.000001 to 1");
        }
        return share;
    }

    static @Nullable Watch read(SettingEntries entries, String item) {
        boolean given = entries.hasSection(item);
        String topic = entries.find(item + ".topic", SettingParsers::topic);
        Pattern pattern = entries.find(item + ".pattern", SettingParsers::regex);
        String header = entries.find(item + ".header", text -> text);
        By by = entries.get(item + ".stream", SettingParsers.oneOf(By.class), header == null ? By.TOPIC : By.HEADER);
        Format format = entries.get(item + ".format", SettingParsers.oneOf(Format.class), Format.OPAQUE);
        Spans spans = new Spans(
                entries.find(item + ".attribute", text -> text), entries.get(item + ".sampling", Watch::share, 1.0));
        if (!given) {
            return null;
        }
        entries.refuseLeftovers(item);
        if ((by == By.HEADER) != (header != null)) {
            throw new IllegalArgumentException(item + ": 'stream: header' and the header's name go together");
        }
        if (format == Format.OTLP ? by != By.TOPIC : !spans.equals(new Spans(null, 1))) {
            throw new IllegalArgumentException(
                    item + ": 'attribute' and 'sampling' go with 'format: otlp', and 'stream' does not");
        }
        spans = format == Format.OTLP ? spans : null;
        if (topic != null && pattern == null) {
            return new Watch(Pattern.compile(Pattern.quote(topic)), by, header, spans);
        }
        if (topic == null && pattern != null) {
            return new Watch(pattern, by, header, spans);
        }
        throw new IllegalArgumentException(item + ": give one of topic, pattern and group");
    }
}
