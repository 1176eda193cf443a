package io.burstcast.fitting.traffic.cycle;

import com.fasterxml.jackson.annotation.JsonValue;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/** A stream's usual rate at each local time of the day or the week, if such a pattern has proved itself. Immutable. */
public final class Cycle {
    /** That of a stream with no past. */
    public static final Cycle UNKNOWN = new Cycle(Period.NONE, ZoneOffset.UTC, new float[0], LevelDrift.ASSUMED);

    /** Hours that are usually silent get this share of the mean rate, since traffic in them is unusual and not impossible. */
    private static final double LEAST_SHARE = 0.01;

    /** A usual count is stored as its square root, in steps of one over this. */
    private static final double STEPS = 16;

    private final Period period;
    private final ZoneId zone;
    private final int[] steps;
    private final double floor;
    private final LevelDrift drift;

    /** How often the pattern repeats. */
    public enum Period {
        NONE,
        DAY,
        WEEK;

        /** The name in lower case, as in JSON. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The counts are by quarter of an hour, from a local midnight. A week starts on a Thursday, as the epoch does. */
    Cycle(Period period, ZoneId zone, float[] counts, LevelDrift drift) {
        this(
                period,
                zone,
                IntStream.range(0, counts.length)
                        .map(i -> (int) Math.round(STEPS * Math.sqrt(counts[i])))
                        .toArray(),
                drift);
    }

    private Cycle(Period period, ZoneId zone, int[] steps, LevelDrift drift) {
        double total = 0;
        for (int step : steps) {
            total += (double) step * step;
        }
        this.period = total > 0 ? period : Period.NONE;
        this.zone = zone;
        this.steps = total > 0 ? steps : new int[0];
        this.drift = drift;
        floor = LEAST_SHARE * total / Math.max(1, steps.length);
    }

    public Period period() {
        return period;
    }

    /** A zone as people know it: UTC, where the JDK says Z. */
    public static String nameOf(ZoneId zone) {
        return zone.normalized().equals(ZoneOffset.UTC) ? "UTC" : zone.getId();
    }

    public LevelDrift drift() {
        return drift;
    }

    /** The usual arrivals per second at a time in epoch seconds, interpolated between quarters. It is 1 without a cycle. */
    public double rate(double time) {
        if (period == Period.NONE) {
            return 1;
        }
        int offset = zone.getRules()
                .getOffset(Instant.ofEpochSecond((long) Math.floor(time)))
                .getTotalSeconds();
        double position = (time + offset) / Day.SLOT_SECONDS - 0.5;
        long slot = (long) Math.floor(position);
        double before = steps[Math.floorMod(slot, steps.length)];
        double after = steps[Math.floorMod(slot + 1, steps.length)];
        double squared = before * before + (position - (double) slot) * (after * after - before * before);
        return Math.max(floor, squared) / (STEPS * STEPS * Day.SLOT_SECONDS);
    }

    /** Over the whole period. */
    public double meanRate() {
        return floor / LEAST_SHARE / (STEPS * STEPS * Day.SLOT_SECONDS);
    }

    public void write(Packer out) {
        out.bytes(zone.getId().getBytes(StandardCharsets.UTF_8));
        out.number(drift.variance()).number(drift.memory()).count(steps.length);
        for (int step : steps) {
            out.count(step);
        }
    }

    public static Cycle read(Unpacker in) {

        ZoneId zone = readZone(in);
        LevelDrift drift = new LevelDrift(in.number(), in.number());
        int[] steps = new int[in.size(7 * Day.SLOTS)];
        Arrays.setAll(steps, i -> in.size(Integer.MAX_VALUE));
        if (steps.length % Day.SLOTS != 0) {
            throw new IllegalStateException("stored state is damaged");
        }
        return new Cycle(steps.length > Day.SLOTS ? Period.WEEK : Period.DAY, zone, steps, drift);
    }

    static ZoneId readZone(Unpacker in) {
        try {
            return ZoneId.of(new String(in.bytes(), StandardCharsets.UTF_8));
        } catch (DateTimeException fault) {
            throw new IllegalStateException("stored state is damaged, or names a time zone that this JDK lacks", fault);
        }
    }
}
