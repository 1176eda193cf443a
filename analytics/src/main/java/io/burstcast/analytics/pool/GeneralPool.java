package io.burstcast.analytics.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.ConvolvedDelay;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Counts;
import java.util.OptionalDouble;

/**
 * An approximation of BMAP/G/c, with or without limits, by three {@link StandIn}s.
 *
 * <p>No one exponential service behaves like the real one throughout, because the service time's variability counts in full
 * only over long times. Whether the servers fill depends on how services overlap within a burst. How long a wait then lasts
 * depends on the first of the busy servers to finish if waits are rare, and on the full variability if they are common.
 * Each stand-in has the grain that is right for one of these. The constants that say where between the limits a queue lies
 * were fitted to simulations of 440 random pools; {@code ApproximationErrorTest} measures the error on others.
 */
final class GeneralPool implements QueueFigures {
    // If a share P waits for w service times on average, a wait lasts like the first to finish of
    // 1 + RIVALS·w^RIVALS_POWER / (P·(1 + w / LONG_WAIT)) servers. The last factor gives the heavy-traffic limit.
    private static final double RIVALS = 0.125;
    private static final double RIVALS_POWER = 0.2;
    private static final double LONG_WAIT = 10;

    // In a larger pool each wait is shorter, but the spells in which all servers are busy are not. Beyond this size,
    // a power of the servers makes up for the shrinking w.
    private static final double LARGE_POOL = 32;
    private static final double SIZE_POWER = 0.15;

    /** The part of its chance of filling the servers that the mean wait takes from the first stand-in, if waits are rare. */
    private static final double FILLING = 0.71;

    /** The share that waits feels the service time at this factor times the root of the rate at which bursts fade. */
    private static final double SHARE_SCALE = 0.48;

    /** Even without bursts, more wait where the service varies more: by this power of the grain, if waits are rare. */
    private static final double SHARE_POWER = 0.07;

    /** How much of the shape of the time until a server is free shows in a wait that is no longer than that time. */
    private static final double SHAPE = 0.9;

    private static final StandIn.View ARRIVALS = (line, ofStream) -> line.waiting();

    private final QueueSpec queue;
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

    GeneralPool(QueueSpec queue, ArrivalProcess arrivals) {
        this.queue = queue;
        rate = arrivals.rate();
        remaining = new RemainingService(queue.service());
        double fading = fadingRate(arrivals, queue.service().mean());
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
        double others = RIVALS
                * Math.pow(length, RIVALS_POWER)
                * Math.pow(Math.max(1, queue.servers() / LARGE_POOL), SIZE_POWER)
                / (blocked * (1 + length / LONG_WAIT));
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
            sharing = new StandIn(limited, arrivals, remaining.grainOfTransform(SHARE_SCALE * Math.sqrt(fading)));
        }
        waiting = waitOf(ARRIVALS);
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
        double corrected = mean * Math.pow(filling.probability(view) / share, (paced ? 1 : FILLING) * rarity);
        double probability = Math.min(1, sharing.probability(view) * Math.pow(grain, SHARE_POWER * rarity));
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
                .reshaped(probability, corrected, Math.pow(Math.min(3, first.spread()), SHAPE * felt));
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
