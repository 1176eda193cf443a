package io.burstcast.benchmarks;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.summary.TieSpreader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Measures what is lost when a trace is given as counts per interval or as a sample, and prints the tables behind
 * docs/accuracy.md. Each trace's first 60,000 arrivals are written in the thinner form, read back by the reader, and replayed
 * through one exponential server. A cell is that mean wait over the one from all the times, at four loads.
 */
public final class ThinInputTrials {
    private static final int ARRIVALS = 60_000;
    private static final double[] LOADS = {0.3, 0.5, 0.7, 0.85};
    private static final int REPLAYS = 10;
    private static final long SECOND = 1_000_000_000;

    /** With fewer rows than this, a cell is left empty. */
    private static final int FEWEST_ROWS = 10;

    private ThinInputTrials() {}

    /** Takes the files. Poisson traffic is added. */
    public static void main(String[] args) throws IOException {
        System.out.println(
                "| Trace | Counts per 1 s | 15 s | 1 min | Half kept | A tenth | A hundredth | A tenth, in batches |");
        System.out.println("|---|---|---|---|---|---|---|---|");
        for (String file : args) {
            row(Path.of(file).getFileName().toString().replaceFirst("\\..*", ""), read(file, "", new ReadSettings()));
        }
        LongStream.Builder poisson = LongStream.builder();
        KnownTraffic.POISSON.feed(ARRIVALS, 1, (time, service, count) -> poisson.add(time));
        row("Poisson", poisson.build().toArray());
    }

    private static void row(String name, long[] all) throws IOException {
        long[] times = Arrays.copyOf(all, Math.min(all.length, ARRIVALS));
        double gap = (double) (times[times.length - 1] - times[0]) / (times.length - 1);
        double[] exact = waits(times, gap);
        List<long[]> thin = new ArrayList<>();
        for (int seconds : new int[] {1, 15, 60}) {
            Map<Long, Integer> counts = new TreeMap<>();
            Arrays.stream(times).forEach(time -> counts.merge(time / SECOND / seconds * seconds, 1, Integer::sum));
            StringBuilder text = new StringBuilder("time,count\n");
            counts.forEach((start, count) -> text.append(start + "," + count + "\n"));
            thin.add(
                    counts.size() < FEWEST_ROWS
                            ? new long[0]
                            : read("-", text.toString(), new ReadSettings().interval(seconds)));
        }
        for (double share : new double[] {0.5, 0.1, 0.01}) {
            thin.add(read(
                    "-",
                    sample(times, share, 1),
                    new ReadSettings().time(null, Unit.NANOSECONDS).sampling(share)));
        }
        thin.add(read(
                "-",
                sample(times, 0.1, 10),
                new ReadSettings().time(null, Unit.NANOSECONDS).interval(0)));
        System.out.println(thin.stream()
                .map(arrivals -> arrivals.length == 0 ? "" : range(waits(arrivals, gap), exact))
                .collect(Collectors.joining(" | ", "| " + name + " | ", " |")));
    }

    private static String sample(long[] times, double share, int count) {
        SplittableRandom random = new SplittableRandom(1);
        return Arrays.stream(times)
                .filter(time -> random.nextDouble() < share)
                .mapToObj(time -> time + "," + count + "\n")
                .collect(Collectors.joining("", "time,count\n", ""));
    }

    /** The times of a file's first stream, with the ties of a coarse clock spread as every command spreads them. */
    private static long[] read(String file, String piped, ReadSettings settings) throws IOException {
        InputStream in = new ByteArrayInputStream(piped.getBytes(StandardCharsets.UTF_8));
        LongStream.Builder times = LongStream.builder();
        TieSpreader spreader = new TieSpreader(
                (time, service, count) -> IntStream.range(0, count).forEach(i -> times.add(time)));
        try (SortedArrivals sorted = new ArrivalReader(settings, in, note -> {}).sorted(List.of(file))) {
            sorted.streams().get(0).replay(spreader);
        }
        spreader.flush();
        return times.build().toArray();
    }

    /** The mean wait at each load, by Lindley's recursion. */
    private static double[] waits(long[] times, double gap) {
        return DoubleStream.of(LOADS)
                .map(load -> {
                    SplittableRandom random = new SplittableRandom(2);
                    double sum = 0;
                    for (int replay = 0; replay < REPLAYS; replay++) {
                        double wait = 0;
                        for (int i = 1; i < times.length; i++) {
                            wait = Math.max(
                                    0,
                                    wait + load * gap * random.nextExponential() - (double) (times[i] - times[i - 1]));
                            sum += wait;
                        }
                    }
                    return sum / times.length;
                })
                .toArray();
    }

    private static String range(double[] waits, double[] exact) {
        double[] ratios = IntStream.range(0, waits.length)
                .mapToDouble(i -> waits[i] / exact[i])
                .sorted()
                .toArray();
        return String.format(Locale.ROOT, "%.2f to %.2f", ratios[0], ratios[ratios.length - 1]);
    }
}
