package io.burstcast.ingest.read.source;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * A binary format of tables. Its libraries are large and do not fit on a module path, so the command line brings them, and
 * they are loaded only when such a file is met.
 */
public interface TableFormat {
    /** What notes call such a file. */
    String name();

    /** Whether a file with these first bytes, as Latin-1, may be in this format. */
    boolean starts(String magic);

    /**
     * Opens a file as CSV in UTF-8, which is made as it is read.
     *
     * @param notes is told of what is left out
     */
    InputStream asCsv(Path file, Consumer<String> notes) throws IOException;
}
