package io.burstcast.ingest.read;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.convert.QuickPaths;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One stream of {@link SortedArrivals}, of use until those are closed. */
public final class StreamArrivals {
    private final SortedArrivals owner;
    private final String name;
    private final int number;
    private final QuickPaths quickPaths;
    private long from = Long.MIN_VALUE;
    private long to = Long.MAX_VALUE;
    private @Nullable LeftOut leftOut;
    private double quickest = Double.NEGATIVE_INFINITY;
    private long timed;
    private long arrivals;
    private long served;
    private long interval;
    private double filledIn;
    private long first = Long.MAX_VALUE;
    private long last = Long.MIN_VALUE;

    /**
     * The requests that were left out for being quick.
     *
     * @param seconds the longest that they took
     * @param paths the commonest kinds of path among them, if the input has paths
     */
    public record LeftOut(long requests, double seconds, List<String> paths) {}

    StreamArrivals(SortedArrivals owner, int number, String name, QuickPaths quickPaths) {
        this.quickPaths = quickPaths;
        this.owner = owner;
        this.number = number;
        this.name = name;
    }

    void add(long time, double service, int count) {
        arrivals += count;
        served += Double.isNaN(service) ? 0 : count;
        first = Math.min(first, time);
        last = Math.max(last, time);
    }

    void add(Completion request) {
        add(request.arrival(), request.service(), request.count());
        countTimed(request);
    }

    private void countTimed(Completion request) {
        timed += request.response() >= 0 || request.waited() >= 0 ? request.count() : 0;
    }

    void keep(long earliest, long latest) {
        if (earliest > first || latest < last) {
            from = Math.max(from, earliest);
            to = Math.min(to, latest);
            recount();
        }
    }

    /** From now on, the requests that were served in at most so many seconds, and state no service time, are not given. */
    public void leaveOutQuick(double seconds) {
        long before = arrivals + (leftOut == null ? 0 : leftOut.requests);
        // A response time comes back from the sorted arrivals with its last digits rounded.
        quickest = Math.max(quickest, seconds * (1 + 1e-9));
        recount();
        leftOut = new LeftOut(before - arrivals, seconds, quickPaths.commonest());
    }

    /** What {@link #leaveOutQuick} has left out, or null. */
    public @Nullable LeftOut leftOut() {
        return leftOut;
    }

    boolean keeps(long time, double response) {
        return time >= from && time <= to && !(response <= quickest);
    }

    boolean keeps(Completion request) {
        boolean bare = request.fate() == Completion.Fate.SERVED && !(request.service() >= 0);
        return keeps(request.arrival(), bare ? request.response() : Double.NaN);
    }

    private void recount() {
        double filledShare = filledIn / (double) Math.max(1, arrivals);
        arrivals = 0;
        served = 0;
        timed = 0;
        first = Long.MAX_VALUE;
        last = Long.MIN_VALUE;
        replay(this::add);
        replayCompletions(this::countTimed);
        filledIn = filledShare * (double) arrivals;
    }

    void countedPer(long nanos) {
        interval = Math.max(interval, nanos);
    }

    void filledIn(long more) {
        filledIn += (double) more;
    }

    /** The nanoseconds over which the input counted arrivals, or 0 if it gave their times. Within that, times are random. */
    public long interval() {
        return interval;
    }

    /** The share of the arrivals that the input holds: 1, unless it was sampled and the others were put back by estimate. */
    public double sampledShare() {
        return 1 - filledIn / (double) arrivals;
    }

    /** The stream's name, {@code default} if the input gives none. */
    public String name() {
        return name;
    }

    /** The number of arrivals, at least 1. */
    public long arrivals() {
        return arrivals;
    }

    /** How many of the arrivals carry a service time. */
    public long withService() {
        return served;
    }

    /** How many of the arrivals carry a response time or a wait. */
    public long withResponseOrWait() {
        return timed;
    }

    /** The earliest time, in nanoseconds. */
    public long first() {
        return first;
    }

    /** The latest time, in nanoseconds. */
    public long last() {
        return last;
    }

    /** Gives every arrival to the sink in time order. May be called many times, and from several threads. */
    public void replay(ArrivalSink sink) {
        owner.replay(number, sink);
    }

    /** Gives the rows that tell how their requests ended, in the order of their stamps. */
    public void replayCompletions(Consumer<Completion> sink) {
        owner.replayCompletions(number, sink);
    }
}
