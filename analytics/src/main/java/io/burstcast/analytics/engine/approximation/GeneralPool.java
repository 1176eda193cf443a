package io.burstcast.analytics.engine.approximation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.ConvolvedDelay;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Counts;
import io.burstcast.model.ServiceTime;
import java.util.OptionalDouble;
import org.apache.commons.math3.stat.StatUtils;

/**
 * An approximation of BMAP/G/c, with or without limits, by three {@link StandIn}s.
 *
 * <p>No one exponential service behaves like the real one throughout, because the service time's variability counts in full
 * only over long times. Whether the servers fill depends on how services overlap within a burst. How long a wait then lasts
 * depends on the first of the busy servers to finish if waits are rare, and on the full variability if they are common.
 * Each stand-in has the grain that is right for one of these. {@link Tuning} says where between these limits a queue lies.
 */
public final class GeneralPool implements ModelOutcome {
    // The standard errors for a service time that is wholly unlike an exponential one. They are set so that the
    // figures are within two errors in 19 cases of 20, which TuningFit and ApproximationErrorTest measure.
    private static final double USUAL_ERROR = 0.055;
    private static final double LIMITED_ERROR = 0.12;
    private static final double PACED_ERROR = 0.25;
    private static final double BATCH_ERROR = 0.4;
    private static final double LEAST_ERROR = 0.01;

    /** The simulations would have it higher still, but a search needs figures that are smooth in the load. */
    private static final int SURGE_POWER = 6;

    private static final StandIn.View ARRIVALS = (line, ofStream) -> line.waiting();

    private final QueueSpec queue;
    private final Tuning tuning;
    private final double error;
    private final double rate;
    private final RemainingService remaining;
    private final StandIn filling;
    private final StandIn lasting;
    private final StandIn sharing;
    private final boolean timesOut;

    /** Traffic that is smoother than Poisson has no bursts, and the first stand-in alone says how often the servers fill. */
    private final boolean paced;

    private final double rarity;
    private final double rivals;
    private final double grain;
    private final TabulatedDelay waiting;

    public GeneralPool(QueueSpec queue, ArrivalProcess arrivals, Tuning tuning) {
        this.tuning = tuning;
        this.queue = queue;
        rate = arrivals.rate();
        remaining = new RemainingService(queue.service());
        double slowed = surgeFactor(arrivals);
        double fading = Math.max(
                1e-4,
                tuning.fadingScale() * fadingRate(arrivals, queue.service().mean()) / slowed);
        paced = arrivals.counts().limitingDispersion() < StandIn.PACED;
        boolean exponential = queue.hasExponentialService();
        double overlap = exponential ? 1 : remaining.grainOfOverlap(fading);

        // Of two limits, only the one that loses more is kept.
        QueueSpec bounded = queue.withTimeout(QueueSpec.NO_TIMEOUT);
        QueueSpec timed = queue.withCapacity(QueueSpec.UNLIMITED);
        QueueSpec limited = queue.timeout() == QueueSpec.NO_TIMEOUT ? bounded : timed;
        StandIn first = new StandIn(limited, arrivals, overlap);
        if (!limited.equals(queue)) {
            StandIn other = new StandIn(bounded, arrivals, overlap);
            if (other.loss() > first.loss()) {
                limited = bounded;
                first = other;
            }
        }
        filling = first;
        timesOut = limited.timeout() != QueueSpec.NO_TIMEOUT;

        double blocked = filling.loss() + (1 - filling.loss()) * filling.probability(ARRIVALS);
        double length = filling.mean(ARRIVALS)
                / filling.probability(ARRIVALS)
                / queue.service().mean();
        double others = tuning.rivals()
                * Math.pow(length, tuning.rivalsPower())
                * Math.pow(queue.servers(), tuning.sizePower())
                / (blocked * (1 + length / tuning.longWait()));
        // Where nobody waits, the figures above are not numbers.
        rivals = others < queue.servers() - 1 ? 1 + others : queue.servers();
        rarity = 1 - blocked;
        boolean alike = exponential || queue.capacity() == queue.servers();
        grain = alike ? overlap : rivals * remaining.firstOf(rivals).mean();
        lasting = alike ? filling : new StandIn(limited, arrivals, grain);
        if (alike || queue.canLose()) {
            sharing = lasting;
        } else if (paced) {
            sharing = filling;
        } else {
            sharing = new StandIn(
                    limited, arrivals, remaining.grainOfTransform(tuning.shareScale() * Math.sqrt(fading / slowed)));
        }
        waiting = waitOf(ARRIVALS);
        error = expectedError(arrivals, length);
    }

    /** See {@link Tuning#surge}. */
    private double surgeFactor(ArrivalProcess arrivals) {
        double mean = queue.service().mean();
        double height = (StatUtils.max(arrivals.phaseRates()) - rate) * mean;
        double noise = Math.sqrt(queue.servers() * (arrivals.maxBatch() + 1) / 2.0);
        double reach = Math.max(0, queue.servers() - rate * mean) / (Math.max(0, height) + tuning.surgeNoise() * noise);
        return 1 + Math.pow(Math.min(1, reach) / tuning.surge(), SURGE_POWER);
    }

