package io.burstcast.analytics.solver;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.InvertedDelay;
import io.burstcast.analytics.distribution.PhaseTypeDelay;
import io.burstcast.analytics.distribution.TailSteps;
import io.burstcast.analytics.numeric.ComplexPowers;
import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.passage.FirstPassage;
import io.burstcast.analytics.passage.LevelReturns;
import io.burstcast.analytics.passage.PassageIteration;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import org.apache.commons.math3.complex.Complex;
import org.ejml.simple.SimpleMatrix;

/**
 * BMAP/M/c, exactly. From level c up the queue is one server c times as fast, and p(l) = Σ p(l − j)·Rj. So the levels from
 * c − 1 up have the generating function v(z)(I − R(z))⁻¹, where v holds what the levels below feed in. A customer who
 * finds l ≥ c ahead waits for l − c + 1 departures.
 */
public final class ExponentialQueue implements Solver {
    private final ArrivalMatrices traffic;
    private final int servers;
    private final ServiceLaw departure;
    private final FirstPassage passage;
    private final SimpleMatrix[] r;
    private final LadderHeights ladder;
    private final SimpleMatrix lower;
    private final SimpleMatrix feed;
    private final SimpleMatrix upper;

    public ExponentialQueue(ArrivalMatrices traffic, QueueSpec queue) {
        this.traffic = traffic;
        servers = queue.servers();
        BoundaryLevels.checkSize(traffic, servers);
        double gap = queue.service().mean() / servers;
        double delta = 1 / queue.horizon();
        departure = new ServiceLaw(ServiceTime.exponential(gap));
        passage = traffic.batch == 1
                ? FirstPassage.byReduction(traffic.d[0], traffic.d[1], 1 / gap, delta)
                : new PassageIteration(traffic, departure, delta).solve();
        LevelReturns returns = LevelReturns.repeating(traffic, passage);
        r = new SimpleMatrix[traffic.batch + 1];
        r[0] = new SimpleMatrix(traffic.phases, traffic.phases);
        SimpleMatrix total = r[0];
        for (int j = 1; j < r.length; j++) {
            r[j] = returns.rates[j].mult(passage.g()).scale(gap);
            total = total.plus(r[j]);
        }
        ladder = new LadderHeights(traffic, returns, total, traffic.rate * gap, delta);

        SimpleMatrix levels = servers == 1 ? ladder.empty : BoundaryLevels.solve(traffic, queue, servers - 1, returns);
        SimpleMatrix v = new SimpleMatrix(traffic.batch, traffic.phases);
        v.setRow(0, levels.getRow(servers - 1));
        for (int level = Math.max(0, servers - traffic.batch); level < servers - 1; level++) {
            SimpleMatrix from = levels.getRow(level);
            for (int over = 1; servers - 1 + over - level <= traffic.batch; over++) {
                v.setRow(over, v.getRow(over).plus(from.mult(r[servers - 1 + over - level])));
            }
        }
        SimpleMatrix above = SimpleMatrix.ones(1, traffic.batch).mult(v).mult(ladder.renewals);
        SimpleMatrix below = levels.copy();
        below.setRow(servers - 1, above.createLike());
        double mass = below.elementSum() + above.elementSum();
        lower = below.divide(mass);
        feed = v.divide(mass);
        upper = above.divide(mass);
        traffic.checkIsStationary(
                "the phase distribution",
                SimpleMatrix.ones(1, servers).mult(lower).plus(upper));
    }

