package io.burstcast.pipeline.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.junit.jupiter.api.Test;

class BoundedConsumerTest {
    /** A slow machine only makes the polls fewer. Without the wait there are thousands. */
    @Test
    void poll_withoutTimeoutWhileTheBrokerIsSilent_doesNotSpin() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            BoundedConsumer consumer = new BoundedConsumer(
                    Map.of("bootstrap.servers", "127.0.0.1:" + silent.getLocalPort(), "group.id", "rejoining"));
            consumer.subscribe(List.of("arrivals"));
            consumer.poll(Duration.ZERO);
            int polls = 0;
            for (long start = System.nanoTime(); System.nanoTime() - start < 500_000_000; polls++) {
                consumer.poll(Duration.ZERO);
            }
            consumer.close(CloseOptions.timeout(Duration.ZERO));

            assertThat(polls).isLessThan(20);
        }
    }
}
