package io.burstcast.cli;

import java.nio.file.Path;
import org.junit.jupiter.api.condition.EnabledIf;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

@EnabledIf(value = "hasDocker", disabledReason = "there is no Docker engine")
class ContainerBrokerIT extends PipelineSuite {
    private KafkaContainer kafka;

    static boolean hasDocker() {
        return DockerClientFactory.instance().isDockerAvailable();
    }

    @Override
    String startBroker(Path directory) {
        kafka = new KafkaContainer("apache/kafka:4.1.0");
        kafka.start();
        return kafka.getBootstrapServers();
    }

    @Override
    void stopBroker() {
        kafka.stop();
    }
}
