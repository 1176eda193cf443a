package io.burstcast.benchmarks.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;

/**
 * Many live streams of 10 arrivals a second on one {@code burstcast run} with a 3 GB heap, embedded broker included.
 * Half carry response times, from which the pool is inferred, and half service times. All have a target. It scrapes as Prometheus
 * would, every 15 s, and measures once the windows are full. The property {@code history} gives seconds of them to send at once.
 */
record Fleet(Bench bench, int streams) {
    private static final int WINDOW_SECONDS = 900;
    private static final int HISTORY_SECONDS = Integer.getInteger("history", 0);
    private static final int SCRAPES = Integer.getInteger("scrapes", 8);
    private static final long SCRAPE_MILLIS = 15_000;

    /** The streams with odd numbers carry service times, which say nothing of the servers. */
    private static final String SETTINGS = "13579"
            .chars()
            .mapToObj("  - {match: '*%c', servers: 4}\n"::formatted)
            .collect(Collectors.joining("", "streams:\n", ""));

    private record Scrape(double seconds, String text) {
        double max(String metric) {
            return Bench.values(text, "burstcast_" + metric).getMax();
        }
    }

    private static Scrape scrape(int port) throws IOException, InterruptedException {
        long start = System.nanoTime();
        byte[] packed = Bench.get(port, "/metrics", "gzip");
        double seconds = (System.nanoTime() - start) / 1e9;
        return new Scrape(
                seconds, new String(new GZIPInputStream(new ByteArrayInputStream(packed)).readAllBytes(), UTF_8));
    }

    void run() throws IOException, InterruptedException, ExecutionException {
        int port = Bench.freePort();
        int kafka = Bench.freePort();
        String bootstrap = "127.0.0.1:" + kafka;
        ProcessBuilder builder = Bench.builder(
                Bench.LAUNCHER,
                "run",
                "--port",
                port,
                "--kafka-port",
                kafka,
                "--data-dir",
                bench.directory,
                "--config",
                Files.writeString(bench.directory.resolve("settings.yml"), SETTINGS),
                "--target",
                "p99=2s");
        builder.environment().put("JAVA_OPTS", Bench.childOptions().collect(Collectors.joining(" ", "-Xmx3g ", "")));
        Process service = bench.start(builder);
        while (!isReady(port)) {
            Thread.sleep(500);
        }
        AtomicBoolean sending = new AtomicBoolean(true);
        try (Load load = new Load(
                bootstrap,
                "arrivals",
                streams,
                10,
                HISTORY_SECONDS,
                stream -> stream % 2 == 0 ? Load.Detail.RESPONSE : Load.Detail.SERVICE)) {
            long start = System.nanoTime();
            CompletableFuture<Void> traffic = CompletableFuture.runAsync(() -> {
                while (sending.get()) {
                    LockSupport.parkNanos(load.behind() < 0.2 ? 100_000_000 : 0);
                    load.advance(Math.min(1, load.behind()), Long.MAX_VALUE);
                }
            });
            for (int calm = 0; calm < 2 && System.nanoTime() - start < WINDOW_SECONDS * 1e9; ) {
                Thread.sleep(SCRAPE_MILLIS);
                Scrape scrape = scrape(port);
                boolean level = scrape.max("pipeline_lag_seconds") < 10 && scrape.max("prediction_age_seconds") < 30;
                boolean full = (double) (System.nanoTime() - start) / 1e9 >= WINDOW_SECONDS - HISTORY_SECONDS;
                calm = level && full ? calm + 1 : 0;
                describe("filling", scrape);
            }
            measure(service, port, bootstrap);
            sending.set(false);
            traffic.join();
        } finally {
            sending.set(false);
        }
        service.destroy();
        service.waitFor();
    }

    private static boolean isReady(int port) throws InterruptedException {
        try {
            return new String(Bench.get(port, "/ready", "identity"), UTF_8).startsWith("ok");
        } catch (IOException e) {
            return false;
        }
    }

    private void measure(Process service, int port, String bootstrap)
            throws IOException, InterruptedException, ExecutionException {
        long since = System.currentTimeMillis();
        double cpu = Bench.cpuSeconds(service.toHandle());
        FutureTask<Double> written =
                new FutureTask<>(() -> Changelog.bytesPerMinute(bootstrap, "burstcast", SCRAPES * SCRAPE_MILLIS));
        new Thread(written).start();
        List<Double> ages = new ArrayList<>();
        List<Double> scrapes = new ArrayList<>();
        for (int i = 1; i <= SCRAPES; i++) {
            Thread.sleep(Math.max(0, since + i * SCRAPE_MILLIS - System.currentTimeMillis()));
            Scrape scrape = scrape(port);
            ages.add(scrape.max("prediction_age_seconds"));
            scrapes.add(scrape.seconds);
            describe("live", scrape);
        }
        double cores = (Bench.cpuSeconds(service.toHandle()) - cpu) / ((System.currentTimeMillis() - since) / 1e3);
        Bench.say(
                "%,d streams: oldest prediction %.1f s; scrape %.2f s (median), %.2f s (worst); %.2f cores",
                streams, Collections.max(ages), Bench.median(scrapes), Collections.max(scrapes), cores);
        Bench.say(
                "per stream: %,d bytes of state, %,.0f bytes of changelog a minute",
                Changelog.liveBytes(bootstrap, "burstcast") / streams, written.get() / streams);
    }

    private static void describe(String stage, Scrape scrape) {
        Bench.say(
                "%s: lag %.1f s, oldest prediction %.1f s, %,.0f fits pending, %,d series in %.2f s, heap %.0f MB",
                stage,
                scrape.max("pipeline_lag_seconds"),
                scrape.max("prediction_age_seconds"),
                scrape.max("predictions_pending"),
                scrape.text.lines().count(),
                scrape.seconds,
                scrape.max("heap_used_bytes") / 1e6);
    }
}
