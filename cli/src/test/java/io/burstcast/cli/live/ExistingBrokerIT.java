package io.burstcast.cli.live;

import java.nio.file.Path;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The suite on an empty broker that is already running, such as one of an older version. */
@EnabledIfSystemProperty(
        named = "burstcast.bootstrap",
        matches = ".+",
        disabledReason = "-Dburstcast.bootstrap names no broker")
class ExistingBrokerIT extends PipelineSuite {
    @Override
    String startBroker(Path directory) {
        return System.getProperty("burstcast.bootstrap");
    }

    @Override
    void stopBroker() {}
}
