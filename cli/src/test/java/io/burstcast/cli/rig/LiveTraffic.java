package io.burstcast.cli.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Poisson arrivals, sent as they happen and through any outage. Half of the streams lie on every partition. */
public final class LiveTraffic implements AutoCloseable {
    public static final int STREAMS = 8;

    public final Map<String, Double> sent = new ConcurrentSkipListMap<>();
    public final AtomicLong bad = new AtomicLong();

    private final Thread thread;
    private volatile boolean sending = true;

    public LiveTraffic(Wiretap tap, int rate, long seed) {
        thread = new Thread(() -> produce(tap, rate, new Random(seed)));
        thread.start();
    }

    private void produce(Wiretap tap, int rate, Random random) {
        long time = System.currentTimeMillis() * 1_000_000;
        while (sending) {
            time += (long) (random.nextExponential() * 1e9 / rate);
            while (time > System.currentTimeMillis() * 1_000_000) {
                LockSupport.parkNanos(50_000_000);
            }
            int stream = random.nextInt(STREAMS);
            String name = "stream-" + stream;
            if (random.nextInt(200) == 0) {
                tap.send("arrivals", null, name, "{not json".getBytes(UTF_8));
                bad.incrementAndGet();
                continue;
            }
            if (stream % 2 == 0) {
                tap.keyed("arrivals", name, time);
            } else {
                tap.unkeyed("arrivals", random.nextInt(4), name, time);
            }
            sent.merge(name, 1.0, Double::sum);
        }
    }

    public double total() {
        return sent.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    public void stop() {
        sending = false;
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public void close() {
        sending = false;
        thread.interrupt();
    }
}
