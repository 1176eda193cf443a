package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource({"10ms,0.01", "1.5h,5400", "250us,0.00025", "3ns,3e-9", "2d,172800", "15m,900", "1e-3s,0.001", "0,0"})
    void parseSeconds_eachUnit(String text, double seconds) {
        assertThat(Durations.parseSeconds(text)).isEqualTo(seconds);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "10", "-1s", "ms", "1 fortnight", "NaNs", "1e999s", "1s2"})
    void parseSeconds_notADuration(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Durations.parseSeconds(text))
                .withMessageContaining("is not a duration");
    }

    @Test
    void parseNanos_isExactAndBounded() {
        assertThat(Durations.parseNanos("1760000000.123456789s")).isEqualTo(1_760_000_000_123_456_789L);
        assertThatIllegalArgumentException().isThrownBy(() -> Durations.parseNanos("200000d"));
    }

    @ParameterizedTest
    @CsvSource({
        "0.01234,12.3 ms",
        "0,0 s",
        "0.99999,1 s",
        "90,90 s",
        "600,10 min",
        "4e-8,40 ns",
        "1.2e-12,0 s",
        "1e6,11.6 d"
    })
    void format_choosesTheUnit(double seconds, String text) {
        assertThat(Durations.format(seconds)).isEqualTo(text);
    }

    @Property(seed = "1", tries = 200)
    void spec_roundTrips(@ForAll Random random) {
        double seconds = Math.pow(10, 18 * random.nextDouble() - 10);
        assertThat(Durations.parseSeconds(Durations.spec(seconds))).isEqualTo(seconds);
    }
}
