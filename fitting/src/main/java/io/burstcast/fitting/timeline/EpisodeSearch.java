package io.burstcast.fitting.timeline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the episodes in a timeline.
 *
 * <p>Bursty traffic is slow again and again, and that is no incident. So slowness is judged against the stream's own ordinary
 * peaks: the search looks for the lowest level that only a few stretches exceed, each of them by far. Failures are judged against
 * the stream's usual share of them.
 */
public final class EpisodeSearch {
    /** Slots are joined into cells of this many requests, whose geometric mean is then known to about a fifth. */
    static final int FEWEST_IN_A_CELL = 20;

    /** Fewer cells than this do not show what is usual. */
    private static final int FEWEST_CELLS = 12;

    /** What is usual is read at this quantile of the cells, so trouble stands out until it fills two thirds of the timeline. */
    private static final double USUAL = 1.0 / 3;

    /** A peak must exceed the ordinary ones by a factor between these. It rises as the root of how far those exceed the usual. */
    private static final double LEAST_LEAD = Math.log(1.5);

    private static final double MOST_LEAD = Math.log(3);

    private static final double LEVEL_STEP = Math.log(1.1);

    /** A pause of up to this many slots does not end an episode. */
    private static final int LONGEST_PAUSE = 4;

    /** More stretches than this, and one more for every three hours, are the stream's habit. */
    private static final int MOST_SLOW = 3;

    /** Several stretches are a habit too if they take more than this share of the time. */
    private static final double MOST_SHARE = 0.25;

    /** It takes this much calm traffic to know that a surge is unusual, and not one of the stream's regular bursts. */
    private static final long CALM_NANOS = 300_000_000_000L;

    /** An hour of the usual slots. A long recording may have one peak in each that is neither ordinary nor an incident. */
    private static final int CELLS_OF_AN_HOUR = 360;

    /** Requests are failing from this share on, or from twice the usual one. */
    private static final double FAILING = 0.05;

    /** The slots from one number up to and including another. */
    private record Stretch(long first, long last, double value) {
        Stretch joining(Stretch later) {
            return new Stretch(first, Math.max(last, later.last), Math.max(value, later.value));
        }
    }

    private EpisodeSearch() {}

    /** The episodes in order of time. */
    public static List<Episode> find(Timeline timeline) {
        return find(timeline, false);
    }

    /** With {@code doubtful}, also those that count only if a review finds that the servers caused them. */
    public static List<Episode> find(Timeline timeline, boolean doubtful) {
        List<Stretch> levels = cells(timeline, slot -> slot.served, Slot::level);
        List<Stretch> slow = slow(levels);
        List<Stretch> failing = failing(timeline);
        if (slow.isEmpty() && failing.isEmpty()) {
            return List.of();
        }
        List<Episode> episodes = episodes(timeline, slow, failing, doubtful);
        List<Stretch> lingering = episodes.stream()
                .flatMap(episode -> Stream.ofNullable(lingering(timeline, episode)))
                .toList();
        return lingering.isEmpty()
                ? episodes
                : episodes(
                        timeline,
                        Stream.concat(slow.stream(), lingering.stream()).toList(),
                        failing,
                        doubtful);
    }

    /** The slots after an episode of slow service in which the waits have ended and the service is still slow, or null. */
    private static @Nullable Stretch lingering(Timeline timeline, Episode episode) {
        double raised = episode.raisedService();
        long last = episode.last();
        boolean slow = episode.cause() == Cause.SERVICE
                && timeline.sum(last - LONGEST_PAUSE + 1, last).service() > raised;
        while (slow && last < timeline.slots().lastKey()) {
            // Slots that no review has read yet have no service time, and are taken to be like those before them.
            slow = !(timeline.sum(last + 1, last + LONGEST_PAUSE).service() <= raised);
            last = slow ? Math.min(timeline.slots().lastKey(), last + LONGEST_PAUSE) : last;
        }
        return last == episode.last() ? null : new Stretch(episode.last(), last, 0);
    }

