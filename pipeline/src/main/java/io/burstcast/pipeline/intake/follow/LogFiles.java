package io.burstcast.pipeline.intake.follow;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The files of one log: the one under its name, and those beside it that rotation has made of earlier ones. */
record LogFiles(Path path) {
    /** No text starts with so many zeros, in any encoding. */
    private static final int HOLE = 4;

    static boolean isPacked(Path file) {
        return file.toString().endsWith(".gz");
    }

    static InputStream content(Path file) throws IOException {
        InputStream raw = Files.newInputStream(file);
        try {
            return new BufferedInputStream(isPacked(file) ? new GZIPInputStream(raw, 1 << 16) : raw, 1 << 16);
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    /** A writer that does not append goes on at its old position after a truncation, which leaves zeros before it. Gives how many. */
    static long skipHole(InputStream content) throws IOException {
        content.mark(HOLE);
        boolean hole = Arrays.equals(content.readNBytes(HOLE), new byte[HOLE]);
        content.reset();
        long skipped = 0;
        for (content.mark(1); hole && content.read() == 0; content.mark(1)) {
            skipped++;
        }
        content.reset();
        return skipped;
    }

    /** Whether the log's own name leads to a file with something in it. */
    boolean hasContent() {
        return path.toFile().length() > 0;
    }

    /** Where the file with this fingerprint is now. A plain copy comes before a packed one, which may be half written. */
    Optional<Path> find(Fingerprint wanted) throws IOException {
        return wanted.matches(path)
                ? Optional.of(path)
                : siblings().stream()
                        .sorted(Comparator.comparing(LogFiles::isPacked))
                        .filter(wanted::matches)
                        .findFirst();
    }

    /**
     * The file that was written after this one, if it has begun. Where the log was rotated more than once, that is the next newer
     * file whose name differs from the rotated one's only in its numbers.
     */
    Optional<Path> after(Fingerprint done) throws IOException {
        Path rotated = find(done).filter(found -> !found.equals(path)).orElse(null);
        Optional<Path> between = rotated == null
                ? Optional.empty()
                : siblings().stream()
                        .filter(file -> shape(file).equals(shape(rotated)) && modified(file) > modified(rotated))
                        .filter(file -> file.toFile().length() > 0 && !done.matches(file))
                        .min(Comparator.comparingLong(LogFiles::modified).thenComparing(LogFiles::isPacked));
        return between.or(() -> hasContent() ? Optional.of(path) : Optional.empty());
    }

    private static long modified(Path file) {
        return file.toFile().lastModified();
    }

    private static String shape(Path file) {
        return file.getFileName().toString().replaceFirst("\\.gz$", "").replaceAll("\\d+", "0");
    }

    /** Of a symbolic link, as Kubernetes makes them, they are those beside its target. */
    private List<Path> siblings() throws IOException {
        Path real = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
        String stem = real.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", "");
        try (Stream<Path> files = Files.list(Objects.requireNonNull(real.getParent()))) {
            return files.filter(file -> file.getFileName().toString().startsWith(stem))
                    .filter(file -> !file.equals(real) && Files.isRegularFile(file))
                    .toList();
        }
    }
}
