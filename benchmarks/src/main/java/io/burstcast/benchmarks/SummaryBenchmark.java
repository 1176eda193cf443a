package io.burstcast.benchmarks;

import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.SlidingWindow;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.util.concurrent.TimeUnit;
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

/**
 * The cost of one arrival in a 15-minute window of bursty traffic, 1,000 a second on a microsecond clock. With {@code
 * -prof gc} it also shows that only sealing a pane allocates.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(SummaryBenchmark.ARRIVALS)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class SummaryBenchmark {
    static final int ARRIVALS = 1 << 16;

    private static final long SECOND = 1_000_000_000;
    private static final long WINDOW = 900 * SECOND;

    private final long[] offsets = new long[ARRIVALS];
    private final TieSpreader summary = new TieSpreader(new SlidingWindow(WINDOW));
    private final Tracker measured = Tracker.start(new TrackerSettings(WINDOW, 10 * SECOND, null, 1));
    private final Tracker drawn =
            Tracker.start(new TrackerSettings(WINDOW, 10 * SECOND, ServiceTime.exponential(0.0007), 1));
    private long origin;

    /** Samples the traffic once; each invocation repeats it later in time. */
    public SummaryBenchmark() {
        Sampler sampler = KnownTraffic.MMPP_FAST.process.scaled(40).sampler(1);
        for (int i = 0; i < ARRIVALS; i++) {
            offsets[i] = 1000 * (long) (sampler.nextTime() * 1e6);
        }
    }

    /** Clock detection and the summary, with a service time on each arrival. */
    @Benchmark
    public void summary() {
        feed(summary, 1);
    }

    /** The same on a whole-second clock, so that every arrival is spread. */
    @Benchmark
    public void summaryOfCoarseStamps() {
        feed(summary, SECOND);
    }

    /** All of a stream's state: the summary, the change detector and a shadow queue on measured service times. */
    @Benchmark
    public void trackerWithMeasuredService() {
        feed(measured, 1);
    }

    /** The same with four shadow queues that draw their service times. */
    @Benchmark
    public void trackerWithDrawnService() {
        feed(drawn, 1);
    }

    private void feed(ArrivalSink sink, long tick) {
        for (int i = 0; i < ARRIVALS; i++) {
            long time = origin + offsets[i];
            sink.accept(tick == 1 ? time : time / SECOND * SECOND, 1e-5 * (1 + (i & 127)), 1);
        }
        origin += offsets[ARRIVALS - 1];
    }
}
