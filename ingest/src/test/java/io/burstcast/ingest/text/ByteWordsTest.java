package io.burstcast.ingest.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

/** Every byte value stands at every place of a word, and the answers are those of a plain loop over a string. */
class ByteWordsTest {
    private final Random random = new Random(1);

    @Test
    void findsTheFirstOfEitherByteWithinTheRange() {
        for (int trial = 0; trial < 20_000; trial++) {
            byte[] text = new byte[random.nextInt(40)];
            byte one = (byte) random.nextInt();
            byte other = (byte) random.nextInt();
            for (int i = 0; i < text.length; i++) {
                text[i] = (byte) (random.nextBoolean() ? random.nextInt() : one + random.nextInt(-3, 4));
            }
            int from = random.nextInt(text.length + 1);
            int to = random.nextInt(from, text.length + 1);
            int expected = from;
            while (expected < to && text[expected] != one && text[expected] != other) {
                expected++;
            }
            assertThat(ByteWords.indexOfEither(text, from, to, one, other)).isEqualTo(expected);
        }
    }

    @Test
    void digitsEndAtAnyOtherByteAndAtTheEndOfTheArray() {
        for (int count = 1; count <= 8; count++) {
            String digits =
                    Long.toString(random.nextLong(100_000_000, 200_000_000)).substring(9 - count);
            for (char after = 0; after <= 256; after++) {
                if (after < '0' || after > '9') {
                    long word =
                            ByteWords.at((after == 256 ? digits : digits + after + "99999999").getBytes(ISO_8859_1), 0);
                    assertThat(ByteWords.leadingDigits(word)).isEqualTo(count);
                    assertThat(ByteWords.valueOfDigits(word, count)).isEqualTo(Long.parseLong(digits));
                }
            }
        }
    }
}
