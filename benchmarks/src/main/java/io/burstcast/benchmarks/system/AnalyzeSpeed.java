package io.burstcast.benchmarks.system;

import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** {@code analyze} on bursty CSV files, timed from outside: launcher, JVM start, reading, fit and report. Beside it, awk sums the times. */
final class AnalyzeSpeed {
    private AnalyzeSpeed() {}

    static void run(Bench bench, int rounds) throws IOException, InterruptedException {
        for (int lines : new int[] {20_000, 10_000_000}) {
            Path file = write(bench.directory.resolve(lines + ".csv"), lines);
            List<Timing> ours = new ArrayList<>();
            List<Timing> awk = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                ours.add(time(bench, Bench.LAUNCHER, "analyze", file, "--utilization", "0.7"));
                awk.add(time(bench, "awk", "-F,", "{ sum += $1 } END { print sum }", file));
            }
            Timing own = median(ours);
            Timing other = median(awk);
            Bench.say(
                    "%,d lines, medians of %d: analyze %.2f s (CPU %.2f s), awk %.2f s (CPU %.2f s), ratio %.2f (CPU %.2f)",
                    lines,
                    rounds,
                    own.seconds,
                    own.cpu,
                    other.seconds,
                    other.cpu,
                    own.seconds / other.seconds,
                    own.cpu / other.cpu);
        }
    }

    record Timing(double seconds, double cpu) {}

    static Timing median(List<Timing> runs) {
        return new Timing(
                Bench.median(runs.stream().map(Timing::seconds).toList()),
                Bench.median(runs.stream().map(Timing::cpu).toList()));
    }

    /** Java cannot ask a process that has ended for its CPU time, so a shell runs it and reports. */
    static Timing time(Bench bench, Object... command) throws IOException, InterruptedException {
        Stream<String> shell =
                Stream.of("bash", "-c", "TIMEFORMAT='%R %U %S'; LC_NUMERIC=C; time \"$@\" >/dev/null 2>&1", "time");
        Process process = bench.start(
                Bench.builder(Stream.concat(shell, Stream.of(command)).toArray())
                        .redirectErrorStream(true));
        double[] figures = Stream.of(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                        .strip()
                        .split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        if (process.waitFor() != 0) {
            throw new IllegalStateException(command[0] + " failed");
        }
        return new Timing(figures[0], figures[1] + figures[2]);
    }

    private static Path write(Path file, int lines) throws IOException {
        Sampler arrivals = Processes.mmpp(
                        new double[][] {{-0.02, 0.02, 0}, {0.05, -1.05, 1}, {0, 5, -5}}, new double[] {50, 150, 600})
                .sampler(1);
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("time,path,status\n");
            for (int line = 0; line < lines; line++) {
                long micros = 1_760_000_000_000_000L + (long) (arrivals.nextTime() * 1e6);
                out.write(BigDecimal.valueOf(micros, 6).toPlainString() + ",/index,200\n");
            }
        }
        return file;
    }
}
