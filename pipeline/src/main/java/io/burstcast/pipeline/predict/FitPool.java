package io.burstcast.pipeline.predict;

import io.burstcast.model.Durations;
import io.burstcast.pipeline.summarise.Reading;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs fits off the stream threads. Each stream has at most one fit running and one reading waiting, which a newer one
 * replaces. A fit past its time limit is interrupted and reported as failed, and the pool gains a thread until it returns,
 * so the other streams never wait for it.
 */
final class FitPool implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FitPool.class);

    private final ThreadPoolExecutor workers;
    private final ScheduledThreadPoolExecutor alarms = new ScheduledThreadPoolExecutor(1, daemons("fit-alarm"));
    private final Duration limit;
    private final Counter fits;
    private final Counter seconds;
    private final Counter failures;

    FitPool(int threads, Duration limit, MeterRegistry meters) {
        this.limit = limit;
        workers = new ThreadPoolExecutor(
                threads,
                Integer.MAX_VALUE,
                1,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                daemons("fit"),
                new ThreadPoolExecutor.DiscardPolicy());
        alarms.setRemoveOnCancelPolicy(true);
        alarms.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        fits = Counter.builder("burstcast.predictions")
                .description("Summaries turned into predictions")
                .register(meters);
        seconds = Counter.builder("burstcast.prediction.work.seconds")
                .description("Time spent on fitting and solving")
                .register(meters);
        failures = Counter.builder("burstcast.prediction.failures")
                .description("Fits that broke or ran out of time")
                .register(meters);
        Gauge.builder("burstcast.predictions.pending", workers.getQueue(), Queue::size)
                .description("Streams that wait for their next fit")
                .register(meters);
    }

    private static ThreadFactory daemons(String name) {
        return work -> {
            Thread thread = new Thread(work, "burstcast-" + name);
            thread.setDaemon(true);
            return thread;
        };
    }

    /** One stream's turn at the pool. Its reports reach the consumer in order, on any thread. */
    final class Slot {
        private final Reporter reporter;
        private final Consumer<EncodedReport> reports;
        private @Nullable Reading waiting;
        private @Nullable Reading running;
        private boolean queued;
        private boolean overdue;
        private boolean failing;

        Slot(Reporter reporter, Consumer<EncodedReport> reports) {
            this.reporter = reporter;
            this.reports = reports;
        }

        synchronized void offer(Reading reading) {
            if (overdue) {
                reports.accept(tooSlow(reading));
                return;
            }
            waiting = reading;
            if (!queued) {
                queued = true;
                workers.execute(this::run);
            }
        }

        /** Drops the reading that waits, if any. */
        synchronized void cancel() {
            waiting = null;
        }

        private void run() {
            Reading reading;
            synchronized (this) {
                reading = waiting;
                running = reading;
                waiting = null;
                if (reading == null) {
                    queued = false;
                    return;
                }
            }
            Thread worker = Thread.currentThread();
            ScheduledFuture<?> alarm =
                    alarms.schedule(() -> abandon(reading, worker), limit.toNanos(), TimeUnit.NANOSECONDS);
            long start = System.nanoTime();
            EncodedReport report = fit(reading);
            alarm.cancel(false);
            fits.increment();
            seconds.increment((System.nanoTime() - start) / 1e9);
            finish(report);
        }

        private EncodedReport fit(Reading reading) {
            try {
                EncodedReport report = EncodedReport.of(reporter.report(reading));
                failing = false;
                return report;
            } catch (RuntimeException | StackOverflowError | AssertionError e) {
                if (!Thread.currentThread().isInterrupted()) {
                    failures.increment();
                    if (!failing) {
                        LOG.warn("A fit failed", e);
                    }
                }
                failing = true;
                return EncodedReport.of(reporter.failure(reading, e.toString()));
            }
        }

        private synchronized void finish(EncodedReport report) {
            running = null;
            if (overdue) {
                overdue = false;
                resize(-1);
            } else {
                reports.accept(report);
            }
            queued = waiting != null;
            if (queued) {
                workers.execute(this::run);
            }
        }

        @SuppressWarnings("ReferenceEquality") // An equal reading may be a later run.
        private synchronized void abandon(Reading reading, Thread worker) {
            if (running == reading) {
                overdue = true;
                failures.increment();
                resize(1);
                worker.interrupt();
                reports.accept(tooSlow(reading));
            }
        }

        private EncodedReport tooSlow(Reading reading) {
            return EncodedReport.of(reporter.failure(
                    reading, "the fit took longer than limits.fit (" + Durations.format(limit.toNanos() / 1e9) + ")"));
        }
    }

    private synchronized void resize(int change) {
        workers.setCorePoolSize(workers.getCorePoolSize() + change);
    }

    @Override
    public void close() {
        workers.shutdownNow();
        alarms.shutdownNow();
    }
}
