package io.burstcast.ingest.read.source;

import io.burstcast.ingest.text.ByteWords;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;

/**
 * Text in any encoding as valid UTF-8, without a byte-order mark. Bytes that claim to be UTF-8 and are not are read as
 * Windows-1252, one by one, so both a legacy file and a single stray byte come through.
 */
public final class Utf8Stream extends InputStream {
    private static final int CHUNK = 1 << 16;

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final CharsetEncoder encoder =
            StandardCharsets.UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE);
    private final ByteBuffer raw = ByteBuffer.allocate(CHUNK).limit(0);
    private final CharBuffer chars = CharBuffer.allocate(2 * CHUNK);
    private final ByteBuffer ready = ByteBuffer.allocate(6 * CHUNK).limit(0);
    private boolean started;
    private boolean ended;
    private boolean repaired;

    public Utf8Stream(InputStream in, Charset charset) {
        this.in = in;
        decoder = charset.newDecoder().onUnmappableCharacter(CodingErrorAction.REPLACE);
        if (!charset.equals(StandardCharsets.UTF_8)) {
            decoder.onMalformedInput(CodingErrorAction.REPLACE);
        }
    }

    /** Whether any byte was read as Windows-1252. */
    public boolean wasRepaired() {
        return repaired;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (!ready.hasRemaining()) {
            if (ended) {
                return -1;
            }
            convert();
        }
        int size = Math.min(length, ready.remaining());
        ready.get(into, offset, size);
        return size;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int available() throws IOException {
        return ready.hasRemaining() ? ready.remaining() : in.available();
    }

    private void convert() throws IOException {
        raw.compact();
        int read = in.read(raw.array(), raw.position(), raw.remaining());
        ended = read < 0;
        raw.position(raw.position() + Math.max(read, 0)).flip();
        if (decoder.charset().equals(StandardCharsets.UTF_8) && ByteWords.isAscii(raw.array(), raw.limit())) {
            started |= raw.hasRemaining();
            ready.clear().put(raw).flip();
        } else {
            transcode();
        }
    }

    private void transcode() {
        chars.clear();
        for (CoderResult result = decoder.decode(raw, chars, ended);
                result.isError();
                result = decoder.decode(raw, chars, ended)) {
            repaired = true;
            chars.put(Legacy.CHARACTERS.charAt(raw.get() & 0xFF));
        }
        chars.flip();
        if (!started && chars.hasRemaining()) {
            started = true;
            chars.position(chars.get(0) == '\ufeff' ? 1 : 0);
        }
        encoder.reset().encode(chars, ready.clear(), true);
        ready.flip();
    }

    private static final class Legacy {
        static final String CHARACTERS = characters();

        private Legacy() {}

        /** The five unassigned bytes get private characters, so that names which differ stay different. */
        private static String characters() {
            StringBuilder all = new StringBuilder();
            for (int code = 0; code < 256; code++) {
                char character = new String(new byte[] {(byte) code}, Charset.forName("windows-1252")).charAt(0);
                all.append(character == '\ufffd' ? (char) (0xE000 + code) : character);
            }
            return all.toString();
        }
    }
}
