package io.burstcast.fitting.timeline;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tells missing input from a pause in the traffic. A silence is a gap if it is far longer than any in the steady stretch before it,
 * unless such silences are the stream's habit, as nights are for an office. An arrival costs one comparison. Not thread-safe.
 */
public final class GapFinder {
    /** What {@link #threshold} is while no silence would be a gap. */
    public static final long NEVER = Long.MAX_VALUE;

    /** A shorter hole does a window little harm, and a pause of a process or a shipper is as likely. */
    public static final long SHORTEST = 10_000_000_000L;

    /** The longest of 500 random silences is seven mean gaps, so chance never reaches this multiple of it, and real bursts seldom do. */
    private static final int TIMES_THE_LONGEST = 8;

    /** The steady stretch has at least this many arrivals, and lasts at least this long. */
    private static final int STEADY_ARRIVALS = 500;

    private static final long STEADY_NANOS = 60_000_000_000L;

    /** Silences are a habit if this many are about as long, or if three are and they fill a fifth of the time. */
    private static final int HABIT = 16;

    private static final int FEW = 3;
    private static final double HABIT_SHARE = 0.2;

    /** Silences within this factor are about as long. */
    private static final int ALIKE = 3;

    /** A live stream's habits are judged on this many windows. */
    private static final int WINDOWS_REMEMBERED = 4;

    private final long window;

    /** The silences of the steady stretch that no later one exceeds, so the longest first, and the arrivals before each ended. */
    private final ArrayDeque<Counted> steady = new ArrayDeque<>();

    private final List<Gap> longest = new ArrayList<>();
    private final List<Gap> gaps = new ArrayList<>();
    private long first;
    private long last;
    private long arrivals;

    private record Counted(Gap silence, long arrivals) {}

    /** A window of {@code Long.MAX_VALUE} holds a whole recording. */
    public GapFinder(long windowNanos) {
        window = windowNanos;
    }

    /** Takes arrivals in time order, and says whether they end a gap. A silence longer than the window is none. */
    public boolean accept(long time, int count) {
        boolean gap = arrivals > 0 && time - last >= SHORTEST / TIMES_THE_LONGEST && note(new Gap(last, time));
        first = arrivals == 0 ? time : first;
        last = time;
        arrivals += count;
        return gap;
    }

    private boolean note(Gap silence) {
        boolean missing = silence.length() >= SHORTEST && silence.length() <= window && silence.length() >= threshold();
        while (!steady.isEmpty() && steady.getLast().silence.length() <= silence.length()) {
            steady.removeLast();
        }
        steady.removeIf(this::isOld);
        steady.addLast(new Counted(silence, arrivals));
        longest.removeIf(this::isForgotten);
        if (silence.length() >= SHORTEST / ALIKE
                && (longest.size() < HABIT
                        || silence.length() > longest.get(HABIT - 1).length())) {
            longest.add(silence);
            longest.sort(Comparator.comparingLong(Gap::length).reversed());
            longest.subList(Math.min(HABIT, longest.size()), longest.size()).clear();
        }
        gaps.removeIf(gap -> last - gap.end() > window);
        if (missing) {
            gaps.add(silence);
        }
        return missing;
    }

    private boolean isOld(Counted each) {
        return arrivals - each.arrivals >= STEADY_ARRIVALS && last - each.silence.end() >= STEADY_NANOS;
    }

    private boolean isForgotten(Gap silence) {
        return (last - silence.end()) / WINDOWS_REMEMBERED > window;
    }

    /** How long a silence after the last arrival has to be to count as a gap, in nanoseconds. */
    public long threshold() {
        if (arrivals < STEADY_ARRIVALS || last - first < STEADY_NANOS) {
            return NEVER;
        }
        long ordinary = steady.stream()
                .filter(each -> !isOld(each))
                .mapToLong(each -> each.silence.length())
                .findFirst()
                .orElse(0);
        return (long) Math.max(Math.max((double) SHORTEST, (double) TIMES_THE_LONGEST * (double) ordinary), habitual());
    }

    /** The length below which a silence is like those that the stream has as a habit, or 0. */
    private double habitual() {
        double[] lengths = longest.stream()
                .filter(each -> !isForgotten(each))
                .mapToDouble(Gap::length)
                .toArray();
        double span = Math.min((double) (last - first), (double) WINDOWS_REMEMBERED * (double) window);
        double sum = 0;
        for (int i = 0; i < lengths.length; i++) {
            sum += lengths[i];
            if (i + 1 == HABIT || (i + 1 >= FEW && Math.min(sum, ALIKE * (i + 1) * lengths[i]) > HABIT_SHARE * span)) {
                return ALIKE * lengths[i];
            }
        }
        return 0;
    }

    /** From the first arrival to the last. */
    public long span() {
        return last - first;
    }

    public long arrivals() {
        return arrivals;
    }

    /** The time of the last arrival. */
    public long last() {
        return last;
    }

    /** The gaps that ended within the window. */
    public List<Gap> gaps() {
        return gaps.stream().filter(gap -> last - gap.end() <= window).toList();
    }

    /**
     * Those of a whole recording, less the ones that later silences show to be its habit. A silence that dwarfs all the rest of the
     * recording is one too, even with no steady stretch before it.
     */
    public List<Gap> inHindsight() {
        double habitual = habitual();
        Stream<Gap> dwarfing = longest.stream()
                .limit(1)
                .filter(gap -> arrivals >= STEADY_ARRIVALS
                        && gap.length() >= SHORTEST
                        && gap.length() / TIMES_THE_LONGEST > span() - gap.length());
        return Stream.concat(gaps.stream().filter(gap -> (double) gap.length() >= habitual), dwarfing)
                .distinct()
                .sorted(Comparator.comparingLong(Gap::start))
                .toList();
    }

    public void write(Packer out) {
        out.signed(first).signed(last).count(arrivals);
        Gap.write(steady.stream().map(Counted::silence).toList(), out);
        steady.forEach(each -> out.count(each.arrivals));
        Gap.write(longest, out);
        Gap.write(gaps, out);
    }

    /** Takes on what {@link #write} wrote. */
    public void read(Unpacker in) {
        first = in.signed();
        last = in.signed();
        arrivals = in.count();
        Gap.read(in).forEach(silence -> steady.add(new Counted(silence, in.count())));
        longest.addAll(Gap.read(in));
        gaps.addAll(Gap.read(in));
    }
}
