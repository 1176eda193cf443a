package io.burstcast.pipeline.config;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives running settings the settings of streams from their file, whenever its content changes. It reads the file by its name
 * each time, so an edit in place, a rename and the swap of a ConfigMap's symbolic link all look the same.
 */
public final class SettingsWatcher {
    private static final Logger LOG = LoggerFactory.getLogger(SettingsWatcher.class);

    /** Stands for a file that cannot be read. */
    private static final byte[] NOTHING = {};

    private final Settings settings;
    private final Clock clock;
    private final @Nullable Path file;
    private byte[] seen;
    private byte[] handled;
    private volatile boolean good = true;
    private volatile boolean restartNeeded;
    private volatile long loadedAt;

    /** Registers its metrics. Settings without a file, or whose file was a pipe, never change. */
    public SettingsWatcher(Settings settings, MeterRegistry meters, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        Path given = settings.sources.file;
        file = given != null && Files.isRegularFile(given) ? given : null;
        seen = settings.sources.content;
        handled = seen;
        loadedAt = clock.millis();
        Gauge.builder("burstcast.config.reload.successful", () -> good ? 1 : 0)
                .description("0 while the settings file is refused, and the last good settings are in use")
                .register(meters);
        Gauge.builder("burstcast.config.restart.needed", () -> restartNeeded ? 1 : 0)
                .description("1 while the settings file has changes that only a restart applies")
                .register(meters);
        Gauge.builder("burstcast.config.reload.timestamp.seconds", () -> loadedAt / 1e3)
                .description("When the settings in use were read")
                .register(meters);
    }

    /**
     * Looks at the file. Call it about once a second, from one thread: new content counts once two calls have seen it, since half
     * of a file that is being written can be valid.
     */
    public void check() {
        if (file == null) {
            return;
        }
        byte[] before = seen;
        try {
            seen = SettingSources.read(file);
        } catch (IOException | IllegalArgumentException e) {
            seen = NOTHING;
        }
        if (Arrays.equals(seen, before) && !Arrays.equals(seen, handled)) {
            handled = seen;
            try {
                apply(seen);
                good = true;
            } catch (IOException | RuntimeException e) {
                good = false;
                LOG.error("The settings were not reloaded, and the last good ones stay in use: {}", e.getMessage());
            }
        }
    }

    private void apply(byte[] content) throws IOException {
        // The defaults would restart the window of every stream that has another, which a full disk must not bring
        // about.
        if (content.length == 0) {
            throw new IllegalArgumentException(file + " is empty, missing or unreadable");
        }
        Settings newer = new Settings(settings.sources.with(content));
        settings.adoptStreams(newer);
        loadedAt = clock.millis();
        LOG.info("Reloaded the settings of streams from {}", file);
        Set<String> waiting = new TreeSet<>(settings.fixed.keySet());
        waiting.addAll(newer.fixed.keySet());
        waiting.removeIf(key -> Objects.equals(settings.fixed.get(key), newer.fixed.get(key)));
        restartNeeded = !waiting.isEmpty();
        if (restartNeeded) {
            LOG.warn("Only a restart applies the change to {}", String.join(", ", waiting));
        }
    }
}
