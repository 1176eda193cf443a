package io.burstcast.pipeline.summarise.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.burstcast.pipeline.summarise.task.StateWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class RetiredStreamsTest {
    private final Map<String, byte[]> stored = new HashMap<>();
    private final StateWriter store =
            (key, value) -> stored.compute(HexFormat.of().formatHex(key), (name, old) -> value);
    private final RetiredStreams retired = new RetiredStreams(2);

    /** The fixture expired at 5 ms, with the byte 9 as its part 7. */
    @Test
    void versionOneStillReads_andANewerIsRefused() {
        byte[] fixture = {1, 5, 1, 7, 1, 9};
        retired.restore("web", fixture);
        SortedMap<Long, byte[]> parts = retired.take("web", store);
        assertThat(parts.get(7L)).containsExactly(9);
        retired.add("web", parts, 5, store);
        assertThat(stored.values()).containsExactly(fixture);
        assertThatThrownBy(() -> retired.restore("new", new byte[] {2})).hasMessageContaining("version 2");
    }

    @Test
    void theOldestGoPastTheLimit_andAllAfterFourWeeks() {
        for (int i = 0; i < 3; i++) {
            retired.add("stream-" + i, new TreeMap<>(Map.of(0L, new byte[1])), i, store);
        }
        retired.prune(3, store);
        assertThat(stored).hasSize(2);
        assertThat(retired.take("stream-0", store)).isEmpty();
        retired.prune(Duration.ofDays(29).toMillis(), store);
        assertThat(stored).isEmpty();
    }
}
