package io.burstcast.fitting.traffic.cycle;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Counts a stream's arrivals in each quarter of an hour of local time, for four weeks. It stores at most 8 KB. A day's part is
 * written when one of its quarters ends, and never again once the day is over. Not thread-safe.
 */
public final class CycleHistory {
    /** The lowest of its stored parts, which lie between a window's panes and an observer's parts. */
    public static final long FIRST_PART = 1L << 47;

    /** Four of each weekday, so that a median outvotes a holiday and still follows a new habit within three weeks. */
    public static final int DAYS = 28;

    private static final long SLOT_NANOS = Day.SLOT_SECONDS * 1_000_000_000L;
    private static final long NO_SLOT = Long.MIN_VALUE;

    /** A silence longer than this is an outage, which says nothing of the usual traffic. */
    public static final Duration LONG_WEEKEND = Duration.ofDays(4);

    /** Two hours, which a short-lived job or a test does not reach. */
    private static final int FEWEST_KEPT = 8;

    private final ZoneId zone;
    private PastDays past;
    private @Nullable Day today;
    private long slot = NO_SLOT;
    private long count;

    /** Whether the stream began within the open slot, whose count is then too low. */
    private boolean partial;

    /** One bit for each part that has changed since the last save. */
    private int unsaved;

    /** The days before today. Copies of a history share them, and with them the work of learning from them. */
    private static final class PastDays {
        final List<Day> days;

        @Nullable
        Cycle cycle;

        PastDays(List<Day> days) {
            this.days = days;
        }
    }

    public CycleHistory(ZoneId zone) {
        this.zone = zone;
        past = new PastDays(List.of());
    }

    public CycleHistory copy() {
        CycleHistory copy = new CycleHistory(zone);
        copy.past = past;
        copy.today = today;
        copy.slot = slot;
        copy.count = count;
        copy.partial = partial;
        copy.unsaved = unsaved;
        return copy;
    }

    /** Takes arrivals in time order. A stream that has expired may come back with older ones, which are left out. */
    public void accept(long time, int arrivals) {
        long next = Math.floorDiv(time, SLOT_NANOS);
        if (next > slot) {
            advanceTo(next);
        }
        count += next == slot ? arrivals : 0;
    }

    private void advanceTo(long next) {
        boolean continues = slot != NO_SLOT && next - slot <= LONG_WEEKEND.toDays() * Day.SLOTS;
        if (slot != NO_SLOT && !partial) {
            record(slot, (double) count);
        }
        for (long silent = slot + 1; continues && silent < next; silent++) {
            record(silent, 0);
        }
        dayOf(local(next));
        slot = next;
        count = 0;
        partial = !continues;
    }

    private long local(long utcSlot) {
        int offset = zone.getRules()
                .getOffset(Instant.ofEpochSecond(utcSlot * Day.SLOT_SECONDS))
                .getTotalSeconds();
        return utcSlot + Math.floorDiv(offset, Day.SLOT_SECONDS);
    }

    /** Of an hour that a clock change repeats, the second pass stands. */
    private void record(long utcSlot, double arrivals) {
        long local = local(utcSlot);
        Day day = dayOf(local);
        if (day.epochDay == Math.floorDiv(local, Day.SLOTS)) {
            today = day.with(Math.floorMod(local, Day.SLOTS), arrivals);
            touch(day);
        }
    }

    private Day dayOf(long localSlot) {
        long epochDay = Math.floorDiv(localSlot, Day.SLOTS);
        Day day = today;
        if (day != null && day.epochDay >= epochDay) {
            return day;
        }
        List<Day> kept = new ArrayList<>(past.days);
        if (day != null) {
            kept.add(day);
        }
        while (!kept.isEmpty() && kept.get(0).epochDay < epochDay - DAYS) {
            touch(kept.remove(0));
        }
        past = new PastDays(List.copyOf(kept));
        day = new Day(epochDay);
        today = day;
        touch(day);
        return day;
    }

    private void touch(Day day) {
        unsaved |= 1 << place(day);
    }

    private static int place(Day day) {
        return Math.floorMod(day.epochDay, DAYS + 1);
    }

    /** What the days before today teach. It is worked out once a day. */
    public Cycle cycle() {
        Cycle cycle = past.cycle;
        if (cycle == null) {
            cycle = CycleTrial.learn(past.days, zone);
            past.cycle = cycle;
        }
        return cycle;
    }

    /** Whether the stream has been heard for so long that it may be one that comes back each day. */
    public boolean isWorthKeeping() {
        return days().stream()
                        .mapToLong(day -> IntStream.range(0, Day.SLOTS)
                                .filter(i -> day.count(i) >= 0)
                                .count())
                        .sum()
                >= FEWEST_KEPT;
    }

    /** Makes the next {@link #save} write every day. */
    public void forgetSaved() {
        days().forEach(this::touch);
    }

    private List<Day> days() {
        List<Day> all = new ArrayList<>(past.days);
        if (today != null) {
            all.add(today);
        }
        return all;
    }

    /** Writes the open quarter into a tracker's head, and the days that changed as parts. */
    public void save(Packer head, PartSink parts) {
        head.bytes(zone.getId().getBytes(StandardCharsets.UTF_8))
                .signed(slot)
                .count(count)
                .flag(partial);
        if (unsaved == 0) {
            return;
        }
        Day[] byPlace = new Day[DAYS + 1];
        days().forEach(day -> byPlace[place(day)] = day);
        for (int place = 0; place <= DAYS; place++) {
            if ((unsaved >> place & 1) == 1) {
                parts.put(FIRST_PART + place, byPlace[place] == null ? null : byPlace[place].toBytes());
            }
        }
        unsaved = 0;
    }

    /** Whether a part is one of those that {@link #save} writes. */
    public static boolean owns(long part) {
        return part >= FIRST_PART && part <= FIRST_PART + DAYS;
    }

    /** Continues where {@link #save} left off. In another zone, the counts move to their local times there. */
    public static CycleHistory restore(ZoneId zone, Unpacker head, SortedMap<Long, byte[]> parts) {
        CycleHistory stored = new CycleHistory(Cycle.readZone(head));
        stored.slot = head.signed();
        stored.count = head.count();
        stored.partial = head.flag();
        List<Day> days = parts.subMap(FIRST_PART, FIRST_PART + DAYS + 1).values().stream()
                .map(Day::fromBytes)
                .sorted(Comparator.comparingLong(day -> day.epochDay))
                .toList();
        if (!days.isEmpty()) {
            stored.past = new PastDays(days.subList(0, days.size() - 1));
            stored.today = days.get(days.size() - 1);
        }
        return stored.zone.equals(zone) ? stored : stored.movedTo(zone);
    }

    private CycleHistory movedTo(ZoneId other) {
        CycleHistory moved = new CycleHistory(other);
        for (Day day : days()) {
            LocalDateTime midnight = LocalDate.ofEpochDay(day.epochDay).atStartOfDay();
            for (int i = 0; i < Day.SLOTS; i++) {
                long second = midnight.plusSeconds((long) i * Day.SLOT_SECONDS)
                        .atZone(zone)
                        .toEpochSecond();
                if (!Double.isNaN(day.count(i))) {
                    moved.record(Math.floorDiv(second, Day.SLOT_SECONDS), day.count(i));
                }
            }
            moved.touch(day);
        }
        moved.slot = slot;
        moved.count = count;
        moved.partial = partial;
        return moved;
    }
}
