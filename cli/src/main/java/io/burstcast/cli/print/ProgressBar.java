package io.burstcast.cli.print;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.LongSupplier;

/** A progress bar on standard error. It shows only on a terminal, and only for work that lasts. Closing erases it. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;
    private static final long FIRST_AFTER = 500_000_000L;
    private static final long EVERY = 100_000_000L;

    private final PrintWriter err;
    private final String label;
    private final boolean terminal;
    private final LongSupplier clock;
    private long due;
    private int shown;

    /** The label says what is being done, such as "Reading". */
    public ProgressBar(PrintWriter err, String label) {
        this(err, label, isTerminal(), System::nanoTime);
    }

    public ProgressBar(PrintWriter err, String label, boolean terminal, LongSupplier clock) {
        this.err = err;
        this.label = label;
        this.terminal = terminal;
        this.clock = clock;
        due = clock.getAsLong() + FIRST_AFTER;
    }

    /** {@link System#console} asks about standard input and output, which are often redirected when errors are not. */
    @SuppressWarnings("SystemConsoleNull") // its replacement came with Java 22
    static boolean isTerminal() {
        if ("dumb".equals(System.getenv("TERM"))) {
            return false;
        }
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
        } catch (IOException | UnsupportedOperationException e) {
            return System.console() != null;
        }
    }

    /** Shows that so many of a known number of steps are done. */
    public void update(long done, long total) {
        update((double) done / (double) total, done + " of " + total);
    }

    /** Shows a share from 0 to 1, or only the detail if the share is NaN. */
    public synchronized void update(double share, String detail) {
        long now = clock.getAsLong();
        if (!terminal || now - due < 0) {
            return;
        }
        due = now + EVERY;
        String bar = "";
        if (!Double.isNaN(share)) {
            double done = Math.max(0, Math.min(1, share));
            int filled = (int) (done * WIDTH);
            bar = String.format(
                    Locale.ROOT, " [%s%s] %3d%%", "#".repeat(filled), "-".repeat(WIDTH - filled), (int) (100 * done));
        }
        String line = label + bar + " " + detail;
        err.print("\r" + line + " ".repeat(Math.max(0, shown - line.length())));
        err.flush();
        shown = line.length();
    }

    /** Prints a line that stays, in place of the bar. */
    public synchronized void println(String line) {
        close();
        err.println(line);
        err.flush();
    }

    @Override
    public synchronized void close() {
        if (shown > 0) {
            err.print("\r" + " ".repeat(shown) + "\r");
            err.flush();
            shown = 0;
        }
    }
}
