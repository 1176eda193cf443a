package io.burstcast.pipeline.summarise;

import io.burstcast.fitting.Change;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.json.Json;
import java.util.ArrayList;
import java.util.List;

/**
 * A stream's changes of burstiness.
 *
 * @param rises all since the stream first appeared
 * @param falls likewise
 * @param recent the last few, oldest first
 */
public record History(long rises, long falls, List<Change> recent) {
    static final History EMPTY = new History(0, 0, List.of());

    private static final int KEPT = 8;

    History with(Change change) {
        List<Change> kept = new ArrayList<>(recent.subList(recent.size() < KEPT ? 0 : 1, recent.size()));
        kept.add(change);
        boolean up = change.direction() == Change.Direction.UP;
        return new History(rises + (up ? 1 : 0), falls + (up ? 0 : 1), List.copyOf(kept));
    }

    void write(Packer out) {
        out.count(rises).count(falls).count(recent.size());
        recent.forEach(change -> out.bytes(Json.write(change)));
    }

    static History read(Unpacker in) {
        long rises = in.count();
        long falls = in.count();
        List<Change> recent = new ArrayList<>();
        for (int left = Wire.size(in); left > 0; left--) {
            recent.add(Json.read(in.bytes(), Change.class));
        }
        return new History(rises, falls, List.copyOf(recent));
    }
}
