package io.burstcast.fitting;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.SlidingWindow;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * All the live state of one stream. Arrivals, which must come in time order, have their ties spread if the clock is
 * coarse, and then feed the sliding summary and the shadow queue. Not thread-safe.
 */
public final class Tracker implements ArrivalSink {
    private static final int VERSION = 1;
    private static final long HEAD = 0;

    private final TrackerSettings settings;
    private final SlidingWindow window;
    private final ShadowQueue shadow;
    private final TieSpreader spreader = new TieSpreader(this::acceptSpread);
    private final List<Long> staleParts = new ArrayList<>();
    private @Nullable String restarted;
    private boolean changed = true;

    private Tracker(TrackerSettings settings, SlidingWindow window, byte @Nullable [] savedShadow) {
        this.settings = settings;
        this.window = window;
        this.shadow =
                ShadowQueue.live(settings, window::recordWait, savedShadow == null ? null : new Unpacker(savedShadow));
    }

    /** A stream that has had no arrivals. */
    public static Tracker start(TrackerSettings settings) {
        return new Tracker(settings, new SlidingWindow(settings.windowNanos()), null);
    }

    /**
     * Continues exactly where {@link #save} left off. Another window length starts afresh, and another service time or
     * number of servers restarts only the shadow queue; {@link #restarted} then says so.
     *
     * @throws IllegalStateException if the parts are damaged or of a newer format
     */
    public static Tracker restore(TrackerSettings settings, SortedMap<Long, byte[]> parts) {
        byte[] head = parts.get(HEAD);
        if (head == null) {
            return afresh(settings, parts, parts.isEmpty() ? null : "the stored state was incomplete");
        }
        Unpacker in = new Unpacker(head).version("stream state", VERSION);
        if (in.count() != settings.windowNanos()) {
            return afresh(settings, parts, "the window length changed");
        }
        boolean sameQueue = Arrays.equals(in.bytes(), queueOf(settings));
        byte[] shadow = in.bytes();
        SlidingWindow window = SlidingWindow.restore(settings.windowNanos(), in, parts);
        Tracker tracker = new Tracker(settings, window, sameQueue ? shadow : null);
        tracker.spreader.read(in);
        if (!sameQueue) {
            window.forgetWaits();
            tracker.restarted = "the service time or the servers changed, so the replayed wait starts afresh";
        }
        tracker.changed = !sameQueue;
        return tracker;
    }

    private static Tracker afresh(TrackerSettings settings, SortedMap<Long, byte[]> parts, @Nullable String cause) {
        Tracker tracker = start(settings);
        tracker.staleParts.addAll(parts.keySet());
        tracker.restarted = cause == null ? null : cause + ", so the window starts afresh";
        return tracker;
    }

    /** What {@link #restore} had to restart, and why. */
    public Optional<String> restarted() {
        return Optional.ofNullable(restarted);
    }

    @Override
    public void accept(long time, double service, int count) {
        changed = true;
        spreader.accept(time, service, count);
    }

    private void acceptSpread(long time, double service, int count) {
        window.accept(time, service, count);
        shadow.accept(time, service, count);
    }

    /** An independent copy. It is cheap, since sealed panes are shared. */
    public Tracker copy() {
        Tracker copy = new Tracker(settings, window.copy(), packedShadow());
        Packer held = new Packer();
        spreader.write(held);
        copy.spreader.read(new Unpacker(held.toBytes()));
        copy.staleParts.addAll(staleParts);
        copy.restarted = restarted;
        return copy;
    }

    /** The window that ends at the last arrival. The tracker does not change. */
    public Snapshot snapshot() {
        Tracker ended = copy();
        ended.spreader.flush();
        return new Snapshot(
                ended.window.summary(), settings.windowNanos(), spreader.resolution(), spreader.spreading());
    }

    /** The changes of burstiness found since the last call. */
    public List<Change> drainChanges() {
        return List.of();
    }

    /** Writes the parts that changed since the last call: a small head, and each sealed pane once. */
    public void save(PartSink parts) {
        if (!changed) {
            return;
        }
        staleParts.forEach(part -> parts.put(part, null));
        staleParts.clear();
        Packer head = new Packer().count(VERSION).count(settings.windowNanos());
        head.bytes(queueOf(settings)).bytes(packedShadow());
        window.save(head, parts);
        spreader.write(head);
        parts.put(HEAD, head.toBytes());
        changed = false;
    }

    private byte[] packedShadow() {
        Packer out = new Packer();
        shadow.write(out);
        return out.toBytes();
    }

    /** Bytes that differ when the shadow queue's settings do. */
    private static byte[] queueOf(TrackerSettings settings) {
        Packer out = new Packer().count(settings.servers());
        ServiceTime service = settings.service();
        if (service != null) {
            out.bytes(service.spec().getBytes(StandardCharsets.UTF_8));
            out.number(service.mean()).number(service.scv());
        }
        return out.toBytes();
    }
}
