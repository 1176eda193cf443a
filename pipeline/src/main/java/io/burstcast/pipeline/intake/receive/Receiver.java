package io.burstcast.pipeline.intake.receive;

import io.burstcast.ingest.Limits;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.intake.IntakeStatus;
import io.burstcast.pipeline.intake.StandardRecords;
import io.javalin.config.RoutesConfig;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * The routes that write. A request is answered only once Kafka has its records, and nothing is queued in between, so the memory in
 * use is bounded by the requests in hand: those beyond get status 429, which tells their senders to try again.
 */
public final class Receiver implements AutoCloseable {
    /** Of a body, packed or unpacked. */
    private static final int BODY_BYTES = Limits.RECORD_BYTES;

    /** Most of a request's time is a wait for Kafka, so this many keep it busy. Their bodies are at most 128 MB. */
    private static final int IN_HAND = 16;

    /** A decoded body is about ten times its size, and decoding more at once than there are cores gains nothing. */
    private static final int DECODING = 2;

    /** Many senders export at the same moment, and should not all be sent away for that. */
    private static final Duration TURN = Duration.ofSeconds(1);

    /** With the turn, this stays under the 10 s after which OpenTelemetry's exporters give a request up. */
    private static final Duration DELIVERY = Duration.ofSeconds(6);

    private static final Map<String, String> PRODUCER = Map.of(
            ProducerConfig.ACKS_CONFIG, "all",
            ProducerConfig.LINGER_MS_CONFIG, "5",
            ProducerConfig.MAX_BLOCK_MS_CONFIG, "2000",
            ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, "5000",
            ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, String.valueOf(DELIVERY.toMillis()));

    private final Semaphore inHand = new Semaphore(IN_HAND, true);
    private final Semaphore decoding = new Semaphore(DECODING, true);
    private final Settings settings;
    private final MeterRegistry meters;
    private volatile @Nullable Producer<byte[], byte[]> producer;

    /** Until it is {@link #open}, it answers with status 503. */
    public Receiver(Settings settings, MeterRegistry meters) {
        this.settings = settings;
        this.meters = meters;
    }

    /** Adds the routes, which only say that they are off unless the settings turn them on. */
    public void addTo(RoutesConfig routes) {
        for (Protocol protocol : List.of(new OtlpTraces(settings), new JsonArrivals(settings))) {
            if (settings.receives()) {
                IntakeStatus status = new IntakeStatus(protocol.path(), meters);
                routes.post(protocol.path(), context -> handle(context, protocol, status));
            } else {
                routes.post(
                        protocol.path(),
                        context -> protocol.explain(
                                context.status(HttpStatus.NOT_FOUND),
                                "this route is off: start the service with --receive"));
            }
        }
        Protocol traces = new OtlpTraces(settings);
        routes.error(HttpStatus.UNAUTHORIZED, context -> {
            if (context.path().equals(traces.path())) {
                traces.explain(context, "this needs the header 'Authorization: Bearer TOKEN' with the service's token");
            }
        });
    }

    /** Starts to take requests, once the arrivals topic exists. */
    public void open(Properties client) {
        if (settings.receives()) {
            open(StandardRecords.producer(client, PRODUCER));
        }
    }

    void open(Producer<byte[], byte[]> opened) {
        producer = opened;
    }

    private void handle(Context context, Protocol protocol, IntakeStatus status) throws InterruptedException {
        try {
            admit(context, protocol);
            try {
                protocol.acknowledge(context, deliver(context, protocol, status));
            } finally {
                inHand.release();
            }
        } catch (HttpResponseException refusal) {
            HttpStatus code = HttpStatus.forStatus(refusal.getStatus());
            if (code == HttpStatus.TOO_MANY_REQUESTS || code == HttpStatus.SERVICE_UNAVAILABLE) {
                context.header("Retry-After", code == HttpStatus.TOO_MANY_REQUESTS ? "1" : "5");
            }
            String why = String.valueOf(refusal.getMessage());
            status.warn("refused a request with status " + code.getCode() + ": " + why);
            protocol.explain(context.status(code), why);
        }
    }

