package io.burstcast.pipeline.summarise;

import io.burstcast.pipeline.json.Json;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Sends a processor's results to their topics, stamped with the wall clock so that retention treats them as new. */
record Outputs(ProcessorContext<byte[], byte[]> context, String processor, Vitals vitals) {
    static final String ROUTED = "routed";
    static final String SUMMARIES = "summaries";
    static final String CHANGES = "changes";
    static final String REJECTED = "rejected";

    static String sinkName(String processor, String sink) {
        return processor + "-to-" + sink;
    }

    void route(int partition, byte[] batch) {
        send(ROUTED, ByteBuffer.allocate(Integer.BYTES).putInt(partition).array(), batch);
    }

    void reject(Rejection rejection) {
        vitals.log(rejection, context.currentSystemTimeMs());
        String stream = rejection.stream();
        send(REJECTED, stream == null ? null : stream.getBytes(StandardCharsets.UTF_8), Json.write(rejection));
    }

    void publish(String sink, String stream, byte @Nullable [] value) {
        send(sink, stream.getBytes(StandardCharsets.UTF_8), value);
    }

    private void send(String sink, byte @Nullable [] key, byte @Nullable [] value) {
        context.forward(new Record<>(key, value, context.currentSystemTimeMs()), sinkName(processor, sink));
    }
}
