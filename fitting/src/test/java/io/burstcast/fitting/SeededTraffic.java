package io.burstcast.fitting;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Random;

/** Seeded traffic, and a replay that shares no code with the product. */
public final class SeededTraffic {
    public static final long SECOND = 1_000_000_000;

    /** The MMPP of Table 1 in the MTCP paper. Its rate is 25. */
    public static final ArrivalProcess PAPER = twoPhases(10, 40, 0.2, 0.2);

    private SeededTraffic() {}

    public static ArrivalProcess twoPhases(double low, double high, double lowStay, double highStay) {
        double[][] q = {{-1 / lowStay, 1 / lowStay}, {1 / highStay, -1 / highStay}};
        return Processes.mmpp(q, new double[] {low, high});
    }

    public static long[] of(ArrivalProcess process, int arrivals, long seed) {
        Sampler sampler = process.sampler(seed);
        long[] times = new long[arrivals];
        for (int i = 0; i < arrivals; ) {
            long time = (long) (sampler.nextTime() * 1e9);
            Arrays.fill(times, i, Math.min(arrivals, i + sampler.batch()), time);
            i += sampler.batch();
        }
        return times;
    }

    /** Poisson arrivals of mean rate 10 whose rate follows a sine wave of this period, in seconds. */
    public static long[] cycle(int arrivals, double period, long seed) {
        Random random = new Random(seed);
        long[] times = new long[arrivals];
        double time = 0;
        for (int i = 0; i < arrivals; ) {
            time += random.nextExponential() / 20;
            if (2 * random.nextDouble() < 1 + 0.9 * Math.sin(2 * Math.PI * time / period)) {
                times[i++] = (long) (time * 1e9);
            }
        }
        return times;
    }

    static void feed(long[] times, ArrivalSink sink) {
        Arrays.stream(times).forEach(time -> sink.accept(time, ArrivalSink.NO_SERVICE, 1));
    }

    static Snapshot snapshot(long[] times) {
        Tracker tracker = Tracker.start(new TrackerSettings(Long.MAX_VALUE, 10 * SECOND, null, 1));
        feed(times, tracker);
        return tracker.snapshot();
    }

    static double meanGap(long[] times) {
        return (times[times.length - 1] - times[0]) / 1e9 / (times.length - 1);
    }

    public static Prediction predict(long[] times, ModelKind kind, double load) {
        ServiceTime service = ServiceTime.exponential(load * meanGap(times));
        return Predictor.predict(snapshot(times), new ForecastSettings(kind, service, 1, null), null);
    }

    /** The sorted waits of eight runs of Lindley's recursion with one exponential server. */
    public static double[] replay(long[] times, double load) {
        Random random = new Random(99);
        double service = load * meanGap(times);
        double[] waits = new double[8 * times.length];
        for (int k = 0; k < waits.length; k++) {
            int i = k % times.length;
            double gap = i == 0 ? Double.POSITIVE_INFINITY : (times[i] - times[i - 1]) / 1e9;
            waits[k] = i == 0 ? 0 : Math.max(0, waits[k - 1] + service * random.nextExponential() - gap);
        }
        Arrays.sort(waits);
        return waits;
    }

    public static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }
}
