package io.burstcast.pipeline.intake;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one way in has written and set aside, and whether it works, as metrics and as lines in the log. */
public final class IntakeStatus {
    private static final Logger LOG = LoggerFactory.getLogger(IntakeStatus.class);

    /** A sender that is broken stays so, and one line this often is enough to find it by. */
    private static final long QUIET_NANOS = Duration.ofSeconds(30).toNanos();

    private final String source;
    private final Counter written;
    private final Counter refused;
    private volatile @Nullable String problem;
    private long warnedAt = System.nanoTime() - QUIET_NANOS;

    /** {@code source} is a route, a file or a server, and must hold no secret. */
    public IntakeStatus(String source, MeterRegistry meters) {
        this.source = source;
        written = counter(meters, "written");
        refused = counter(meters, "refused");
        Gauge.builder("burstcast.intake.working", () -> problem == null ? 1 : 0)
                .description("0 while a way in cannot be read, or Kafka does not take its arrivals")
                .tag("source", source)
                .register(meters);
    }

    private Counter counter(MeterRegistry meters, String outcome) {
        return Counter.builder("burstcast.intake.records")
                .description("Records that a way in wrote to the arrivals topic, and spans or lines that it refused")
                .tags("source", source, "outcome", outcome)
                .register(meters);
    }

    public void wrote(int records) {
        written.increment(records);
    }

    public void refused(int records, String why) {
        refused.increment(records);
        warn(why);
    }

    /** Logs it, unless another warning of this source is recent. */
    public synchronized void warn(String line) {
        if (System.nanoTime() - warnedAt >= QUIET_NANOS) {
            warnedAt = System.nanoTime();
            LOG.warn("{}: {}", source, line);
        }
    }

    /** Logs a problem when it starts or changes. */
    public synchronized void failing(String why) {
        if (!why.equals(problem)) {
            LOG.warn("{}: {}", source, why);
        }
        problem = why;
    }

    public synchronized void working() {
        if (problem != null) {
            LOG.info("{}: working again", source);
        }
        problem = null;
    }
}
