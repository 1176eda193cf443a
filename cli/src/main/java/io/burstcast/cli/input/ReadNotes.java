package io.burstcast.cli.input;

import io.burstcast.cli.print.ProgressBar;
import io.burstcast.ingest.read.ReadListener;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Prints the reader's notes and progress. Notes are held back while the read is still short, so that input which is
 * refused at once gets one line that names the cause, and nothing else.
 */
final class ReadNotes implements ReadListener, AutoCloseable {
    private final ProgressBar progress;
    private final TopicOptions.Inputs inputs;
    private final List<String> held = new ArrayList<>();
    private boolean released;

    ReadNotes(PrintWriter err, TopicOptions.Inputs inputs) {
        this.inputs = inputs;
        progress = new ProgressBar(err, "Reading");
    }

    @Override
    public void note(String note) {
        String line = inputs.inUsersTerms(note);
        if (line == null) {
            return;
        }
        if (released) {
            progress.println(line);
        } else {
            held.add(line);
        }
    }

    @Override
    public void progress(long rows, double share) {
        release();
        progress.update(share, String.format(Locale.ROOT, "%,d rows", rows));
    }

    /** Prints what was held, and later notes as they come. */
    void release() {
        released = true;
        held.forEach(progress::println);
        held.clear();
    }

    @Override
    public void close() {
        progress.close();
    }
}
