package io.burstcast.ingest.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PackerTest {
    @Property(seed = "1", tries = 300)
    void anyValues_readBackExactly(@ForAll long whole, @ForAll long bits, @ForAll byte[] bytes) {
        double number = Double.longBitsToDouble(bits);
        Packer out =
                new Packer().signed(whole).number(number).number((double) whole).bytes(bytes);
        Unpacker in = new Unpacker(out.toBytes());

        assertThat(in.signed()).isEqualTo(whole);
        assertThat(Double.valueOf(in.number())).isEqualTo(Double.valueOf(number));
        assertThat(in.number()).isEqualTo((double) whole);
        assertThat(in.bytes()).isEqualTo(bytes);
        assertThatIllegalStateException().isThrownBy(in::count).withMessageContaining("damaged");
    }

    @Example
    void version_newer_isRefused() {
        assertThatIllegalStateException()
                .isThrownBy(() -> new Unpacker(new byte[] {2}).version("summary", 1))
                .withMessageContaining("version 2");
    }
}
