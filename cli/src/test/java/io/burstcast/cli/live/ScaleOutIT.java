package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Traffic;
import io.burstcast.cli.rig.Wiretap;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Adds, stops and kills instances on one cluster. */
@Tag("long")
class ScaleOutIT {
    private static final List<String> STREAMS =
            IntStream.range(0, 24).mapToObj(index -> "stream-" + index).toList();
    private static final long[] TRAFFIC = Traffic.bursty(1, 100);

    @TempDir
    Path directory;

    private int sent;

    private Instance instance(String name, String bootstrap) throws Exception {
        Instance instance = new Instance(
                directory.resolve(name), "run", "--bootstrap", bootstrap, "--service", "exp:28ms", "--step", "2s");
        instance.environment.put("BURSTCAST_LIMITS_IDLE", "1h");
        return instance;
    }

    private void send(Wiretap tap) {
        for (int end = sent + 500; sent < end; sent++) {
            STREAMS.forEach(stream -> tap.keyed("arrivals", stream, TRAFFIC[sent]));
        }
        tap.flush();
    }

    private void assertSettled(String event, Instance... running) {
        long start = System.nanoTime();
        running[0].eventually(() -> {
            List<String> exported = new ArrayList<>();
            int counting = 0;
            for (Instance instance : running) {
                Map<String, Double> totals = instance.series("arrivals_total", "stream");
                assertThat(totals.values()).isNotEmpty().containsOnly((double) sent);
                assertThat(instance.series("predicted_wait_seconds", "stream").keySet())
                        .isEqualTo(totals.keySet());
                assertThat(instance.series("prediction_age_seconds", "stream").values())
                        .allMatch(age -> age < 10);
                assertThat(instance.json("/api/v1/streams").path("streams")).hasSameSizeAs(STREAMS);
                exported.addAll(totals.keySet());
                counting += instance.series("rejected_records_total", "reason").isEmpty() ? 0 : 1;
            }
            assertThat(exported).containsExactlyInAnyOrderElementsOf(STREAMS);
            assertThat(counting).isEqualTo(1);
        });
        for (Instance instance : running) {
            assertThat(instance.get("/metrics")).doesNotContain("NaN");
        }
        System.out.printf("%s: settled after %.1f s%n", event, (System.nanoTime() - start) / 1e9);
    }

    @Test
    void throughEveryHandover_eachStreamEndsUpExportedOnce() throws Exception {
        int port = Ports.next();
        String bootstrap = "127.0.0.1:" + port;
        try (EmbeddedBroker broker = EmbeddedBroker.start(directory.resolve("broker"), port);
                Wiretap tap = new Wiretap(bootstrap);
                Instance a = instance("a", bootstrap);
                Instance b = instance("b", bootstrap);
                Instance c = instance("c", bootstrap)) {
            a.launch();
            b.start();
            send(tap);
            assertSettled("two instances", a, b);

            c.start();
            send(tap);
            assertSettled("one added", a, b, c);

            send(tap);
            assertThat(a.stop()).isZero();
            assertSettled("one stopped", b, c);

            send(tap);
            b.kill();
            assertSettled("one killed", c);

            c.kill();
            assertSettled("the last killed and restarted, without traffic", c.launch());
        }
    }
}
