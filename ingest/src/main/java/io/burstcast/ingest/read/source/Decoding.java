package io.burstcast.ingest.read.source;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.JsonEncoding;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.mozilla.universalchardet.UniversalDetector;

/** Turns bytes into UTF-8, in the encoding that the user gives or that a library tells from the first bytes. */
final class Decoding {
    private static final int CHUNK = 1 << 14;

    private Decoding() {}

    /** Jackson knows UTF-16 and UTF-32 even without a byte-order mark, and Mozilla's detector the rest. */
    static Charset detect(byte[] head) throws IOException {
        // A log that was truncated under its writer starts with zeros.
        int first = IntStream.range(0, head.length / 4)
                        .filter(word -> ByteBuffer.wrap(head).getInt(4 * word) != 0)
                        .findFirst()
                        .orElse(0)
                * 4;
        IOContext context = new IOContext(
                StreamReadConstraints.defaults(),
                StreamWriteConstraints.defaults(),
                ErrorReportConfiguration.defaults(),
                new BufferRecycler(),
                ContentReference.unknown(),
                false);
        JsonEncoding unicode =
                new ByteSourceJsonBootstrapper(context, head, first, head.length - first).detectEncoding();
        String name = unicode != JsonEncoding.UTF8
                ? unicode.getJavaName()
                : UniversalDetector.detectCharset(new ByteArrayInputStream(head));
        return "US-ASCII".equals(name)
                ? StandardCharsets.UTF_8
                : Charset.forName(name != null && Charset.isSupported(name) ? name : "windows-1252");
    }

    /** The text without a byte-order mark. A read waits for no more bytes than it needs, so a live pipe is never held up. */
    static InputStream asUtf8(InputStream in, byte[] head, Charset charset) throws IOException {
        if (charset.equals(StandardCharsets.UTF_8)) {
            // Its cells are decoded only if they are needed as text.
            in.skipNBytes(new String(head, 0, Math.min(head.length, 3), charset).equals("\ufeff") ? 3 : 0);
            return in;
        }
        Reader reader = new InputStreamReader(in, charset);
        char[] chars = new char[CHUNK];
        boolean[] started = {false};
        return new PieceStream(
                () -> {
                    int size = reader.read(chars);
                    int from = !started[0] && size > 0 && chars[0] == '\ufeff' ? 1 : 0;
                    started[0] = true;
                    return size < 0 ? null : new String(chars, from, size - from).getBytes(StandardCharsets.UTF_8);
                },
                in);
    }
}
