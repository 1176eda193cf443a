package io.burstcast.analytics;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a pool differs from equal, independent workers. Jackson reads and writes it as it is.
 *
 * @param balancer {@code round-robin}, {@code random} or {@code least-conn}. For one host, it is how further ones would be used
 * @param slotsLimited false if each host takes any number of requests at once, and so counts as one server
 * @param slowHosts those that are clearly slower than the rest
 * @param slowing null unless the requests at a host slow each other down, and have no tokens that say how
 * @param steps null unless the hosts serve a language model
 * @param busiest the most requests that one host was seen to work on at once. Nothing beyond that has been observed
 */
public record PoolShape(
        int hosts,
        String balancer,
        boolean slotsLimited,
        List<SlowHost> slowHosts,
        @Nullable Slowing slowing,
        @Nullable Steps steps,
        int busiest) {
    /** A host whose speed is this share of the usual one. */
    public record SlowHost(String name, double speed) {}

    /** Each request spends this share of its time on units that all at its host have in common, such as cores, and the rest in a plain delay. */
    public record Slowing(double units, double share) {}

    /**
     * The costs of a language model, in seconds. A prompt takes {@code prompt + promptToken × input}, and stops the others meanwhile. A step
     * gives each request in the batch a token, and takes {@code step + stepRequest × batch + stepToken × the tokens in the batch}.
     *
     * @param inputs the prompts of a sample of the requests, whose answers are the {@code outputs}
     * @param memory the most tokens in a batch, if the user has stated it
     */
    public record Steps(
            double prompt,
            double promptToken,
            double step,
            double stepRequest,
            double stepToken,
            List<Integer> inputs,
            List<Integer> outputs,
            @Nullable Integer memory) {}
}
