package io.burstcast.analytics.engine.traffic;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.ServiceTime;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Requests from an arrival process.
 *
 * @param horizon as in {@link QueueSpec}
 * @param streams the same process with a mark for each stream, if the streams are to be told apart as sources
 * @param window the counts that the process was fitted to, if long waits are to follow them
 */
public record ModelledTraffic(
        ArrivalProcess arrivals,
        ServiceTime work,
        double horizon,
        @Nullable MarkedProcess streams,
        @Nullable CountedTraffic window)
        implements ScalableTraffic {
    public ModelledTraffic(ArrivalProcess arrivals, ServiceTime work, double horizon) {
        this(arrivals, work, horizon, null, null);
    }

    @Override
    public double[] rates() {
        MarkedProcess marked = streams;
        return marked == null
                ? new double[] {arrivals.rate()}
                : IntStream.range(0, marked.marks())
                        .mapToDouble(mark -> marked.stream(mark).rate())
                        .toArray();
    }

    @Override
    public ModelledTraffic busier(double factor) {
        return factor == 1
                ? this
                : new ModelledTraffic(
                        arrivals.busier(factor), work, horizon, null, window == null ? null : window.busier(factor));
    }
}
