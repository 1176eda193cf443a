package io.burstcast.benchmarks.servers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * Runs real systems, runs each again with one thing changed, and holds the what-ifs from the first log against those reruns. One system's
 * workers compute on a single core, so the machine should be otherwise idle. It needs nginx and gunicorn, and takes six minutes on loopback.
 */
public final class RerunTrials {
    private static final int SECONDS = 90;

    /** Every run of a system gets a random share of the requests of a run with this factor on the traffic, so its bursts last as long. */
    private static final double BUSIEST = 1.4;

    private record Run(String change, int hosts, int each, String directive, double traffic) {}

    /** The first run is the one whose {@code logs} are analysed. */
    private record Trial(
            String name,
            String path,
            ServiceTime work,
            ArrivalProcess traffic,
            List<String> logs,
            List<String> flags,
            List<Run> runs) {}

    private static final Trial COMPUTING = new Trial(
            "shared-core",
            "/compute",
            ServiceTime.lognormal(0.015, 1),
            RealServerTrials.bursts(18, 3, 50, 1),
            List.of("access.jsonl"),
            List.of(),
            List.of(
                    new Run("traffic=1", 1, 8, "", 1),
                    new Run("traffic=1.4", 1, 8, "", 1.4),
                    new Run("servers=16", 1, 16, "", 1)));

    private static final List<Trial> SLEEPING = List.of(
            new Trial(
                    "fleet",
                    "/",
                    ServiceTime.lognormal(0.16, 2),
                    RealServerTrials.bursts(20, 3, 55, 1),
                    List.of("hosts.jsonl"),
                    List.of(),
                    List.of(
                            new Run("traffic=1", 3, 3, "", 1),
                            new Run("traffic=1.4", 3, 3, "", 1.4),
                            new Run("hosts=4", 4, 3, "", 1),
                            new Run("routing=least-conn", 3, 3, "least_conn; ", 1))),
            new Trial(
                    "least-conn",
                    "/",
                    ServiceTime.lognormal(0.13, 1),
                    RealServerTrials.bursts(15, 3, 50, 1),
                    List.of("hosts.jsonl"),
                    List.of(),
                    List.of(
                            new Run("traffic=1", 3, 2, "least_conn; ", 1),
                            new Run("hosts=4", 4, 2, "least_conn; ", 1),
                            new Run("routing=random", 3, 2, "random; ", 1))),
            new Trial(
                    "one-line",
                    "/",
                    ServiceTime.lognormal(0.1, 1),
                    RealServerTrials.bursts(15, 2, 90, 0.3),
                    List.of("access.jsonl", "access.log"),
                    List.of("--servers", "4"),
                    List.of(
                            new Run("traffic=1", 1, 4, "", 1),
                            new Run("traffic=1.4", 1, 4, "", 1.4),
                            new Run("servers=6", 1, 6, "", 1),
                            new Run("servers=8", 1, 8, "", 1))));

    private RerunTrials() {}

    /** The logs go to the directory that is given as the argument. Runs that it holds already are only analysed again. */
    public static void main(String[] args) throws IOException, InterruptedException, ExecutionException {
        Path directory =
                args.length > 0 ? Path.of(args[0]).toAbsolutePath() : Files.createTempDirectory("burstcast-reruns-");
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            List<Callable<Boolean>> together = new ArrayList<>();
            SLEEPING.forEach(
                    trial -> trial.runs.forEach(run -> together.add(() -> perform(directory, trial, run, threads))));
            for (Future<Boolean> done : threads.invokeAll(together)) {
                done.get();
            }
            for (Run run : COMPUTING.runs) {
                perform(directory, COMPUTING, run, threads);
            }
        } finally {
            threads.shutdownNow();
        }
        System.out.println(
                "Response times in ms: real / from the first log (its 90% range). The logs are in " + directory);
        for (Trial trial :
                Stream.concat(Stream.of(COMPUTING), SLEEPING.stream()).toList()) {
            for (String log : trial.logs) {
                report(directory, trial, log);
            }
        }
    }

    private static Path folder(Path directory, Trial trial, Run run) {
        return directory.resolve(trial.name + "-" + trial.runs.indexOf(run));
    }

    private static boolean perform(Path directory, Trial trial, Run run, ExecutorService threads)
            throws IOException, InterruptedException, ExecutionException {
        if (Files.exists(folder(directory, trial, run))) {
            return false;
        }
        try (NginxPool pool = new NginxPool(folder(directory, trial, run))) {
            pool.start(run.hosts, run.each, run.directive);
            // The other pools are starting too.
            Thread.sleep(10_000);
            Sampler times = trial.traffic.busier(BUSIEST).sampler(1);
            SplittableRandom random = new SplittableRandom(2);
            List<Future<String>> pending = new ArrayList<>();
            long start = System.nanoTime();
            for (double time = times.nextTime(); time < SECONDS; time = times.nextTime()) {
                String request = String.format(Locale.ROOT, "%s?%.4f", trial.path, trial.work.sample(random));
                if (BUSIEST * random.nextDouble() < run.traffic) {
                    TimeUnit.NANOSECONDS.sleep(start + Math.round(time * 1e9) - System.nanoTime());
                    pending.add(threads.submit(() -> RealServerTrials.exchange(pool, request)));
                }
            }
            for (Future<String> each : pending) {
                each.get();
            }
        }
        return true;
    }

    private static void report(Path directory, Trial trial, String log) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("burstcast.launcher"),
                "analyze",
                folder(directory, trial, trial.runs.get(0)).resolve(log).toString(),
                "--json"));
        command.addAll(trial.flags);
        trial.runs.forEach(run -> command.addAll(List.of("--what-if", run.change)));
        ObjectMapper json = new ObjectMapper();
        JsonNode stream = json.readTree(new ProcessBuilder(command)
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .getInputStream())
                .at("/streams/0");
        JsonNode queue = stream.at("/predictions/0/queue");
        System.out.println(trial.name + ", " + log + ": " + stream.get("status") + ", " + queue.get("servers")
                + " servers " + queue.get("shape"));
        for (Run run : trial.runs.subList(1, trial.runs.size())) {
            DescriptiveStatistics real = new DescriptiveStatistics();
            for (String line : Files.readAllLines(folder(directory, trial, run).resolve("hosts.jsonl"))) {
                real.addValue(json.readTree(line).get("request_time").asDouble());
            }
            JsonNode answer = stream.at("/whatIfs/" + trial.runs.indexOf(run));
            System.out.printf(
                    "  %-20s mean %s; p99 %s%n",
                    run.change,
                    figures(real.getMean(), answer, "mean"),
                    figures(real.getPercentile(99), answer, "p99"));
        }
    }

    private static String figures(double real, JsonNode answer, String stat) {
        double low = answer.at("/interval/responseLow/" + stat).asDouble();
        double high = answer.at("/interval/responseHigh/" + stat).asDouble();
        return String.format(
                Locale.ROOT,
                "%.0f / %.0f (%.0f to %.0f%s)",
                1e3 * real,
                1e3 * answer.at("/response/" + stat).asDouble(),
                1e3 * low,
                1e3 * high,
                real < low || real > high ? ", missed" : "");
    }
}
