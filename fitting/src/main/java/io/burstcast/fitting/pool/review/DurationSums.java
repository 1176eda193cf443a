package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** The durations of some requests, in seconds. Those of several stretches add up to those of all. */
final class DurationSums {
    final Histogram responses = new Histogram();
    final Histogram waits = new Histogram();
    final Histogram services = new Histogram();

    /** The requests that were logged too long after their arrival to be summarised at its time. */
    long displaced;

    /** The most servers that any stretch without waits proved there to be. */
    int provenServers;

    /** Adds one request. Its wait and its service time are NaN where they are not known. */
    void add(double response, double wait, double service) {
        responses.add(response, 1);
        if (wait >= 0) {
            waits.add(wait, 1);
        }
        if (service >= 0) {
            services.add(service, 1);
        }
    }

    void write(Packer out) {
        responses.write(out);
        waits.write(out);
        services.write(out);
        out.count(displaced).count(provenServers);
    }

    byte[] toBytes() {
        Packer out = new Packer();
        write(out);
        return out.toBytes();
    }

    DurationSums addFrom(Unpacker in) {
        responses.addFrom(in);
        waits.addFrom(in);
        services.addFrom(in);
        displaced += in.count();
        provenServers = Math.max(provenServers, in.size(ServerLimit.MOST));
        return this;
    }

    DurationSums add(DurationSums other) {
        return addFrom(new Unpacker(other.toBytes()));
    }
}
