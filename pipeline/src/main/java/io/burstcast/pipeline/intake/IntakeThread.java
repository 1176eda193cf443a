package io.burstcast.pipeline.intake;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/** Keeps one source going: whatever stops its work is reported, and the work starts again from the bookmark. */
public final class IntakeThread implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofSeconds(2);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Thread thread;
    private volatile boolean closed;

    /** Goes on until it throws. */
    @FunctionalInterface
    public interface Work {
        void run() throws IOException, InterruptedException;
    }

    /** Starts the work. The thread closes the outbox when it ends. */
    public IntakeThread(Work work, Outbox outbox, IntakeStatus status) {
        thread = new Thread(() -> keepGoing(work, outbox, status), "burstcast-intake");
        thread.setDaemon(true);
        thread.start();
    }

    private void keepGoing(Work work, Outbox outbox, IntakeStatus status) {
        try (outbox) {
            while (!closed) {
                attempt(work, status);
                outbox.close();
                Thread.sleep(closed ? 0 : PAUSE.toMillis());
            }
        } catch (InterruptedException | InterruptException stopped) {
            // Only closing interrupts this thread.
        }
    }

    private void attempt(Work work, IntakeStatus status) throws InterruptedException {
        try {
            work.run();
        } catch (IOException | RuntimeException e) {
            if (!closed) {
                String cause =
                        e instanceof FileSystemException || e.getMessage() == null ? e.toString() : e.getMessage();
                status.failing((e instanceof KafkaException ? "Kafka does not take the arrivals: " : "") + cause);
            }
        } finally {
            Thread.interrupted();
        }
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            thread.join(PATIENCE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
