package io.burstcast.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskSpaceTest {
    @Test
    void nearlyFullDisk_isNamedWithItsDirectory_untilThereIsRoomAgain() {
        AtomicLong free = new AtomicLong(5L << 20);
        DiskSpace disk = new DiskSpace(Path.of("data"), free::get);

        assertThat(disk.problem())
                .hasValueSatisfying(text -> assertThat(text).contains("data directory data is full (5 MB left)"));
        free.set(1L << 30);
        assertThat(disk.problem()).isEmpty();
    }

    @Test
    void gauges_haveTheNamesThatTheAlertReads(@TempDir Path directory) {
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        DiskSpace.of(directory, meters);

        assertThat(meters.scrape())
                .contains("\nburstcast_data_directory_free_bytes ", "\nburstcast_data_directory_size_bytes ");
    }
}
