package io.burstcast.ingest.spans;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives a consumer's span the length of its work. Some tracers only mark the instant at which a message was taken, and record the
 * work as that span's children, which may be written before it or after it. All other spans pass through at once.
 */
public final class ConsumerSpans {
    /** A consumer's span that takes no more nanoseconds than this may be such a mark. */
    private static final long INSTANT = 5_000_000;

    /** A mark and its child are matched if at most this many others lie between them, which takes some 20 MB. */
    private static final int MOST_HELD = 20_000;

    /** A span's id is unique only within its trace, and a child in another service is a call and no work of this one. */
    private record Key(String trace, String id, @Nullable String service) {}

    /** What children have shown: when the last ended, and whether one is itself the request. */
    private record Work(long end, boolean counted) {
        Work and(Work other) {
            return new Work(Math.max(end, other.end), counted || other.counted);
        }
    }

    private final Map<Key, Span> marks = new LinkedHashMap<>();
    private final Map<Key, Work> work = new LinkedHashMap<>();

    /** The marks of the current trace that have met a child. They go out when another trace begins. */
    private final Set<Key> matched = new LinkedHashSet<>();

    private final Consumer<Span> out;

    public ConsumerSpans(Consumer<Span> out) {
        this.out = out;
    }

    /** The spans of one export, with their consumers mended. */
    static List<Span> mend(List<Span> spans) {
        List<Span> mended = new ArrayList<>();
        ConsumerSpans consumers = new ConsumerSpans(mended::add);
        spans.forEach(consumers::add);
        consumers.finish();
        return mended;
    }

    public void add(Span span) {
        Span.Place place = span.place();
        if (!matched.isEmpty() && !matched.iterator().next().trace.equals(place.trace())) {
            List.copyOf(matched).forEach(this::release);
        }
        String service = span.attributes().get(Span.SERVICE);
        if (!place.parent().isEmpty() && !span.kind().equals("server")) {
            Key parent = new Key(place.trace(), place.parent(), service);
            work.merge(parent, new Work(span.end(), span.isRequest()), Work::and);
            noteMatch(parent);
        }
        Key key = new Key(place.trace(), place.id(), service);
        boolean taken = (span.kind().equals("consumer") || span.kind().equals("receive"))
                && !place.id().isEmpty();
        if (taken && span.start() > 0 && span.end() - span.start() <= INSTANT) {
            if (marks.containsKey(key)) {
                release(key);
            }
            marks.put(key, span);
            noteMatch(key);
        } else {
            // A batch whose messages have spans of their own would count them twice.
            Work done = taken ? work.remove(key) : null;
            out.accept(done != null && done.counted ? span.with(span.end(), "receive") : span);
        }
        if (marks.size() > MOST_HELD) {
            release(marks.keySet().iterator().next());
        }
        if (work.size() > MOST_HELD) {
            Key oldest = work.keySet().iterator().next();
            release(oldest);
            work.remove(oldest);
        }
    }

    private void noteMatch(Key key) {
        if (marks.containsKey(key) && work.containsKey(key)) {
            matched.add(key);
        }
    }

    private void release(Key key) {
        Span mark = marks.remove(key);
        matched.remove(key);
        if (mark != null) {
            Work done = work.remove(key);
            if (done != null && done.counted) {
                out.accept(mark.with(mark.end(), "receive"));
            } else {
                out.accept(done != null && done.end > mark.end() ? mark.with(done.end, "consumer") : mark);
            }
        }
    }

    /** Gives out the marks that are still waiting for a child. */
    public void finish() {
        List.copyOf(marks.keySet()).forEach(this::release);
    }
}
