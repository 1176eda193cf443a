package io.burstcast.benchmarks.system;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;

/** The whole pipeline working off a full topic: beside two baselines, and at different sizes. */
final class Race {
    private static final double RATE = 100;

    private final Bench bench;
    private final String bootstrap;
    private int runs;

    private record Input(String topic, int records, int streams) {}

    private record Result(String run, double seconds, double cpu) {}

    Race(Bench bench) throws IOException {
        this.bench = bench;
        int port = Bench.freePort();
        bootstrap = "127.0.0.1:" + port;
        Process broker = bench.java("io.burstcast.cli.BrokerProcess", bench.directory.resolve("broker"), port);
        if (broker.inputReader(StandardCharsets.UTF_8).readLine() == null) {
            throw new IllegalStateException("the broker did not start");
        }
    }

    private Input fill(int records, int streams, double rate) throws ExecutionException, InterruptedException {
        String topic = "input-" + records + "-" + streams;
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", bootstrap))) {
            admin.createTopics(List.of(new NewTopic(topic, Contender.PARTITIONS, (short) 1)))
                    .all()
                    .get();
        }
        // Writing before the partitions have leaders can wedge an idempotent producer.
        Thread.sleep(2_000);
        try (Load load = new Load(bootstrap, topic, streams, rate, 1.1 * records / streams / rate)) {
            while (load.sent() < records) {
                load.advance(0.01, records);
            }
        }
        return new Input(topic, records, streams);
    }

    private Result run(String kind, Input input) throws IOException, InterruptedException {
        String run = "run" + ++runs;
        Process process = bench.java(
                Contender.class.getName(),
                kind,
                bootstrap,
                input.topic,
                input.records,
                run,
                bench.directory.resolve(run));
        String[] figures = process.inputReader(StandardCharsets.UTF_8)
                .lines()
                .filter(line -> line.matches("[\\d.]+ [\\d.]+"))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(kind + " failed"))
                .split(" ", -1);
        process.waitFor();
        Result result = new Result(run, Double.parseDouble(figures[0]), Double.parseDouble(figures[1]));
        Bench.say(
                "%-9s %,10d records of %,5d streams: %5.1f s, %,9.0f records/s, %.2f us of CPU each",
                kind,
                input.records,
                input.streams,
                result.seconds,
                input.records / result.seconds,
                1e6 * result.cpu / input.records);
        return result;
    }

    void againstBaselines(int rounds) throws Exception {
        Input input = fill(5_000_000, 100, RATE);
        List<Double> ofNothing = new ArrayList<>();
        List<Double> ofWindowed = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            double nothing = run("nothing", input).seconds;
            double burstcast = run("burstcast", input).seconds;
            ofNothing.add(nothing / burstcast);
            ofWindowed.add(run("windowed", input).seconds / burstcast);
        }
        Bench.say(
                "Burstcast's speed, median of %d rounds: %.0f%% of doing nothing, %.1f times the windowed count",
                rounds, 100 * Bench.median(ofNothing), Bench.median(ofWindowed));
    }

    /** Ten times the arrivals, first in as many streams and then in ten times as many, each over 1,000 s. */
    void scaling(int rounds) throws Exception {
        List<Input> inputs = List.of(fill(1_000_000, 100, 10), fill(10_000_000, 100, 100), fill(10_000_000, 1_000, 10));
        for (int round = 0; round < rounds; round++) {
            for (Input input : inputs) {
                Changelog state = Changelog.read(bootstrap, run("burstcast", input).run, 0);
                Bench.say("          state per stream: %,d bytes", state.live() / input.streams);
            }
        }
    }
}
