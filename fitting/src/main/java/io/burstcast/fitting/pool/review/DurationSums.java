package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import org.jspecify.annotations.Nullable;

/** The durations of some requests that were served, in seconds. Those of several stretches add up to those of all. */
final class DurationSums {
    final Histogram responses = new Histogram();
    final Histogram waits = new Histogram();
    final Histogram services = new Histogram();

    /** Those of requests that say nothing of the usual pool: they came in an incident, or before it was resized. */
    final Histogram otherResponses = new Histogram();

    final Histogram otherWaits = new Histogram();

    /** A language model's times to the first token, and for each further one. */
    final Histogram firstTokens = new Histogram();

    final Histogram nextTokens = new Histogram();

    /** The requests that were logged too long after their arrival to be summarised at its time. */
    long displaced;

    /** The requests that never reached the pool. */
    long bypassed;

    /** The most servers that any stretch without waits proved there to be. */
    int provenServers;

    /** The longest of the response times and of the waits that the log states. Sums that an earlier release stored do not know them. */
    double longestResponse;

    double longestWait;

    /** Adds what the log states of some requests. */
    void addStated(Completion request) {
        if (request.fate() == Completion.Fate.SERVED && request.response() >= 0) {
            responses.add(request.response(), request.count());
            longestResponse = Math.max(longestResponse, request.response());
            Traits traits = request.traits();
            if (traits.firstToken() <= request.response()) {
                firstTokens.add(traits.firstToken(), request.count());
                if (traits.outputTokens() > 1) {
                    nextTokens.add(
                            (request.response() - traits.firstToken()) / (traits.outputTokens() - 1), request.count());
                }
            }
        }
        if (request.waited() >= 0) {
            waits.add(request.waited(), request.count());
            longestWait = Math.max(longestWait, request.waited());
        }
    }

    /** Adds one request of a sample as it was split, unless it failed. */
    void add(RequestSample sample, SplitResponses split, int index) {
        if (sample.request(index).fate() != Completion.Fate.SERVED) {
            return;
        }
        responses.add(sample.length(index), 1);
        if (split.waits()[index] >= 0) {
            waits.add(split.waits()[index], 1);
        }
        if (split.services()[index] >= 0) {
            services.add(split.services()[index], 1);
        }
    }

    /** Adds one request whose service time is not learnt from. */
    void addOther(Completion request, double wait, boolean usualPool) {
        if (request.fate() == Completion.Fate.SERVED && request.response() >= 0 && wait >= 0) {
            (usualPool ? responses : otherResponses).add(request.response(), 1);
            (usualPool ? waits : otherWaits).add(wait, 1);
        }
    }

    /** What the log states of one of the times, or null. */
    @Nullable
    SeenTimes stated(Target.Time time) {
        return switch (time) {
            case WAIT -> SeenTimes.of(waits, longestWait);
            case RESPONSE -> SeenTimes.of(responses, longestResponse);
            case FIRST_TOKEN -> SeenTimes.of(firstTokens, longestResponse);
            case NEXT_TOKEN -> SeenTimes.of(nextTokens, longestResponse);
        };
    }

    /** The requests that have been split, of either kind. */
    long split() {
        return responses.count() + otherResponses.count();
    }

    /** Writes the parts that the first version of every format had. */
    void write(Packer out) {
        responses.write(out);
        waits.write(out);
        services.write(out);
        out.count(displaced).count(provenServers);
    }

    /** Writes the other parts. */
    void writeRest(Packer out) {
        otherResponses.write(out);
        otherWaits.write(out);
        firstTokens.write(out);
        nextTokens.write(out);
        out.count(bypassed).number(longestResponse).number(longestWait);
    }

    byte[] toBytes() {
        Packer out = new Packer();
        write(out);
        writeRest(out);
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

    /** Adds what {@link #writeRest} wrote, or notes that it is unknown if nothing was {@code written}. */
    DurationSums addRestFrom(Unpacker in, boolean written) {
        if (written) {
            otherResponses.addFrom(in);
            otherWaits.addFrom(in);
            firstTokens.addFrom(in);
            nextTokens.addFrom(in);
            bypassed += in.count();
        }
        longestResponse = Math.max(longestResponse, written ? in.number() : Double.POSITIVE_INFINITY);
        longestWait = Math.max(longestWait, written ? in.number() : Double.POSITIVE_INFINITY);
        return this;
    }

    /** Adds what {@link #toBytes} gave, in this release or an earlier one. */
    DurationSums addAllFrom(Unpacker in) {
        return addFrom(in).addRestFrom(in, in.hasMore());
    }

    DurationSums add(DurationSums other) {
        return addAllFrom(new Unpacker(other.toBytes()));
    }

    /** Adds requests that another pool served. */
    void addAsOther(DurationSums other) {
        otherResponses.add(other.responses).add(other.otherResponses);
        otherWaits.add(other.waits).add(other.otherWaits);
    }
}
