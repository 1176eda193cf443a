package io.burstcast.pipeline;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.File;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.LongSupplier;

/** The room on the disk of the embedded broker's log. Kafka's own failures on a full disk do not mention space. */
final class DiskSpace {
    /** The broker needs about this much to start, and to roll a segment of each topic. */
    private static final long LEAST_BYTES = 32L << 20;

    private final Path directory;
    private final LongSupplier free;

    DiskSpace(Path directory, LongSupplier free) {
        this.directory = directory;
        this.free = free;
    }

    /** That of an existing directory, with its gauges. */
    static DiskSpace of(Path directory, MeterRegistry meters) {
        File file = directory.toFile();
        Gauge.builder("burstcast.data.directory.free.bytes", file::getUsableSpace)
                .description("Room left on the disk of the data directory")
                .register(meters);
        Gauge.builder("burstcast.data.directory.size.bytes", file::getTotalSpace)
                .description("Size of that disk")
                .register(meters);
        return new DiskSpace(directory, file::getUsableSpace);
    }

    /** What to tell the user, if the disk is as good as full. */
    Optional<String> problem() {
        long left = free.getAsLong();
        return left >= LEAST_BYTES
                ? Optional.empty()
                : Optional.of("the disk of the data directory " + directory + " is full (" + (left >> 20)
                        + " MB left): free some space, or lower kafka.retention");
    }
}
