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
 * replaces. A fit past its time limit is interrupted and reported as failed, and ends within
 * milliseconds. In case it does not, the pool gains a thread until it returns, but never more than {@value #MOST_SPARE_THREADS}.
 */
final class FitPool implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FitPool.class);

    /** Enough to ride out a few fits that are deaf to interrupts. More would take the cores from the counting. */
    static final int MOST_SPARE_THREADS = 4;

    private final ThreadPoolExecutor workers;
    private final int threads;
    private int overdueFits;
    private final ScheduledThreadPoolExecutor alarms = new ScheduledThreadPoolExecutor(1, daemons("fit-alarm"));
    private final Duration limit;
    private final Counter fits;
    private final Counter seconds;
    private final Counter failures;

    FitPool(int threads, Duration limit, MeterRegistry meters) {
        this.limit = limit;
        this.threads = threads;
        workers = new ThreadPoolExecutor(
                threads,
                threads + MOST_SPARE_THREADS,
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
        private @Nullable Thread worker;
        private boolean cancelled;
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

        /** Ends the slot: it drops the reading that waits and interrupts the fit that runs, whose report nobody gets. */
        synchronized void cancel() {
            waiting = null;
            cancelled = true;
            if (worker != null) {
                worker.interrupt();
            }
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
                worker = Thread.currentThread();
            }
            ScheduledFuture<?> alarm = alarms.schedule(() -> abandon(reading), limit.toNanos(), TimeUnit.NANOSECONDS);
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
            worker = null;
            if (overdue) {
                overdue = false;
                resize(-1);
            } else if (!cancelled) {
                reports.accept(report);
            }
            queued = waiting != null;
            if (queued) {
                workers.execute(this::run);
            }
        }

        @SuppressWarnings("ReferenceEquality") // An equal reading may be a later run.
        private synchronized void abandon(Reading reading) {
            if (running == reading && worker != null) {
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
        overdueFits += change;
        workers.setCorePoolSize(threads + Math.min(MOST_SPARE_THREADS, overdueFits));
    }

    @Override
    public void close() {
        workers.shutdownNow();
        alarms.shutdownNow();
    }
}
