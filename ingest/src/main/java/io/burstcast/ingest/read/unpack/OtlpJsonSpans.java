package io.burstcast.ingest.read.unpack;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.spans.SpanJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads OTLP's JSON one span at a time, so that a batch may be of any size. */
final class OtlpJsonSpans implements FlatRecords.Feed {
    /** Exporters write the resource first. If one does not, this many spans can wait for it, in about 100 MB. */
    private static final int MOST_WAITING = 50_000;

    private final JsonParser parser;
    private final Predicate<JsonStreamContext> holdsBatches;
    private final FlatRecords records;
    private final List<JsonNode> waiting = new ArrayList<>();
    private @Nullable Map<String, String> service;
    private boolean gaveUp;

    OtlpJsonSpans(JsonParser parser, Predicate<JsonStreamContext> holdsBatches, FlatRecords records) {
        this.parser = parser;
        this.holdsBatches = holdsBatches;
        this.records = records;
    }

    @Override
    public boolean more() throws IOException {
        for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
            if (take(token)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether the token began a span or ended a batch. */
    private boolean take(JsonToken token) throws IOException {
        JsonStreamContext around =
                token == JsonToken.START_OBJECT ? parser.getParsingContext().getParent() : null;
        if (token == JsonToken.END_OBJECT && holdsBatches.test(parser.getParsingContext())) {
            release();
            service = null;
            gaveUp = false;
            return true;
        } else if (around != null && around.inObject() && "resource".equals(around.getCurrentName())) {
            if (gaveUp) {
                throw new UnreadableInputException("a batch names its service only after more than " + MOST_WAITING
                        + " spans: put its resource first");
            }
            service = SpanJson.service(FlatRecords.MAPPER.readTree(parser));
        } else if (around != null
                && around.inArray()
                && "spans".equals(around.getParent().getCurrentName())) {
            waiting.add(FlatRecords.MAPPER.readTree(parser));
            gaveUp |= service == null && waiting.size() > MOST_WAITING;
            if (service != null || gaveUp) {
                release();
            }
            return true;
        }
        return false;
    }

    private void release() {
        waiting.forEach(span -> records.add(SpanJson.otlp(span, Objects.requireNonNullElse(service, Map.of()))));
        waiting.clear();
    }
}
