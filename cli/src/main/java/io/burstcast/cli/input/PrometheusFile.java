package io.burstcast.cli.input;

import de.siegmar.fastcsv.writer.CsvWriter;
import io.burstcast.cli.print.ProgressBar;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.intake.prometheus.PrometheusHistory;
import io.burstcast.pipeline.intake.prometheus.StreamFacts;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Writes the requests that are reconstructed from Prometheus into a temporary file, which the commands read like any other. */
final class PrometheusFile {
    private static final Duration USUAL_STRETCH = Duration.ofHours(1);

    private PrometheusFile() {}

    static TopicOptions.Inputs write(PrometheusSettings server, TimeRange range, PoolSettings pool, PrintWriter err)
            throws IOException {
        Instant until = range.latest();
        Instant since =
                range.since() == null ? until.minus(USUAL_STRETCH) : Instant.ofEpochMilli(range.earliestMillis());
        PrometheusHistory history = new PrometheusHistory(server, since, until, range.now());
        Path scratch = Files.createTempDirectory("burstcast-prometheus");
        Path file = scratch.resolve("Prometheus");
        scratch.toFile().deleteOnExit();
        file.toFile().deleteOnExit();
        Map<String, StreamFacts> facts;
        boolean timed = history.hasResponses();
        AtomicLong written = new AtomicLong();
        try (CsvWriter csv = CsvWriter.builder().build(file);
                ProgressBar progress = new ProgressBar(err, "Fitting")) {
            csv.writeRecord(row(timed, "time", "stream", "status", "response", "service"));
            facts = history.replay(pool, (stream, request) -> {
                if (written.incrementAndGet() % 10_000 == 0) {
                    progress.update(written.doubleValue() / (double) history.requests(), stream);
                }
                csv.writeRecord(row(
                        timed,
                        BigDecimal.valueOf(request.arrival() / 1000, 6).toPlainString(),
                        stream,
                        request.fate() == Completion.Fate.SERVED ? "200" : "500",
                        seconds(request.response()),
                        seconds(request.service())));
            });
        }
        err.println(server + ": counts from " + since.truncatedTo(ChronoUnit.SECONDS) + " to "
                + until.truncatedTo(ChronoUnit.SECONDS) + "; the times of single requests are "
                + (timed ? "fitted to the histogram" : "drawn at random"));
        return new TopicOptions.Inputs(List.of(file.toString()), scratch, TimeRange.ALL, facts);
    }

    private static List<String> row(boolean timed, String... cells) {
        return List.of(cells).subList(0, timed ? cells.length : cells.length - 2);
    }

    private static String seconds(double value) {
        return Double.isNaN(value)
                ? ""
                : BigDecimal.valueOf(Math.round(value * 1e7), 7).toPlainString();
    }
}
