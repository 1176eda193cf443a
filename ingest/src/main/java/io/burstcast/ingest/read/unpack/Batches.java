package io.burstcast.ingest.read.unpack;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.JsonFields;
import io.burstcast.ingest.text.RowFields;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Finds the batches in JSON and unpacks them as they come. One batch at a time is held in memory, and of OTLP one span. Every read loads this
 * class with the layouts, so Jackson's mapper, which is slow to load, stays in {@link FlatRecords}.
 */
public final class Batches {
    private final BatchKind kind;
    private final List<String> arrays;

    /** The batches are the objects in arrays of these names, or with no names the outermost objects. */
    public Batches(BatchKind kind, List<String> arrays) {
        this.kind = kind;
        this.arrays = arrays;
    }

    /** The records of JSON. Where each line is a document, a broken line becomes one unreadable record. */
    public Lines ofJson(Lines input) throws IOException {
        FlatRecords records = new FlatRecords();
        if (hasADocumentOnEachLine(input.head())) {
            return records.lines(() -> input.next() && unpackLine(input, records));
        }
        JsonParser parser = JsonFields.lenientParser(input.whole());
        FlatRecords.Feed feed = feed(parser, records);
        return records.lines(() -> {
            try {
                return feed.more();
            } catch (JsonProcessingException broken) {
                throw new UnreadableInputException("the JSON breaks at line "
                        + parser.currentLocation().getLineNr() + ": " + CellText.quote(broken.getOriginalMessage()));
            }
        });
    }

    /** A line that names the array of its own batches is a whole document, even if a line before it is broken. */
    private boolean hasADocumentOnEachLine(byte[] head) throws IOException {
        Lines lines = new Lines(head);
        JsonFields any = new JsonFields(List.of());
        int seen = 0;
        while (seen < (arrays.isEmpty() ? 1 : 3) && lines.next()) {
            if (!CellText.isFiller(lines.text()) || lines.text().contains("[")) {
                boolean whole = any.scan(head, lines.from(), lines.to(), new RowFields()) == JsonFields.Outcome.OBJECT;
                if (whole
                        && (seen == 0
                                || arrays.stream().anyMatch(name -> lines.text().contains('"' + name + '"')))) {
                    return true;
                }
                seen++;
            }
        }
        return false;
    }

    private boolean unpackLine(Lines line, FlatRecords records) throws IOException {
        byte[] valid = line.text().getBytes(StandardCharsets.UTF_8);
        try (JsonParser parser = JsonFields.parser(valid, 0, valid.length)) {
            FlatRecords.Feed feed = feed(parser, records);
            while (feed.more()) {
                // A line is short enough for all its records to be held.
            }
        } catch (JsonProcessingException broken) {
            if (!CellText.isFiller(line.text())) {
                records.addFault("the broken batch on line " + line.number() + " of the file");
            }
        }
        return true;
    }

    private FlatRecords.Feed feed(JsonParser parser, FlatRecords records) {
        if (kind == BatchKind.OTLP) {
            return new OtlpJsonSpans(parser, this::isBatch, records);
        }
        return () -> {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.START_OBJECT
                        && isBatch(parser.getParsingContext().getParent())) {
                    records.add(kind, parser);
                    return true;
                }
            }
            return false;
        };
    }

    private boolean isBatch(JsonStreamContext around) {
        String name = around.inArray() ? around.getParent().getCurrentName() : null;
        return arrays.isEmpty() || (name != null && arrays.contains(name));
    }
}
