package io.burstcast.fitting.track;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.change.ChangeDetector;
import io.burstcast.fitting.change.Shift;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.GapFinder;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.SlidingWindow;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The state behind a {@link io.burstcast.fitting.Tracker}, whose methods of the same names state the contracts. */
public final class StreamTracker implements ArrivalSink {
    /** Version 2 adds the {@link StreamMemory}, which a stream of version 1 starts without, version 3 its last change, and version 4 its silences. */
    private static final int VERSION = 4;

    /** Stands for the length of the window in a head that {@link #retire} wrote. */
    private static final long NO_WINDOW = 0;

    private static final long HEAD = 0;
    private static final long DETECTOR = 1;
    private static final long UNDRAINED = DETECTOR + ChangeDetector.PARTS;

    private final TrackerSettings settings;
    private final SlidingWindow window;
    private final ShadowQueue shadow;
    private final StreamMemory memory;
    private final TieSpreader spreader = new TieSpreader(this::acceptSpread);
    private final List<Long> staleParts = new ArrayList<>();
    private final List<PendingChange> undrained = new ArrayList<>();
    private final GapFinder silences;

    /** The gaps of a whole recording, which only hindsight can tell. */
    private List<Gap> foreseen = List.of();

    private ChangeDetector detector;
    private @Nullable QueueObserver observer;
    private Executor reviewer = Runnable::run;
    private boolean undrainedStored;
    private @Nullable String restarted;
    private boolean changed = true;

    private StreamTracker(
            TrackerSettings settings, SlidingWindow window, StreamMemory memory, byte @Nullable [] savedShadow) {
        this.memory = memory;
        this.settings = settings;
        this.window = window;
        silences = new GapFinder(settings.windowNanos());
        this.shadow = new ShadowQueue(
                settings, this::recordWait, window::recordLost, savedShadow == null ? null : new Unpacker(savedShadow));
        this.detector = new ChangeDetector(settings.stepNanos(), this::notice);
    }

    public static StreamTracker start(TrackerSettings settings) {
        return new StreamTracker(
                settings, new SlidingWindow(settings.windowNanos()), new StreamMemory(settings.zone()), null);
    }

    /** One that takes a whole recording as one window, and leaves these gaps out of it. */
    public static StreamTracker start(TrackerSettings settings, List<Gap> gaps) {
        StreamTracker tracker = start(settings);
        tracker.foreseen = gaps;
        return tracker;
    }

    public static StreamTracker restore(TrackerSettings settings, SortedMap<Long, byte[]> parts) {
        byte[] head = parts.get(HEAD);
        if (head == null) {
            return afresh(
                    settings,
                    new StreamMemory(settings.zone()),
                    parts,
                    parts.isEmpty() ? null : "the stored state was incomplete");
        }
        Unpacker in = new Unpacker(head).version("stream state", VERSION);
        long version = new Unpacker(head).count();
        StreamMemory memory = version == 1
                ? new StreamMemory(settings.zone())
                : StreamMemory.restore(settings.zone(), version, in, parts);
        long storedWindow = in.count();
        if (storedWindow != settings.windowNanos()) {
            SortedMap<Long, byte[]> stale = new TreeMap<>(parts);
            stale.keySet().removeIf(CycleHistory::owns);
            memory.forgetWaits();
            memory.history().forgetSaved();
            return afresh(settings, memory, stale, storedWindow == NO_WINDOW ? null : "the window length changed");
        }
        boolean sameQueue = Arrays.equals(in.bytes(), queueOf(settings));
        byte[] shadow = in.bytes();
        SlidingWindow window = SlidingWindow.restore(settings.windowNanos(), in, parts);
        StreamTracker tracker = new StreamTracker(settings, window, memory, sameQueue ? shadow : null);
        tracker.spreader.read(in);
        if (version > 3) {
            tracker.silences.read(in);
        }
        if (!sameQueue) {
            window.forgetWaits();
            memory.forgetWaits();
            tracker.restarted =
                    "the service time, the servers or their limits changed, so the replayed wait starts afresh";
        }
        tracker.changed = !sameQueue;
        tracker.restoreDetector(parts);
        tracker.observer = QueueObserver.restore(settings.windowNanos(), settings.stepNanos(), settings.pool(), parts);
        return tracker;
    }

