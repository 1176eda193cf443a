package io.burstcast.fitting.change;

/**
 * The tuned constants of a {@link CusumTier}. Most trade the delay of an alarm against false alarms. {@code
 * benchmarks/run ChangeTrials delay} measures the first and {@code ChangeTrials quiet} the second; a new value must do no
 * worse in either than docs/accuracy.md reports. Evidence is counted in spreads: see {@link BurstinessBaseline#spread}.
 */
final class DetectorTuning {
    /**
     * The Allan factor is never taken as less than this. Below it, the factor only shows how a steady pace beats
     * against the counting width, and moves with the rate. A lower floor would hear changes among paced traffic, and
     * take changes of pace for them. {@code ChangeDetectorTest} has the paced streams.
     */
    static final double PACED = 0.4;

    /**
     * The usual burstiness and rate are averages over about this many frames, or 40 minutes in the fastest tier. A
     * shorter memory follows a daily cycle better (the quiet trials), and absorbs more of a gradual change before it is
     * heard.
     */
    static final int LEVEL_MEMORY = 240;

    /**
     * A squared relative swing of the rate, about 3%, that is added to all traffic. With thousands of arrivals in a
     * width, even a swing that no queue would feel doubles the Allan factor. A larger value also hides mild changes,
     * such as the delay trials' ±30%.
     */
    static final double NEGLIGIBLE_SWING = 0.001;

    /**
     * The spread is an average over about this many frames. It is longer than {@link #LEVEL_MEMORY} so that rare
     * bursts, such as the quiet trials' one in 30 minutes, are remembered; a stream that has calmed down then stays
     * hard of hearing for longer. Stored state is checked against it, so it can only be raised.
     */
    static final int SPREAD_MEMORY = 1000;

    /**
     * A frame with fewer arrivals is left out, because its factor is mostly rounding. More would pass sparse streams to
     * slower tiers, and lengthen the delay trials at 1/s.
     */
    static final int LEAST_ARRIVALS = 8;

    /**
     * Frames to learn from before the first test. With fewer the spread is a guess, and with more the tier is deaf for
     * longer after a start or a change.
     */
    static final int WARM_UP = 16;

    /**
     * The most evidence that one frame gives. With {@link #ALLOWANCE} and {@link #THRESHOLD} it makes an alarm need 10
     * / (3 − 1) = 5 frames. That is the least delay in the delay trials, and is what keeps the single bursts and jumps
     * in rate of the quiet trials silent.
     */
    static final double CAP = 3;

    /**
     * What is taken off each frame's evidence, so that noise drains the sum. A CUSUM is quickest for a shift of twice
     * its allowance. Less would hear smaller shifts, and raise more false alarms.
     */
    static final double ALLOWANCE = 1;

    /** The sum that raises an alarm. Each 2 more delay a clear change by one frame, and make false alarms rarer. */
    static final double THRESHOLD = 10;

    /**
     * A baseline learnt from n frames is itself uncertain, so its spread counts 1 + YOUTH / n times: 1.5 at the first
     * test. It trades false alarms at the start of each quiet trial against delay just after a change.
     */
    static final double YOUTH = 8;

    /**
     * The least change of burstiness that is reported, however sure it is. This is a choice of what is worth a page,
     * and no trial sets it.
     */
    static final double LEAST_FACTOR = 2;

    /**
     * A width gives a change its size and scale only if its median excess is this many spreads. Less would let a noisy
     * width overstate the size; more would drop alarms that the CUSUM has earned.
     */
    static final double CLEAR = 1.5;

    /**
     * A tier is muted while its decayed count of alarms is above this, which takes four in quick succession. It bounds
     * the pages from a stream that is bursty in episodes (the last quiet trial), at the price of a true fifth change.
     */
    static final double RESTLESS_ALARMS = 3.5;

    /** An alarm counts half after a day, so that episodes which follow a daily routine keep a tier muted. */
    static final double ALARM_HALF_LIFE_NANOS = 86_400e9;

    /**
     * The least spread, as a share of the standard deviation sqrt(2 / freedom) that chance gives the logarithm of a
     * Poisson stream's factor. It keeps a lucky calm start from making a tier jumpy. At 1 or more it would also slow
     * the delay trials that start from Poisson traffic.
     */
    static final double SPREAD_FLOOR = 0.8;

    private DetectorTuning() {}
}
