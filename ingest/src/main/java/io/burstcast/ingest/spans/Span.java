package io.burstcast.ingest.spans;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.text.StatusText;
import io.burstcast.ingest.text.TraitText;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One span of a trace, whichever system recorded it.
 *
 * @param start in epoch nanoseconds, or 0 if it is missing or unreadable, as is {@code end}
 * @param kind {@code server}, {@code consumer}, {@code client}, {@code producer} or {@code internal}; {@code receive} for
 *     a consumer's poll; {@code root} for a span that has neither a kind nor a parent
 * @param weight how many spans this one stands for, as its sampler states, or NaN
 * @param attributes its own and those of its service, as text
 * @param place where it stands in its trace
 */
public record Span(
        long start, long end, String kind, String name, double weight, Map<String, String> attributes, Place place) {
    /** The ids of a span's trace, of itself and of its parent. Any may be empty. */
    public record Place(String trace, String id, String parent) {}

    /** The attribute that names a span's service. */
    public static final String SERVICE = "service.name";

    /** The attribute under which OpenTelemetry exports a span's status to other systems, and its value for a failure. */
    static final Map<String, String> ERROR = Map.of("otel.status_code", "ERROR");

    /** The kinds by their number in OTLP, where 0 is none. */
    static final List<String> KINDS = List.of("", "internal", "server", "client", "producer", "consumer");

    private static final Pattern SAMPLING =
            Pattern.compile("(?:^|,)\\s*ot=(?:[^,]*;)?(?:th:([0-9a-f]{1,14})|p:(\\d\\d?))\\s*(?:[;,]|$)");

    /** Works out the kind and the weight from what the span states. */
    static Span of(
            long start,
            long end,
            String statedKind,
            Place place,
            String name,
            String traceState,
            Map<String, String> attributes) {
        String kind = statedKind.toLowerCase(Locale.ROOT).replace("span_kind_", "");
        if (kind.isEmpty() || !KINDS.contains(kind)) {
            kind = place.parent.isEmpty() ? "root" : "internal";
        } else if (kind.equals("consumer")
                && ("receive".equals(attributes.get("messaging.operation"))
                        || "receive".equals(attributes.get("messaging.operation.type")))) {
            kind = "receive";
        }
        return new Span(start, end, kind, name, weight(traceState, attributes), attributes, place);
    }

    /** The same span with another end and kind. */
    Span with(long otherEnd, String otherKind) {
        return new Span(start, otherEnd, otherKind, name, weight, attributes, place);
    }

    /** How many requests it serves at once: the messages of a consumer's batch, and otherwise one. */
    public int messages() {
        double stated = kind.equals("consumer") ? number(attributes.get("messaging.batch.message_count")) : 1;
        return stated >= 0 && stated <= Limits.COUNT ? (int) stated : 1;
    }

    /**
     * OpenTelemetry's trace state holds {@code th}, the share that is rejected as a hexadecimal fraction, or in its older
     * form {@code p}, the exponent of a power of two. Jaeger and Honeycomb use attributes.
     */
    private static double weight(String traceState, Map<String, String> attributes) {
        Matcher stated = SAMPLING.matcher(traceState);
        if (stated.find()) {
            String threshold = stated.group(1);
            return threshold == null
                    ? Math.scalb(1.0, Integer.parseInt(stated.group(2)))
                    : 1 / (1 - Math.scalb((double) Long.parseLong(threshold, 16), -4 * threshold.length()));
        }
        return "probabilistic".equals(attributes.get("sampler.type"))
                ? 1 / number(attributes.get("sampler.param"))
                : number(attributes.get("SampleRate"));
    }

    private static double number(@Nullable String text) {
        try {
            return text == null ? Double.NaN : Double.parseDouble(text);
        } catch (NumberFormatException notANumber) {
            return Double.NaN;
        }
    }

    /** An HTTP status decides where there is one. Jaeger and Zipkin mark any other failure with the tag {@code error}. */
    public Completion.Fate fate() {
        String code =
                attributes.getOrDefault("http.response.status_code", attributes.getOrDefault("http.status_code", ""));
        Completion.Fate stated = StatusText.of(code);
        boolean error = attributes.entrySet().containsAll(ERROR.entrySet())
                || !attributes.getOrDefault("error", "false").equals("false");
        return stated == Completion.Fate.SERVED && error && !code.startsWith("4") ? Completion.Fate.FAILED : stated;
    }

    /** Its host and its tokens, under the names of OpenTelemetry's conventions, and its sources by some attributes. */
    public Traits traits(List<String> by) {
        return TraitText.of(
                attributes.getOrDefault(
                        "service.instance.id",
                        attributes.getOrDefault("k8s.pod.name", attributes.getOrDefault("host.name", ""))),
                number(attributes.get("gen_ai.usage.input_tokens")),
                number(attributes.get("gen_ai.usage.output_tokens")),
                Double.NaN,
                by.stream().anyMatch(attributes::containsKey) ? by : List.of(),
                by.stream().map(field -> attributes.getOrDefault(field, "")).toList());
    }

    /** Whether this is a request as its service took it, and not a step in serving one. */
    public boolean isRequest() {
        return kind.equals("server") || kind.equals("consumer") || kind.equals("root");
    }
}