    private void restoreDetector(SortedMap<Long, byte[]> parts) {
        Optional<ChangeDetector> saved = ChangeDetector.restore(settings.stepNanos(), this::notice, parts, DETECTOR);
        detector = saved.orElse(detector);
        if (saved.isEmpty() && parts.containsKey(DETECTOR)) {
            restarted =
                    (restarted == null ? "" : restarted + "; ") + "the step changed, so change detection starts afresh";
            changed = true;
        }
        byte[] waiting = parts.get(UNDRAINED);
        if (waiting != null) {
            undrained.addAll(PendingChange.read(waiting));
            undrainedStored = true;
        }
    }

    private static StreamTracker afresh(
            TrackerSettings settings, StreamMemory memory, SortedMap<Long, byte[]> parts, @Nullable String cause) {
        StreamTracker tracker = new StreamTracker(settings, new SlidingWindow(settings.windowNanos()), memory, null);
        tracker.staleParts.addAll(parts.keySet());
        tracker.restarted = cause == null ? null : cause + ", so the window starts afresh";
        return tracker;
    }

    public Optional<String> restarted() {
        return Optional.ofNullable(restarted);
    }

    @Override
    public void accept(long time, double service, int count) {
        changed = true;
        if (observer != null) {
            observer.arrive(time, count);
        }
        spreader.accept(time, service, count);
    }

    public void complete(Completion request, boolean displaced) {
        changed = true;
        observer().accept(request, displaced);
        memory.logged().accept(request);
    }

    public boolean admit(Completion request, boolean displaced) {
        changed = true;
        boolean reached = observer().admit(request, displaced);
        if (reached) {
            memory.logged().accept(request);
        }
        return reached;
    }

    /** See {@link QueueObserver#reviewIn}. */
    public boolean reviewIn(Executor executor) {
        reviewer = executor;
        boolean reviewed = observer != null && observer.reviewIn(executor);
        changed |= reviewed;
        return reviewed;
    }

    private QueueObserver observer() {
        if (observer == null) {
            observer = new QueueObserver(settings.windowNanos(), settings.stepNanos(), settings.pool());
            observer.reviewIn(reviewer);
        }
        return observer;
    }

    private void acceptSpread(long time, double service, int count) {
        long silence = silences.arrivals() == 0 ? 0 : time - silences.last();
        boolean isGap = silences.accept(time, count);
        if (isSliding() ? isGap : silence >= GapFinder.SHORTEST / 2 && isForeseen(time - silence / 2)) {
            // One nanosecond of it stays, so that the arrivals at its ends are no batch.
            window.skip(silence - 1);
            detector.skipTo(time);
        }
        if (detector.takes(time)) {
            detector.accept(time, service, count);
        }
        window.accept(time, service, count);
        shadow.accept(time, service, count);
        memory.accept(time, count);
    }

    private boolean isForeseen(long time) {
        return foreseen.stream().anyMatch(gap -> gap.start() < time && time < gap.end());
    }

    private boolean isSliding() {
        return settings.windowNanos() != Long.MAX_VALUE;
    }

    private void recordWait(double seconds, long times) {
        window.recordWait(seconds, times);
        memory.recordWait(seconds, times);
    }

    /** Panes are whole, so "after" starts with the one that holds the middle of the time taken to detect it. */
    private void notice(Shift shift) {
        Summary before = window.before(shift.began());
        memory.noteChange(shift.began() + (shift.time() - shift.began()) / 2);
        Summary after = window.since(memory.changedAt());
        undrained.add(new PendingChange(shift, before == null ? null : snapshotOf(before), snapshotOf(after)));
    }

    private StreamWindow snapshotOf(Summary summary) {
        return new StreamWindow(
                summary,
                settings.windowNanos(),
                spreader.resolution(),
                spreader.spreading(),
                observer == null ? null : observer.observation(summary.end()),
                isSliding() ? silences.gaps() : foreseen,
                isSliding() ? silences.threshold() : GapFinder.NEVER);
    }

    /** An independent copy. It is cheap, since sealed panes are shared. */
    public StreamTracker copy() {
        StreamTracker copy = copyOfArrivals();
        copy.observer = observer == null ? null : new QueueObserver(observer);
        return copy;
    }

