package io.burstcast.cli.service;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import io.burstcast.pipeline.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** The demo's real consumer group: a producer of bursty orders, and consumers that sleep for each. */
final class DemoGroup {
    static final String NAME = "billing";
    private static final String TOPIC = "orders";
    private static final int PARTITIONS = 12;
    private static final int CONSUMERS = 3;
    private static final ServiceTime WORK = ServiceTime.lognormal(0.07, 0.7);
    private static final ArrivalProcess ORDERS =
            Processes.mmpp(new double[][] {{-0.5, 0.5}, {0.5, -0.5}}, new double[] {15, 45});

    private DemoGroup() {}

    /** Creates the topic, and gives the work of the producer and of each consumer. None of them returns by itself. */
    static List<Runnable> parts(Cluster cluster) {
        cluster.create(TOPIC, PARTITIONS);
        List<Runnable> parts = new ArrayList<>(List.of(() -> produce(cluster.clientConfig())));
        IntStream.range(0, CONSUMERS).forEach(number -> parts.add(() -> consume(cluster.clientConfig(), number)));
        return parts;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A lost order is only a little less traffic.
    private static void produce(Properties config) {
        Sampler sampler = ORDERS.sampler(7);
        RandomGenerator customers = new SplittableRandom(7);
        try (Producer<String, String> producer =
                new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
            for (double last = 0; !Thread.currentThread().isInterrupted(); ) {
                double next = sampler.nextTime();
                LockSupport.parkNanos((long) ((next - last) * 1e9));
                last = next;
                producer.send(new ProducerRecord<>(TOPIC, "customer-" + customers.nextInt(100_000), "order"));
            }
        }
    }

    private static void consume(Properties config, int number) {
        RandomGenerator random = new SplittableRandom(number);
        config.put(ConsumerConfig.GROUP_ID_CONFIG, NAME);
        config.put(ConsumerConfig.CLIENT_ID_CONFIG, NAME + "-" + number);
        // A fixed identity lets a restarted demo take its place at once, without waiting for the old session to end.
        config.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, NAME + "-" + number);
        config.put(ConsumerConfig.AUTO_COMMIT_INTERVAL_MS_CONFIG, 1_000);
        try (Consumer<String, String> consumer =
                new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of(TOPIC));
            while (!Thread.currentThread().isInterrupted()) {
                consumer.poll(Duration.ofMillis(200))
                        .forEach(order -> LockSupport.parkNanos((long) (WORK.sample(random) * 1e9)));
            }
        }
    }
}
