package io.burstcast.benchmarks.forecast;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.forecast.ForecastWalk;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * A real trace with drawn service times, at which its busy stretches load the servers to a given share.
 *
 * @param window the forecast's, in seconds, as are the stretch ahead and the spacing of forecasts
 * @param peak arrivals per second that 5% of the periods of four stretches exceed
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record LoadedTrace(
        String name,
        double window,
        double ahead,
        double every,
        long[] times,
        double peak,
        double[] services,
        double serviceMean) {
    /** Reads the traces that a folder's forecasts.json lists, each from NAME.csv.gz with its times in the first column. */
    public static List<LoadedTrace> readAll(Path folder) throws IOException {
        List<LoadedTrace> traces = new ArrayList<>();
        for (JsonNode entry :
                new ObjectMapper().readTree(folder.resolve("forecasts.json").toFile())) {
            String name = entry.get("trace").asText();
            long[] times = readTimes(folder.resolve(name + ".csv.gz"));
            double ahead = entry.get("ahead").asDouble();
            long period = Math.round(4e9 * ahead);
            double[] counts = new double[(int) ((times[times.length - 1] - times[0]) / period)];
            Arrays.stream(times)
                    .map(time -> (time - times[0]) / period)
                    .filter(i -> i < counts.length)
                    .forEach(i -> counts[(int) i]++);
            double peak = new Percentile()
                            .withEstimationType(Percentile.EstimationType.R_7)
                            .evaluate(counts, 95)
                    / (4 * ahead);
            traces.add(new LoadedTrace(
                    name,
                    entry.get("window").asDouble(),
                    ahead,
                    entry.get("every").asDouble(),
                    times,
                    peak,
                    new double[0],
                    0));
        }
        return traces;
    }

    /** Whole seconds are spread evenly over their second. */
    private static long[] readTimes(Path file) throws IOException {
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(file)), StandardCharsets.UTF_8))) {
            double[] seconds = lines.lines()
                    .skip(1)
                    .mapToDouble(line -> Double.parseDouble(line.split(",", 2)[0]))
                    .toArray();
            double spread = Arrays.stream(seconds).allMatch(time -> time == Math.rint(time)) ? 1 : 0;
            SplittableRandom random = new SplittableRandom(1);
            return Arrays.stream(seconds)
                    .mapToLong(time -> Math.round((time + spread * random.nextDouble()) * 1e6) * 1000)
                    .sorted()
                    .toArray();
        }
    }

    /** With exponential service times that keep so many servers busy at the peak. */
    LoadedTrace busying(double servers) {
        SplittableRandom random = new SplittableRandom(2);
        double[] drawn = new double[times.length];
        Arrays.setAll(drawn, i -> servers / peak * random.nextExponential());
        return new LoadedTrace(name, window, ahead, every, times, peak, drawn, servers / peak);
    }

    /** Stops at a spacing in seconds, from one window after the start until one stretch before the end. */
    void walk(ForecastSettings settings, double spacing, Consumer<ForecastWalk.Stop> visitor) {
        RecordedStream stream = RecordedStream.of(
                sink -> IntStream.range(0, times.length).forEach(i -> sink.accept(times[i], services[i], 1)));
        ForecastWalk.run(
                stream,
                settings,
                nanos(window),
                ZoneOffset.UTC,
                ForecastWalk.Stops.until(
                        times[0] + nanos(window), nanos(spacing), times[times.length - 1] - nanos(ahead)),
                visitor);
    }

    LoadedTrace withWindow(double other) {
        return new LoadedTrace(name, other, ahead, every, times, peak, services, serviceMean);
    }

    /** Each arrival's wait at one server. */
    double[] waits() {
        double[] waits = new double[times.length];
        for (int i = 1; i < waits.length; i++) {
            waits[i] = Math.max(0, waits[i - 1] + services[i - 1] - (times[i] - times[i - 1]) / 1e9);
        }
        return waits;
    }

    /** How many arrivals have come by a time. */
    int countBy(long time) {
        int index = Math.abs(Arrays.binarySearch(times, time) + 1);
        while (index < times.length && times[index] <= time) {
            index++;
        }
        return index;
    }

    static long nanos(double seconds) {
        return Math.round(seconds * 1e9);
    }
}
