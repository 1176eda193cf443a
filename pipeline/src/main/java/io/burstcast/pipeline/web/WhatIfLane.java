package io.burstcast.pipeline.web;

import io.javalin.http.ServiceUnavailableResponse;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Answers what-if questions on one thread, with a short line before it. However many are asked, they take at most one
 * core from the pipeline and a few threads from the server. The thread ends when it is idle.
 */
final class WhatIfLane {
    static final int WAITING = 4;

    private final ThreadPoolExecutor worker =
            new ThreadPoolExecutor(1, 1, 10, TimeUnit.SECONDS, new ArrayBlockingQueue<>(WAITING), work -> {
                Thread thread = new Thread(work, "burstcast-what-if");
                thread.setDaemon(true);
                return thread;
            });
    private final Duration limit;

    /** The limit covers waiting in line and working. */
    WhatIfLane(Duration limit) {
        this.limit = limit;
        worker.allowCoreThreadTimeOut(true);
    }

    <T> T answer(Callable<T> question) throws InterruptedException {
        FutureTask<T> task = new FutureTask<>(question);
        try {
            worker.execute(task);
            return task.get(limit.toNanos(), TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException e) {
            throw new TooManyRequestsResponse("other what-if questions are being answered: ask again shortly");
        } catch (TimeoutException e) {
            throw new ServiceUnavailableResponse("this queue was not solved within " + limit.toSeconds() + " s");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IllegalArgumentException refused ? refused : new IllegalStateException(e);
        } finally {
            task.cancel(true);
            worker.remove(task);
        }
    }
}
