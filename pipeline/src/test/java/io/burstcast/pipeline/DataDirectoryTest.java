package io.burstcast.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataDirectoryTest {
    @TempDir
    Path path;

    private String identity() throws IOException {
        try (DataDirectory directory = DataDirectory.open(path)) {
            return directory.identity();
        }
    }

    @Test
    void open_again_keepsTheIdentity() throws IOException {
        String first = identity();
        assertThat(identity()).isNotEmpty().isEqualTo(first);
    }

    @Test
    void open_version1_isRead() throws IOException {
        Files.writeString(path.resolve("instance"), "version=1\nid=0b1c6f0e-5a57-4d0b-9d55-2f3a1c9e7b10\n");
        assertThat(identity()).isEqualTo("0b1c6f0e-5a57-4d0b-9d55-2f3a1c9e7b10");
    }

    @Test
    void open_newerVersion_isRefused() throws IOException {
        Files.writeString(path.resolve("instance"), "version=2\nid=a\n");
        assertThatIllegalArgumentException().isThrownBy(this::identity).withMessageContaining("newer release");
    }
}
