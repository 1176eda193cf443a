package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.outcome.TokenTimes;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.ScalableTraffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * What the engine gives for one queue under a window's traffic, before anything is judged of it.
 *
 * @param loadFactor the load over that of the window's own queue
 * @param textbook the wait of M/M/c, or null in overload
 * @param loss null where nothing can be dropped
 */
record QueueFigures(
        Prediction.Queue queue,
        Outcome outcome,
        double rate,
        double loadFactor,
        Wait waited,
        Wait response,
        Prediction.@Nullable Interval interval,
        @Nullable Wait textbook,
        Prediction.@Nullable Tokens tokens,
        @Nullable Double loss) {

    /** The log is the one that the traffic replays, if it does. */
    static QueueFigures of(
            Prediction window,
            ChosenQueue chosen,
            ScalableTraffic traffic,
            Pool pool,
            @Nullable LoggedRequests log,
            Effort effort) {
        ModelledTraffic modelled = traffic instanceof ModelledTraffic own ? own : null;
        ModelOutcome solved = modelled == null ? null : Engine.solve(modelled, pool, effort);
        Outcome outcome = modelled == null || solved == null
                ? Engine.run(traffic, pool, effort)
                : Engine.withWindow(solved, modelled, pool);
        double load = traffic.load(pool);
        double loadFactor = window.queue() == null ? 1 : load / window.queue().utilization();
        Prediction.Queue queue = chosen.describe(load, window.span() / 2, outcome.method());
        double rate = StatUtils.sum(traffic.rates());
        boolean slows = Shapes.slows(chosen.shape());
        int workers =
                slows ? Math.min(QueueSpec.MAX_SERVERS, pool.inOrderStandIn().servers()) : queue.servers();
        Wait waited = outcome.waiting().summary();
        Wait response = outcome.response().summary();
        Prediction.Interval interval = null;
        if (effort.hasRange()) {
            interval = modelled != null && solved != null && pool.isQueue()
                    ? WaitInterval.around(waited, response, modelled, pool, solved, window)
                    : ReplayRange.around(outcome, traffic, pool, log == null ? 0 : log.doubt(), loadFactor);
        }
        TokenTimes times = outcome.tokens();
        return new QueueFigures(
                queue,
                outcome,
                rate,
                loadFactor,
                waited,
                response,
                interval,
                textbook(rate, slows ? load * workers / rate : traffic.work().mean(), workers),
                times == null
                        ? null
                        : new Prediction.Tokens(
                                times.first().summary(), times.next().summary()),
                pool.canLose() || (log != null && !log.front().limits().isEmpty()) ? outcome.loss() : null);
    }

    private static @Nullable Wait textbook(double rate, double serviceMean, int servers) {
        Solution solution = QueueSpec.of(ServiceTime.exponential(serviceMean))
                .withServers(servers)
                .solve(Processes.poisson(rate));
        return solution.bounded() ? solution.waiting().summary() : null;
    }
}
