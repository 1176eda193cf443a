package io.burstcast.pipeline.intake.follow;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.ingest.read.SortedArrivals;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * The settings under which a growing log is read as {@code analyze} would read it. A live read cannot go back, so what only a whole
 * read finds out, that the times mark the ends of the requests, is found from a sample first.
 */
final class LogLayout {
    private final Supplier<ReadSettings> given;
    private final Path scratch;
    private boolean timeIsEnd;

    LogLayout(Supplier<ReadSettings> given, Path scratch) {
        this.given = given;
        this.scratch = scratch;
    }

    /** What an earlier sample showed still holds, since a new file's first lines show little. */
    ReadSettings settings(byte[] sample) throws IOException {
        timeIsEnd = timeIsEnd || onlyAWholeReadFindsEnds(sample);
        return timeIsEnd ? given.get().timeIsEnd(true) : given.get();
    }

    private boolean onlyAWholeReadFindsEnds(byte[] sample) throws IOException {
        Path file = Files.write(scratch.resolve("sample-" + UUID.randomUUID()), sample);
        ArrivalReader reader = new ArrivalReader(given.get(), InputStream.nullInputStream(), note -> {});
        Ends whole = new Ends();
        Ends live = new Ends();
        try (SortedArrivals sorted = reader.sorted(List.of(file.toString()))) {
            sorted.replayAsLogged(whole);
            reader.stream(List.of(file.toString()), live);
            return whole.seen && !live.seen;
        } catch (IllegalArgumentException unreadable) {
            // The live read meets the same fault, and names it.
            return false;
        } finally {
            Files.delete(file);
        }
    }

    private static final class Ends implements RowSink {
        boolean seen;

        @Override
        public void accept(String stream, long time, double service, int count) {
            // Such a row has no end.
        }

        @Override
        public void accept(String stream, Completion request) {
            seen |= request.end() != Completion.NO_END;
        }
    }
}