    /** Refuses what the headers show to be of no use, and otherwise takes one of the places in hand. */
    private void admit(Context context, Protocol protocol) throws InterruptedException {
        // Browsers name the page behind each POST, even one that has pointed its own host name here. Ours posts
        // nothing.
        if (context.header("Origin") != null) {
            throw new ForbiddenResponse("a web page may not send arrivals");
        }
        protocol.check(context);
        if (!List.of("identity", "gzip").contains(encoding(context))) {
            throw new HttpResponseException(
                    HttpStatus.UNSUPPORTED_MEDIA_TYPE.getCode(), "the Content-Encoding must be gzip or none");
        } else if (context.req().getContentLengthLong() > BODY_BYTES) {
            throw tooLarge();
        } else if (!inHand.tryAcquire(TURN.toMillis(), TimeUnit.MILLISECONDS)) {
            throw new HttpResponseException(
                    HttpStatus.TOO_MANY_REQUESTS.getCode(), "too many requests are in hand: try again");
        }
    }

    private static String encoding(Context context) {
        return Objects.requireNonNullElse(context.header("Content-Encoding"), "identity")
                .toLowerCase(Locale.ROOT);
    }

    private Delivery deliver(Context context, Protocol protocol, IntakeStatus status) throws InterruptedException {
        byte[] body = body(context);
        Producer<byte[], byte[]> kafka = producer;
        if (kafka == null) {
            throw new HttpResponseException(
                    HttpStatus.SERVICE_UNAVAILABLE.getCode(), "the service is starting or stopping");
        }
        Acknowledgements acknowledgements = new Acknowledgements(kafka);
        long latest = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis())
                + settings.bounds().future().toNanos();
        Delivery delivery = new Delivery(latest, acknowledgements::send);
        try {
            decoding.acquire();
            try {
                protocol.read(context, body, delivery);
            } finally {
                decoding.release();
            }
            acknowledgements.await(delivery.accepted());
        } catch (KafkaException | IllegalStateException e) {
            String why = "Kafka does not take the arrivals (" + e.getClass().getSimpleName() + ")";
            status.failing(why);
            throw new HttpResponseException(HttpStatus.SERVICE_UNAVAILABLE.getCode(), why);
        }
        if (delivery.accepted() > 0) {
            status.wrote(delivery.accepted());
            status.working();
        }
        if (delivery.rejected() > 0) {
            status.refused(delivery.rejected(), "refused part of a request, first because " + delivery.firstFault());
        }
        return delivery;
    }

    private static byte[] body(Context context) {
        try {
            byte[] sent = withinLimit(context.req().getInputStream());
            if (!encoding(context).equals("gzip")) {
                return sent;
            }
            try (InputStream unpacked = new GZIPInputStream(new ByteArrayInputStream(sent), 1 << 16)) {
                return withinLimit(unpacked);
            }
        } catch (IOException e) {
            throw new BadRequestResponse("the body is cut short, or is not the gzip that it is said to be");
        }
    }

    private static byte[] withinLimit(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(BODY_BYTES + 1);
        if (bytes.length > BODY_BYTES) {
            throw tooLarge();
        }
        return bytes;
    }

    private static HttpResponseException tooLarge() {
        return new HttpResponseException(
                HttpStatus.CONTENT_TOO_LARGE.getCode(),
                "a body may be " + (BODY_BYTES >> 20) + " MiB at most, packed or unpacked: send smaller batches");
    }

    /** Kafka's answers to the records of one request. After a failure no more are sent, since the sender will repeat them all. */
    private static final class Acknowledgements {
        private final Semaphore answers = new Semaphore(0);
        private final Producer<byte[], byte[]> kafka;
        private volatile @Nullable Exception failure;

        Acknowledgements(Producer<byte[], byte[]> kafka) {
            this.kafka = kafka;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // The callback counts the answers.
        void send(ProducerRecord<byte[], byte[]> record) {
            kafka.send(record, (written, fault) -> {
                if (fault != null) {
                    failure = fault;
                }
                answers.release();
            });
            check();
        }

        /** The producer answers for every record within its delivery timeout. */
        void await(int records) throws InterruptedException {
            answers.acquire(records);
            check();
        }

        private void check() {
            Exception fault = failure;
            if (fault != null) {
                throw fault instanceof KafkaException known ? known : new KafkaException(fault);
            }
        }
    }

    /** Lets the requests in hand finish. */
    @Override
    public void close() {
        Producer<byte[], byte[]> kafka = producer;
        producer = null;
        if (kafka != null) {
            try {
                if (inHand.tryAcquire(IN_HAND, DELIVERY.toMillis(), TimeUnit.MILLISECONDS)) {
                    inHand.release(IN_HAND);
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            kafka.close(Duration.ZERO);
        }
    }
}
