package io.burstcast.pipeline.intake.follow;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One file of a log as a stream, which waits for more at its end and ends only when the writer has moved on. If the file is renamed
 * it is read on, and if it is copied and truncated the rest comes from the copy.
 */
final class GrowingFile extends InputStream {
    private static final long POLL_MILLIS = 100;

    /** Each read repeats so many of the bytes before it. If they differ, the file was truncated, even if it has grown again. */
    private static final int OVERLAP = 256;

    private final byte[] head = new byte[Fingerprint.BYTES];
    private final ByteBuffer buffer = ByteBuffer.allocate(OVERLAP + (1 << 16));
    private final LogFiles log;
    private final Path scratch;
    private final Duration quiet;
    private final Consumer<String> warnings;
    private final long start;
    private Runnable whenIdle = () -> {};
    private FileChannel channel;
    private @Nullable Object inode;
    private byte[] tail = {};
    private long position;
    private long grewAt = System.nanoTime();
    private boolean underItsName;
    private boolean ended;

    /**
     * @param scratch a directory, for unpacking
     * @param quiet how long a rotated file must have stood still to be over. A server's workers reopen their log one by one
     */
    GrowingFile(LogFiles log, Path file, Path scratch, Duration quiet, Consumer<String> warnings) throws IOException {
        this.log = log;
        this.scratch = scratch;
        this.quiet = quiet;
        this.warnings = warnings;
        channel = open(file);
        // The stream is left open, since closing it would close the channel.
        start = LogFiles.skipHole(new BufferedInputStream(Channels.newInputStream(channel.position(0))));
    }

    private FileChannel open(Path file) throws IOException {
        if (LogFiles.isPacked(file)) {
            Path copy = scratch.resolve("unpacked-" + UUID.randomUUID());
            try (InputStream packed = LogFiles.content(file)) {
                Files.copy(packed, copy);
                inode = copy;
                return FileChannel.open(copy);
            } finally {
                Files.deleteIfExists(copy);
            }
        }
        while (true) {
            inode = inodeOf(file);
            FileChannel opened = FileChannel.open(file);
            if (Objects.equals(inode, inodeOf(file))) {
                return opened;
            }
            opened.close();
        }
    }

    private static @Nullable Object inodeOf(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** Runs each time that there is nothing to read yet. */
    void whenIdle(Runnable action) {
        whenIdle = action;
    }

    /** Of what has been read. */
    Fingerprint fingerprint() {
        return Fingerprint.of(head, (int) Math.min(position, head.length));
    }

    /** Of so many first bytes, whether or not they have been read. */
    Fingerprint fingerprint(int length) throws IOException {
        ByteBuffer first = ByteBuffer.allocate(length);
        return Fingerprint.of(first.array(), Math.max(0, channel.read(first, start)));
    }

    long position() {
        return position;
    }

    /** Whether the log's name led to this file when there was last nothing to read. */
    boolean isUnderItsName() {
        return underItsName;
    }

    long size() throws IOException {
        return channel.size() - start;
    }

    /** At most so many of the first bytes, up to the end of a line. The stream does not move. */
    byte[] sample(int most) throws IOException {
        ByteBuffer first = ByteBuffer.allocate((int) Math.max(0, Math.min(most, size())));
        int end = Math.max(0, channel.read(first, start));
        while (end > 0 && first.get(end - 1) != '\n') {
            end--;
        }
        return Arrays.copyOf(first.array(), end);
    }

    @Override
    public int available() throws IOException {
        return ended ? 0 : (int) Math.max(0, Math.min(Integer.MAX_VALUE, size() - position));
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (!ended && length > 0) {
            // The reader looks at its first bytes, puts them back, and passes them on only together with some more.
            long wanted = position == 0 ? Math.min(length, Math.max(1, size() - 1)) : length;
            buffer.clear().limit((int) Math.min(buffer.capacity(), tail.length + wanted));
            int fresh = Math.max(0, channel.read(buffer, start + position - tail.length)) - tail.length;
            if (fresh < 0 || !Arrays.equals(buffer.array(), 0, tail.length, tail, 0, tail.length)) {
                goOnInTheCopy();
            } else if (fresh > 0) {
                System.arraycopy(buffer.array(), tail.length, into, offset, fresh);
                advance(fresh);
                return fresh;
            } else {
                awaitMore();
            }
        }
        return ended ? -1 : 0;
    }

    private void advance(int fresh) {
        if (position < head.length) {
            System.arraycopy(
                    buffer.array(), tail.length, head, (int) position, (int) Math.min(fresh, head.length - position));
        }
        int filled = tail.length + fresh;
        tail = Arrays.copyOfRange(buffer.array(), Math.max(0, filled - OVERLAP), filled);
        position += fresh;
        grewAt = System.nanoTime();
    }

    private void goOnInTheCopy() throws IOException {
        Path copy = log.find(fingerprint()).orElse(null);
        ended = copy == null || !moveTo(copy);
        if (copy == null) {
            warnings.accept("it was truncated with no copy beside it, so any line of the moment before that is lost");
        }
    }

    /** Goes on in another file, if that holds all that was read of this one. */
    private boolean moveTo(Path other) throws IOException {
        channel.close();
        channel = open(other);
        ByteBuffer there = ByteBuffer.allocate(tail.length);
        channel.read(there, start + position - tail.length);
        return !there.hasRemaining() && Arrays.equals(there.array(), tail);
    }

    private void awaitMore() throws IOException {
        underItsName = Objects.equals(inode, inodeOf(log.path()));
        whenIdle.run();
        if (position == 0) {
            ended = !underItsName;
        } else if (!underItsName) {
            if (fingerprint().matches(log.path())) {
                // It was replaced by a longer copy of itself, as rsync does.
                ended = !moveTo(log.path());
                return;
            }
            ended = System.nanoTime() - grewAt > quiet.toNanos()
                    && log.after(fingerprint()).isPresent()
                    && available() == 0;
        }
        try {
            Thread.sleep(POLL_MILLIS);
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
