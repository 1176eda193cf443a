package io.burstcast.pipeline.summarise.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.pipeline.summarise.route.ReadPositions.End;
import io.burstcast.pipeline.summarise.route.ReadPositions.Position;
import org.junit.jupiter.api.Test;

class PartitionProgressTest {
    private static final long NOW = 1_000_000;
    private static final long TRANSACTION = 300_000;

    private final PartitionProgress progress = new PartitionProgress(TRANSACTION);

    private void observe(long lastFetched, long next, long stable, long high, long now, boolean steady) {
        progress.observe(new Position(lastFetched, next, new End(high, stable, now)), now, steady);
    }

    @Test
    void observe_emptyPartition_followsTheWallClock() {
        observe(-1, 0, 0, 0, NOW, true);
        assertThat(progress.millis()).isEqualTo(NOW - PartitionProgress.QUIET_MILLIS);
    }

    @Test
    void observe_brokerAway_waitsForWhatProducersHold() {
        observe(-1, 0, 0, 0, NOW, true);
        observe(-1, 0, 0, 0, NOW + 30_000, false);
        assertThat(progress.millis()).isEqualTo(NOW - PartitionProgress.QUIET_MILLIS);
    }

    @Test
    void observe_backlog_staysWithTheRecords() {
        progress.read(9, 5_000, NOW);
        observe(9, 10, 500, 500, NOW + 60_000, true);
        assertThat(progress.millis()).isEqualTo(5_000);
        assertThat(progress.lag()).isEqualTo(490);
    }

    @Test
    void observe_fetchedButNotProcessed_staysWithTheRecords() {
        progress.read(9, 5_000, NOW);
        observe(499, 500, 500, 500, NOW + 60_000, true);
        assertThat(progress.millis()).isEqualTo(5_000);
    }

    @Test
    void observe_onlyTransactionMarkersLeft_countsAsRead() {
        progress.read(9, 5_000, NOW);
        observe(9, 12, 12, 12, NOW + 2_000, true);
        assertThat(progress.millis()).isEqualTo(NOW + 2_000 - PartitionProgress.QUIET_MILLIS);
    }

    @Test
    void observe_busyPartitionWithASlowClock_holdsOthersUpOnlyBriefly() {
        progress.read(9, 5_000, NOW);
        observe(9, 10, 15, 15, NOW, true);
        progress.read(19, 5_200, NOW + 200);
        observe(19, 20, 25, 25, NOW + 200, true);
        assertThat(progress.millis()).isEqualTo(NOW - PartitionProgress.BUSY_MILLIS);
    }

    @Test
    void observe_openTransaction_holdsTheClockUntilItsRecordsAreRead() {
        observe(-1, 0, 0, 0, NOW, true);
        observe(-1, 0, 0, 40, NOW + 1_000, true);
        observe(-1, 0, 0, 90, NOW + 16_000, true);
        assertThat(progress.heldBack()).isEqualTo(15_000);
        assertThat(progress.isOverdue()).isFalse();
        assertThat(progress.read(0, NOW + 500, NOW + 17_000)).isEqualTo(NOW + 500);

        progress.read(89, NOW + 15_000, NOW + 17_000);
        observe(89, 91, 91, 91, NOW + 19_000, true);
        assertThat(progress.heldBack()).isZero();
        assertThat(progress.millis()).isEqualTo(NOW + 19_000 - PartitionProgress.QUIET_MILLIS);
    }

    @Test
    void observe_transactionPastTheLimit_isNoLongerWaitedFor() {
        observe(-1, 0, 0, 40, NOW, true);
        observe(-1, 0, 0, 40, NOW + TRANSACTION + 7_000, true);
        assertThat(progress.millis()).isEqualTo(NOW + 7_000);
        assertThat(progress.isOverdue()).isTrue();
    }

    @Test
    void observe_backlogBeforeAnOpenTransaction_isWaitedForPastTheLimit() {
        progress.read(9, 5_000, NOW);
        observe(9, 10, 500, 600, NOW + 2 * TRANSACTION, true);
        assertThat(progress.millis()).isEqualTo(5_000);
    }

    @Test
    void observe_oldAnswer_movesTheClockOnlyToWhenItWasAsked() {
        progress.observe(new Position(-1, 0, new End(0, 0, NOW)), NOW + 200_000, true);
        assertThat(progress.millis()).isEqualTo(NOW - PartitionProgress.QUIET_MILLIS);
    }

    @Test
    void observe_noAnswer_reportsNothing() {
        assertThat(progress.observe(new Position(-1, 0, null), NOW, true)).isFalse();
        assertThat(progress.millis()).isZero();
    }

    @Test
    void observe_topicCreatedAnew_waitsForItsFirstRecords() {
        progress.read(499, NOW, NOW);
        observe(49, 50, 50, 50, NOW + 60_000, true);
        assertThat(progress.millis()).isEqualTo(NOW);
    }

    @Test
    void read_timestampInTheFuture_countsAsNow() {
        assertThat(progress.read(0, NOW + 86_400_000, NOW)).isEqualTo(NOW);
    }

    @Test
    void backfillOnAQuietPartition_takesTheProgressBack_untilItEnds() {
        observe(-1, 0, 0, 0, NOW, true);

        assertThat(progress.read(0, 5_000, NOW)).isEqualTo(5_000);
        assertThat(progress.read(1, 65_000, NOW + 1_000)).isEqualTo(65_000);
        observe(1, 2, 2, 2, NOW + 1_000, true);
        assertThat(progress.millis())
                .as("while the other partitions may not have begun")
                .isEqualTo(5_000);
        progress.read(2, 245_000, NOW + 4_000);
        observe(2, 3, 3, 3, NOW + 4_000, true);
        assertThat(progress.millis()).isEqualTo(245_000);

        observe(2, 3, 3, 3, NOW + 8_000, true);
        assertThat(progress.millis()).isEqualTo(NOW + 8_000 - PartitionProgress.QUIET_MILLIS);
    }
}
