package io.burstcast.fitting.answer.conclusion;

import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.answer.predict.SignificantDigits;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.Slot;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.fitting.track.StreamWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** A timeline as the points of a chart. */
final class TimelinePoints {
    /** About as many as a chart has room for. */
    private static final int MOST = 240;

    private TimelinePoints() {}

    /** The slots at either end are left out, since they are not whole. */
    static List<Assessment.Point> of(StreamWindow window) {
        Observation observation = window.observation();
        if (observation == null || observation.timeline().slots().size() < 3) {
            return List.of();
        }
        Timeline timeline = observation.timeline();
        long first = timeline.slots().firstKey() + 1;
        long last = timeline.slots().lastKey() - 1;
        long joined = (last - first) / MOST + 1;
        List<Assessment.Point> points = new ArrayList<>();
        for (long from = first; from <= last; from += joined) {
            points.add(point(observation, window.gaps(), from, Math.min(last, from + joined - 1)));
        }
        return List.copyOf(points);
    }

    /** The short window, whose rate is taken without the slot that is still filling. */
    static Assessment.@Nullable Point recent(Observation observation, List<Gap> gaps) {
        NavigableMap<Long, Slot> slots = observation.timeline().slots();
        if (slots.size() < 2) {
            return null;
        }
        long first = Math.max(slots.firstKey(), Math.min(slots.lastKey() - 1, observation.firstLateSlot()));
        Assessment.Point all = point(observation, gaps, first, slots.lastKey());
        return new Assessment.Point(
                all.time(),
                point(observation, gaps, first, slots.lastKey() - 1).rate(),
                all.response(),
                all.waited(),
                all.service(),
                all.failed());
    }

    private static Assessment.Point point(Observation observation, List<Gap> gaps, long first, long last) {
        Timeline timeline = observation.timeline();
        long start = first * timeline.width();
        long end = (last + 1) * timeline.width();
        long missing = gaps.stream()
                .mapToLong(gap -> Math.max(0, Math.min(end, gap.end()) - Math.max(start, gap.start())))
                .sum();
        Slot sum = timeline.sum(first, last);
        double service = observation.hidesWaits() ? Double.NaN : sum.service();
        return new Assessment.Point(
                (start + (end - start) / 2) / 1e9,
                2 * missing > end - start ? null : rounded((double) sum.requests() / ((end - start - missing) / 1e9)),
                rounded(sum.response()),
                rounded(Math.max(0, sum.response() - service)),
                rounded(service),
                rounded((double) sum.failed() / (double) sum.requests()));
    }

    private static @Nullable Float rounded(double value) {
        return Double.isNaN(value) ? null : (float) SignificantDigits.round(value);
    }
}
