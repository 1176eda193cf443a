package io.burstcast.analytics.engine.pool;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * A language model's server. Each step gives every request in the batch one more token, and a new prompt stops the steps while it is read.
 *
 * <p>The engine knows a request only by its work, which here is the time that it takes alone. Its tokens are those of the known size
 * whose time is nearest, and its costs are stretched by what is left of the difference.
 */
public final class Batching implements Discipline {
    private final Costs costs;
    private final double memory;
    private final Size[] sizes;
    private final double[] alone;

    /** The seconds that a request of the mean size adds to any batch, and those of its steps that the whole batch shares. */
    private final double ownSeconds;

    private final double sharedSeconds;
    private final double meanTokens;

    /** The tokens of a prompt and of its answer, which has at least one. */
    public record Size(int input, int output) {
        /** The tokens in memory, on average over the steps. */
        public double context() {
            return input + output / 2.0;
        }
    }

    /** A prompt takes {@code prompt + promptToken × input} seconds, and a step {@code step + stepRequest × batch + stepToken × its context}. */
    public record Costs(double prompt, double promptToken, double step, double stepRequest, double stepToken) {
        /** The prompt gives the first token, and a step each of the others. */
        public double alone(Size size) {
            return prompt
                    + promptToken * size.input
                    + (size.output - 1) * (step + stepRequest + stepToken * size.context());
        }
    }

    /** {@code memory} is the most tokens that a batch may hold, or infinite. A request counts with its mean, and none is evicted. */
    public Batching(Costs costs, List<Size> sizes, double memory) {
        this.costs = costs;
        this.memory = memory;
        this.sizes =
                sizes.stream().sorted(Comparator.comparingDouble(costs::alone)).toArray(Size[]::new);
        alone = Arrays.stream(this.sizes).mapToDouble(costs::alone).toArray();
        double steps =
                sizes.stream().mapToDouble(size -> size.output - 1).average().orElseThrow();
        sharedSeconds = costs.step * steps;
        ownSeconds = StatUtils.mean(alone) - sharedSeconds;
        // A request is in the batch for as many steps as it has tokens, so the long ones weigh more.
        meanTokens = sizes.stream()
                        .mapToDouble(size -> size.output * size.context())
                        .average()
                        .orElseThrow()
                / (steps + 1);
    }

    /** That of a batch that is kept full, as far as the memory allows. */
    @Override
    public double throughput(int requests) {
        double batch = Math.max(1, Math.min(requests, memory / meanTokens));
        return (ownSeconds + sharedSeconds) / (ownSeconds + sharedSeconds / batch);
    }

    @Override
    public <R> Slots<R> open(double speed) {
        return new Batch<>(speed);
    }

    private int nearest(double work) {
        int above = Arrays.binarySearch(alone, work);
        above = Math.min(alone.length - 1, above < 0 ? -above - 1 : above);
        return above > 0 && work - alone[above - 1] < alone[above] - work ? above - 1 : above;
    }

    private record Running<R>(R request, Size size, double steps, double endsAt, double firstAt) {}

    /** Steps are counted as a real number, so that an event costs log n however many of them lie before it. */
    private final class Batch<R> implements Slots<R> {
        private final double speed;
        private final PriorityQueue<Running<R>> running =
                new PriorityQueue<>(Comparator.comparingDouble(Running::endsAt));

        /** The steps have got so far at this time, which lies ahead while a prompt is read. */
        private double steps;

        private double time;
        private double context;
        private double reserved;
        private @Nullable Tokens last;

        Batch(double speed) {
            this.speed = speed;
        }

        @Override
        public boolean hasRoomFor(double work) {
            return running.isEmpty() || reserved + sizes[nearest(work)].context() <= memory;
        }

        @Override
        public void admit(R request, double work, double now) {
            int index = nearest(work);
            Size size = sizes[index];
            double stretch = work / alone[index];
            // A prompt has to wait for the step that is under way, which on average is half over.
            double underWay = running.isEmpty() || now < time ? 0 : nextStep() / 2;
            advance(running.isEmpty() || now <= time ? 0 : stepsIn(now - time));
            time = Math.max(time, now) + stretch * (costs.prompt + costs.promptToken * size.input) / speed;
            double own = stretch * (size.output - 1);
            running.add(new Running<>(request, size, own, steps + own, time + underWay));
            context += size.context() - own / 2;
            reserved += size.context();
        }

        private double nextStep() {
            return (costs.step + costs.stepRequest * running.size() + costs.stepToken * context) / speed;
        }

        /** Each step adds a token to every context, so k steps take k × the next one, and this × k² more. */
        private double growth() {
            return costs.stepToken * running.size() / 2 / speed;
        }

        private double stepsIn(double seconds) {
            return 2 * seconds / (nextStep() + Math.sqrt(nextStep() * nextStep() + 4 * growth() * seconds));
        }

        private void advance(double more) {
            steps += more;
            context += more * running.size();
        }

        @Override
        public double nextEnd() {
            if (running.isEmpty()) {
                return Double.POSITIVE_INFINITY;
            }
            double left = Math.max(0, running.element().endsAt - steps);
            return time + left * (nextStep() + growth() * left);
        }

        @Override
        public R removeNext() {
            time = nextEnd();
            advance(Math.max(0, running.element().endsAt - steps));
            Running<R> done = running.remove();
            context = running.isEmpty() ? 0 : context - done.size.context() - done.steps / 2;
            reserved -= done.size.context();
            last = new Tokens(Math.min(time, done.firstAt), done.size.output);
            return done.request;
        }

        @Override
        public @Nullable Tokens lastTokens() {
            return last;
        }
    }
}
