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

    static void json(Context context, Record document) throws IOException {
        send(context, JSON, Json.write(document));
    }

    /** The body is complete before the first byte leaves, so a slow client holds no lock and no one else up. */
    static void send(Context context, String type, byte[] body) throws IOException {
        context.contentType(type).disableCompression();
        if (!String.valueOf(context.header("Accept-Encoding")).contains("gzip")) {
            context.result(body);
            return;
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new FastGzip(packed)) {
            out.write(body);
        }
        context.header("Content-Encoding", "gzip").result(packed.toByteArray());
    }

    /** The default level takes several times as long on a large scrape, for a slightly smaller body. */
    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 1 << 16);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
