package io.burstcast.pipeline.intake.follow;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.pipeline.intake.IntakeStatus;
import io.burstcast.pipeline.intake.Outbox;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serial;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends each request of a growing log once, through its rotations and the service's restarts. */
public final class LogFollower {
    private static final Logger LOG = LoggerFactory.getLogger(LogFollower.class);

    /** A layout is not judged on less, unless the file is slow to reach it. */
    private static final int FIRST_SAMPLE = 16 << 10;

    /** Until it has been judged on this much, it is judged afresh whenever the file has grown fourfold. */
    private static final int FULL_SAMPLE = 2 << 20;

    private static final long POLL_MILLIS = 100;

    /** The reader's notes are told once, and no more than so many are remembered. */
    private static final int MOST_NOTES = 100;

    private final Set<String> told = new HashSet<>();
    private final LogFiles log;
    private final LogLayout layout;
    private final @Nullable String unnamed;
    private final Path scratch;
    private final Duration quiet;
    private final IntakeStatus status;
    private @Nullable LogPosition sent;

    /** Ends a read whose layout was judged on too little. */
    private static final class OutgrownException extends RuntimeException {
        @Serial
        private static final long serialVersionUID = 1L;
    }

    /**
     * @param unnamed the stream of rows that name none, or null for the reader's own default
     * @param scratch a directory for short-lived files
     * @param quiet how long to wait for more of a file that is new, or that has been rotated
     */
    public LogFollower(
            Path file,
            Supplier<ReadSettings> flags,
            @Nullable String unnamed,
            Path scratch,
            Duration quiet,
            IntakeStatus status) {
        log = new LogFiles(file);
        layout = new LogLayout(flags, scratch);
        this.unnamed = unnamed;
        this.scratch = scratch;
        this.quiet = quiet;
        this.status = status;
    }

    /** Refuses a name that can never lead to a log. The file itself may come later. */
    public static void check(Path file) {
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new IllegalArgumentException("cannot follow " + file + ": its directory does not exist");
        } else if (LogFiles.isPacked(file) || (Files.exists(file) && !Files.isRegularFile(file))) {
            throw new IllegalArgumentException(
                    "cannot follow " + file + ", which is not a plain file: give it to send");
        } else if (Files.exists(file) && !Files.isReadable(file)) {
            throw new IllegalArgumentException("cannot follow " + file + ": permission denied");
        }
    }

    /** Follows the log from the outbox's bookmark, until something fails. */
    public void run(Outbox outbox) throws IOException, InterruptedException {
        outbox.claim();
        run(outbox.bookmark(LogPosition.class, LogPosition.VERSION), new NewRows.Destination() {
            @Override
            public void add(String stream, Completion request) {
                outbox.add(unnamed != null && stream.equals("default") ? unnamed : stream, request);
            }

            @Override
            public void commit(LogPosition position) {
                outbox.commit(position);
            }
        });
    }

    void run(@Nullable LogPosition bookmark, NewRows.Destination destination) throws IOException, InterruptedException {
        NewRows.Destination out = new NewRows.Destination() {
            @Override
            public void add(String stream, Completion request) {
                destination.add(stream, request);
            }

            @Override
            public void commit(LogPosition position) {
                destination.commit(position);
                sent = position;
                status.working();
            }
        };
        sent = bookmark;
        Path file = bookmark == null ? null : log.find(bookmark.file()).orElse(null);
        if (bookmark != null && file == null) {
            status.warn("the file that was being read is no longer beside it, so any lines at its end are lost");
        }
        while (true) {
            if (file == null) {
                sent = null;
                file = awaitContent();
            }
            Fingerprint done = readToItsEnd(file, out);
            sent = null;
            file = log.after(done).orElse(null);
        }
    }

    private Path awaitContent() throws InterruptedException {
        for (long since = System.nanoTime(); !log.hasContent(); Thread.sleep(POLL_MILLIS)) {
            if (Files.exists(log.path())) {
                status.working();
            } else if (System.nanoTime() - since > quiet.toNanos()) {
                status.failing("there is no such file yet; waiting for it");
            }
        }
        return log.path();
    }

    private Fingerprint readToItsEnd(Path first, NewRows.Destination out) throws IOException, InterruptedException {
        Path file = first;
        boolean byTime = false;
        while (true) {
            try (GrowingFile bytes = new GrowingFile(log, file, scratch, quiet, status::warn)) {
                try {
                    read(bytes, out, byTime);
                    return bytes.fingerprint();
                } catch (OutgrownException e) {
                    byTime = false;
                } catch (NewRows.OtherRowsException e) {
                    status.warn(
                            "its rows are read differently now, so it goes on from the time of the latest that was sent");
                    byTime = true;
                }
                file = log.find(bytes.fingerprint()).orElse(null);
                if (file == null) {
                    return bytes.fingerprint();
                }
            }
        }
    }

    private void read(GrowingFile bytes, NewRows.Destination out, boolean byTime)
            throws IOException, InterruptedException {
        long since = System.nanoTime();
        while (sent == null && bytes.size() < FIRST_SAMPLE && System.nanoTime() - since < quiet.toNanos()) {
            Thread.sleep(POLL_MILLIS);
        }
        long judged = bytes.size();
        ReadSettings settings = layout.settings(bytes.sample(FULL_SAMPLE));
        LogPosition before = sent;
        if (before != null
                && !before.file().equals(bytes.fingerprint(before.file().length()))) {
            throw new IOException("it was rotated just as it was opened");
        }
        NewRows rows = new NewRows(out, bytes::fingerprint, before, byTime);
        bytes.whenIdle(() -> {
            rows.commitIfDue();
            if (judged < FULL_SAMPLE && bytes.position() > 4 * judged && bytes.isUnderItsName()) {
                rows.commit();
                throw new OutgrownException();
            }
        });
        try {
            new ArrivalReader(settings, bytes, this::note).stream(List.of("-"), rows);
        } catch (IllegalArgumentException unreadable) {
            rows.commit();
            status.failing(inUsersTerms(String.valueOf(unreadable.getMessage())));
            bytes.transferTo(OutputStream.nullOutputStream());
        }
        rows.commit();
    }

    private void note(String line) {
        if (told.size() >= MOST_NOTES) {
            status.warn(inUsersTerms(line));
        } else if (told.add(line)) {
            LOG.info("{}: {}", log.path(), inUsersTerms(line));
        }
    }

    private static String inUsersTerms(String line) {
        return line.replaceFirst("^standard input: ", "");
    }
}
