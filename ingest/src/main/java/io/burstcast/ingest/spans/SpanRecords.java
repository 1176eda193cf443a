package io.burstcast.ingest.spans;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.BadRecordException.Reason;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values that the OpenTelemetry Collector's Kafka exporter writes: one export request each, in protobuf or JSON.
 * The result depends on the value alone, so a replay reads the same.
 */
public final class SpanRecords {
    private static final ObjectMapper MAPPER =
            new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** What OpenTelemetry calls a service that has no name. */
    private static final String NAMELESS = "unknown_service";

    private final @Nullable String attribute;
    private final double givenWeight;
    private final List<String> by;

    /**
     * One request of a stream.
     *
     * @param sampled whether it is, or is a copy of, a span that stands for several
     */
    public record Request(String stream, Completion completion, boolean sampled) {}

    /**
     * @param attribute the one that names a span's stream; where it is null or absent, the service's name does
     * @param sampling the share of requests that have a span, for spans that do not state it
     */
    public SpanRecords(@Nullable String attribute, double sampling) {
        this(attribute, sampling, List.of());
    }

    /** The same, where the attributes {@code by} tell sources apart. */
    public SpanRecords(@Nullable String attribute, double sampling, List<String> by) {
        this.by = by;
        this.attribute = attribute;
        givenWeight = 1 / sampling;
    }

    /**
     * The requests of one value in the order of their ends, with those that sampling dropped put back.
     *
     * @param faults is told of each span that is set aside, which costs the others nothing
     * @throws BadRecordException if the value as a whole cannot be used
     */
    public List<Request> read(byte @Nullable [] value, Consumer<BadRecordException> faults) throws BadRecordException {
        if (value == null) {
            throw new BadRecordException(Reason.NULL_VALUE, "the record has no value");
        }
        return read(decode(value, value.length > 0 && value[0] == '{'), faults);
    }

    /** The same, for the spans of one export request. */
    public List<Request> read(List<Span> spans, Consumer<BadRecordException> faults) throws BadRecordException {
        List<Request> requests = new ArrayList<>();
        Map<String, List<Completion>> samples = new TreeMap<>();
        long total = 0;
        for (Span span : ConsumerSpans.mend(spans)) {
            if (!span.isRequest()) {
                continue;
            }
            try {
                String stream = stream(span);
                Completion completion = completion(span);
                total += (long) completion.count() * span.messages();
                for (int i = 0; i < span.messages() && total <= Limits.COUNT; i++) {
                    if (completion.count() == 1) {
                        requests.add(new Request(stream, completion, false));
                    } else {
                        samples.computeIfAbsent(stream, name -> new ArrayList<>())
                                .add(completion);
                    }
                }
            } catch (BadRecordException fault) {
                faults.accept(fault);
            }
        }
        if (total > Limits.COUNT) {
            throw new BadRecordException(
                    Reason.OUT_OF_RANGE,
                    "the spans stand for over " + Limits.COUNT + " requests: send smaller batches");
        }
        samples.forEach(
                (stream, sample) -> SampleFiller.fill(sample, each -> requests.add(new Request(stream, each, true))));
        requests.sort(Comparator.comparingLong(request -> request.completion.end()));
        return requests;
    }

    /** The spans of one export request, in JSON or else in protobuf. */
    public static List<Span> decode(byte[] value, boolean json) throws BadRecordException {
        if (value.length > Limits.RECORD_BYTES) {
            throw new BadRecordException(Reason.OVERSIZED, "the value is over " + Limits.RECORD_BYTES + " bytes");
        }
        List<Span> spans = new ArrayList<>();
        try {
            if (json) {
                JsonNode request = MAPPER.readTree(value);
                JsonNode batches = SpanJson.first(request, "resourceSpans", "resource_spans");
                if (!request.isObject() || (!batches.isArray() && !request.isEmpty())) {
                    throw notTraces();
                }
                batches.forEach(batch -> spans.addAll(SpanJson.otlp(batch)));
            } else {
                spans.addAll(OtlpProtobuf.request(value));
            }
        } catch (IOException broken) {
            throw notTraces();
        }
        return spans;
    }

    private static BadRecordException notTraces() {
        return new BadRecordException(Reason.WRONG_TYPE, "the value is not OTLP traces in protobuf or JSON");
    }

    private String stream(Span span) throws BadRecordException {
        String name = attribute == null ? "" : span.attributes().getOrDefault(attribute, "");
        name = name.isEmpty() ? span.attributes().getOrDefault(Span.SERVICE, "") : name;
        if (name.isEmpty() || Limits.isStreamName(name)) {
            return name.isEmpty() ? NAMELESS : name;
        }
        throw new BadRecordException(
                Reason.BAD_STREAM_NAME,
                "a span's stream is over " + Limits.STREAM_NAME_LENGTH + " characters or holds a control character");
    }

    private Completion completion(Span span) throws BadRecordException {
        double seconds = (span.end() - span.start()) / 1e9;
        double weight = Double.isNaN(span.weight()) ? givenWeight : span.weight();
        if (span.start() == 0 || span.end() == 0) {
            throw new BadRecordException(Reason.MISSING_TIME, "a span has no start or no end");
        } else if (!Limits.isTime(span.start()) || !Limits.isTime(span.end()) || seconds > Limits.SERVICE_SECONDS) {
            throw new BadRecordException(
                    Reason.OUT_OF_RANGE, "a span is not in the years 1830 to 2109, or lasts over a year");
        } else if (seconds < 0) {
            throw new BadRecordException(Reason.NEGATIVE_SERVICE, "a span ends before it starts");
        } else if (!(weight >= 1 && weight <= Limits.COUNT)) {
            throw new BadRecordException(
                    Reason.OUT_OF_RANGE, "a span's sampling weight is not between 1 and " + Limits.COUNT);
        }
        return new Completion(
                span.start(),
                span.end(),
                seconds,
                Double.NaN,
                Double.NaN,
                SampleFiller.round(weight, span.start()),
                span.fate(),
                span.traits(by));
    }
}
