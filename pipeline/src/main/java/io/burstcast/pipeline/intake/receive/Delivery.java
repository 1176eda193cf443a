package io.burstcast.pipeline.intake.receive;

import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** What the body of one request comes to. */
final class Delivery {
    private final long latest;
    private final Consumer<ProducerRecord<byte[], byte[]>> out;
    private int accepted;
    private int rejected;
    private @Nullable String firstFault;

    /** @param latest the epoch nanoseconds after which the pipeline would reject an arrival as one of the future */
    Delivery(long latest, Consumer<ProducerRecord<byte[], byte[]>> out) {
        this.latest = latest;
        this.out = out;
    }

    /** Sends the record of an arrival at this time on its way. */
    void accept(long time, ProducerRecord<byte[], byte[]> record) {
        if (time > latest) {
            reject("an arrival is dated further ahead of the service's clock than limits.future allows");
        } else {
            out.accept(record);
            accepted++;
        }
    }

    void reject(String why) {
        rejected++;
        firstFault = firstFault == null ? why : firstFault;
    }

    int accepted() {
        return accepted;
    }

    int rejected() {
        return rejected;
    }

    @Nullable
    String firstFault() {
        return firstFault;
    }
}
