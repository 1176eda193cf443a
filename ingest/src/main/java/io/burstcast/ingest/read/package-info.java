/**
 * Files and pipes, as people have them, read into arrivals. {@link io.burstcast.ingest.read.ArrivalReader} is the way in.
 *
 * <p>A {@code Source} undoes compression and encoding. {@code Layouts} tries each {@code Format} on the first lines and
 * settles the {@code Columns}. The format's {@code Rows} then split the whole input, and a {@code RowReader} turns each
 * row into an arrival.
 */
@NullMarked
package io.burstcast.ingest.read;

import org.jspecify.annotations.NullMarked;
