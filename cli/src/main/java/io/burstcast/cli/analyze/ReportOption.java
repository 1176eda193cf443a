package io.burstcast.cli.analyze;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.pipeline.web.HtmlReport;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --report}. */
final class ReportOption {
    private static final int NAMED_FILES = 3;

    @Option(names = "--report", paramLabel = "F.html", description = "Also write the charts as one HTML file.")
    private @Nullable Path file;

    /** Refuses, before any work is done, a place where the report cannot or must not go. */
    void check(List<String> inputs) throws IOException {
        if (file == null) {
            return;
        }
        Path directory = file.toAbsolutePath().getParent();
        if (directory == null || !Files.isDirectory(directory) || Files.isDirectory(file)) {
            throw new IllegalArgumentException("--report needs a file in a directory that exists, not " + file);
        }
        for (String input : inputs) {
            if (Files.exists(file) && Files.exists(Path.of(input)) && Files.isSameFile(file, Path.of(input))) {
                throw new IllegalArgumentException("--report would overwrite the input " + input);
            }
        }
    }

    /** Writes the report if one is asked for. The analyses are in the order of the streams. */
    void write(
            List<String> inputs,
            List<StreamArrivals> streams,
            List<StreamAnalysis> analyses,
            ForecastSettings settings,
            PrintWriter err)
            throws IOException {
        if (file == null) {
            return;
        }
        List<HtmlReport.Recording> recordings = new ArrayList<>();
        for (StreamArrivals stream : streams) {
            StreamAnalysis found = analyses.get(recordings.size());
            boolean rescaled = !found.utilizations().isEmpty();
            recordings.add(new HtmlReport.Recording(
                    stream.name(),
                    stream::replay,
                    stream.last(),
                    found.analysis(),
                    rescaled,
                    found.loadsAssumed(),
                    stream::replayCompletions,
                    found.assessment(),
                    found.changed()));
        }
        write(inputs, recordings, settings, err);
    }

    void write(List<String> inputs, List<HtmlReport.Recording> recordings, ForecastSettings settings, PrintWriter err)
            throws IOException {
        if (file == null) {
            return;
        }
        Files.writeString(file, HtmlReport.of(title(inputs), recordings, settings));
        err.println("Wrote the report to " + file);
    }

    /** Without directories, which the report's readers have no need to know. */
    private static String title(List<String> inputs) {
        return inputs.stream()
                        .limit(NAMED_FILES)
                        .map(input -> input.equals("-") ? "Standard input" : new File(input).getName())
                        .collect(Collectors.joining(", "))
                + (inputs.size() > NAMED_FILES ? " and " + (inputs.size() - NAMED_FILES) + " more" : "");
    }
}
