package io.burstcast.benchmarks.rivals;

import io.burstcast.analytics.numeric.Ranks;
import java.util.Comparator;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Ranking the ends of a full sample of requests, which are nearly in order, by the own sort and by the JDK's. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(RanksBenchmark.REQUESTS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class RanksBenchmark {
    static final int REQUESTS = 8192;

    private final Random random = new Random(1);
    private final double[] ends = IntStream.range(0, REQUESTS)
            .mapToDouble(arrival -> arrival + 4 * random.nextExponential())
            .toArray();

    /** A merge sort of the indexes themselves. */
    @Benchmark
    public int[] own() {
        return Ranks.of(ends);
    }

    /** TimSort of boxed indexes. */
    @Benchmark
    public int[] library() {
        return IntStream.range(0, REQUESTS)
                .boxed()
                .sorted(Comparator.comparingDouble(index -> ends[index]))
                .mapToInt(Integer::intValue)
                .toArray();
    }
}
