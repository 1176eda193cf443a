package io.burstcast.fitting.traffic.cycle;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** The arrivals in each quarter of an hour of one local day. Immutable. */
final class Day {
    static final int SLOTS = 96;
    static final int SLOT_SECONDS = 900;

    /**
     * A count is kept as its square root in steps of 1/4. That is half of the root's Poisson noise at any rate, and takes
     * two bytes up to 18,000 arrivals a second.
     */
    private static final double STEPS = 4;

    final long epochDay;

    /** One more than the steps, so that 0 stands for a slot of which nothing is known. */
    private final char[] codes;

    Day(long epochDay) {
        this(epochDay, new char[SLOTS]);
    }

    private Day(long epochDay, char[] codes) {
        this.epochDay = epochDay;
        this.codes = codes;
    }

    Day with(int slot, double count) {
        char[] changed = codes.clone();
        changed[slot] = (char) Math.min(Character.MAX_VALUE, 1 + Math.round(STEPS * Math.sqrt(count)));
        return new Day(epochDay, changed);
    }

    /** NaN for a slot before the stream began, in an outage, or skipped by a clock change. */
    double count(int slot) {
        double root = (codes[slot] - 1) / STEPS;
        return codes[slot] == 0 ? Double.NaN : root * root;
    }

    byte[] toBytes() {
        Packer out = new Packer().signed(epochDay);
        for (char code : codes) {
            out.count(code);
        }
        return out.toBytes();
    }

    static Day fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        Day day = new Day(in.signed());
        for (int slot = 0; slot < SLOTS; slot++) {
            day.codes[slot] = (char) in.size(Character.MAX_VALUE);
        }
        return day;
    }
}
