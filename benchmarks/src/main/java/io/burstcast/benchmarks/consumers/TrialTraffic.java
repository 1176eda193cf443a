package io.burstcast.benchmarks.consumers;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Sends the same bursty arrivals to three topics, each in its own way. A value is the time from which its record can be read. */
@SuppressWarnings("FutureReturnValueIgnored") // The callback reports a failed send.
final class TrialTraffic {
    static final int PARTITIONS = 12;

    /** Records with random keys. */
    static final String KEYED = "keyed";

    /** Records without keys, which Java's producer sends to one partition until it has sent a batch's worth. */
    static final String STICKY = "sticky";

    /** Each second's records in one transaction, beside as many that are aborted. */
    static final String TRANSACTIONAL = "transactional";

    /** It keeps two consumers of 100 ms 70% busy: 35% and 105% in turn, for two seconds on average. */
    private static final ArrivalProcess ARRIVALS =
            Processes.mmpp(new double[][] {{-0.5, 0.5}, {0.5, -0.5}}, new double[] {7, 21});

    /** With this padding a sticky producer changes its partition after about 16 records. */
    private static final byte[] PADDING = new byte[1_000];

    private TrialTraffic() {}

    static void createTopics(String bootstrap) throws InterruptedException, ExecutionException {
        try (Admin admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap))) {
            admin.createTopics(Stream.of(KEYED, STICKY, TRANSACTIONAL)
                            .map(topic -> new NewTopic(topic, PARTITIONS, (short) 1))
                            .toList())
                    .all()
                    .get();
        }
    }

    /** Returns when the thread is interrupted. */
    static void send(String bootstrap, long seed) {
        Sampler sampler = ARRIVALS.sampler(seed);
        RandomGenerator keys = new SplittableRandom(seed);
        try (KafkaProducer<String, String> plain = producer(bootstrap, Map.of());
                KafkaProducer<String, String> transactions =
                        producer(bootstrap, Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, "trial"))) {
            transactions.initTransactions();
            BlockingQueue<ProducerRecord<String, String>> held = new LinkedBlockingQueue<>();
            Thread committer = new Thread(() -> commitEachSecond(transactions, held));
            committer.setDaemon(true);
            committer.start();
            long origin = System.currentTimeMillis();
            while (true) {
                Thread.sleep(Math.max(0, origin + (long) (sampler.nextTime() * 1e3) - System.currentTimeMillis()));
                long now = System.currentTimeMillis();
                String key = Long.toString(keys.nextLong());
                plain.send(new ProducerRecord<>(KEYED, key, Long.toString(now)), TrialTraffic::require);
                ProducerRecord<String, String> large = new ProducerRecord<>(STICKY, Long.toString(now));
                large.headers().add("padding", PADDING);
                plain.send(large, TrialTraffic::require);
                held.add(new ProducerRecord<>(TRANSACTIONAL, null, now, key, ""));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** The records keep their own timestamps, which are up to a second older than their commit. */
    private static void commitEachSecond(
            KafkaProducer<String, String> producer, BlockingQueue<ProducerRecord<String, String>> held) {
        while (true) {
            LockSupport.parkNanos(1_000_000_000);
            List<ProducerRecord<String, String>> due = new ArrayList<>();
            held.drainTo(due);
            producer.beginTransaction();
            due.forEach(record -> producer.send(record, TrialTraffic::require));
            producer.flush();
            producer.abortTransaction();
            producer.beginTransaction();
            String now = Long.toString(System.currentTimeMillis());
            due.forEach(record -> producer.send(
                    new ProducerRecord<>(TRANSACTIONAL, null, record.timestamp(), record.key(), now),
                    TrialTraffic::require));
            producer.commitTransaction();
        }
    }

    private static void require(@Nullable RecordMetadata sent, @Nullable Exception fault) {
        if (fault != null) {
            System.err.println("A record was not sent: " + fault);
        }
    }

    private static KafkaProducer<String, String> producer(String bootstrap, Map<String, String> more) {
        Properties config = new Properties();
        config.putAll(more);
        config.put(ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        return new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
    }
}
