package io.burstcast.cli.input;

import io.burstcast.cli.print.ProgressBar;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.Settings;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose a stretch of time, and that let a command read a topic's history as if it were a file of timestamps. */
public final class TopicOptions {
    @Option(
            names = "--topic",
            paramLabel = "NAME",
            description = "Reads a Kafka topic's history in place of a file. May be repeated.")
    private List<String> topics = new ArrayList<>();

    @Option(
            names = "--bootstrap",
            paramLabel = "HOST:PORT",
            description = "The cluster of that topic (127.0.0.1:9092).")
    private @Nullable String bootstrap;

    @Option(
            names = "--since",
            paramLabel = "WHEN",
            description =
                    "Leaves out earlier arrivals: a time such as 14:05 or 2025-03-01T08:00, epoch seconds, or a duration ago such as 6h.")
    private @Nullable String since;

    @Option(
            names = "--until",
            paramLabel = "WHEN",
            description = "Leaves out arrivals from this time on, written like --since.")
    private @Nullable String until;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The service's settings, for the cluster's credentials.")
    private @Nullable Path config;

    /** The files to read. Closing deletes those that hold a topic's history. */
    public record Inputs(List<String> files, @Nullable Path scratch, TimeRange range) implements AutoCloseable {
        /** Files, and all of them. */
        public Inputs(List<String> files) {
            this(files, null, TimeRange.ALL);
        }

        /** Some of the files. The result is a view, and is not to be closed. */
        public Inputs only(List<String> some) {
            return new Inputs(some, scratch, range);
        }

        /** A reader's note with topics named as such, or null for one that only describes the layout of a copy. */
        @Nullable
        String inUsersTerms(String note) {
            if (scratch == null || !note.contains(scratch + File.separator)) {
                return note;
            }
            return note.contains("; times from ") ? null : note.replace(scratch + File.separator, "topic ");
        }

        @Override
        public void close() throws IOException {
            if (scratch != null) {
                Utils.delete(scratch.toFile());
            }
        }
    }

    /** The given files, and one for each topic. */
    public Inputs with(List<String> files, ZoneId zone, PrintWriter err) throws IOException {
        TimeRange range = new TimeRange(since, until, zone, Instant.now());
        if (topics.isEmpty()) {
            if (bootstrap != null || config != null) {
                throw new IllegalArgumentException("--bootstrap and --config go with --topic");
            } else if (files.isEmpty()) {
                throw new IllegalArgumentException("give a FILE to read, - for standard input, or a --topic");
            }
            return new Inputs(files, null, range);
        }
        long from = range.earliestMillis();
        topics.forEach(TopicOptions::check);
        Map<String, String> flags = bootstrap == null ? Map.of() : Map.of("kafka.bootstrap", bootstrap);
        KafkaSettings kafka =
                Settings.load(Map.of(), config, System.getenv(), flags).kafka();
        List<String> all = new ArrayList<>(files);
        Path scratch = Files.createTempDirectory("burstcast-topics");
        scratch.toFile().deleteOnExit();
        try (TopicHistory history = new TopicHistory(kafka);
                ProgressBar progress = new ProgressBar(err, "Fetching")) {
            for (String topic : new LinkedHashSet<>(topics)) {
                Path file = scratch.resolve(topic);
                file.toFile().deleteOnExit();
                if (history.copy(topic, from, file, progress) == 0) {
                    throw new IllegalArgumentException("topic " + topic + " holds no record"
                            + (from == 0 ? "" : " since " + Instant.ofEpochMilli(from)));
                }
                all.add(file.toString());
            }
            return new Inputs(all, scratch, range);
        } catch (IOException | RuntimeException e) {
            Utils.delete(scratch.toFile());
            throw e;
        }
    }

    private static void check(String topic) {
        if (!topic.matches("(?!\\.\\.?$)[\\w.-]{1,249}")) {
            throw new IllegalArgumentException("--topic '" + topic + "' is not the name of a Kafka topic");
        }
    }
}
