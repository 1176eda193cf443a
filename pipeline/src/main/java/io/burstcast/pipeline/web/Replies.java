package io.burstcast.pipeline.web;

import io.burstcast.pipeline.json.Json;
import io.javalin.compression.CompressionStrategy;
import io.javalin.compression.Gzip;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.Deflater;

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
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        body.writeTo(bytes);
        context.contentType(type).result(bytes.toByteArray());
    }

    /** Has the server compress replies. The default level takes several times as long on a large scrape, for a slightly smaller body. */
    static void compress(JavalinConfig config) {
        CompressionStrategy gzip = new CompressionStrategy(null, new Gzip(Deflater.BEST_SPEED));
        gzip.setDefaultMinSizeForCompression(0);
        config.http.compressionStrategy = gzip;
    }
}
