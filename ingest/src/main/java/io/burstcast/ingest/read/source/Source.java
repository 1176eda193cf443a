package io.burstcast.ingest.read.source;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** One file or pipe as UTF-8, whatever its compression and encoding. */
public final class Source implements Closeable {
    public static final String STANDARD_INPUT = "-";
    /** The encoding is told from this many bytes, or from what a pipe has at first. */
    private static final int HEAD = 1 << 16;

    private static final String[][] OTHER_FORMATS = {
        {"PK\003\004", "a zip archive or a workbook: unpack it, or save the sheet as CSV"},
        {"\320\317\021\340", "an old or encrypted Excel workbook: save the sheet as xlsx or CSV"},
        {"BZh91AY", "compressed with bzip2: pipe it through bzcat"},
        {"\3757zXZ", "compressed with xz: pipe it through xzcat"},
        {"(\265/\375", "compressed with zstd: pipe it through zstdcat"},
        {"PAR1\025", "a Parquet file: export it as CSV"},
        {"SQLite format", "an SQLite database: export the table as CSV"},
        {"\324\303\262\241", "a packet capture: pipe it through tcpdump -tt -n -r"},
        {"\n\r\r\n", "a packet capture: pipe it through tcpdump -tt -n -r"}
    };

    /** Perhaps a length, then the tags and lengths that lead to the first attribute of a service, its key and its value. */
    private static final Pattern OTLP =
            Pattern.compile("([\\x00-\\x09]...)?(\\n[\\x80-\\xff]{0,4}[\\x00-\\x7f]){4}[\\w.-]+\\x12", Pattern.DOTALL);

    private final Raw raw;
    private final Deque<Closeable> opened = new ArrayDeque<>();
    private @Nullable InputStream protobuf;
    private @Nullable String table;
    private InputStream text = InputStream.nullInputStream();
    private Charset charset = StandardCharsets.UTF_8;

    private Source(Raw raw) {
        this.raw = raw;
        opened.push(raw);
    }

    /** Opens a path or standard input. {@code idle} runs whenever a pipe is about to keep the reader waiting. */
    public static Source open(
            String name, InputStream stdin, @Nullable Charset encoding, Runnable idle, Consumer<String> notes)
            throws IOException {
        Path file = name.equals(STANDARD_INPUT) || !Files.isRegularFile(Path.of(name)) ? null : Path.of(name);
        Source source = new Source(
                name.equals(STANDARD_INPUT)
                        ? new Raw(stdin, false, idle)
                        : new Raw(new FileInputStream(name), true, file == null ? idle : null));
        try {
            source.unwrap(file, encoding, notes);
            return source;
        } catch (IOException | RuntimeException e) {
            source.close();
            throw e;
        }
    }

    private void unwrap(@Nullable Path file, @Nullable Charset encoding, Consumer<String> notes) throws IOException {
        PushbackInputStream in = new Peekable(raw);
        String magic = peek(in);
        if (magic.startsWith("\037\213")) {
            raw.packed = true;
            in = new Peekable(new GZIPInputStream(in, 1 << 16));
            opened.push(in);
            magic = peek(in);
        }
        if (OTLP.matcher(magic).lookingAt()) {
            protobuf = new BufferedInputStream(in);
            return;
        }
        String other = otherFormat(magic);
        if (other == null) {
            byte[] head = magic.getBytes(StandardCharsets.ISO_8859_1);
            charset = encoding == null ? Decoding.detect(head) : encoding;
            text = Decoding.asUtf8(in, head, charset);
            return;
        }
        for (TableFormat format : ServiceLoader.load(TableFormat.class)) {
            if (format.starts(magic)) {
                text = format.asCsv(file == null || raw.packed ? copy(in) : file, notes);
                opened.push(text);
                table = format.name();
                return;
            }
        }
        throw new UnreadableInputException("this is " + other);
    }

    /** A binary table has its index at its end, so it cannot be read from a pipe. */
    private Path copy(InputStream in) throws IOException {
        Path copy = Files.createTempFile("burstcast-", ".table");
        opened.push(() -> Files.delete(copy));
        try (OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        return copy;
    }

    /** The first bytes, as Latin-1. It waits for four at most, since a live pipe may have no more yet. */
    private static String peek(PushbackInputStream in) throws IOException {
        byte[] head = new byte[HEAD];
        int size = 0;
        for (int read = 0; read >= 0 && size < 4; size += Math.max(read, 0)) {
            read = in.read(head, size, HEAD - size);
        }
        in.unread(head, 0, size);
        return new String(head, 0, size, StandardCharsets.ISO_8859_1);
    }

    private static @Nullable String otherFormat(String magic) {
        for (String[] format : OTHER_FORMATS) {
            if (magic.startsWith(format[0]) && (magic.charAt(0) != '\n' || magic.indexOf(0) > 0)) {
                return format[1];
            }
        }
        return magic.startsWith("ustar", 257) ? "a tar archive: unpack it, and give the files in it" : null;
    }

    /** The bytes if they are OTLP in protobuf, to be read in place of {@link #text}; else null. */
    public @Nullable InputStream protobuf() {
        return protobuf;
    }

    public InputStream text() {
        return text;
    }

    /** What to call a layout of the text. That of a binary table is CSV only on its way here. */
    public String nameOf(String layout) {
        return table == null ? layout : layout.replaceFirst("^CSV( with ';')?", table);
    }

    /** The encoding that the text was read in. */
    public Charset charset() {
        return charset;
    }

    public long bytesRead() {
        return raw.count;
    }

    public boolean isPipe() {
        return raw.idle != null;
    }

    @Override
    public void close() throws IOException {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    /** The JDK's class goes on to read after it has handed back what was unread, which would hold up a live pipe's first rows. */
    private static final class Peekable extends PushbackInputStream {
        Peekable(InputStream in) {
            super(in, HEAD);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            return super.read(into, offset, pos < buf.length ? Math.min(length, buf.length - pos) : length);
        }
    }

    private static final class Raw extends FilterInputStream {
        private final boolean owned;
        private final @Nullable Runnable idle;
        private long count;
        private boolean packed;

        Raw(InputStream in, boolean owned, @Nullable Runnable idle) {
            super(in);
            this.owned = owned;
            this.idle = idle;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (idle != null && in.available() == 0) {
                idle.run();
            }
            int read = in.read(into, offset, length);
            count += Math.max(read, 0);
            return read;
        }

        /** {@link GZIPInputStream} would silently drop the later members of a pipe that is empty for a moment. */
        @Override
        public int available() throws IOException {
            return packed ? 1 : in.available();
        }

        @Override
        public void close() throws IOException {
            if (owned) {
                in.close();
            }
        }
    }
}
