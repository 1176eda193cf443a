package io.burstcast.benchmarks;

import static io.burstcast.benchmarks.SwitchingTraffic.START;
import static io.burstcast.benchmarks.SwitchingTraffic.poisson;
import static io.burstcast.benchmarks.SwitchingTraffic.switching;

import io.burstcast.fitting.change.ChangeDetector;
import io.burstcast.fitting.change.Shift;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.model.Durations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * Measures the change detector, and prints the tables behind docs/accuracy.md. The arguments are {@code delay [TRIALS]},
 * {@code quiet [DAYS]} or {@code traces FILE...}. The results are the same on every run.
 */
public final class ChangeTrials {
    private static final double DAY = 86_400;
    private static final double STEP = 10;
    private static final SwitchingTraffic MILD = switching(70, 130, 0.5);
    private static final SwitchingTraffic STRONG = switching(10, 190, 0.5);

    private ChangeTrials() {}

    /** Runs one of the three measurements. */
    public static void main(String[] args) throws IOException {
        switch (args.length == 0 ? "" : args[0]) {
            case "delay" -> delays(args.length > 1 ? Integer.parseInt(args[1]) : 200);
            case "quiet" -> falseAlarms(args.length > 1 ? Integer.parseInt(args[1]) : 100);
            case "traces" -> traces(List.of(args).subList(1, args.length));
            default -> throw new IllegalArgumentException("give delay [TRIALS], quiet [DAYS] or traces FILE...");
        }
    }

    private static void delays(int trials) {
        print("| Change | Found | Delay: median | 95%% | Longest | Error of start: median | Extra alarms |");
        print("|---|---|---|---|---|---|---|");
        delay("100/s, Poisson to ±30% for 0.5 s", poisson(100), MILD, true, 1_800, STEP, trials);
        delay("100/s, ±30% to ±90% for 0.5 s", MILD, STRONG, true, 1_800, STEP, trials);
        delay("100/s, ±90% to ±30% for 0.5 s", STRONG, MILD, false, 1_800, STEP, trials);
        delay("100/s, ±30% for 0.5 s to Poisson", MILD, poisson(100), false, 1_800, STEP, trials);
        delay("50/s, Poisson to ±90% for 1 s, step 5 s", poisson(50), switching(5, 95, 1), true, 960, 5, trials);
        delay("100/s, Poisson to ±50% for 20 s", poisson(100), switching(50, 150, 20), true, 10_800, STEP, trials);
        delay("10/s, Poisson to ±90% for 1 s", poisson(10), switching(1, 19, 1), true, 3_600, STEP, trials);
        delay("10/s, Poisson to batches of 3", poisson(10), poisson(10 / 3.0).inBatches(3), true, 3_600, STEP, trials);
        delay("1/s, Poisson to ±90% for 10 s", poisson(1), switching(0.1, 1.9, 10), true, DAY / 2, STEP, trials);
        delay("1/s, Poisson to ±90% for 2 min", poisson(1), switching(0.1, 1.9, 120), true, 3 * DAY, STEP, trials);
    }

    private static void delay(
            String name,
            SwitchingTraffic before,
            SwitchingTraffic after,
            boolean up,
            double half,
            double step,
            int trials) {
        List<Double> delays = new ArrayList<>();
        List<Double> errors = new ArrayList<>();
        int extra = 0;
        SplittableRandom random = new SplittableRandom(name.hashCode());
        for (int trial = 0; trial < trials; trial++) {
            List<Shift> shifts = new ArrayList<>();
            ChangeDetector detector = new ChangeDetector((long) (step * 1e9), shifts::add);
            before.play(0, half, step, random, detector);
            after.play(half, 2 * half, step, random, detector);
            extra += shifts.size();
            for (Shift shift : shifts) {
                if (seconds(shift.time()) > half && (shift.size() > 1) == up) {
                    delays.add(seconds(shift.time()) - half);
                    errors.add(Math.abs(seconds(shift.began()) - half));
                    extra--;
                    break;
                }
            }
        }
        print(
                "| %s | %d of %d | %.0f s | %.0f s | %.0f s | %.0f s | %d |",
                name,
                delays.size(),
                trials,
                quantile(delays, 0.5),
                quantile(delays, 0.95),
                quantile(delays, 1),
                quantile(errors, 0.5),
                extra);
    }

