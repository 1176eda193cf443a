package io.burstcast.cli.live;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.ManagedTopicPolicy;
import io.burstcast.cli.rig.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** The suite on a broker that limits the settings of topics, as managed services do. */
class EmbeddedBrokerIT extends PipelineSuite {
    private EmbeddedBroker broker;

    @Override
    String startBroker(Path directory) throws IOException {
        int port = Ports.next();
        broker = EmbeddedBroker.start(
                directory, port, Map.of("create.topic.policy.class.name", ManagedTopicPolicy.class.getName()));
        return "127.0.0.1:" + port;
    }

    @Override
    void stopBroker() {
        broker.close();
    }
}
