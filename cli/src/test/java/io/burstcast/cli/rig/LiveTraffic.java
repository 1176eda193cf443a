package io.burstcast.cli.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Poisson arrivals, sent as they happen and through any outage. Half of the streams lie on every partition. Two have the
 * response times of a single server, and the last is that of a consumer group, whose records go to its topic.
 */
public final class LiveTraffic implements AutoCloseable {
    public static final int STREAMS = 9;
    public static final String GROUP = "stream-8";
    public static final String TOPIC = "orders";
    public static final Set<String> TIMED = Set.of("stream-0", "stream-1");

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
        double[] backlog = new double[STREAMS];
        long[] last = new long[STREAMS];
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
            if (name.equals(GROUP)) {
                tap.send(TOPIC, random.nextInt(2), null, new byte[0]);
            } else if (TIMED.contains(name)) {
                backlog[stream] = Math.max(0, backlog[stream] - (time - last[stream]) / 1e9)
                        + random.nextExponential() * 0.5 * STREAMS / rate;
                last[stream] = time;
                String value = "{\"stream\":\"" + name + "\",\"time\":" + Wiretap.seconds(time) + ",\"response\":"
                        + Wiretap.seconds((long) (backlog[stream] * 1e9)) + "}";
                tap.send("arrivals", stream == 0 ? 0 : random.nextInt(4), null, value.getBytes(UTF_8));
            } else if (stream % 2 == 0) {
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
