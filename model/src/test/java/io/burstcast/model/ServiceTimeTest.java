package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceTimeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exp:10ms|1",
                "det:10ms|0",
                "gamma:10ms,scv=0.5|0.5",
                "gamma:10ms,scv=4|4",
                "lognormal:10ms,scv=0.7|0.7",
                "ph:10ms,alpha=1/0,t=-3/3/0/-3|0.5",
                "measured:0s=1,20ms=1|1"
            })
    void sample_hasTheStatedMoments(String spec, double scv) {
        ServiceTime service = ServiceTime.parse(spec);
        SplittableRandom random = new SplittableRandom(3);
        SummaryStatistics samples = new SummaryStatistics();
        IntStream.range(0, 400_000).forEach(i -> samples.addValue(service.sample(random)));

        assertThat(service.mean()).isCloseTo(0.01, within(1e-15));
        assertThat(service.scv()).isCloseTo(scv, within(1e-12));
        assertThat(service.moment(2)).isCloseTo(1e-4 * (1 + scv), within(1e-15));
        assertThat(samples.getMean()).isCloseTo(0.01, withinPercentage(1));
        assertThat(samples.getVariance() / 1e-4).isCloseTo(scv, within(0.03 * scv + 1e-9));
        assertThat(service.withMean(3).mean()).isCloseTo(3, within(1e-14));
        assertThat(service.withMean(3).scv()).isCloseTo(scv, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"exp:1h", "det:7us", "gamma:1s,scv=0.3", "lognormal:2s,scv=4", "ph:1s,alpha=0.3/0.7,t=-2/1/0/-5"
            })
    void spec_roundTrips(String spec) {
        ServiceTime service = ServiceTime.parse(spec).withMean(Math.PI / 1000);
        assertThat(ServiceTime.parse(service.spec())).isEqualTo(service);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "weibull:1s|unknown kind 'weibull'",
                "exp:0s|must be positive",
                "exp:1s,scv=2|unexpected 'scv=2'",
                "gamma:1s|scv=...' is missing",
                "gamma:1s,scv=0|use det",
                "lognormal:1s,scv=NaN|is not a number",
                "measured|no arrivals here to measure",
                "measured:0s=1|must be positive",
                "ph:1s,alpha=1/0,t=-1/1/1/-1|never left from phase 0",
                "ph:1s,alpha=1/1,t=-1/0/0/-1|alpha must sum to 1"
            })
    void parse_namesTheFault(String spec, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ServiceTime.parse(spec))
                .withMessageContaining(message);
    }

    @Test
    void measured_sortsAndMergesBuckets() {
        MeasuredService service =
                (MeasuredService) ServiceTime.measured(new double[] {3, 1, 3, 9}, new double[] {1, 2, 1, 0});
        assertThat(service.values()).containsExactly(1, 3);
        assertThat(service.probabilities()).containsExactly(0.5, 0.5);
    }
}
