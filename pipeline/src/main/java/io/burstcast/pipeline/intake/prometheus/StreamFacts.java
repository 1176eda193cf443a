package io.burstcast.pipeline.intake.prometheus;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.traffic.counted.Reconstruction;
import io.burstcast.model.Durations;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.config.SourceFacts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * What Prometheus has told of a stream beside its requests.
 *
 * @param lastArrival in epoch nanoseconds
 */
public record StreamFacts(SourceFacts source, long lastArrival) {
    /** {@code step} is the scrape interval in milliseconds. */
    static StreamFacts of(Reconstruction stream, PrometheusSettings server, long step, Set<String> warnings) {
        boolean fitted = !Double.isNaN(stream.serviceMean());
        List<Prediction.Reason> caveats = new ArrayList<>();
        if (fitted) {
            // PrometheusTrials measures what this claims.
            caveats.add(ReasonCode.RECONSTRUCTED.because(
                    "This is an estimate from counts per " + Durations.format(step / 1e3)
                            + ". Only the rate and the response times were observed: the service time is that of the quietest intervals, and"
                            + " the bursts and waits are fitted. On real servers that gave the present wait to within a quarter, but up to about twice"
                            + " the servers that were needed, so check a plan on a log."
                            + (stream.lacksQuietIntervals()
                                    ? " Here no interval is free of bursts, so the service time and the load are upper bounds: scrape more often."
                                    : "")));
        } else {
            caveats.addAll(Verdict.onInput(step / 1e3, 1));
        }
        if (!fitted && server.latency() != null) {
            caveats.add(
                    ReasonCode.GAP.because("Prometheus has no buckets of " + server.latency() + " for this stream."));
        }
        if (stream.guessesServers() && (fitted || server.replicas() != null)) {
            caveats.add(ReasonCode.POOL_UNCERTAIN.because((server.replicas() == null
                            ? "Nothing says how many servers there are"
                            : "The query of the replicas gives nothing for this stream")
                    + (fitted ? ", so the figures are for the fewest that could have served the busiest interval" : "")
                    + ". Give the servers or their query to get yours."));
        }
        if (!warnings.isEmpty()) {
            caveats.add(ReasonCode.GAP.because("Requests may be missing, since Prometheus warns: "
                    + warnings.iterator().next() + "."));
        }
        Integer servers = fitted || !stream.guessesServers() ? Integer.valueOf(stream.servers()) : null;
        // An interval is read once the scrape after its end is in, and that may be the next but one.
        return new StreamFacts(
                new SourceFacts(servers, caveats, 2 * step + PrometheusPoller.POLL_MILLIS), stream.lastArrival());
    }
}
