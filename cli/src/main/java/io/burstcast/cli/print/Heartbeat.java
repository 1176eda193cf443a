package io.burstcast.cli.print;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Counts the seconds at the cursor of a terminal whenever a command has printed nothing for one, and erases them before it prints again. */
public final class Heartbeat implements AutoCloseable {
    private static final long SECOND = 1_000_000_000L;

    private final PrintWriter terminal;
    private final LongSupplier clock;
    private final long start;
    private @Nullable Timer timer;
    private long printedAt;
    private int shown;

    Heartbeat(PrintWriter terminal, LongSupplier clock) {
        this.terminal = terminal;
        this.clock = clock;
        start = clock.getAsLong();
        printedAt = start;
    }

    /** One that beats if it is wanted and standard error is a terminal. */
    public static Heartbeat on(PrintWriter err, boolean wanted) {
        Heartbeat heartbeat = new Heartbeat(err, System::nanoTime);
        if (wanted && ProgressBar.isTerminal()) {
            heartbeat.timer = new Timer("burstcast-heartbeat", true);
            heartbeat.timer.schedule(
                    new TimerTask() {
                        @Override
                        public void run() {
                            heartbeat.beat();
                        }
                    },
                    250,
                    250);
        }
        return heartbeat;
    }

    /** All that the command prints must go through such a writer. */
    public PrintWriter watch(PrintWriter target) {
        return timer == null ? target : through(target);
    }

    PrintWriter through(PrintWriter target) {
        return new PrintWriter(
                new Writer() {
                    @Override
                    public void write(char[] text, int from, int length) {
                        synchronized (Heartbeat.this) {
                            erase();
                            printedAt = clock.getAsLong();
                            target.write(text, from, length);
                        }
                    }

                    @Override
                    public void flush() {
                        target.flush();
                    }

                    @Override
                    public void close() {
                        target.close();
                    }
                },
                true) {
            @Override
            public boolean checkError() {
                return target.checkError();
            }
        };
    }

    synchronized void beat() {
        long now = clock.getAsLong();
        if (now - printedAt >= SECOND) {
            erase();
            String text = " (working, " + (now - start) / SECOND + " s)";
            terminal.print(text);
            terminal.flush();
            shown = text.length();
        }
    }

    private void erase() {
        if (shown > 0) {
            terminal.print("\b \b".repeat(shown));
            terminal.flush();
            shown = 0;
        }
    }

    @Override
    public synchronized void close() {
        if (timer != null) {
            timer.cancel();
        }
        printedAt = clock.getAsLong();
        erase();
    }
}
