package io.burstcast.cli.input;

import io.burstcast.cli.print.ProgressBar;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.intake.prometheus.StreamFacts;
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
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose a stretch of time, and that let a command read a topic's history, or Prometheus's, as if it were a file. */
@Command(optionListHeading = "Reading from Kafka")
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
            description = "The service's settings, for the cluster's credentials or the section prometheus.")
    private @Nullable Path config;

    @Mixin
    private PrometheusOptions prometheus = new PrometheusOptions();

    /**
     * The files to read. Closing deletes those that hold a history.
     *
     * @param facts what Prometheus has told of each stream, if that is the input
     */
    public record Inputs(List<String> files, @Nullable Path scratch, TimeRange range, Map<String, StreamFacts> facts)
            implements AutoCloseable {
        Inputs(List<String> files, @Nullable Path scratch, TimeRange range) {
            this(files, scratch, range, Map.of());
        }

        /** The settings for one stream, with what its source has told of it. */
        public ForecastSettings settings(ForecastSettings given, String stream) {
            StreamFacts known = facts.get(stream);
            return known == null
                    ? given
                    : given.knowing(known.source().servers(), known.source().caveats());
        }

        /** The same for the streams as one. Those of Prometheus each have a pool of their own, and cannot be added up afterwards. */
        public ForecastSettings settings(ForecastSettings given) {
            if (facts.size() > 1) {
                throw new IllegalArgumentException("the series are of " + facts.size() + " streams, such as "
                        + facts.keySet().stream().limit(3).collect(Collectors.joining(", "))
                        + ": select one by its labels, or give --stream-label none if they share one pool");
            }
            return facts.isEmpty()
                    ? given
                    : settings(given, facts.keySet().iterator().next());
        }

        /** Files, and all of them. */
        public Inputs(List<String> files) {
            this(files, null, TimeRange.ALL);
        }

        /** Some of the files. The result is a view, and is not to be closed. */
        public Inputs only(List<String> some) {
            return new Inputs(some, scratch, range, facts);
        }

        /** A reader's note with topics named as such, or null for one that only describes the layout of a copy. */
        @Nullable
        String inUsersTerms(String note) {
            if (scratch == null || !note.contains(scratch + File.separator)) {
                return note;
            }
            return note.contains("; times from ")
                    ? null
                    : note.replace(scratch + File.separator, facts.isEmpty() ? "topic " : "");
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
        if (!prometheus.flags().isEmpty()) {
            throw new IllegalArgumentException(
                    "this command needs the real times of requests, which Prometheus does not have");
        }
        return withTopics(files, new TimeRange(since, until, zone, Instant.now()), err);
    }

    /** The same, or else the requests that Prometheus has counted, as they might have come to this pool. */
    public Inputs with(List<String> files, ZoneId zone, PoolSettings pool, PrintWriter err) throws IOException {
        TimeRange range = new TimeRange(since, until, zone, Instant.now());
        Map<String, String> queries = prometheus.flags();
        boolean nothingElse = files.isEmpty() && topics.isEmpty() && bootstrap == null;
        if (!queries.isEmpty() || (nothingElse && config != null)) {
            if (!nothingElse) {
                throw new IllegalArgumentException(
                        "Prometheus is read in place of files and topics, and not beside them");
            }
            PrometheusSettings server = Settings.load(Map.of(), config, System.getenv(), queries)
                    .prometheus()
                    .orElseThrow(() -> new IllegalArgumentException(
                            config + " has no section prometheus: give a FILE or a --topic"));
            return PrometheusFile.write(server, range, pool, err);
        }
        return withTopics(files, range, err);
    }

    private Inputs withTopics(List<String> files, TimeRange range, PrintWriter err) throws IOException {
        if (topics.isEmpty()) {
            if (bootstrap != null || config != null) {
                throw new IllegalArgumentException("--bootstrap and --config go with --topic");
            } else if (files.isEmpty()) {
                throw new IllegalArgumentException(
                        "give a FILE to read, - for standard input, or a --topic or --prometheus");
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
