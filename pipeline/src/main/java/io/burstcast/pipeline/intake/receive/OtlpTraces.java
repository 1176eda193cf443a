package io.burstcast.pipeline.intake.receive;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.spans.SpanRecords;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.SourceFacts;
import io.burstcast.pipeline.intake.StandardRecords;
import io.burstcast.pipeline.json.Json;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.opentelemetry.proto.collector.trace.v1.ExportTracePartialSuccess;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Traces by OTLP/HTTP. As its specification asks, a reply is in the encoding of the request, and bad spans make a partial success. */
final class OtlpTraces implements Protocol {
    private static final String PROTOBUF = "application/x-protobuf";
    private static final String JSON = "application/json";

    /** The number of the field {@code message} in {@code google.rpc.Status}, of which nothing else is needed. */
    private static final int STATUS_MESSAGE = 2;

    private static final SourceFacts SAMPLED = new SourceFacts(
            null,
            List.of(
                    ReasonCode.SAMPLED.because(
                            "The wait is approximate: the spans are sampled, and the times of the other requests are estimated.")),
            0);

    private final Settings settings;
    private final SpanRecords spans;

    /** The JSON of protobuf has a 64-bit number as text. */
    private record PartialSuccess(String rejectedSpans, String errorMessage) {}

    private record Response(@Nullable PartialSuccess partialSuccess) {}

    private record Status(String message) {}

    OtlpTraces(Settings settings) {
        this.settings = settings;
        spans = new SpanRecords(null, 1, settings.mapping().traits().by());
    }

    @Override
    public String path() {
        return "/v1/traces";
    }

    @Override
    public void check(Context request) {
        if (!List.of(PROTOBUF, JSON).contains(Protocol.mediaType(request))) {
            throw new HttpResponseException(
                    HttpStatus.UNSUPPORTED_MEDIA_TYPE.getCode(),
                    "the Content-Type must be " + PROTOBUF + " or " + JSON);
        }
    }

    @Override
    public void read(Context request, byte[] body, Delivery into) {
        try {
            for (SpanRecords.Request span : spans.read(
                    SpanRecords.decode(body, !isProtobuf(request)),
                    fault -> into.reject(String.valueOf(fault.getMessage())))) {
                if (span.sampled()) {
                    settings.learn(span.stream(), SAMPLED);
                }
                into.accept(
                        span.completion().arrival(),
                        StandardRecords.of(settings.kafka().arrivals(), span.stream(), span.completion()));
            }
        } catch (BadRecordException fault) {
            throw new BadRequestResponse(String.valueOf(fault.getMessage()));
        }
    }

    @Override
    public void acknowledge(Context reply, Delivery done) {
        String fault = done.firstFault();
        if (isProtobuf(reply)) {
            ExportTraceServiceResponse.Builder response = ExportTraceServiceResponse.newBuilder();
            if (fault != null) {
                response.setPartialSuccess(ExportTracePartialSuccess.newBuilder()
                        .setRejectedSpans(done.rejected())
                        .setErrorMessage(fault));
            }
            reply.contentType(PROTOBUF).result(response.build().toByteArray());
        } else {
            PartialSuccess partial = fault == null ? null : new PartialSuccess(String.valueOf(done.rejected()), fault);
            reply.contentType(JSON).result(Json.write(new Response(partial)));
        }
    }

    @Override
    public void explain(Context reply, String why) {
        if (isProtobuf(reply)) {
            UnknownFieldSet.Field message = UnknownFieldSet.Field.newBuilder()
                    .addLengthDelimited(ByteString.copyFromUtf8(why))
                    .build();
            reply.contentType(PROTOBUF)
                    .result(UnknownFieldSet.newBuilder()
                            .addField(STATUS_MESSAGE, message)
                            .build()
                            .toByteArray());
        } else {
            reply.contentType(JSON).result(Json.write(new Status(why)));
        }
    }

    private static boolean isProtobuf(Context request) {
        return Protocol.mediaType(request).equals(PROTOBUF);
    }
}