    private StreamTracker copyOfArrivals() {
        StreamTracker copy = new StreamTracker(settings, window.copy(), memory.copy(), packedShadow());
        Packer held = new Packer();
        spreader.write(held);
        silences.write(held);
        Unpacker in = new Unpacker(held.toBytes());
        copy.spreader.read(in);
        copy.silences.read(in);
        copy.foreseen = foreseen;
        copy.staleParts.addAll(staleParts);
        copy.detector = detector.copy(copy::notice);
        copy.undrained.addAll(undrained);
        copy.undrainedStored = undrainedStored;
        copy.restarted = restarted;
        return copy;
    }

    public StreamWindow snapshot() {
        return snapshot(observation());
    }

    private @Nullable Observation observation() {
        return observer == null ? null : observer.observation(silences.last());
    }

    public StreamSnapshot present() {
        return present(observation(), memory.logged());
    }

    /** The same, with what another observer has seen of the requests. */
    public StreamSnapshot present(@Nullable Observation observation, LoggedWaits logged) {
        StreamTracker ended = ended();
        return ended.withPresent(ended.snapshotOf(ended.window.summary()).with(observation), logged);
    }

    private StreamSnapshot withPresent(StreamWindow whole, LoggedWaits logged) {
        StreamWindow met = sinceResize(whole);
        Summary sinceChange = memory.changedAt() > met.summary().start() ? window.since(memory.changedAt()) : null;
        return new StreamSnapshot(
                met, memory.present(shadow, settings.servers(), whole.summary(), logged), sinceChange);
    }

    /** The window, with what another observer has seen of its requests. */
    public StreamWindow snapshot(@Nullable Observation observation) {
        StreamTracker ended = ended();
        return ended.sinceResize(ended.snapshotOf(ended.window.summary()).with(observation));
    }

    private StreamTracker ended() {
        StreamTracker ended = copyOfArrivals();
        ended.spreader.flush();
        return ended;
    }

    /** The traffic that a pool of another size met says nothing of this one's waits. */
    private StreamWindow sinceResize(StreamWindow whole) {
        Observation observation = whole.observation();
        return observation == null
                        || settings.reconstructed()
                        || observation.since() <= whole.summary().start()
                ? whole
                : snapshotOf(window.since(observation.since())).with(observation);
    }

    public TrackerSettings settings() {
        return settings;
    }

    /** The changes of burstiness found since the last call. */
    public List<PendingChange> drainPending() {
        List<PendingChange> found = List.copyOf(undrained);
        undrained.clear();
        changed |= undrainedStored;
        return found;
    }

    /** Writes the parts that changed since the last call: a small head, and each sealed pane once. */
    public void save(PartSink parts) {
        if (!changed) {
            return;
        }
        staleParts.forEach(part -> parts.put(part, null));
        staleParts.clear();
        Packer head = new Packer().count(VERSION);
        memory.save(head, parts);
        head.count(settings.windowNanos()).bytes(queueOf(settings)).bytes(packedShadow());
        window.save(head, parts);
        spreader.write(head);
        silences.write(head);
        parts.put(HEAD, head.toBytes());
        detector.save(parts, DETECTOR);
        if (observer != null) {
            observer.save(parts);
        }
        if (undrainedStored || !undrained.isEmpty()) {
            undrainedStored = !undrained.isEmpty();
            parts.put(UNDRAINED, undrainedStored ? PendingChange.write(undrained) : null);
        }
        changed = false;
    }

    /** Writes the history of the cycle alone, in full, or nothing if it is too short to be worth keeping. */
    public void retire(PartSink parts) {
        StreamMemory kept = ended().memory;
        if (kept.history().isWorthKeeping()) {
            Packer head = new Packer().count(VERSION);
            kept.history().forgetSaved();
            kept.save(head, parts);
            parts.put(HEAD, head.count(NO_WINDOW).toBytes());
        }
    }

    public Cycle cycle() {
        return memory.history().cycle();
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
        Routing routing = ServerPool.of(settings.pool()).routing();
        if (routing != Routing.SHARED) {
            out.bytes(routing.toString().getBytes(StandardCharsets.UTF_8));
        }
        PoolSettings pool = settings.pool();
        if (pool.capacity() != null || pool.timeout() != null) {
            out.count(Objects.requireNonNullElse(pool.capacity(), QueueSpec.UNLIMITED))
                    .number(Objects.requireNonNullElse(pool.timeout(), QueueSpec.NO_TIMEOUT));
        }
        return out.toBytes();
    }
}
