package io.burstcast.benchmarks.system;

import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code analyze} on bursty CSV files, timed from outside: launcher, JVM start, reading, fit and report. */
final class AnalyzeSpeed {
    private AnalyzeSpeed() {}

    static void run(Bench bench, int rounds) throws IOException, InterruptedException {
        for (int lines : new int[] {20_000, 10_000_000}) {
            Path file = write(bench.directory.resolve(lines + ".csv"), lines);
            List<Double> seconds = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                long start = System.nanoTime();
                Process process = bench.start(Bench.builder(Bench.LAUNCHER, "analyze", file, "--utilization", "0.7")
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD));
                if (process.waitFor() != 0) {
                    throw new IllegalStateException("analyze failed");
                }
                seconds.add((System.nanoTime() - start) / 1e9);
            }
            double median = Bench.median(seconds);
            Bench.say(
                    "analyze, %,d lines: %.2f s (median of %d), %,.0f lines/s", lines, median, rounds, lines / median);
        }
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
