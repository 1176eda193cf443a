package io.burstcast.pipeline.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import io.javalin.http.ServiceUnavailableResponse;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WhatIfLaneTest {
    private final CountDownLatch release = new CountDownLatch(1);
    private final AtomicInteger started = new AtomicInteger();

    private String blocked() throws InterruptedException {
        started.incrementAndGet();
        release.await();
        return "answered";
    }

    @Test
    void answer_manyAtOnce_runsOneAndTurnsAwayThoseBeyondTheLine() throws Exception {
        WhatIfLane lane = new WhatIfLane(Duration.ofMinutes(1));
        ExecutorService clients = Executors.newCachedThreadPool();
        Future<String> first = clients.submit(() -> lane.answer(this::blocked));
        await().until(() -> started.get() == 1);
        List<Future<String>> others = Stream.generate(() -> clients.submit(() -> lane.answer(this::blocked)))
                .limit(WhatIfLane.WAITING + 3)
                .toList();

        await().until(() -> others.stream().filter(Future::isDone).count() == 3);
        for (Future<String> refused : others.stream().filter(Future::isDone).toList()) {
            assertThatThrownBy(refused::get).hasCauseInstanceOf(TooManyRequestsResponse.class);
        }
        assertThat(started).hasValue(1);

        release.countDown();
        assertThat(first.get()).isEqualTo("answered");
        await().until(() -> started.get() == 1 + WhatIfLane.WAITING);
        clients.shutdown();
    }

    /** Without a check for the interrupt, these simulations would hold the lane for minutes. */
    @Test
    void answer_thatIsGivenUp_stopsWorking() {
        WhatIfLane lane = new WhatIfLane(Duration.ofMillis(200));
        QueueSpec queue = QueueSpec.of(ServiceTime.lognormal(1, 4)).withServers(8);

        assertThatThrownBy(() -> lane.answer(() -> IntStream.range(0, 1000)
                        .mapToDouble(each ->
                                queue.solve(Processes.poisson(6)).refined().loss())
                        .sum()))
                .isInstanceOf(ServiceUnavailableResponse.class);

        await().ignoreExceptions().until(() -> lane.answer(() -> true));
    }

    @Test
    void answer_pastTheLimit_isRefusedAndFreesTheLane() {
        WhatIfLane lane = new WhatIfLane(Duration.ofMillis(200));
        assertThatThrownBy(() -> lane.answer(this::blocked)).isInstanceOf(ServiceUnavailableResponse.class);
        await().ignoreExceptions().until(() -> lane.answer(() -> true));
    }
}
