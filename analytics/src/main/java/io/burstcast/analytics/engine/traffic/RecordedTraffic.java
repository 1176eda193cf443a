package io.burstcast.analytics.engine.traffic;

import io.burstcast.model.ServiceTime;
import java.util.function.Consumer;

/**
 * Single requests, as a file holds them.
 *
 * @param requests gives them all to a sink in time order, each time that it is called
 * @param runs how often they are replayed side by side, to average out the luck of what is drawn
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record RecordedTraffic(Consumer<RequestSink> requests, ServiceTime work, double[] rates, int runs, long seed)
        implements Traffic {}
