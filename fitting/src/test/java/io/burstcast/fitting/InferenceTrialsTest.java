package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.fitting.SimulatedServers.Discipline;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ResizeSearch;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.ingest.Completion;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The trials behind the table of simulated pools in docs/accuracy.md, which they print. */
@Tag("long")
class InferenceTrialsTest {
    private static final int[] SIZES = {2, 3, 4, 6, 8, 12, 16, 24};
    private static final int TRIALS = 32;

    /** Each trial has 6,000 requests, and a mean service time of 200 ms. A third of the logs stamp arrivals. */
    private static List<Completion> log(Discipline discipline, int trial, int servers, double load, double tick) {
        ServiceTime work = ServiceTime.lognormal(0.2, trial / SIZES.length % 2 == 0 ? 0.5 : 1.8);
        double[] arrivals = SimulatedServers.bursts(6000, load * SIZES[trial % SIZES.length] / 0.2, 4, trial);
        return SimulatedServers.log(
                SimulatedServers.serve(arrivals, work, time -> servers, discipline, -trial), tick, trial % 3 > 0);
    }

    @ParameterizedTest
    @CsvSource({"SHARED,0.001", "ROUND_ROBIN,0.001", "RANDOM,0.001", "SHARED,1", "ROUND_ROBIN,1", "RANDOM,1"})
    void pools_areFound(Discipline discipline, double tick) {
        int exact = 0;
        int covered = 0;
        int routed = 0;
        int misfits = 0;
        int resizes = 0;
        double[] errors = new double[TRIALS];
        for (int trial = 0; trial < TRIALS; trial++) {
            int servers = SIZES[trial % SIZES.length];
            RequestSample sample =
                    RequestSample.of(log(discipline, trial, servers, trial < TRIALS / 2 ? 0.6 : 0.75, tick));
            Finding found = QueueInference.find(sample, PoolSettings.UNKNOWN, null);
            exact += found.pool().servers() == servers ? 1 : 0;
            covered += found.fewest() <= servers && servers <= found.most() ? 1 : 0;
            routed += found.pool().routing().name().equals(discipline.name()) ? 1 : 0;
            misfits += found.misfit() == null ? 0 : 1;
            resizes += ResizeSearch.last(sample, found) > 0 ? 1 : 0;
            errors[trial] =
                    Math.abs(Arrays.stream(SplitResponses.of(sample, found).services())
                                            .filter(time -> time >= 0)
                                            .average()
                                            .orElseThrow()
                                    / 0.2
                            - 1);
        }
        Arrays.sort(errors);
        System.out.printf(
                "%s, tick %s s: exact %d, in range %d, routing %d, false misfit %d, false resize %d of %d; service off by %.1f%%, at worst %.1f%%%n",
                discipline,
                tick,
                exact,
                covered,
                routed,
                misfits,
                resizes,
                TRIALS,
                100 * errors[TRIALS / 2],
                100 * errors[TRIALS - 1]);
        assertThat(covered).isGreaterThanOrEqualTo(TRIALS * 3 / 4);
        assertThat(misfits + resizes).isLessThanOrEqualTo(TRIALS / 10);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 1})
    void whereNobodyWaits_noPoolIsInvented(double tick) {
        long invented = IntStream.range(0, TRIALS)
                .filter(trial -> {
                    Finding found = QueueInference.find(
                            RequestSample.of(log(Discipline.SHARED, trial, 900, 0.7, tick)),
                            PoolSettings.UNKNOWN,
                            null);
                    return !found.pool().isAmple() || found.misfit() != null;
                })
                .count();
        System.out.printf("No waits, tick %s s: a pool or a misfit in %d of %d%n", tick, invented, TRIALS);
        assertThat(invented).isLessThanOrEqualTo(tick < 1 ? 0 : TRIALS / 10);
    }

    @ParameterizedTest
    @CsvSource({
        "PROCESSOR_SHARING,0.65,PROCESSOR_SHARING",
        "NEWEST_FIRST,0.65,NEWEST_FIRST",
        "SLOWS_UNDER_LOAD,0.25,SLOWER_UNDER_LOAD",
        "TIMEOUTS,0.85,TIMEOUTS"
    })
    void otherQueues_areNamed(Discipline discipline, double load, Misfit.Cause cause) {
        long named = IntStream.range(0, TRIALS)
                .filter(trial -> {
                    Misfit misfit = QueueInference.find(
                                    RequestSample.of(log(discipline, trial, SIZES[trial % SIZES.length], load, 0.001)),
                                    PoolSettings.UNKNOWN,
                                    null)
                            .misfit();
                    return misfit != null && misfit.cause() == cause;
                })
                .count();
        System.out.printf("%s: named in %d of %d%n", discipline, named, TRIALS);
        assertThat(named).isGreaterThanOrEqualTo(TRIALS * 9 / 10);
    }
}
