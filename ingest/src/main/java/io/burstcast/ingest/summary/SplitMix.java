package io.burstcast.ingest.summary;

import java.util.random.RandomGenerator;

/** The SplitMix64 generator of Steele, Lea and Flood. Unlike the JDK's generators, it can be stored and resumed. */
public final class SplitMix implements RandomGenerator {
    private long state;

    /** Starts from any seed, or resumes from a {@link #state}. */
    public SplitMix(long state) {
        this.state = state;
    }

    /** All of its state. */
    public long state() {
        return state;
    }

    @Override
    public long nextLong() {
        state += 0x9E3779B97F4A7C15L;
        return mix(state);
    }

    /** A well-mixed function of {@code value}. */
    static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
