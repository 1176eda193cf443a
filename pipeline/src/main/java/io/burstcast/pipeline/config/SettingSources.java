package io.burstcast.pipeline.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that settings are read from, with the file as it was at one moment. It may hold secrets. */
final class SettingSources {
    final @Nullable Path file;
    final byte[] content;

    private final Map<String, String> presets;
    private final Map<String, String> environment;
    private final Map<String, String> flags;

    private SettingSources(
            Map<String, String> presets,
            @Nullable Path file,
            byte[] content,
            Map<String, String> environment,
            Map<String, String> flags) {
        this.presets = presets;
        this.file = file;
        this.content = content;
        this.environment = environment;
        this.flags = flags;
    }

    static SettingSources of(
            Map<String, String> presets,
            @Nullable Path file,
            Map<String, String> environment,
            Map<String, String> flags)
            throws IOException {
        return new SettingSources(
                new LinkedHashMap<>(presets),
                file,
                file == null ? new byte[0] : read(file),
                Map.copyOf(environment),
                new LinkedHashMap<>(flags));
    }

    static byte[] read(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IllegalArgumentException(file + " is a directory, not a configuration file");
        }
        return Files.readAllBytes(file);
    }

    SettingSources with(byte[] newContent) {
        return new SettingSources(presets, file, newContent, environment, flags);
    }

    /** A flag beats a variable, which beats the file, which beats a preset. */
    SettingEntries entries() throws IOException {
        SettingEntries entries = new SettingEntries();
        presets.forEach((key, value) -> entries.add(key, value, key));
        if (file != null) {
            YamlFile.read(file, content, environment, entries);
        }
        entries.addEnvironment(environment);
        flags.forEach((key, value) -> entries.add(key, value, key));
        return entries;
    }
}