    @Override
    public DelayLaw waitOf(SimpleMatrix positions) {
        if (traffic.batch == 1) {
            // P(wait > t) = busy·exp(−(I − R)t/gap)·positions, which is phase-type in reversed time.
            return new PhaseTypeDelay(
                    positions.elementMult(traffic.theta),
                    ladder.reversed(r[1]).divide(departure.mean()),
                    ladder.exits().divide(departure.mean()),
                    upper.mult(r[1]).elementDiv(traffic.theta).transpose());
        }
        // Entry k is the share who find a free server but have to wait for k departures because of their own batch.
        SimpleMatrix spilled = new SimpleMatrix(traffic.batch, 1);
        SimpleMatrix seen = BoundaryLevels.seen(lower, positions);
        for (int ahead = 0; ahead < seen.getNumCols(); ahead++) {
            for (int level = Math.max(0, servers - ahead); level < servers; level++) {
                int departures = level + ahead - servers + 1;
                spilled.set(departures, spilled.get(departures) + seen.get(level, ahead));
            }
        }
        double reached =
                spilled.elementSum() + BoundaryLevels.seen(upper, positions).elementSum();
        double probability = Math.max(0, reached - feed.getRow(0).dot(positions.getRow(0)));
        return new InvertedDelay(
                probability,
                order -> coefficient(positions, spilled, order),
                line -> transform(positions, spilled, reached, line),
                TailSteps.NONE);
    }

    private double coefficient(SimpleMatrix positions, SimpleMatrix spilled, int order) {
        SimpleMatrix powers = departure.powerSeries(traffic.batch + 1, order);
        SimpleMatrix[] a = new SimpleMatrix[order + 1];
        for (int m = 0; m <= order; m++) {
            a[m] = r[0];
            for (int j = 1; j < r.length; j++) {
                a[m] = a[m].plus(powers.get(m, j), r[j]);
            }
        }
        SimpleMatrix backlog = ladder.expand(powers.cols(0, traffic.batch).mult(feed), a);
        return LadderHeights.lastOfProduct(
                        backlog, powers.cols(0, positions.getNumRows()).mult(positions))
                + powers.cols(0, traffic.batch).mult(spilled).get(order);
    }

    private Complex[] transform(SimpleMatrix positions, SimpleMatrix spilled, double reached, LaplaceContour line) {
        LadderHeights.Resolvent backlog = ladder.resolvent(feed, r, positions);
        Complex[] values = departure.complement(line);
        for (int k = 0; k < values.length; k++) {
            Cancellation.check();
            ComplexPowers z = new ComplexPowers(values[k], traffic.batch);
            values[k] = backlog.at(z, z).add(z.scalar(spilled)).negate().add(reached);
        }
        return values;
    }

    @Override
    public double meanSize() {
        return meanUpToLastServer()
                + waitOf(SimpleMatrix.ones(1, traffic.phases)).mean() / departure.mean();
    }

    /** E[min(size, c − 1)]. */
    private double meanUpToLastServer() {
        SimpleMatrix p = Chains.rowSums(lower);
        double mean = (servers - 1) * upper.elementSum();
        for (int level = 1; level < servers; level++) {
            mean += level * p.get(level);
        }
        return mean;
    }

    @Override
    public Sizes sizes(int most) {
        int n = traffic.phases;
        SolverChecks.limit("largest size x largest batch x phases^2", (most + 2.0) * traffic.batch * n * n, 2e9);
        SolverChecks.limit("largest size x phases", (most + 2.0) * n, 2e7);
        SimpleMatrix levels = new SimpleMatrix(Math.max(most + 2, servers), n);
        levels.insertIntoThis(0, 0, lower);
        levels.setRow(servers - 1, feed.getRow(0));
        for (int level = servers; level < levels.getNumRows(); level++) {
            for (int j = 1; j <= Math.min(level, traffic.batch); j++) {
                BoundaryLevels.addProduct(levels.getDDRM().data, level * n, (level - j) * n, r[j].getDDRM().data, 0, n);
            }
        }
        double allBusy = waitOf(SimpleMatrix.ones(1, n)).probability();
        return BoundaryLevels.sizes(levels, most, servers, meanUpToLastServer() + allBusy);
    }

    @Override
    public SimpleMatrix firstPassage() {
        return passage.g();
    }
}
