package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.pool.Batching;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.PoolLikelihood;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ServerSearch;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The costs of a language model's server, if it has so many slots.
 *
 * <p>A request's stay is the prompts that were read during it, its own included, and a step for each further token. The log gives the mean
 * batch and its mean context over every stay, so the stay is linear in the five {@link Batching.Costs}. They are found by least squares of the
 * relative errors, and none may be negative. Times to the first token give the two costs of a prompt directly.
 */
final class StepFit {
    /** Tokens that leave a typical stay further off than this do not explain the server. */
    private static final double WORST_ERROR = 0.45;

    /** A batch, and then a limit on it, is believed if it leaves at most this share of the squared errors. */
    private static final double CLEARLY_LESS = 0.9;

    /** The sizes that are kept with the costs, which place a p99 of the work well enough. */
    private static final int SAMPLED = 128;

    /** Costs that would need a larger factor are left as they are, for the check against the log to refute. */
    private static final double MOST_SCALED = 1.4;

    private static final int FEWEST_FIRST_TOKENS = 30;

    final Occupancy occupancy;
    private final RequestSample sample;
    private final int size;
    private final double[] batches;
    private final double[] contexts;
    private final double[] costs;
    private final double error;

    /** That of a fit in which requests do not affect each other. */
    private final double errorAlone;

    private StepFit(Occupancy occupancy) {
        this.occupancy = occupancy;
        sample = occupancy.sample;
        size = sample.size();
        batches = new double[size];
        contexts = new double[size];
        averageOverStays();
        errorAlone = regress(
                        i -> new double[] {
                            1,
                            input(i),
                            steps(i),
                            steps(i) * Shapes.size(traits(i)).context()
                        },
                        occupancy::stay)
                .error();
        double[] prompt = promptCosts();
        if (prompt.length > 0) {
            IntFunction<double[]> read = prompts(occupancy::stay);
            NonNegativeFit rest = regress(
                    this::stepTerms, i -> occupancy.stay(i) - MathArrays.linearCombination(prompt, read.apply(i)));
            costs = MathArrays.concatenate(prompt, rest.coefficients());
            error = rest.error();
        } else {
            // Any long stay holds many prompts, whether or not they made it long. So they
            // are counted over the stay that was to be expected.
            IntFunction<double[]> own = i -> MathArrays.concatenate(new double[] {1, input(i)}, stepTerms(i));
            double[] first = regress(own, occupancy::stay).coefficients();
            IntFunction<double[]> read = prompts(i -> MathArrays.linearCombination(first, own.apply(i)));
            NonNegativeFit all = regress(i -> MathArrays.concatenate(read.apply(i), stepTerms(i)), occupancy::stay);
            costs = all.coefficients();
            error = all.error();
        }
        // A request of one token and no prompt must still take some time.
        costs[0] = Math.max(1e-6, costs[0]);
    }

    /** The fit, or null if the requests have no tokens, or those do not explain their times as a batch. */
    static @Nullable StepFit find(RequestSample sample, @Nullable Integer given) {
        if (sample.requests().stream()
                        .filter(request -> request.traits().hasTokens())
                        .count()
                < 0.9 * sample.size()) {
            return null;
        }
        StepFit best = new StepFit(new Occupancy(sample, given == null || given == 1 ? Host.ANY : given));
        if (given == null || given == 1) {
            StepFit limited = new StepFit(new Occupancy(
                    sample,
                    given != null
                            ? given
                            : ServerSearch.peak(
                                    slots -> -new StepFit(new Occupancy(sample, slots)).error,
                                    Math.min(ServerLimit.MOST, sample.mostFound() + 1))));
            best = limited.error
                            < Math.min(CLEARLY_LESS, Math.exp(-2 * PoolLikelihood.CONVINCING / sample.size()))
                                    * best.error
                    ? limited
                    : best;
        }
        boolean batched = best.occupancy.slots > 1
                && best.error < CLEARLY_LESS * best.errorAlone
                && best.costs[2] + best.costs[3] + best.costs[4] > 0;
        return batched && best.error < WORST_ERROR * WORST_ERROR ? best : null;
    }

    PoolShape.Steps steps() {
        Batching.Costs known = new Batching.Costs(costs[0], costs[1], costs[2], costs[3], costs[4]);
        List<Batching.Size> all = sample.requests().stream()
                .map(Completion::traits)
                .filter(Traits::hasTokens)
                .map(Shapes::size)
                .sorted(Comparator.comparingDouble(known::alone))
                .toList();
        List<Batching.Size> some = IntStream.range(0, SAMPLED)
                .mapToObj(i -> all.get((int) ((i + 0.5) * all.size() / SAMPLED)))
                .toList();
        PoolShape.Steps fitted = new PoolShape.Steps(
                costs[0],
                costs[1],
                costs[2],
                costs[3],
                costs[4],
                some.stream().map(Batching.Size::input).toList(),
                some.stream().map(Batching.Size::output).toList(),
                null);
        return Shapes.scaled(fitted, calibration(known, all), null);
    }

