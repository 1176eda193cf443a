package io.burstcast.analytics;

import io.burstcast.model.internal.Chains;
import org.apache.commons.math3.complex.Complex;
import org.ejml.simple.SimpleMatrix;

/**
 * BMAP/G/1, exactly (Lucantoni, "New results on the single server queue with a batch Markovian arrival process"). Moments
 * come from the {@link Ladder}. Tails come from the workload transform W(s) = (s·y0 − δθ)(s − δ + D(h(s)))⁻¹, to which a
 * customer adds the service of those ahead in its batch.
 */
final class SingleServerQueue implements Solver {
    private final Traffic traffic;
    private final ServiceLaw service;
    private final double delta;
    private final PassageIteration iteration;
    private final Passage passage;
    private final Returns returns;
    private final SimpleMatrix[] heights;
    private final Ladder ladder;

    /** Below this s, three terms of its series give A(s). */
    private final double smallArgument;

    SingleServerQueue(Traffic traffic, QueueSpec queue) {
        this.traffic = traffic;
        service = new ServiceLaw(queue.service());
        delta = queue.discount();
        iteration = new PassageIteration(traffic, service, delta);
        passage = iteration.solve();
        returns = Returns.repeating(traffic, passage);
        heights = iteration.ladderHeights(2);
        smallArgument = 1e-5 / (traffic.batch * Math.sqrt(service.coefficient(4) / service.coefficient(2)));
        ladder = new Ladder(traffic, returns, heights[0], traffic.rate * service.mean(), delta);
    }

    @Override
    public Delay waitOf(SimpleMatrix positions) {
        SimpleMatrix busy = Levels.seen(traffic.theta.mult(heights[0]), positions);
        SimpleMatrix idle = Levels.seen(ladder.empty, positions);
        double probability = busy.elementSum();
        for (int ahead = 1; ahead < idle.getNumCols(); ahead++) {
            probability += idle.get(ahead) * (1 - Math.pow(service.shareOfZero(), ahead));
        }
        return new InvertedDelay(
                probability,
                order -> coefficient(positions, order),
                line -> transform(positions, line),
                Lattice.of(service, traffic));
    }

    private double coefficient(SimpleMatrix positions, int order) {
        SimpleMatrix start = new SimpleMatrix(order + 1, traffic.phases);
        start.setRow(0, ladder.empty);
        SimpleMatrix workload = ladder.expand(start, order < heights.length ? heights : iteration.ladderHeights(order));
        return Ladder.lastOfProduct(
                workload, service.powerSeries(positions.getNumRows(), order).mult(positions));
    }

    private Complex[] transform(SimpleMatrix positions, Line line) {
        Pencil pencil = new Pencil(traffic.d);
        Ladder.Resolvent series = ladder.resolvent(ladder.empty, heights, positions);
        SimpleMatrix ending = SimpleMatrix.filled(traffic.phases, 1, delta);
        Complex[] values = service.complement(line);
        for (int k = 0; k < values.length; k++) {
            Complex s = line.point(k);
            Powers h = new Powers(values[k], traffic.batch);
            // The poles of the transform cancel only to the rounding of the fastest rate, which is too coarse for small
            // s.
            Complex wait = s.getReal() + s.getImaginary() < smallArgument
                    ? series.at(Powers.nearZero(s.negate(), heights.length - 1), h)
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
        Delay response = InvertedDelay.response(waitOf(traffic.positions), service, traffic);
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
        Ramaswami recursion = new Ramaswami(traffic, service, delta, passage.g(), most);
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
