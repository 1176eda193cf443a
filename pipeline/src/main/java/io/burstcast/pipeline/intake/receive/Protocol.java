package io.burstcast.pipeline.intake.receive;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.util.Locale;
import java.util.Objects;

/** How one route's bodies are read and answered. */
interface Protocol {
    String path();

    /** Throws an {@link HttpResponseException} if the headers alone show that the body is of no use. */
    void check(Context request);

    /** Throws an {@link HttpResponseException}, before any record is accepted, if the body as a whole is of no use. */
    void read(Context request, byte[] body, Delivery into);

    /** Answers once Kafka has what was accepted. */
    void acknowledge(Context reply, Delivery done);

    /** Writes the body of a refusal, whose status is set. */
    void explain(Context reply, String why);

    /** The request's media type in lower case, without its parameters, or nothing. */
    static String mediaType(Context request) {
        return Objects.requireNonNullElse(request.header("Content-Type"), "")
                .replaceFirst(";.*", "")
                .strip()
                .toLowerCase(Locale.ROOT);
    }
}
