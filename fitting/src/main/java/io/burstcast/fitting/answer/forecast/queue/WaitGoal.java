package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.distribution.ServiceTail;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A target as a limit on the wait alone, to judge each path by.
 *
 * @param limit in seconds. It is negative if the service itself takes longer than the target allows
 * @param allowedSlow the share that may wait longer, or NaN if the limit is on the mean
 */
public record WaitGoal(double limit, double allowedSlow, double allowedLoss) {
    /** The steps in which the service time is convolved with a wait. */
    private static final int STEPS = 32;

    /**
     * A quantile of the response time becomes that of the exponential wait with which it would just be met. That is an approximation:
     * waits that are all alike meet the target a little later, and very uneven ones sooner.
     */
    public static WaitGoal of(Target target, ServiceTime service) {
        boolean mean = target.stat().equals("mean");
        double allowed = mean ? Double.NaN : target.valueIn(new Wait(0, 0, 0.5, 0.1, 0.01, 0.001));
        double limit = target.seconds();
        if (target.response()) {
            limit = mean ? limit - service.mean() : waitWithin(limit, allowed, ServiceTail.of(service));
        }
        return new WaitGoal(limit, allowed, target.allowedLoss());
    }

    private static double waitWithin(double response, double allowed, DoubleUnaryOperator serviceTail) {
        double[] tails = new double[STEPS + 1];
        Arrays.setAll(tails, i -> i == 0 ? 1 : serviceTail.applyAsDouble(response * i / STEPS));
        if (tails[STEPS] >= allowed) {
            return -1;
        }
        double low = 0;
        double high = response;
        for (int round = 0; round < 12; round++) {
            double limit = (low + high) / 2;
            double survives = Math.pow(allowed, response / STEPS / limit);
            double late = 0;
            for (int i = 0; i < STEPS; i++) {
                late = late * survives + (tails[i] - tails[i + 1]);
            }
            if (tails[STEPS] + late * Math.sqrt(survives) > allowed) {
                high = limit;
            } else {
                low = limit;
            }
        }
        return low;
    }

    public boolean missedBy(PathOutcome outcome) {
        boolean slow = Double.isNaN(allowedSlow)
                ? outcome.meanWait() > limit
                : outcome.slow() > allowedSlow * outcome.served();
        return outcome.arrivals() > 0 && (slow || outcome.lost() > allowedLoss * outcome.arrivals());
    }
}
