package io.burstcast.pipeline.intake.follow;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/**
 * Tells one file of a log from the others by its first bytes, which hold times. Unlike a name or an inode, they stay with the file
 * when it is renamed, copied or compressed, and do not pass to the next one.
 */
record Fingerprint(int length, long checksum) {
    /** Longer than any header, so that rows are among them. */
    static final int BYTES = 16 << 10;

    static Fingerprint of(byte[] head, int length) {
        CRC32C sum = new CRC32C();
        sum.update(head, 0, length);
        return new Fingerprint(length, sum.getValue());
    }

    /** Whether a file starts with these bytes. One that cannot be read does not. */
    boolean matches(Path file) {
        try (InputStream in = LogFiles.content(file)) {
            LogFiles.skipHole(in);
            byte[] head = in.readNBytes(length);
            return equals(of(head, head.length));
        } catch (IOException e) {
            return false;
        }
    }
}
