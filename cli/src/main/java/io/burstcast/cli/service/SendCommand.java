package io.burstcast.cli.service;

import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.ReadReport;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.pipeline.Cluster;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "send", description = "Publish the arrivals in files, or a pipe, to the service's topic.")
public final class SendCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "Files are sent in time order. - sends standard input row by row, as it comes.")
    List<String> files;

    @Option(names = "--bootstrap", paramLabel = "HOST:PORT", description = "The Kafka cluster (127.0.0.1:9092).")
    @Nullable
    String bootstrap;

    @Option(names = "--config", paramLabel = "FILE", description = "The service's settings, for its kafka section.")
    @Nullable
    Path config;

    @Option(
            names = "--speed",
            paramLabel = "X",
            description =
                    "Replay live, dated from now, with the gaps divided by X and the service times unchanged."
                            + " Response times and waits are sent only at speed 1. Without it everything is sent at once, with its own times.")
    @Nullable
    Double speed;

    @Option(names = "--json", description = "Print one JSON document.")
    boolean json;

    @Mixin
    InputOptions input;

    private record Result(long arrivals, long skipped, String topic) {}

    @Override
    public Integer call() throws IOException {
        if (speed != null && !(speed >= 1e-3 && speed <= 1e9)) {
            throw new IllegalArgumentException("--speed must be a factor from 0.001 to 1e9, not " + speed);
        }
        Map<String, String> flags = bootstrap == null ? Map.of() : Map.of("kafka.bootstrap", bootstrap);
        KafkaSettings kafka =
                Settings.load(Map.of(), config, System.getenv(), flags).kafka();
        PrintWriter err = spec.commandLine().getErr();
        Result result;
        if (files.equals(List.of("-"))) {
            // A pipe is a live feed, which may well start before the service does.
            result = publish(ArrivalPublisher.awaitCluster(kafka, err), kafka, sink -> input.stream(files, err, sink));
        } else {
            // Read first, so that a bad file sends nothing.
            try (SortedArrivals sorted = input.whole(new TopicOptions.Inputs(files), err)) {
                result = publish(Cluster.connect(kafka), kafka, sink -> {
                    // Response times belong to the real pace, so a replay at another one goes without them.
                    if (speed == null || speed == 1) {
                        sorted.replayAsLogged(sink);
                    } else {
                        sorted.replayMerged(sink);
                    }
                    return sorted.report();
                });
            }
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(out, result);
        } else {
            out.printf(
                    Locale.ROOT,
                    "Sent %,d arrivals to topic %s at %s.%n",
                    result.arrivals,
                    result.topic,
                    kafka.address());
        }
        return 0;
    }

    private interface Rows {
        ReadReport into(RowSink sink) throws IOException;
    }

    private Result publish(Cluster cluster, KafkaSettings kafka, Rows rows) throws IOException {
        try (cluster) {
            cluster.createArrivals();
            try (ArrivalPublisher publisher =
                    new ArrivalPublisher(cluster, kafka, spec.commandLine().getErr())) {
                ReadReport report = rows.into(speed == null ? publisher : new Pacer(publisher, speed));
                return new Result(publisher.flush(), report.skipped(), kafka.arrivals());
            }
        }
    }

    /** Dates the first row now and the others by their distance from it, and sends each when its time has come. */
    private static final class Pacer implements RowSink {
        private final ArrivalPublisher publisher;
        private final double speed;
        private boolean started;
        private long first;
        private long startEpoch;
        private long startClock;

        Pacer(ArrivalPublisher publisher, double speed) {
            this.publisher = publisher;
            this.speed = speed;
        }

        @Override
        public void accept(String stream, long time, double service, int count) {
            publisher.accept(stream, whenDue(time), service, count);
        }

        @Override
        public void accept(String stream, Completion request) {
            if (speed == 1) {
                publisher.accept(stream, request.shifted(whenDue(request.stamp()) - request.stamp()));
            } else {
                accept(stream, request.arrival(), request.service(), request.count());
            }
        }

        /** Waits for a row's turn, and gives its new time. */
        private long whenDue(long time) {
            if (!started) {
                started = true;
                first = time;
                // A whole second, so that a trace on a coarse clock is still seen to be on one at speed 1.
                long now = System.currentTimeMillis();
                startEpoch = now / 1000 * 1_000_000_000;
                startClock = System.nanoTime() - now % 1000 * 1_000_000;
            }
            long offset = speed == 1 ? time - first : Math.round((time - first) / speed);
            for (long wait = offset - elapsed(); wait > 0; wait = offset - elapsed()) {
                LockSupport.parkNanos(wait);
            }
            return startEpoch + offset;
        }

        private long elapsed() {
            return System.nanoTime() - startClock;
        }
    }
}
