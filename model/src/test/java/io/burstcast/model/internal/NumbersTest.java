package io.burstcast.model.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class NumbersTest {
    @Test
    void anyShare_isShort_andReadsBackWithinItsDigits() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 2_000; trial++) {
            double share = Math.pow(10, trial % 2 == 0 ? random.nextDouble(-300, 0) : random.nextDouble(-5, 3));
            for (String text : List.of(Numbers.percent(share), Numbers.roughPercent(share))) {
                if (share < 1e-4) {
                    assertThat(text).isEqualTo("under 0.01%");
                } else {
                    assertThat(text).matches("[0-9.,]{1,7}%");
                    assertThat(Double.parseDouble(text.replaceAll("[,%]", "")))
                            .isCloseTo(100 * share, withinPercentage(5));
                }
            }
        }
    }

    @Test
    void edges_areWrittenAsPeopleWould() {
        assertThat(Numbers.percent(0)).isEqualTo("0%");
        assertThat(Numbers.roughPercent(0.997)).isEqualTo("99.7%");
        assertThat(Numbers.roughPercent(-7e-49)).isEqualTo("under 0.01%");
        assertThat(Numbers.percent(-0.256)).isEqualTo("-25.6%");
        assertThat(List.of(Numbers.roughPart(-0.02), Numbers.roughPart(1.04))).containsExactly("0%", "100%");
        assertThat(Numbers.number(999.7)).isEqualTo("1,000");
        assertThat(Numbers.number(Double.POSITIVE_INFINITY)).isEqualTo("unbounded");
        assertThat(Numbers.count(20_000, "arrival")).isEqualTo("20,000 arrivals");
    }
}
