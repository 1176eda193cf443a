package io.burstcast.pipeline.web;

import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.web.page.ReportPage;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The service's page for recorded streams, as one file that needs nothing else. It loads no Kafka or Jetty class. */
public final class HtmlReport {
    private HtmlReport() {}

    /**
     * One analysed stream.
     *
     * @param arrivals gives all arrivals to a sink in time order, each time it is called
     * @param last the time of the last arrival, in nanoseconds
     * @param rescaled whether the analysis set the service time by utilization
     * @param loadsAssumed whether it chose those itself, because no service time is known
     * @param completions gives what the log says of how the requests ended, each time it is called
     */
    public record Recording(
            String name,
            Consumer<ArrivalSink> arrivals,
            long last,
            Analysis analysis,
            boolean rescaled,
            boolean loadsAssumed,
            Consumer<Consumer<Completion>> completions) {
        /** A stream that tells nothing of how its requests ended. */
        public Recording(
                String name,
                Consumer<ArrivalSink> arrivals,
                long last,
                Analysis analysis,
                boolean rescaled,
                boolean loadsAssumed) {
            this(name, arrivals, last, analysis, rescaled, loadsAssumed, sink -> {});
        }
    }

    /** The whole file. The settings are those of the analyses. */
    public static String of(String title, List<Recording> recordings, ForecastSettings settings) {
        return ReportPage.of(
                title,
                recordings.stream()
                        .map(each -> new ReportPage.Analysed(
                                each.name,
                                new RecordedStream(each.arrivals, each.completions),
                                null,
                                each.last,
                                each.analysis,
                                each.rescaled,
                                each.loadsAssumed,
                                null,
                                Map.of()))
                        .toList(),
                settings);
    }
}
