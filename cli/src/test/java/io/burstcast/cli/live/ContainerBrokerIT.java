package io.burstcast.cli.live;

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

    /** The image is that of the client library's release, as in docker-compose.yml. */
    @Override
    String startBroker(Path directory) {
        kafka = new KafkaContainer("apache/kafka:" + System.getProperty("kafka.version"));
        kafka.start();
        return kafka.getBootstrapServers();
    }

    @Override
    void stopBroker() {
        kafka.stop();
    }
}