    private static void falseAlarms(int days) {
        print("| Traffic | Days | Alarms | Per week |");
        print("|---|---|---|---|");
        quiet("1/s, Poisson", poisson(1), days);
        quiet("1/s, Poisson, daily cycle of ±80%", poisson(1).times(ChangeTrials::daily), days);
        quiet("1/s, ±90% for 10 s", switching(0.1, 1.9, 10), days);
        quiet("1/s, ±90% for 3 min", switching(0.1, 1.9, 180), days);
        quiet("1/s, bursts of 10/s for 2 min, 30 min apart", switching(0.4, 10, 1_800, 120), days);
        quiet("0.05/s, ±80% for 5 min, daily cycle", switching(0.01, 0.09, 300).times(ChangeTrials::daily), days);
        quiet("10/s, batches of 5, daily cycle", poisson(2).inBatches(5).times(ChangeTrials::daily), days);
        quiet("10/s, on and off for 1 min", switching(0, 20, 60), days);
        quiet("20/s, bursts of 100/s for 5 s, 1 min apart", switching(13, 100, 60, 5), days);
        quiet("100/s, Poisson", poisson(100), days);
        quiet("100/s, ±30% for 0.5 s, daily cycle", MILD.times(ChangeTrials::daily), days);
        quiet("100/s, ±90% for 0.5 s, rate jumps fivefold every 2 h", STRONG.times(ChangeTrials::jumps), days);
        quiet("100/s, ±50% for 20 s", switching(50, 150, 20), days);
        quiet("100/s, ±80% for 2 min", switching(20, 180, 120), days);
        episodes(days);
    }

    /** Here the traffic does change, but so often that this is its nature. One stream runs for all the days. */
    private static void episodes(int days) {
        List<Shift> shifts = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        ChangeDetector detector = new ChangeDetector((long) (STEP * 1e9), shifts::add);
        for (double now = 0; now < days * DAY; ) {
            double start = now + 1_800 * random.nextExponential();
            poisson(10).play(now, start, STEP, random, detector);
            now = start + 120 * random.nextExponential();
            switching(2, 38, 1).play(start, now, STEP, random, detector);
        }
        printAlarms("10/s, Poisson with 2 min of 20/s ±90% for 1 s, 30 min apart", days, shifts);
    }

    private static void printAlarms(String name, int days, List<Shift> shifts) {
        print("| %s | %d | %d | %.2f |", name, days, shifts.size(), 7.0 * shifts.size() / days);
    }

    /** Each stream runs for five days, so that young baselines, which err most, get their share. */
    private static void quiet(String name, SwitchingTraffic traffic, int days) {
        List<Shift> shifts = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(name.hashCode());
        for (int left = days; left > 0; left -= 5) {
            traffic.play(
                    0, Math.min(5, left) * DAY, STEP, random, new ChangeDetector((long) (STEP * 1e9), shifts::add));
        }
        printAlarms(name, days, shifts);
    }

    private static void traces(List<String> files) throws IOException {
        print("| Trace | Arrivals | Hours | Changes | Sizes | Planted change found after |");
        print("|---|---|---|---|---|---|");
        ArrivalReader reader = new ArrivalReader(new ReadSettings(), System.in, note -> {});
        for (String file : files) {
            try (SortedArrivals input = reader.sorted(List.of(file))) {
                for (StreamArrivals stream : input.streams()) {
                    trace(Path.of(file).getFileName().toString(), stream);
                }
            }
        }
    }

    /** To show that silence is not deafness, the trace is played again with its last third released in gulps of 30. */
    private static void trace(String name, StreamArrivals stream) {
        List<String> sizes = new ArrayList<>();
        stream.replay(new TieSpreader(new ChangeDetector(
                (long) (STEP * 1e9), shift -> sizes.add(String.format(Locale.ROOT, "%.2f", shift.size())))));
        long span = stream.last() - stream.first();
        long planted = stream.last() - span / 3;
        List<Shift> shifts = new ArrayList<>();
        ChangeDetector detector = new ChangeDetector((long) (STEP * 1e9), shifts::add);
        int[] held = {0};
        stream.replay(new TieSpreader((time, service, count) -> {
            held[0] += count;
            if (time < planted || held[0] >= 30) {
                detector.accept(time, service, held[0]);
                held[0] = 0;
            }
        }));
        String found = shifts.stream()
                .filter(shift -> shift.time() > planted && shift.size() > 1)
                .map(shift -> Durations.format((double) (shift.time() - planted) / 1e9))
                .findFirst()
                .orElse("not found");
        print(
                "| %s | %,d | %.2f | %d | %s | %s |",
                name, stream.arrivals(), (double) span / 3.6e12, sizes.size(), String.join(", ", sizes), found);
    }

    private static double daily(double time) {
        return 1 + 0.8 * Math.sin(2 * Math.PI * time / DAY);
    }

    private static double jumps(double time) {
        return (long) (time / 7_200) % 2 == 0 ? 0.3 : 1.5;
    }

    private static double seconds(long time) {
        return (double) (time - START) / 1e9;
    }

    private static double quantile(List<Double> values, double share) {
        Collections.sort(values);
        return values.isEmpty() ? Double.NaN : values.get((int) Math.round(share * (values.size() - 1)));
    }

    @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
    private static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}
