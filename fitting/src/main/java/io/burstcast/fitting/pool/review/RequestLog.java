package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;

/** The latest requests of a stream, one by one and in the order in which they were logged. */
final class RequestLog {
    /** The open block is stored again at every commit, so it is kept to about a kilobyte. */
    static final int BLOCK = 128;

    private final SealedParts sealed;
    private final List<Completion> open = new ArrayList<>();

    RequestLog(long firstPart) {
        sealed = new SealedParts(firstPart);
    }

    RequestLog(RequestLog other) {
        sealed = new SealedParts(other.sealed);
        open.addAll(other.open);
    }

    int size() {
        return sealed.size() * BLOCK + open.size();
    }

    void add(Completion request) {
        open.add(request);
        if (open.size() == BLOCK) {
            sealed.add(open.stream().mapToLong(Completion::arrival).max().orElseThrow(), packedOpen());
            open.clear();
        }
    }

    /**
     * At least so many of the last requests, if there are as many. The open block goes through its stored form too, so that a
     * restart changes no digit.
     */
    List<Completion> newest(int count) {
        int skipped = Math.max(0, size() - count) / BLOCK;
        List<Completion> requests = new ArrayList<>(size() - skipped * BLOCK);
        sealed.forEach(skipped, (in, time) -> unpack(in, requests));
        unpack(new Unpacker(packedOpen()), requests);
        return requests;
    }

    /** Drops the first so many requests, which must be whole blocks or all of them. */
    void dropOldest(int count) {
        if (count == size()) {
            open.clear();
        }
        sealed.dropOldest(count / BLOCK);
    }

    void dropBefore(long time) {
        sealed.dropBefore(time);
        if (sealed.size() == 0) {
            open.removeIf(request -> request.arrival() < time);
        }
    }

    private byte[] packedOpen() {
        Packer out = new Packer().count(open.size());
        long base = 0;
        TraitsCodec traits = new TraitsCodec();
        for (Completion request : open) {
            CompletionCodec.write(out, request, base, traits);
            base = request.arrival();
        }
        return out.toBytes();
    }

    private static void unpack(Unpacker in, List<Completion> into) {
        long base = 0;
        TraitsCodec traits = new TraitsCodec();
        for (int left = in.size(BLOCK); left > 0; left--) {
            Completion request = CompletionCodec.read(in, base, traits);
            into.add(request);
            base = request.arrival();
        }
    }

    void save(Packer head, PartSink parts) {
        sealed.save(head, parts);
        head.bytes(packedOpen());
    }

    void restore(Unpacker head, SortedMap<Long, byte[]> parts) {
        sealed.restore(head, parts);
        unpack(new Unpacker(head.bytes()), open);
    }

    /** See {@link SealedParts#savedAs}. */
    void savedAs(RequestLog original) {
        sealed.savedAs(original.sealed);
    }
}
