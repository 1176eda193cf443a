package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.StockBroker;
import io.burstcast.cli.rig.Wiretap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster of two brokers, of which the second holds at most a partition of one group's topic, and dies. */
@Tag("long")
class LeaderlessIT {
    @TempDir
    Path directory;

    @Test
    void partitionWithoutALeader_makesItsGroupUnknown_andStopsNothingElse() throws Exception {
        try (StockBroker first = new StockBroker(directory.resolve("first"));
                StockBroker second = first.second(directory.resolve("second"));
                Wiretap tap = new Wiretap(first.address);
                Admin admin = tap.admin();
                Instance service = watcherOf(first)) {
            // Whatever the service creates at its start lies on the only broker that there is then.
            first.start();
            tap.create("orders", 1, Map.of());
            leaveOffsets(admin, "team-sound", "orders");
            service.start();
            second.start();
            admin.createTopics(List.of(new NewTopic("old", Map.of(0, List.of(1), 1, List.of(2)))))
                    .all()
                    .get();
            leaveOffsets(admin, "team-idle", "old");
            awaitState(service, "team-idle", "idle");

            second.kill();
            awaitState(service, "team-idle", "unknown");
            service.eventually(
                    () -> assertThat(service.get("/api/v1/streams/team-idle")).contains("its topic old has no leader"));
            tap.keyed("arrivals", "web", System.currentTimeMillis() * 1_000_000);
            tap.send("orders", 0, null, new byte[0]);
            leaveOffsets(admin, "team-new", "orders");
            service.eventually(() -> {
                assertThat(service.metric("arrivals_total", "web")).isEqualTo(1);
                assertThat(service.series("group_lag_records", "stream"))
                        .isEqualTo(Map.of("team-sound", 1.0, "team-new", 1.0));
                assertThat(service.status("/ready")).isEqualTo(200);
                assertThat(service.metric("pipeline_lag_seconds")).isLessThan(8);
            });
            assertThat(service.log()).doesNotContain("cannot reach");

            second.start();
            awaitState(service, "team-idle", "idle");
        }
    }

    @Test
    void brokerThatIsRegisteredButSilent_isNamedInTheLog_andTheOthersGroupsAreStillFound() throws Exception {
        try (StockBroker first = new StockBroker(directory.resolve("first"));
                StockBroker second = first.second(directory.resolve("second"));
                Wiretap tap = new Wiretap(first.address);
                Admin admin = tap.admin();
                Instance service = watcherOf(first)) {
            // The controller then goes on naming the dead broker to clients, which ask each broker for its groups.
            first.set("broker.session.timeout.ms", "600000");
            first.start();
            tap.create("orders", 1, Map.of());
            leaveOffsets(admin, "team-old", "orders");
            service.start();
            second.start();
            awaitState(service, "team-old", "idle");

            second.kill();
            service.eventually(() -> assertThat(service.log()).contains("Not every broker lists its consumer groups"));
            leaveOffsets(admin, "team-new", "orders");
            tap.send("orders", 0, null, new byte[0]);

            service.eventually(() -> {
                assertThat(service.series("group_lag_records", "stream"))
                        .isEqualTo(Map.of("team-old", 1.0, "team-new", 1.0));
                assertThat(service.status("/ready")).isEqualTo(200);
            });
        }
    }

    private Instance watcherOf(StockBroker broker) throws IOException {
        return new Instance(
                directory.resolve("service"),
                "run",
                "--bootstrap",
                broker.address,
                "--step",
                "1s",
                "--group",
                "team-*");
    }

    private static void leaveOffsets(Admin admin, String group, String topic) throws Exception {
        admin.alterConsumerGroupOffsets(group, Map.of(new TopicPartition(topic, 0), new OffsetAndMetadata(0)))
                .all()
                .get();
    }

    private static void awaitState(Instance service, String group, String state) {
        service.eventually(
                () -> assertThat(service.series("group_state", "state", group)).containsOnlyKeys(state));
    }
}
