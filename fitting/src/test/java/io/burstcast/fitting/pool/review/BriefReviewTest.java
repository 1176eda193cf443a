package io.burstcast.fitting.pool.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.burstcast.fitting.PoolSettings;
import io.burstcast.ingest.Completion;
import org.junit.jupiter.api.Test;

class BriefReviewTest {
    private static final long SECOND = 1_000_000_000L;

    /**
     * Nobody waits, and each request takes a microsecond longer than the one before. The mean of the first so many is then known, and
     * any request that is split twice or never moves it.
     */
    @Test
    void briefAndWholeReviewsInTurn_splitEachRequestOnce() {
        QueueObserver observer = new QueueObserver(900 * SECOND, 10 * SECOND, PoolSettings.UNKNOWN);
        int requests = 6000;
        long time = 0;
        for (int i = 0; i < requests; i++) {
            time += 100_001_000;
            observer.accept(new Completion(time, Completion.NO_END, 0.02 + i * 1e-6, Double.NaN, Double.NaN, 1), false);
        }

        Observation seen = observer.observation(time);
        assertThat(seen.services()).isBetween(requests - 450L, (long) requests);
        assertThat(seen.service().mean()).isCloseTo(0.02 + (double) (seen.services() - 1) / 2 * 1e-6, within(1e-8));
    }
}
