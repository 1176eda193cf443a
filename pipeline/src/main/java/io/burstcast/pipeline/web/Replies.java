package io.burstcast.pipeline.web;

import io.burstcast.pipeline.json.Json;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Sends bodies that may be large. */
final class Replies {
    static final String JSON = "application/json";

    private Replies() {}

    /** Writes a reply's bytes. */
    @FunctionalInterface
    interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    static void json(Context context, Record document) throws IOException {
        send(context, JSON, out -> out.write(Json.write(document)));
    }

    /** The body is complete before the first byte leaves, so a slow client holds no lock and no one else up. */
    static void send(Context context, String type, Body body) throws IOException {
        boolean gzip = String.valueOf(context.header("Accept-Encoding")).contains("gzip");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = gzip ? new FastGzip(bytes) : bytes) {
            body.writeTo(out);
        }
        if (gzip) {
            context.header("Content-Encoding", "gzip");
        }
        context.contentType(type).disableCompression().result(bytes.toByteArray());
    }

    /** The default level takes several times as long on a large scrape, for a slightly smaller body. */
    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 1 << 16);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
