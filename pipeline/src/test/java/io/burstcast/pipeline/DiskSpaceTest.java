package io.burstcast.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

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
}
