package io.burstcast.analytics.solver;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.InvertedDelay;
import io.burstcast.analytics.distribution.TailSteps;
import io.burstcast.analytics.numeric.ComplexPowers;
import io.burstcast.analytics.numeric.ComplexRowSumSolver;
import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.passage.FirstPassage;
import io.burstcast.analytics.passage.LevelReturns;
import io.burstcast.analytics.passage.PassageIteration;
import io.burstcast.analytics.service.ServiceLaw;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import org.apache.commons.math3.complex.Complex;
import org.ejml.simple.SimpleMatrix;

/**
 * BMAP/G/1, exactly (Lucantoni, "New results on the single server queue with a batch Markovian arrival process"). Moments
 * come from the {@link LadderHeights}. Tails come from the workload transform W(s) = (s·y0 − δθ)(s − δ + D(h(s)))⁻¹, to which a
 * customer adds the service of those ahead in its batch.
 */
public final class SingleServerQueue implements Solver {
    private final ArrivalMatrices traffic;
    private final ServiceLaw service;
    private final double delta;
    private final PassageIteration iteration;
    private final FirstPassage passage;
    private final LevelReturns returns;
    private final SimpleMatrix[] heights;
    private final LadderHeights ladder;

    /** Below this s, three terms of its series give A(s). */
    private final double smallArgument;

    public SingleServerQueue(ArrivalMatrices traffic, QueueSpec queue) {
        this.traffic = traffic;
        service = new ServiceLaw(queue.service());
        delta = 1 / queue.horizon();
        iteration = new PassageIteration(traffic, service, delta);
        passage = iteration.solve();
        returns = LevelReturns.repeating(traffic, passage);
        heights = iteration.ladderHeights(2);
        smallArgument = 1e-5 / (traffic.batch * Math.sqrt(service.coefficient(4) / service.coefficient(2)));
        ladder = new LadderHeights(traffic, returns, heights[0], traffic.rate * service.mean(), delta);
    }

    @Override
    public DelayLaw waitOf(SimpleMatrix positions) {
        SimpleMatrix busy = BoundaryLevels.seen(traffic.theta.mult(heights[0]), positions);
        SimpleMatrix idle = BoundaryLevels.seen(ladder.empty, positions);
        double probability = busy.elementSum();
        for (int ahead = 1; ahead < idle.getNumCols(); ahead++) {
            probability += idle.get(ahead) * (1 - Math.pow(service.shareOfZero(), ahead));
        }
        return new InvertedDelay(
                probability,
                order -> coefficient(positions, order),
                line -> transform(positions, line),
                TailSteps.of(service, traffic));
    }

    private double coefficient(SimpleMatrix positions, int order) {
        SimpleMatrix start = new SimpleMatrix(order + 1, traffic.phases);
        start.setRow(0, ladder.empty);
        SimpleMatrix workload = ladder.expand(start, order < heights.length ? heights : iteration.ladderHeights(order));
        return LadderHeights.lastOfProduct(
                workload, service.powerSeries(positions.getNumRows(), order).mult(positions));
    }

    private Complex[] transform(SimpleMatrix positions, LaplaceContour line) {
        ComplexRowSumSolver pencil = new ComplexRowSumSolver(traffic.d);
        LadderHeights.Resolvent series = ladder.resolvent(ladder.empty, heights, positions);
        SimpleMatrix ending = SimpleMatrix.filled(traffic.phases, 1, delta);
        Complex[] values = service.complement(line);
        for (int k = 0; k < values.length; k++) {
            Cancellation.check();
            Complex s = line.point(k);
            ComplexPowers h = new ComplexPowers(values[k], traffic.batch);
            // The poles of the transform cancel only to the rounding of the fastest rate, which is too coarse for small
            // s.
            Complex wait = s.getReal() + s.getImaginary() < smallArgument
                    ? series.at(ComplexPowers.nearZero(s.negate(), heights.length - 1), h)
                    : pencil.resolve(h, numerator(s), ending, s.negate(), h.polynomial(positions));
            values[k] = Complex.ONE.subtract(wait);
        }
        return values;
    }

    /** δθ − s·y0. */
    private double[] numerator(Complex s) {
        int n = traffic.phases;
        double[] row = new double[2 * n];
        for (int i = 0; i < n; i++) {
            row[i] = delta * traffic.theta.get(i) - s.getReal() * ladder.empty.get(i);
            row[n + i] = -s.getImaginary() * ladder.empty.get(i);
        }
        return row;
    }

    @Override
    public double meanSize() {
        // Little's law. With a horizon, a customer counts for as long as both its stay and the observation last.
        DelayLaw response = InvertedDelay.response(waitOf(traffic.positions), service, traffic);
        if (delta == 0) {
            return traffic.rate * response.mean();
        }
        double second = response.moment(2);
        if (delta * second < 1e-4 * response.mean()) {
            return traffic.rate * (response.mean() - delta * second / 2);
        }
        return (traffic.rate - departureRate()) / delta;
    }

    private double departureRate() {
        double busy = traffic.theta.mult(heights[0]).elementSum();
        double cutShort = service.complement(delta);
        return delta == 0 ? traffic.rate : busy * delta * (1 - cutShort) / cutShort;
    }

    @Override
    public Sizes sizes(int most) {
        RamaswamiRecursion recursion = new RamaswamiRecursion(traffic, service, delta, passage.g(), most);
        SimpleMatrix[] levels = recursion.solve(ladder.empty, returns);
        return new Sizes(
                Chains.rowSums(levels[0]).getDDRM().getData(),
                Chains.rowSums(levels[1]).divide(departureRate()).getDDRM().getData());
    }

    @Override
    public SimpleMatrix firstPassage() {
        return passage.g();
    }
}
