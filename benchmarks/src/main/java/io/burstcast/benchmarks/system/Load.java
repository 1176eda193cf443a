package io.burstcast.benchmarks.system;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Keyed JSON records of many streams: a third Poisson, a third in short bursts and a third in slow waves. */
final class Load implements AutoCloseable {
    private static final int SERVERS = 4;
    private static final double UTILIZATION = 0.6;

    private final KafkaProducer<byte[], byte[]> producer;
    private final String topic;
    private final long originMicros;
    private final byte[][] keys;
    private final Sampler[] samplers;
    private final double[] next;
    private final IntFunction<Detail> details;
    private final double serviceMean;
    /** When each of a stream's servers is next free. */
    private final double[][] free;

    private final SplittableRandom random = new SplittableRandom(1);
    private double clock;
    private long sent;

    /** What a record carries beside its time. The durations are those of a pool of four with lognormal service times. */
    enum Detail {
        NONE,
        SERVICE,
        RESPONSE
    }

    /** The traffic starts {@code history} seconds ago. The function takes a stream's number. */
    Load(String bootstrap, String topic, int streams, double rate, double history, IntFunction<Detail> details) {
        this.details = details;
        serviceMean = UTILIZATION * SERVERS / rate;
        free = new double[streams][SERVERS];
        this.topic = topic;
        producer = new KafkaProducer<>(
                Map.of(
                        "bootstrap.servers",
                        bootstrap,
                        "batch.size",
                        256 << 10,
                        "linger.ms",
                        50,
                        "compression.type",
                        "lz4"),
                new ByteArraySerializer(),
                new ByteArraySerializer());
        originMicros = System.currentTimeMillis() * 1000 - (long) (history * 1e6);
        ArrivalProcess[] kinds = {
            Processes.poisson(rate),
            Processes.mmpp(new double[][] {{-1, 1}, {3, -3}}, new double[] {0.4 * rate, 2.8 * rate}),
            Processes.mmpp(new double[][] {{-0.05, 0.05}, {0.05, -0.05}}, new double[] {0.6 * rate, 1.4 * rate})
        };
        keys = new byte[streams][];
        samplers = new Sampler[streams];
        next = new double[streams];
        for (int i = 0; i < streams; i++) {
            keys[i] = ("stream-" + i).getBytes(US_ASCII);
            samplers[i] = kinds[i % kinds.length].sampler(i);
            next[i] = samplers[i].nextTime();
        }
    }

    /** Seconds by which the traffic sent so far is behind the wall clock. */
    double behind() {
        return (System.currentTimeMillis() * 1000 - originMicros) / 1e6 - clock;
    }

    long sent() {
        return sent;
    }

    /** Sends the next seconds of every stream, but stops at {@code limit} records in all. */
    @SuppressWarnings("FutureReturnValueIgnored") // The benchmarks check the total at the other end.
    void advance(double seconds, long limit) {
        clock += seconds;
        for (int i = 0; i < keys.length; i++) {
            for (; next[i] < clock && sent < limit; next[i] = samplers[i].nextTime()) {
                long micros = originMicros + (long) (next[i] * 1e6);
                byte[] value = ("{\"time\":" + seconds(micros) + duration(i) + "}").getBytes(US_ASCII);
                producer.send(new ProducerRecord<>(topic, null, micros / 1000, keys[i], value));
                sent++;
            }
        }
    }

    private static String seconds(long micros) {
        return micros / 1_000_000 + "."
                + Long.toString(1_000_000 + micros % 1_000_000).substring(1);
    }

    private String duration(int stream) {
        Detail detail = details.apply(stream);
        if (detail == Detail.NONE) {
            return "";
        }
        double sigma = 0.7;
        double service = serviceMean * Math.exp(sigma * random.nextGaussian() - sigma * sigma / 2);
        double[] servers = free[stream];
        Arrays.sort(servers);
        servers[0] = Math.max(servers[0], next[stream]) + service;
        return detail == Detail.SERVICE
                ? ",\"service\":" + seconds((long) (service * 1e6))
                : ",\"response\":" + seconds((long) ((servers[0] - next[stream]) * 1e6));
    }

    @Override
    public void close() {
        producer.close();
    }
}
