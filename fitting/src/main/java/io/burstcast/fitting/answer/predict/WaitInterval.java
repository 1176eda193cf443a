package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.engine.approximation.SolvedQueues;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Objects;

/**
 * The 90% interval for the long-run wait of the traffic that a window is a sample of.
 *
 * <p>Let n be the arrivals, I their long-run dispersion, ρ the load and e the elasticity of the mean wait in the service
 * time. Not knowing the rate gives the log wait a variance of (e − 1)²·I/n, which is nearly all of it at a steady rate.
 * With phases, the wait comes from busy spells, of which the window holds few. They add a multiple of x/(ρ²n), where x
 * is how far a typical long wait, E[W²]/(2E[W]) in mean gaps, exceeds that of Poisson traffic. A short window more often
 * lacks the longest spells than has too many, so the interval leans upwards. The constants were set on simulated
 * traffic, and {@code FitTrials} measures the coverage.
 */
final class WaitInterval {
    private static final double NORMAL_95 = 1.645;
    private static final double NUDGE = 1.02;

    /** What estimating the gap SCV adds to n times the variance. */
    private static final double PACING = 2;

    /** What estimating the batch sizes adds, per unit of dispersion. */
    private static final double BATCHES = 3;

    private static final double SPELLS = 8;

    private static final double LEAST_LOAD = 0.2;
    private static final double MOST_LOAD = 0.97;

    /** Past this standard deviation the window says little about the long run, and the interval stops widening. */
    private static final double WIDEST = 1;

    private WaitInterval() {}

    /** {@code solved} is the outcome of the model alone. */
    static Prediction.Interval around(
            Wait wait, Wait response, ModelledTraffic grown, Pool pool, ModelOutcome solved, Prediction window) {
        double mean = grown.work().mean();
        DelayLaw now = grown.work() instanceof ServiceTime.Exponential && solved.method() != Solution.Method.SIMULATION
                ? solved.waiting()
                : exponential(grown, pool, mean);
        double elasticity = Math.log(exponential(grown, pool, NUDGE * mean).mean() / now.mean()) / Math.log(NUDGE);
        Prediction.Model model = Objects.requireNonNull(window.model());
        Prediction.Traffic traffic = Objects.requireNonNull(window.traffic());
        List<Prediction.Dispersion> ladder = traffic.dispersion();
        double dispersion = Objects.requireNonNull(ladder.get(ladder.size() - 1).fitted());
        double variance = (elasticity - 1) * (elasticity - 1) * dispersion;
        if (model.phases().size() == 1) {
            variance += (model.d().get(0).size() > 1 ? PACING : 0) + (model.d().size() > 2 ? BATCHES * dispersion : 0);
        } else {
            double load = Math.min(MOST_LOAD, solved.load());
            double typical = now.moment(2) / (2 * now.mean()) * grown.arrivals().rate();
            double excess = Math.max(typical / 10, typical - traffic.meanBatch() * load / (1 - load));
            variance += SPELLS * excess / (load * Math.max(LEAST_LOAD, load));
        }
        // A wait that underflows to 0 gives NaN.
        double sigma = variance >= 0 ? Math.min(WIDEST, Math.sqrt(variance / window.arrivals())) : WIDEST;
        double below = NORMAL_95 * sigma / (1 + sigma / 2);
        double above = NORMAL_95 * sigma * (1 + sigma);
        Wait low = WaitStatistics.scaled(wait, Math.exp(-below));
        Wait high = WaitStatistics.atMost(
                WaitStatistics.scaled(wait, Math.exp(above)),
                pool.hosts().get(0).timeout());
        Wait service = WaitStatistics.combined(response, wait, (whole, part) -> whole - part);
        return new Prediction.Interval(
                low,
                high,
                WaitStatistics.combined(service, low, Double::sum),
                WaitStatistics.combined(service, high, Double::sum));
    }

    /** It is never simulated, as the noise would swamp the effect of the nudge. */
    private static DelayLaw exponential(ModelledTraffic like, Pool pool, double mean) {
        return SolvedQueues.solve(pool.asQueue(ServiceTime.exponential(mean), like.horizon()), like.arrivals())
                .waiting();
    }
}