    /** Least squares of relative errors leans low, and a full server magnifies that. So the costs are scaled until a replay has the observed mean. */
    private double calibration(Batching.Costs known, List<Batching.Size> sizes) {
        int[] served =
                IntStream.range(0, size).filter(i -> traits(i).hasTokens()).toArray();
        double observed =
                Arrays.stream(served).mapToDouble(sample::length).average().orElseThrow();
        RecordedTraffic log = new RecordedTraffic(
                sink -> Arrays.stream(served)
                        .forEach(i -> sink.arrive(
                                sample.arrival(i) - sample.arrival(0), known.alone(Shapes.size(traits(i))), 1, 0)),
                ServiceTime.exponential(observed),
                new double[] {1},
                1,
                0);
        Host host = new Host(
                occupancy.slots,
                1,
                new Batching(known, sizes, Double.POSITIVE_INFINITY),
                QueueSpec.UNLIMITED,
                QueueSpec.NO_TIMEOUT);
        UnivariateFunction miss =
                factor -> Engine.run(log, new Pool(List.of(host.withSpeed(1 / factor)), new SharedLine()), Effort.ROUGH)
                                .response()
                                .mean()
                        - observed;
        return miss.value(1 / MOST_SCALED) < 0 && miss.value(MOST_SCALED) > 0
                ? new BrentSolver(2e-3).solve(100, miss, 1 / MOST_SCALED, MOST_SCALED)
                : 1;
    }

    private Traits traits(int request) {
        return sample.request(request).traits();
    }

    private double input(int request) {
        return traits(request).inputTokens();
    }

    private double steps(int request) {
        return Math.max(0, traits(request).outputTokens() - 1);
    }

    private double[] stepTerms(int i) {
        return new double[] {steps(i), steps(i) * batches[i], steps(i) * contexts[i]};
    }

    /** Each request's context is taken to grow evenly over its stay. */
    private void averageOverStays() {
        occupancy.walk(new Occupancy.Visitor() {
            private double context;
            private double growth;
            private double batchSum;
            private double contextSum;

            @Override
            public void pass(double seconds, int present) {
                batchSum += present * seconds;
                contextSum += (context + growth * seconds / 2) * seconds;
                context = present == 0 ? 0 : context + growth * seconds;
                growth = present == 0 ? 0 : growth;
            }

            @Override
            public void start(int request) {
                batches[request] = -batchSum;
                contexts[request] = -contextSum;
                context += input(request);
                growth += pace(request);
            }

            @Override
            public void end(int request, int present) {
                double stay = occupancy.stay(request);
                batches[request] = stay > 0 ? (batches[request] + batchSum) / stay : present;
                contexts[request] = stay > 0 ? (contexts[request] + contextSum) / stay : context;
                context -= input(request) + pace(request) * stay;
                growth -= pace(request);
            }

            private double pace(int request) {
                return occupancy.stay(request) > 0 ? steps(request) / occupancy.stay(request) : 0;
            }
        });
    }

    /** The number of prompts, and their tokens, that were begun within some time of each request's start. */
    private IntFunction<double[]> prompts(IntToDoubleFunction within) {
        double[] before = new double[size + 1];
        for (int i = 0; i < size; i++) {
            before[i + 1] = before[i] + input(i);
        }
        return i -> {
            int found = Arrays.binarySearch(occupancy.starts, occupancy.starts[i] + within.applyAsDouble(i));
            int until = Math.max(i + 1, found < 0 ? -found - 1 : found);
            return new double[] {until - i, before[until] - before[i]};
        };
    }

    /** From the requests whose prompt met no other, if there are enough. One that found a batch also waited for a step. */
    private double[] promptCosts() {
        List<double[]> terms = new ArrayList<>();
        DoubleStream.Builder ones = DoubleStream.builder();
        double lastFirst = Double.NEGATIVE_INFINITY;
        double lastEnd = lastFirst;
        for (int i = 0; i < size; i++) {
            double start = occupancy.starts[i];
            double first = sample.arrival(i) + traits(i).firstToken();
            if (first > start && start >= lastFirst && (i + 1 == size || occupancy.starts[i + 1] >= first)) {
                terms.add(MathArrays.scale(1 / (first - start), new double[] {1, input(i), lastEnd > start ? 1 : 0}));
                ones.add(1);
            }
            lastFirst = first > lastFirst ? first : lastFirst;
            lastEnd = Math.max(lastEnd, sample.end(i));
        }
        return terms.size() < FEWEST_FIRST_TOKENS
                ? new double[0]
                : Arrays.copyOf(NonNegativeFit.of(terms, ones.build().toArray()).coefficients(), 2);
    }

    /** Errors count as shares of the response time, which is the same whatever the slots. Failed requests did not do their work. */
    private NonNegativeFit regress(IntFunction<double[]> terms, IntToDoubleFunction value) {
        int[] rows = IntStream.range(0, size)
                .filter(i -> traits(i).hasTokens()
                        && sample.length(i) > 0
                        && sample.request(i).fate() == Completion.Fate.SERVED)
                .toArray();
        return rows.length == 0
                ? new NonNegativeFit(new double[terms.apply(0).length], Double.POSITIVE_INFINITY)
                : NonNegativeFit.of(
                        Arrays.stream(rows)
                                .mapToObj(i -> MathArrays.scale(1 / sample.length(i), terms.apply(i)))
                                .toList(),
                        Arrays.stream(rows)
                                .mapToDouble(i -> value.applyAsDouble(i) / sample.length(i))
                                .toArray());
    }
}
