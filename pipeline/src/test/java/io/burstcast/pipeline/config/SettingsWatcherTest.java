package io.burstcast.pipeline.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsWatcherTest {
    @TempDir
    Path directory;

    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
    private Settings settings;
    private SettingsWatcher watcher;

    /** The file is laid out as the kubelet lays out a ConfigMap: a link into a folder that is itself a link. */
    @BeforeEach
    void mount() throws IOException {
        swap("servers: 2\nwindow: 1h");
        Files.createSymbolicLink(file(), Path.of("..data/burstcast.yml"));
        settings = Settings.load(Map.of(), file(), Map.of("BURSTCAST_GRACE", "7s"), Map.of("step", "3s"));
        watcher = new SettingsWatcher(settings, meters, Clock.systemUTC());
    }

    private Path file() {
        return directory.resolve("burstcast.yml");
    }

    private void swap(String yaml) throws IOException {
        Path version = Files.createTempDirectory(directory, "..version");
        Files.writeString(version.resolve("burstcast.yml"), yaml);
        Path link = Files.createSymbolicLink(directory.resolve("..data_tmp"), version.getFileName());
        Files.move(link, directory.resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
    }

    private void settle() {
        watcher.check();
        watcher.check();
    }

    private double metric(String name) {
        return meters.get("burstcast.config." + name).gauge().value();
    }

    @Test
    void swapOfTheLink_changesTheStreams_andFlagsAndVariablesStillWin() throws IOException {
        swap("servers: 3\nstep: 1s\ngrace: 1s\nstreams: [{match: 'db-*', servers: 9}]");
        settle();

        assertThat(settings.stream("web").servers()).isEqualTo(3);
        assertThat(settings.stream("db-1").servers()).isEqualTo(9);
        assertThat(settings.stream("web").window()).isEqualTo(Duration.ofMinutes(15));
        assertThat(settings.stream("web").step()).isEqualTo(Duration.ofSeconds(3));
        assertThat(settings.stream("web").grace()).isEqualTo(Duration.ofSeconds(7));
        assertThat(metric("restart.needed")).isZero();
    }

    @Test
    void editInPlace_countsOnceItIsWhole() throws IOException {
        Files.writeString(file(), "servers: 4\n");
        watcher.check();
        Files.writeString(file(), "window: 1h\n", StandardOpenOption.APPEND);
        settle();
        settle();

        assertThat(settings.stream("web").servers()).isEqualTo(4);
        assertThat(settings.revision()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "servers: many",
                "servers: 5\nwindw: 1h",
                "servers: 5\nhttp: {port: -1}",
                "servers: [",
                "servers: ${UNSET}",
                ""
            })
    void badFile_keepsTheOldSettings_untilItIsMended(String yaml) throws IOException {
        swap(yaml);
        settle();
        assertThat(settings.stream("web").servers()).isEqualTo(2);
        assertThat(metric("reload.successful")).isZero();

        swap("servers: 2\nwindow: 1h");
        settle();
        assertThat(metric("reload.successful")).isOne();
    }

    @Test
    void missingFile_keepsTheOldSettings() throws IOException {
        Files.delete(file());
        settle();

        assertThat(settings.stream("web").servers()).isEqualTo(2);
        assertThat(metric("reload.successful")).isZero();
    }

    @Test
    void otherSetting_waitsForARestart_whileThoseOfStreamsApply() throws IOException {
        swap("servers: 6\nlimits: {streams: 5}");
        settle();
        assertThat(settings.stream("web").servers()).isEqualTo(6);
        assertThat(settings.bounds().streams()).isEqualTo(10_000);
        assertThat(metric("restart.needed")).isOne();

        swap("servers: 6");
        settle();
        assertThat(metric("restart.needed")).isZero();
    }
}
