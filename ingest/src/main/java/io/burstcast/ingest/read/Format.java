package io.burstcast.ingest.read;

import java.io.IOException;

/** One way to split a source into rows, fitted to its first lines. */
interface Format {
    /** The name for the user, such as "CSV". */
    String name();

    Sample sample();

    /**
     * Starts on the whole source.
     *
     * @param columns for each {@link Role}, by slot, the sample's column or -1
     */
    Rows open(Lines lines, int[] columns) throws IOException;
}
