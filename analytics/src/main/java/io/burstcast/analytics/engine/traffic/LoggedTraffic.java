package io.burstcast.analytics.engine.traffic;

import io.burstcast.model.ServiceTime;
import org.apache.commons.math3.util.MathArrays;

/**
 * The requests of a log, one by one, with a way to draw further ones like them.
 *
 * @param rates and {@code work} are of the requests that get past the front to the pool
 * @param runs how many draws to serve, to average out their luck
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record LoggedTraffic(Draw draw, double growth, ServiceTime work, double[] rates, int runs, Front front)
        implements ScalableTraffic {
    /** Gives requests in time order. The same arguments give the same requests, and a higher growth gives those and more. */
    @FunctionalInterface
    public interface Draw {
        void give(double growth, int run, RequestSink sink);
    }

    @Override
    public LoggedTraffic busier(double factor) {
        return new LoggedTraffic(
                draw,
                growth * factor,
                work,
                MathArrays.scale(factor, rates),
                (int) Math.min(runs, Math.ceil(runs / factor)),
                front);
    }
}
