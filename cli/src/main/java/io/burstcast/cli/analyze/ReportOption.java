package io.burstcast.cli.analyze;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.pipeline.web.page.ReportPage;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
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
        List<ReportPage.Analysed> recordings = new ArrayList<>();
        for (StreamArrivals stream : streams) {
            StreamAnalysis found = analyses.get(recordings.size());
            boolean rescaled = !found.utilizations().isEmpty();
            recordings.add(new ReportPage.Analysed(
                    stream.name(),
                    RecordedStream.of(stream),
                    found.survey(),
                    stream.last(),
                    found.analysis(),
                    rescaled,
                    found.loadsAssumed(),
                    found.assessment(),
                    found.changed()));
        }
        write(inputs, recordings, settings, err);
    }

    void write(List<String> inputs, List<ReportPage.Analysed> recordings, ForecastSettings settings, PrintWriter err)
            throws IOException {
        if (file == null) {
            return;
        }
        try {
            replace(file, ReportPage.of(title(inputs), recordings, settings));
        } catch (AccessDeniedException denied) {
            throw new AccessDeniedException(file.toString());
        } catch (IOException fault) {
            throw new IOException("cannot write the report to " + file + ": " + fault.getMessage(), fault);
        }
        err.println("Wrote the report to " + file);
    }

    /** An old report stays until the new one is whole. A device or a pipe cannot be replaced, nor a file in a closed directory. */
    private static void replace(Path file, String text) throws IOException {
        boolean exists = Files.exists(file);
        Path target = Files.isRegularFile(file) ? file.toRealPath() : file.toAbsolutePath();
        if (exists
                && !(Files.isRegularFile(file)
                        && Files.isWritable(file)
                        && Files.isWritable(target.resolveSibling(".")))) {
            Files.writeString(file, text);
            return;
        }
        Path draft = target.resolveSibling(".burstcast-" + UUID.randomUUID() + ".html");
        try {
            if (exists) {
                Files.copy(
                        target, draft, StandardCopyOption.COPY_ATTRIBUTES); // The new report is as private as the old.
            }
            Files.writeString(draft, text);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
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
