package io.burstcast.fitting.answer.verdict;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.log.ClosedLoop;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The findings on an answer that comes from a log's own requests. */
public final class ReplayVerdict {
    private ReplayVerdict() {}

    public static List<Prediction.Reason> of(LoggedRequests log, double load) {
        ClosedLoop closed = log.closed();
        if (closed != null) {
            return List.of(
                    ReasonCode.CLOSED_LOOP.because(
                            "This is a load test of " + closed.users()
                                    + " users, each of whom waits for an answer and then sends the next request"
                                    + (closed.pause() > 0 ? " after " + Durations.format(closed.pause()) : "")
                                    + ". Slow servers slow its arrivals, so the figures are for those users and not for a rate, and more traffic means more users."));
        }
        List<Prediction.Reason> reasons = new ArrayList<>(List.of(ReasonCode.REPLAYED.because(String.format(
                Locale.ROOT,
                "The figures come from serving %,d logged requests again, so they hold for traffic like theirs.",
                log.size()))));
        int tries = 1 + log.front().retries();
        if (tries > 1 && load < 1 && load * tries >= 1) {
            reasons.add(
                    ReasonCode.RETRY_STORM.because(
                            "Once a burst makes every request time out, clients send " + tries
                                    + " times as many, which is " + Numbers.roughPercent(load * tries)
                                    + " of what the pool can do. If the servers work on requests whose clients have left, that keeps the pool overloaded after the burst has passed. These figures assume that they drop them."));
        }
        return reasons;
    }
}
