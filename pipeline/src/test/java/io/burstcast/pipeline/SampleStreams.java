package io.burstcast.pipeline;

import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.History;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Settings, traffic and reports for the tests of this module. */
public final class SampleStreams {
    public static final long SECOND = 1_000_000_000;
    /** The wall clock at which tests start, in epoch milliseconds. */
    public static final long NOW = 1_760_010_000_000L;
    /** Where their traffic starts, in epoch nanoseconds. */
    public static final long START = 1_760_000_000 * SECOND;

    private SampleStreams() {}

    /** From keys and values in turn. */
    public static Settings settings(String... pairs) {
        Map<String, String> flags = new HashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            flags.put(pairs[i], pairs[i + 1]);
        }
        try {
            return Settings.load(Map.of(), null, Map.of(), flags);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static long[] poisson(long seed, double rate, int count) {
        Random random = new Random(seed);
        long[] times = new long[count];
        long time = START;
        for (int i = 0; i < count; i++) {
            time += 1 + (long) (-StrictMath.log(1 - random.nextDouble()) / rate * SECOND);
            times[i] = time;
        }
        return times;
    }

    /** What a tracker makes of sorted arrivals, with no pipeline around it. */
    public static Snapshot snapshot(Settings settings, long[] times) {
        Tracker tracker = Tracker.start(settings.stream("any").tracker());
        for (long time : times) {
            tracker.accept(time, ArrivalSink.NO_SERVICE, 1);
        }
        return tracker.snapshot();
    }

    /** A report on 8,000 Poisson arrivals at 10 a second. */
    public static byte[] report(String stream, String status, Settings settings) {
        return Json.write(new Report(
                1,
                stream,
                status,
                "A verdict.",
                BigDecimal.valueOf(NOW, 3),
                8_000,
                10.0,
                0.5,
                0,
                null,
                new History(0, 0, List.of()),
                Predictor.predict(
                        snapshot(settings, poisson(1, 10, 8_000)),
                        settings.stream(stream).forecast(),
                        null)));
    }
}
