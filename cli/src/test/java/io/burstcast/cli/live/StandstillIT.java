package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A service that stays unready is not healthy for ever. It takes over three minutes, nearly all of them idle. */
@Tag("long")
class StandstillIT {
    @Test
    void healthFailsAfterMinutesWithoutProgress_andRecoversWithTheService(@TempDir Path directory) throws Exception {
        int port = Ports.next();
        EmbeddedBroker broker = EmbeddedBroker.start(directory.resolve("broker"), port);
        try (Instance service = new Instance(directory, "run", "--bootstrap", "127.0.0.1:" + port)) {
            try (broker) {
                service.start();
            }
            service.eventually(() -> assertThat(service.status("/ready")).isEqualTo(503));
            Thread.sleep(120_000);
            assertThat(service.status("/health")).isEqualTo(200);
            service.eventually(() -> assertThat(service.get("/health")).contains("no progress", "does not answer"));
            assertThat(service.status("/health")).isEqualTo(503);

            EmbeddedBroker restarted = EmbeddedBroker.start(directory.resolve("broker"), port);
            try (restarted) {
                service.eventually(() -> assertThat(service.status("/health")).isEqualTo(200));
            }
        }
    }
}
