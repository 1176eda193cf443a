package io.burstcast.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A JSON log of a simulated system. It shares no code with the product's engine, so its reruns can stand as the truth. */
final class MadeUpLog {
    private static final long START = 1_761_487_200;

    /** One request. Its fields are JSON members, each after a comma. */
    static final class Request {
        final double arrival;
        final double work;
        String fields;
        double end;
        double left;
        int input;

        Request(double arrival, double work, String fields) {
            this.arrival = arrival;
            this.work = work;
            this.fields = fields;
        }
    }

    final List<Request> requests = new ArrayList<>();
    private final SplittableRandom random;

    MadeUpLog(long seed) {
        random = new SplittableRandom(seed);
    }

    /** Adds arrivals whose rate switches between two levels about once a second, with gamma work of shape 2. */
    MadeUpLog send(double seconds, double calm, double busy, double meanWork, String fields) {
        SplittableRandom spells = random.split();
        SplittableRandom own = random.split();
        boolean high = false;
        for (double from = 0, to; from < seconds; from = to, high = !high) {
            to = from + spells.nextExponential();
            double rate = high ? busy : calm;
            for (double time = from + own.nextExponential() / rate; time < to; time += own.nextExponential() / rate) {
                requests.add(new Request(time, meanWork * (own.nextExponential() + own.nextExponential()) / 2, fields));
            }
        }
        requests.sort(Comparator.comparingDouble(request -> request.arrival));
        return this;
    }

    /** Serves them on hosts of independent workers, of which the first is slower by a factor. */
    MadeUpLog onFleet(int hosts, int each, String balancer, double slower, boolean named) {
        double[][] free = new double[hosts][each];
        List<List<Request>> present =
                Stream.<List<Request>>generate(ArrayList::new).limit(hosts).toList();
        for (int i = 0; i < requests.size(); i++) {
            Request request = requests.get(i);
            present.forEach(own -> own.removeIf(other -> other.end <= request.arrival));
            int host = balancer.equals("random") ? random.nextInt(hosts) : i % hosts;
            for (int other = 1; other < hosts && balancer.equals("least-conn"); other++) {
                host = present.get((i + other) % hosts).size()
                                < present.get(host).size()
                        ? (i + other) % hosts
                        : host;
            }
            Arrays.sort(free[host]);
            request.end = Math.max(request.arrival, free[host][0]) + request.work * (host == 0 ? slower : 1);
            free[host][0] = request.end;
            present.get(host).add(request);
            request.fields += named ? ",\"upstream_addr\":\"10.0.0." + host + ":80\"" : "";
        }
        return this;
    }

    MadeUpLog onWorkers(int workers) {
        return onFleet(1, workers, "round-robin", 1, false);
    }

    /** Serves them on workers that share so many cores, in steps of a tenth of a millisecond. */
    MadeUpLog onCores(int workers, int cores) {
        requests.forEach(request -> request.left = request.work);
        return step(workers, running -> {
            running.forEach(request -> request.left -= 1e-4 * Math.min(1, (double) cores / running.size()));
            return 1e-4;
        });
    }

    /** Serves them as a language model does, step by step. The work is taken for the tokens of the answer, and a prompt takes 0.2 ms a token. */
    MadeUpLog onLanguageModel(int batch) {
        for (Request request : requests) {
            request.left = Math.ceil(request.work);
            request.input = 20 + random.nextInt(400);
            request.fields += ",\"prompt_tokens\":" + request.input + ",\"completion_tokens\":" + (int) request.left;
        }
        return step(batch, running -> {
            Request fresh = running.stream()
                    .filter(request -> request.left == Math.ceil(request.work))
                    .findFirst()
                    .orElse(null);
            (fresh == null ? running : List.of(fresh)).forEach(request -> request.left--);
            return fresh == null ? 0.02 + 0.002 * running.size() : 0.0002 * fresh.input;
        });
    }

    private MadeUpLog step(int slots, ToDoubleFunction<List<Request>> advance) {
        List<Request> running = new ArrayList<>();
        double now = 0;
        for (int next = 0; next < requests.size() || !running.isEmpty(); ) {
            now = running.isEmpty() ? Math.max(now, requests.get(next).arrival) : now;
            while (next < requests.size() && running.size() < slots && requests.get(next).arrival <= now) {
                running.add(requests.get(next++));
            }
            now += advance.applyAsDouble(running);
            for (Request request : running) {
                request.end = now;
            }
            running.removeIf(request -> request.left <= 0);
        }
        return this;
    }

    /** A load test whose users each pause between an answer and their next request. */
    MadeUpLog loadTest(int users, double pause, int workers, double meanWork) {
        PriorityQueue<Double> due = new PriorityQueue<>(random.doubles(users)
                .map(share -> share * (pause + 0.001))
                .boxed()
                .toList());
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(workers, 0.0));
        while (requests.size() < 4000) {
            Request request =
                    new Request(due.remove(), meanWork * (random.nextExponential() + random.nextExponential()) / 2, "");
            request.end = Math.max(request.arrival, free.remove()) + request.work;
            free.add(request.end);
            due.add(request.end + pause + 0.0002);
            requests.add(request);
        }
        return this;
    }

    double mean() {
        return requests.stream()
                .mapToDouble(request -> request.end - request.arrival)
                .average()
                .orElseThrow();
    }

    double p99() {
        return requests.stream()
                .mapToDouble(request -> request.end - request.arrival)
                .sorted()
                .skip(requests.size() * 99L / 100)
                .findFirst()
                .orElseThrow();
    }

    /** As nginx writes it, at the end of each request, so many seconds after the usual start. */
    Path appendTo(Path file, double later) throws IOException {
        return Files.write(
                file,
                requests.stream()
                        .sorted(Comparator.comparingDouble(request -> request.end))
                        .map(request -> String.format(
                                Locale.ROOT,
                                "{\"msec\":%.3f,\"request_time\":%.3f%s}",
                                START + later + request.end,
                                request.end - request.arrival,
                                request.fields))
                        .toList(),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    Path in(Path folder) throws IOException {
        return appendTo(Files.createTempFile(folder, "log", ".jsonl"), 0);
    }
}
