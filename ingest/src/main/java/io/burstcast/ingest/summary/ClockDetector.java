package io.burstcast.ingest.summary;

/** Works out, from the gaps seen so far, the tick of the clock that stamps a stream and whether it causes the ties. */
// The tick is the longest round one that divides every gap of this block of gaps and the last, so one stray stamp is
// soon forgotten. A coarse clock that makes ties also fills neighbouring ticks; true batches on a fine clock do not.
// TieSpreaderTest holds the constants to both kinds of stream.
final class ClockDetector {
    private static final long SECOND = 1_000_000_000;
    private static final long[] TICKS = {
        1, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, SECOND, 60 * SECOND
    };
    private static final int COARSEST = TICKS.length - 1;

    /**
     * Gaps in a block. With fewer, a fine clock could pass for a coarse one by chance; with more, a stray stamp turns
     * spreading off for longer.
     */
    private static final int BLOCK = 32;

    /**
     * The share of the two counts below that outlasts a block, so they cover about ten blocks. More is steadier where
     * ties are rare, and slower to follow a producer that changes its clock.
     */
    private static final double MEMORY = 0.9;

    /** A decayed count below this is dropped, so a single tie is forgotten after about 30 blocks. */
    private static final double FEWEST_TIES = 0.05;

    /**
     * Ties are put down to the clock if gaps of one tick are at least this common beside them. Poisson arrivals on a
     * coarse clock give 1 or more, and sparse true batches nearly 0. Less would spread true batches, and more would
     * take tight bursts for batches.
     */
    private static final double NEIGHBOURS_PER_TIE = 0.25;

    private int lastBlock = COARSEST;
    private int thisBlock = COARSEST;
    private long gaps;
    private double tied;
    private double neighbours;

    /** Takes the gap after an instant, and whether that instant had several arrivals. */
    void observe(long gap, boolean tie) {
        while (thisBlock > 0 && !isMultiple(gap, thisBlock)) {
            thisBlock--;
        }
        tied += tie ? 1 : 0;
        gaps++;
        neighbours += gap == tick() ? 1 : 0;
        if (gaps % BLOCK == 0) {
            lastBlock = thisBlock;
            thisBlock = COARSEST;
            tied = tied < FEWEST_TIES ? 0 : tied * MEMORY;
            neighbours = neighbours < FEWEST_TIES ? 0 : neighbours * MEMORY;
        }
    }

    /** The usual ticks are written out, because dividing by a constant is several times as quick. */
    private static boolean isMultiple(long gap, int tick) {
        long nanos = TICKS[tick];
        return (nanos == 1_000 ? gap % 1_000 : nanos == 1_000_000 ? gap % 1_000_000 : gap % nanos) == 0;
    }

    /** In nanoseconds. It divides the last gap. */
    long tick() {
        return TICKS[gaps == 0 ? 0 : Math.min(lastBlock, thisBlock)];
    }

    boolean causesTies() {
        return tied > 0 && tick() > 1 && (tick() >= SECOND || neighbours >= NEIGHBOURS_PER_TIE * tied);
    }

    void write(Packer out) {
        out.count(lastBlock).count(thisBlock).count(gaps).number(tied).number(neighbours);
    }

    void read(Unpacker in) {
        lastBlock = in.size(COARSEST);
        thisBlock = in.size(COARSEST);
        gaps = in.count();
        tied = in.number();
        neighbours = in.number();
    }
}
