package io.burstcast.ingest.spans;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.InvalidProtocolBufferException;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Status;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads OTLP traces in protobuf: export requests one after another, each with or without the four bytes of length that
 * the Collector's file exporter puts before it.
 */
public final class OtlpProtobuf {
    /** A request has one field, which repeats: number 1, with a length. No length of a request starts with this byte. */
    private static final int RESOURCE_SPANS = 0x0A;

    private OtlpProtobuf() {}

    /**
     * The spans of the next service, or null at the end.
     *
     * @throws IOException if the bytes are cut short or are no traces
     */
    public static @Nullable List<Span> next(InputStream in) throws IOException {
        int first = in.read();
        for (; first >= 0 && first < RESOURCE_SPANS; first = in.read()) {
            if (in.readNBytes(Integer.BYTES - 1).length < Integer.BYTES - 1) {
                throw new InvalidProtocolBufferException("cut short in a length");
            }
        }
        if (first < 0) {
            return null;
        }
        ResourceSpans batch = first == RESOURCE_SPANS ? ResourceSpans.parseDelimitedFrom(in) : null;
        if (batch == null) {
            throw new InvalidProtocolBufferException("not an OTLP export request");
        }
        return spans(batch);
    }

    /** The spans of one export request, which has no length before it. Fields that a later version of OTLP adds are passed over. */
    static List<Span> request(byte[] bytes) throws InvalidProtocolBufferException {
        return ExportTraceServiceRequest.parseFrom(bytes).getResourceSpansList().stream()
                .flatMap(batch -> spans(batch).stream())
                .toList();
    }

    /** The spans of one service. */
    public static List<Span> spans(ResourceSpans batch) {
        Map<String, String> service = with(Map.of(), batch.getResource().getAttributesList());
        List<Span> spans = new ArrayList<>();
        for (ScopeSpans scope : batch.getScopeSpansList()) {
            for (var span : scope.getSpansList()) {
                int kind = span.getKindValue();
                Map<String, String> attributes = with(service, span.getAttributesList());
                if (span.getStatus().getCode() == Status.StatusCode.STATUS_CODE_ERROR) {
                    attributes.putAll(Span.ERROR);
                }
                spans.add(Span.of(
                        span.getStartTimeUnixNano(),
                        span.getEndTimeUnixNano(),
                        kind > 0 && kind < Span.KINDS.size() ? Span.KINDS.get(kind) : "",
                        new Span.Place(
                                span.getTraceId().toString(ISO_8859_1),
                                span.getSpanId().toString(ISO_8859_1),
                                span.getParentSpanId().toString(ISO_8859_1)),
                        span.getName(),
                        span.getTraceState(),
                        attributes));
            }
        }
        return spans;
    }

    private static Map<String, String> with(Map<String, String> known, List<KeyValue> more) {
        Map<String, String> all = new LinkedHashMap<>(known);
        for (KeyValue attribute : more) {
            AnyValue value = attribute.getValue();
            switch (value.getValueCase()) {
                case STRING_VALUE -> all.put(attribute.getKey(), value.getStringValue());
                case INT_VALUE -> all.put(attribute.getKey(), Long.toString(value.getIntValue()));
                case DOUBLE_VALUE -> all.put(attribute.getKey(), Double.toString(value.getDoubleValue()));
                case BOOL_VALUE -> all.put(attribute.getKey(), Boolean.toString(value.getBoolValue()));
                default -> {} // Lists, maps and bytes name no stream.
            }
        }
        return all;
    }
}
