package io.burstcast.pipeline.intake.receive;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordParser;
import io.burstcast.ingest.text.ByteWords;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.json.Json;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Records of the arrivals topic, one to a line. Each is checked here, so that its sender hears of a fault, and goes on unchanged. */
final class JsonArrivals implements Protocol {
    /** Any web page can post these types without asking first. */
    private static final Set<String> FORMS =
            Set.of("text/plain", "application/x-www-form-urlencoded", "multipart/form-data");

    /** Kafka takes a megabyte in one record by default, and this leaves room for the rest of it. */
    private static final int LINE_BYTES = 512 << 10;

    private final Settings settings;

    private record Reply(
            @Nullable Integer accepted,
            @Nullable Integer rejected,
            @Nullable String error) {}

    JsonArrivals(Settings settings) {
        this.settings = settings;
    }

    @Override
    public String path() {
        return "/api/v1/arrivals";
    }

    @Override
    public void check(Context request) {
        if (FORMS.contains(Protocol.mediaType(request))) {
            throw new HttpResponseException(
                    HttpStatus.UNSUPPORTED_MEDIA_TYPE.getCode(),
                    "send JSON lines with the Content-Type application/x-ndjson");
        } else if (!Limits.isStreamName(stream(request))) {
            throw new BadRequestResponse("the parameter 'stream' is empty, too long or holds a control character");
        }
    }

    private static String stream(Context request) {
        return Objects.requireNonNullElse(request.queryParam("stream"), "default");
    }

    @Override
    public void read(Context request, byte[] body, Delivery into) {
        RecordParser parser = new RecordParser(settings.mapping());
        String stream = stream(request);
        int line = 0;
        for (int from = 0; from < body.length; ) {
            int to = ByteWords.indexOfEither(body, from, body.length, (byte) '\n', (byte) '\n');
            line++;
            if (to - from > LINE_BYTES) {
                into.reject("line " + line + " is over " + (LINE_BYTES >> 10) + " KiB");
            } else if (to - from > 1 || (to > from && body[from] > ' ')) {
                readLine(parser, Arrays.copyOfRange(body, from, to), line, stream, into);
            }
            from = to + 1;
        }
        if (into.accepted() == 0 && into.rejected() > 0) {
            throw new BadRequestResponse(
                    "no line is an arrival, which is one JSON object with a time: " + into.firstFault());
        }
    }

    private void readLine(RecordParser parser, byte[] value, int line, String unnamed, Delivery into) {
        try {
            // The time of receipt must not stand in for a missing one: it would turn each batch into a burst.
            parser.parse(value, -1);
            byte[] key = Objects.requireNonNullElse(parser.stream(), unnamed).getBytes(StandardCharsets.UTF_8);
            into.accept(parser.time(), new ProducerRecord<>(settings.kafka().arrivals(), key, value));
        } catch (BadRecordException fault) {
            into.reject("line " + line + ": " + fault.getMessage());
        }
    }

    @Override
    public void acknowledge(Context reply, Delivery done) {
        reply.contentType("application/json")
                .result(Json.write(new Reply(done.accepted(), done.rejected(), done.firstFault())));
    }

    @Override
    public void explain(Context reply, String why) {
        reply.contentType("application/json").result(Json.write(new Reply(null, null, why)));
    }
}
