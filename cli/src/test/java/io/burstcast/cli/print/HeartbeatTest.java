package io.burstcast.cli.print;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class HeartbeatTest {
    private long now;

    @Test
    void silence_isCounted_andErasedBeforeTheNextOutput() {
        StringWriter screen = new StringWriter();
        Heartbeat heartbeat = new Heartbeat(new PrintWriter(screen), () -> now);
        PrintWriter out = heartbeat.through(new PrintWriter(screen));

        now = 900_000_000L;
        heartbeat.beat();
        assertThat(screen.toString()).isEmpty();
        now = 2_100_000_000L;
        heartbeat.beat();
        out.print("done");
        heartbeat.beat();

        assertThat(screen.toString()).isEqualTo(" (working, 2 s)" + "\b \b".repeat(15) + "done");
    }
}
