package io.burstcast.pipeline.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class RejoinWatchTest {
    private static final long SECOND = 1_000_000_000L;
    private final RejoinWatch watch = new RejoinWatch();

    @Test
    void threadOutsideItsGroup_waitsInItsPolls_andIsGivenUpOn() {
        for (long second = 0; second <= 45; second++) {
            assertThat(watch.timeout(Duration.ZERO, () -> false, second * SECOND))
                    .isPositive();
        }
        assertThatThrownBy(() -> watch.timeout(Duration.ZERO, () -> false, 46 * SECOND))
                .isInstanceOf(RejoinWatch.Overdue.class);
    }

    @Test
    void threadWithPartitions_orASpareOne_isLeftAlone() {
        watch.timeout(Duration.ZERO, () -> false, 0);
        assertThat(watch.timeout(Duration.ZERO, () -> true, 100 * SECOND)).isZero();
        assertThat(watch.timeout(Duration.ZERO, () -> false, 200 * SECOND)).isPositive();
        assertThat(watch.timeout(Duration.ofMillis(70), () -> false, 300 * SECOND))
                .isEqualTo(Duration.ofMillis(70));
    }
}