    private static List<Episode> episodes(
            Timeline timeline, List<Stretch> slow, List<Stretch> failing, boolean doubtful) {
        List<Stretch> all = joined(Stream.concat(slow.stream(), failing.stream())
                .sorted(Comparator.comparingLong(Stretch::first))
                .toList());
        LongPredicate calm =
                number -> all.stream().noneMatch(each -> number >= each.first - 1 && number <= each.last + 1);
        List<Episode> episodes = new ArrayList<>();
        for (Stretch stretch : all) {
            // The newest slot is still filling, so it cannot end an episode. In a sparse stream, nor can the next few.
            boolean ongoing = stretch.last + 1 >= timeline.slots().lastKey()
                    || timeline.sum(stretch.last + 1, Long.MAX_VALUE).requests() < FEWEST_IN_A_CELL;
            boolean isSlow = slow.stream().anyMatch(each -> each.first >= stretch.first && each.last <= stretch.last);
            Episode episode = Episode.of(timeline, stretch.first, stretch.last, ongoing, isSlow, calm);
            // A pool that was smaller from the start has not lost servers, but gained some since.
            boolean grew = episode.cause() == Cause.SERVERS
                    && !episode.isStall()
                    && stretch.first <= timeline.slots().firstKey() + LONGEST_PAUSE;
            long calmSlots = timeline.slots().lastKey()
                    - timeline.slots().firstKey()
                    - all.stream().mapToLong(each -> each.last - each.first + 1).sum();
            boolean unusual = calmSlots * timeline.width() >= CALM_NANOS
                    && stretch.value
                            >= peakOver(
                                    Math.max(
                                            timeline.earlierPeaks(),
                                            episode.usual().level()),
                                    episode.usual().level());
            if (!grew && (doubtful || episode.isPlainlyThePool() || unusual)) {
                episodes.add(episode);
            }
        }
        return episodes;
    }

    private static List<Stretch> cells(Timeline timeline, ToLongFunction<Slot> size, ToDoubleFunction<Slot> value) {
        List<Stretch> cells = new ArrayList<>();
        Slot sum = new Slot();
        long first = 0;
        for (Map.Entry<Long, Slot> slot : timeline.slots().entrySet()) {
            first = size.applyAsLong(sum) == 0 ? slot.getKey() : first;
            if (size.applyAsLong(sum.add(slot.getValue())) >= FEWEST_IN_A_CELL) {
                cells.add(new Stretch(first, slot.getKey(), value.applyAsDouble(sum)));
                sum = new Slot();
            }
        }
        return cells;
    }

    private static double[] sortedValues(List<Stretch> cells) {
        return cells.stream().mapToDouble(Stretch::value).sorted().toArray();
    }

    private static List<Stretch> slow(List<Stretch> cells) {
        if (cells.size() < FEWEST_CELLS) {
            return List.of();
        }
        double[] levels = sortedValues(cells);
        double usual = levels[(int) (USUAL * levels.length)];
        int hours = cells.size() / CELLS_OF_AN_HOUR;
        for (double level = usual + LEVEL_STEP;
                peakOver(level, usual) <= levels[levels.length - 1];
                level += LEVEL_STEP) {
            double peak = peakOver(level, usual);
            List<Stretch> raised = above(cells, level);
            List<Stretch> far =
                    raised.stream().filter(each -> each.value >= peak).toList();
            if (raised.size() - far.size() <= hours
                    && far.size() <= MOST_SLOW + hours / 3
                    && share(far, cells) <= (far.size() == 1 ? 1 - USUAL : MOST_SHARE)) {
                // An ordinary peak beside an episode would date it early, so its ends must be clearly above those.
                return above(cells, level + LEAST_LEAD / 2).stream()
                        .filter(each -> each.value >= peak)
                        .toList();
            }
        }
        return List.of();
    }

    private static double peakOver(double ordinary, double usual) {
        return ordinary + Math.min(MOST_LEAD, LEAST_LEAD + (ordinary - usual) / 2);
    }

    private static double share(List<Stretch> stretches, List<Stretch> cells) {
        return (double) cells.stream()
                        .filter(cell ->
                                stretches.stream().anyMatch(each -> cell.first >= each.first && cell.last <= each.last))
                        .count()
                / cells.size();
    }

    /** A cell's failures must exceed the share that counts by three of their standard deviations. */
    private static List<Stretch> failing(Timeline timeline) {
        if (timeline.slots().values().stream().allMatch(slot -> slot.failed == 0)) {
            return List.of();
        }
        double[] shares =
                sortedValues(cells(timeline, Slot::requests, slot -> (double) slot.failed / (double) slot.requests()));
        double usual = shares.length < FEWEST_CELLS ? 0 : shares[(int) (USUAL * shares.length)];
        double limit = Math.max(FAILING, Math.min(0.5, 2 * usual));
        return above(
                cells(timeline, Slot::requests, slot -> {
                    double allowed = limit * (double) slot.requests();
                    return (double) slot.failed - allowed - 3 * Math.sqrt(allowed * (1 - limit)) - 1;
                }),
                0);
    }

    private static List<Stretch> above(List<Stretch> cells, double level) {
        return joined(cells.stream().filter(cell -> cell.value > level).toList());
    }

    private static List<Stretch> joined(List<Stretch> inOrder) {
        List<Stretch> joined = new ArrayList<>();
        for (Stretch next : inOrder) {
            int last = joined.size() - 1;
            if (last >= 0 && next.first - joined.get(last).last - 1 <= LONGEST_PAUSE) {
                joined.set(last, joined.get(last).joining(next));
            } else {
                joined.add(next);
            }
        }
        return joined;
    }
}
