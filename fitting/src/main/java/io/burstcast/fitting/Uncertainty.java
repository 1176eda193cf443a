package io.burstcast.fitting;

import io.burstcast.analytics.Delay;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Objects;

/**
 * The 90% interval for the long-run wait of the traffic that a window is a sample of.
 *
 * <p>Let n be the arrivals, e the elasticity of the mean wait in the service time, and σ the standard deviation of the
 * log wait. At a steady rate, mostly the rate is uncertain: σ² = (e − 1)²·I/n for the long-run dispersion I. With
 * phases, the wait comes from busy spells, of which the window holds few: σ² = (5/ρ² + 4e)·m/n, where m =
 * E[W²]/(2E[W]) is the size of a typical long wait in mean gaps. A short window more often lacks the longest spells
 * than has too many, so the interval leans upwards. The constants were set on simulated traffic.
 */
final class Uncertainty {
    private static final double NORMAL_95 = 1.645;
    private static final double NUDGE = 1.02;

    /** What estimating the gap SCV adds to n·σ². */
    private static final double PACING = 2;

    /** What estimating the batch sizes adds, per unit of dispersion. */
    private static final double BATCHES = 3;

    private static final double LEAST_LOAD = 0.2;

    /** Past this the window says little about the long run, and the interval stops widening. */
    private static final double WIDEST = 1;

    private Uncertainty() {}

    static Prediction.Interval around(Wait wait, Solution solution, Prediction window) {
        QueueSpec queue = solution.queue();
        double mean = queue.service().mean();
        Delay now =
                queue.service() instanceof ServiceTime.Exponential ? solution.waiting() : exponential(solution, mean);
        double elasticity = Math.log(exponential(solution, NUDGE * mean).mean() / now.mean()) / Math.log(NUDGE);
        Prediction.Model model = Objects.requireNonNull(window.model());
        double below;
        double above;
        if (model.phases().size() == 1) {
            List<Prediction.Dispersion> ladder =
                    Objects.requireNonNull(window.traffic()).dispersion();
            double dispersion =
                    Objects.requireNonNull(ladder.get(ladder.size() - 1).fitted());
            double shape =
                    (model.d().get(0).size() > 1 ? PACING : 0) + (model.d().size() > 2 ? BATCHES * dispersion : 0);
            double sigma = deviation(((elasticity - 1) * (elasticity - 1) * dispersion + shape) / window.arrivals());
            below = NORMAL_95 * sigma / (1 + sigma / 2);
            above = NORMAL_95 * sigma * (1 + sigma);
        } else {
            double load = solution.utilization();
            double spell = now.moment(2) / (2 * now.mean());
            double sigma =
                    deviation((5 / (load * Math.max(LEAST_LOAD, load)) + 4 * elasticity) * spell / window.span());
            below = NORMAL_95 * sigma / (1 + 1.25 * sigma);
            above = NORMAL_95 * sigma * (1.15 + 0.4 * sigma);
        }
        return new Prediction.Interval(Waits.scaled(wait, Math.exp(-below)), Waits.scaled(wait, Math.exp(above)));
    }

    private static Delay exponential(Solution like, double mean) {
        return like.queue()
                .withService(ServiceTime.exponential(mean))
                .solve(like.arrivals())
                .waiting();
    }

    /** A wait that underflows to 0 has no variance to speak of, and comes here as NaN. */
    private static double deviation(double variance) {
        return variance >= 0 ? Math.min(WIDEST, Math.sqrt(variance)) : WIDEST;
    }
}
