package io.burstcast.benchmarks.system;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;

/** The whole pipeline working off a full topic: beside its baselines, and at different sizes. */
final class Race {
    private static final double RATE = 100;

    /** On a slow machine, the JIT compiler still takes a third of the CPU time in the third pass. */
    private static final int PASSES = 5;

    private final Bench bench;
    private final String bootstrap;
    private int runs;

    private record Input(String topic, int records, int streams, Load.Detail detail) {}

    private record Result(String run, double seconds, double cpu) {}

    Race(Bench bench) throws IOException {
        this.bench = bench;
        int port = Bench.freePort();
        bootstrap = "127.0.0.1:" + port;
        Process broker =
                bench.java("io.burstcast.benchmarks.system.BrokerProcess", bench.directory.resolve("broker"), port);
        if (broker.inputReader(StandardCharsets.UTF_8).readLine() == null) {
            throw new IllegalStateException("the broker did not start");
        }
    }

    private Input fill(int records, int streams, double rate, Load.Detail detail)
            throws ExecutionException, InterruptedException {
        String topic = "input-" + records + "-" + streams + "-" + detail;
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", bootstrap))) {
            admin.createTopics(List.of(new NewTopic(topic, Contender.PARTITIONS, (short) 1)))
                    .all()
                    .get();
        }
        // Writing before the partitions have leaders can wedge an idempotent producer.
        Thread.sleep(2_000);
        try (Load load = new Load(bootstrap, topic, streams, rate, 1.1 * records / streams / rate, stream -> detail)) {
            while (load.sent() < records) {
                load.advance(0.01, records);
            }
        }
        return new Input(topic, records, streams, detail);
    }

    /** One result for each pass. */
    private List<Result> run(String kind, Input input, int passes) throws IOException, InterruptedException {
        String run = "run" + ++runs;
        Process process = bench.java(
                Contender.class.getName(),
                kind,
                bootstrap,
                input.topic,
                input.records,
                run,
                bench.directory,
                passes,
                input.detail);
        List<Result> results = new ArrayList<>();
        process.inputReader(StandardCharsets.UTF_8)
                .lines()
                .filter(line -> line.matches("[\\d.]+ [\\d.]+"))
                .map(line -> line.split(" ", -1))
                .forEach(figures -> results.add(new Result(
                        run + "-" + (results.size() + 1),
                        Double.parseDouble(figures[0]),
                        Double.parseDouble(figures[1]))));
        if (process.waitFor() != 0 || results.size() != passes) {
            throw new IllegalStateException(kind + " failed");
        }
        for (Result result : results) {
            Bench.say(
                    "%-9s %-7s %,10d records of %,5d streams: %5.1f s, %,9.0f records/s, %.2f us of CPU each",
                    kind,
                    result.run,
                    input.records,
                    input.streams,
                    result.seconds,
                    input.records / result.seconds,
                    1e6 * result.cpu / input.records);
        }
        return results;
    }

    /** The baselines are kinds of {@link Contender}. */
    void against(List<String> baselines, Load.Detail detail, int rounds) throws Exception {
        Input input = fill(5_000_000, 100, RATE, detail);
        Map<String, List<Double>> ratios = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            List<Result> ours = run("burstcast", input, PASSES);
            for (String kind : baselines) {
                List<Result> theirs = run(kind, input, PASSES);
                for (int pass : new int[] {0, PASSES - 1}) {
                    String name = kind + (pass == 0 ? ", cold" : ", warm");
                    ratios.computeIfAbsent(name, any -> new ArrayList<>())
                            .add(theirs.get(pass).seconds / ours.get(pass).seconds);
                    ratios.computeIfAbsent(name + ", by CPU time", any -> new ArrayList<>())
                            .add(theirs.get(pass).cpu / ours.get(pass).cpu);
                }
            }
        }
        ratios.forEach((name, values) ->
                Bench.say("Burstcast's speed over %s: %.2f (median of %d)", name, Bench.median(values), rounds));
    }

    /** Ten times the arrivals, first in as many streams and then in ten times as many, each over 1,000 s. */
    void scaling(int rounds) throws Exception {
        List<Input> inputs = List.of(
                fill(1_000_000, 100, 10, Load.Detail.NONE),
                fill(10_000_000, 100, 100, Load.Detail.NONE),
                fill(10_000_000, 1_000, 10, Load.Detail.NONE));
        for (int round = 0; round < rounds; round++) {
            for (Input input : inputs) {
                long state = Changelog.liveBytes(
                        bootstrap, run("burstcast", input, PASSES).get(0).run);
                Bench.say("          state per stream: %,d bytes", state / input.streams);
            }
        }
    }
}
