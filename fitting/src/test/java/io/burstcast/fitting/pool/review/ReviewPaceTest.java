package io.burstcast.fitting.pool.review;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.ServerPool;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ReviewPaceTest {
    private static final long SECOND = 1_000_000_000;
    private static final ReviewPace LIVE = ReviewPace.of(900 * SECOND, 10 * SECOND);

    private static Finding fourServers(int most, boolean routingSure) {
        return new Finding(new ServerPool(4, Routing.SHARED), 4, most, routingSure, Finding.Method.RECOVERED, null);
    }

    /** How many of 4,000 streams are searched, whose logs fill within four seconds on a clock of milliseconds. */
    private static long searched(ReviewPace pace, long samples, Finding known) {
        return LongStream.range(0, 4000)
                .filter(stream -> pace.searchesAfresh(samples, known, 1_800_000_000 * SECOND + stream * 1_000_000))
                .count();
    }

    @Test
    void streamsThatFillTogether_areSearchedOneInEight() {
        // The count is binomial, with a mean of 500 and a standard deviation of 21.
        assertThat(searched(LIVE, 0, fourServers(4, true))).isBetween(420L, 580L);
        assertThat(searched(LIVE, 8, fourServers(5, false))).isBetween(420L, 580L);
        assertThat(searched(ReviewPace.of(Long.MAX_VALUE, SECOND), 3, fourServers(4, true)))
                .isBetween(420L, 580L);
    }

    @Test
    void firstFullLogOfADoubtfulPool_isSearched() {
        assertThat(searched(LIVE, 0, fourServers(5, true))).isEqualTo(4000);
        assertThat(searched(LIVE, 0, fourServers(4, false))).isEqualTo(4000);
    }
}
