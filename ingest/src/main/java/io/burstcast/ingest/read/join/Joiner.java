package io.burstcast.ingest.read.join;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.Event;
import io.burstcast.ingest.read.layout.Event.Phase;
import io.burstcast.ingest.read.layout.NumberCells;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gathers lines by their id, and gives out each request when it is over. A request has the cells of its own line, filled up from
 * its other lines, and then the times of its first line, of its start and of its end.
 */
final class Joiner {
    /** The names of the three cells that are added. */
    static final List<String> ADDED = List.of("arrived at", "started at", "finished at");

    /** The places of the second and the third among them. */
    static final int START = 1;

    static final int END = 2;

    /** This many requests are held open, and as many remembered as closed, in some 20 MB. Beyond that the quietest is given out. */
    private static final int MOST_HELD = 50_000;

    /** One line: the cells to keep, and those that the rule looks at. */
    record Line(List<String> cells, String id, String time, String event, String duration) {}

    private final JoinRule rule;
    private final Map<String, Request> open = new LinkedHashMap<>(16, 0.75f, true);
    private final Set<String> closed = new LinkedHashSet<>();
    private final NumberCells numbers = new NumberCells('.');
    private final Consumer<Request> out;

    /** What the lines of one request have said so far. */
    static final class Request {
        final String[] cells;
        final String[] times = {"", "", ""};
        final Set<String> words = new HashSet<>(4);
        double longest = -1;
        boolean begun;

        /** Whether its duration is that of the whole, which it is not if the line of its end is missing. */
        boolean whole;

        Request(int width) {
            cells = new String[width];
            Arrays.fill(cells, "");
        }
    }

    Joiner(JoinRule rule, Consumer<Request> out) {
        this.rule = rule;
        this.out = out;
    }

    void add(Line line) {
        byte[] text = line.duration.getBytes(StandardCharsets.UTF_8);
        double duration = numbers.seconds(text, 0, text.length, Unit.SECONDS);
        Event event = rule.eventOf(line.event, duration >= 0);
        boolean opens = event != null && event.phase() != Phase.ENDED;
        if (closed.contains(line.id) && (!opens || rule.closer() == JoinRule.Closer.FIRST_LINE)) {
            return;
        }
        Request request = open.get(line.id);
        if (event != null
                && opens
                && request != null
                && event.phase() == rule.opener()
                && request.words.contains(event.word())) {
            close(line.id); // The id is used again, and the end of its last use was never logged.
        }
        closed.remove(line.id);
        request = open.computeIfAbsent(line.id, id -> new Request(line.cells.size()));
        boolean ends = event != null && !opens;
        merge(request, line, ends || duration > request.longest);
        request.longest = duration > request.longest ? duration : request.longest;
        request.whole = ends || rule.closer() == JoinRule.Closer.NONE;
        if (event != null && opens) {
            request.words.add(event.word());
        }
        stamp(request, event == null ? null : event.phase(), line.time);
        if (rule.closer() == JoinRule.Closer.FIRST_LINE || (ends && rule.closer() != JoinRule.Closer.NONE)) {
            close(line.id);
        } else if (open.size() > MOST_HELD) {
            close(open.keySet().iterator().next());
        }
    }

    private static void merge(Request request, Line line, boolean isItsOwn) {
        for (int i = 0; i < line.cells.size(); i++) {
            if (!line.cells.get(i).isEmpty() && (isItsOwn || request.cells[i].isEmpty())) {
                request.cells[i] = line.cells.get(i);
            }
        }
    }

    private void stamp(Request request, @Nullable Phase phase, String time) {
        if (!request.begun && (rule.opener() == null || (phase != null && phase != Phase.ENDED))) {
            request.begun = true;
            request.times[0] = time;
        }
        if (phase == Phase.ENDED) {
            request.times[END] = time;
        } else if (phase == Phase.STARTED && request.times[START].isEmpty()) {
            request.times[START] = time;
        }
    }

    private void close(String id) {
        out.accept(Objects.requireNonNull(open.remove(id)));
        closed.add(id);
        if (closed.size() > MOST_HELD) {
            closed.remove(closed.iterator().next());
        }
    }

    /** Gives out the requests that are still open. */
    void finish() {
        open.values().forEach(out);
        open.clear();
    }
}