    /**
     * The stand-ins are exact for exponential service, and right for any in waits of many service times. They are weakest where the
     * arrivals are paced, a limit cuts the waits, or one batch can fill the servers.
     */
    private double expectedError(ArrivalProcess arrivals, double waitInServices) {
        ServiceTime service = queue.service();
        double unlike = Math.abs(Math.log((1 + service.scv()) / 2))
                + Math.abs(Math.log(service.moment(3) / (6 * Math.pow(service.mean(), 3)))) / 4;
        double usual = USUAL_ERROR
                * Math.sqrt(0.3 + 0.7 * rarity)
                / (waitInServices > 0 ? Math.sqrt(1 + waitInServices / 4) : 1);
        double ofPacing = paced
                ? PACED_ERROR
                        * (1 - Math.min(1, arrivals.gaps().scv()))
                        / Math.sqrt(arrivals.gaps().scv() + service.scv())
                : 0;
        double ofBatches = BATCH_ERROR * rarity * Math.min(1, (arrivals.maxBatch() - 1.0) / queue.servers());
        double ofLimits = queue.canLose() ? LIMITED_ERROR * (1 + 1.0 / queue.servers()) : 0;
        // Poisson arrivals that cannot wait are lost as Erlang's formula says, whatever the service.
        if (queue.capacity() == queue.servers() && arrivals.phases() == 1 && arrivals.maxBatch() == 1) {
            return LEAST_ERROR;
        }
        // Exponential service is approximated only under two limits, or with batches that had to be shrunk.
        return queue.hasExponentialService()
                ? LIMITED_ERROR / 2
                : LEAST_ERROR
                        + Math.min(1.25, unlike)
                                * Math.hypot(Math.hypot(usual, ofPacing), Math.hypot(ofBatches, ofLimits));
    }

    /**
     * The rate, per mean service time, at which bursts fade. If they fade at one rate r, the peakedness exceeds 1 by its limit
     * for long services over 1 + r. The bounds keep the grains well defined, and hardly change them.
     */
    private static double fadingRate(ArrivalProcess arrivals, double serviceMean) {
        Counts counts = arrivals.counts();
        double peakedness = counts.peakedness(serviceMean);
        double unfelt = (counts.limitingDispersion() + 1) / 2 - peakedness;
        double ratio = Math.abs(peakedness - 1) + Math.abs(unfelt) < 1e-9 ? 1 : Math.abs((peakedness - 1) / unfelt);
        return Math.max(1e-3, Math.min(20, ratio));
    }

    private TabulatedDelay waitOf(StandIn.View view) {
        double share = lasting.probability(view);
        double mean = lasting.mean(view);
        double corrected = mean * Math.pow(filling.probability(view) / share, (paced ? 1 : tuning.filling()) * rarity);
        double probability = Math.min(1, sharing.probability(view) * Math.pow(grain, tuning.sharePower() * rarity));
        if (!(corrected > 1e-200 && probability > 1e-200 && Double.isFinite(corrected))) {
            return TabulatedDelay.NONE;
        }
        DelayLaw shape = lasting.shape(view);
        if (queue.canLose()) {
            // A limit pins the long waits, so only their share is corrected.
            return TabulatedDelay.of(shape)
                    .reshaped(probability, mean * probability / share, 1)
                    .below(queue.timeout());
        }
        RemainingService.FirstFree first = remaining.firstOf(Math.sqrt(rivals * queue.servers()));
        double felt = Math.min(1, first.mean() * queue.service().mean() * probability / corrected);
        return TabulatedDelay.of(shape)
                .reshaped(probability, corrected, Math.pow(Math.min(3, first.spread()), tuning.shape() * felt));
    }

    @Override
    public Solution.Method method() {
        return Solution.Method.APPROXIMATION;
    }

    @Override
    public double error() {
        return error;
    }

    @Override
    public double load() {
        return rate * queue.service().mean() / queue.servers();
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return waitOf((line, ofStream) -> line.virtualWaiting());
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        return waitOf((line, ofStream) -> line.waitOf(mark, ofStream.apply(stream)));
    }

    @Override
    public DelayLaw response() {
        return new ConvolvedDelay(waiting, queue.service());
    }

    @Override
    public double loss() {
        return lasting.loss();
    }

    @Override
    public double meanSize() {
        return Solver.meanSize(queue, rate, waiting, loss(), timesOut ? loss() : 0);
    }

    @Override
    public OptionalDouble timeToOverflow() {
        return queue.timeout() == QueueSpec.NO_TIMEOUT ? lasting.timeToOverflow() : OptionalDouble.empty();
    }
}
