package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.numeric.Ranks;
import io.burstcast.ingest.Completion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.KthSelector;
import org.jspecify.annotations.Nullable;

/**
 * An unbroken stretch of requests in order of arrival, in seconds from the first stamp. Equal arrivals keep the order of their
 * ends. On a coarse clock the times are those of {@link StampPlacement}.
 */
public final class RequestSample {
    /** What the log says of each request, and so what {@link #end} is the time of. */
    public enum Kind {
        /** It gives the response time, and perhaps more. */
        RESPONSES,
        /** It gives only the wait, so the "end" is the start of service. */
        WAITS,
        /** It gives only the end and a service time, so the "arrival" is the start of service. */
        SERVICES;

        /** The seconds from arrival to end, or NaN. */
        public double lengthOf(Completion request) {
            return switch (this) {
                case RESPONSES -> request.response();
                case WAITS -> request.waited();
                case SERVICES -> request.end() == Completion.NO_END ? Double.NaN : request.service();
            };
        }
    }

    /** The quiet requests are the emptiest one in this many. More would include some that waited in a pool at high load. */
    private static final int QUIET_ONE_IN = 16;

    /** Their mean is then known to about 10%. */
    private static final int FEWEST_QUIET = 80;

    public final Kind kind;
    final double[] arrival;
    final double[] end;

    /** How many earlier requests each found still in the system. */
    final int[] found;

    /** The coarser tick of the stamps and of the durations. */
    final double tick;

    private final double stampTick;
    final double lengthTick;

    /** Requests that arrived before this time may have met others that ended before the stretch began. */
    final double firstEnd;

    private final Completion[] requests;
    private final int[] lines;
    private final double[] lengths;
    private final double[] sortedEnds;

    /** The lengths as the last selection left them, which makes the next one quicker. */
    private double @Nullable [] partlySorted;

    private int @Nullable [] quiet;

    // The search for a pool, the search for a resize and the split all ask about the same pools, so they share these.
    private @Nullable PoolLikelihood likelihood;
    private @Nullable PoolCalibration calibration;

    private RequestSample(
            Kind kind,
            Completion[] requests,
            int[] lines,
            double[] arrival,
            double[] end,
            double[] sortedEnds,
            double stampTick,
            double lengthTick) {
        this.kind = kind;
        this.requests = requests;
        this.lines = lines;
        this.arrival = arrival;
        this.end = end;
        this.stampTick = stampTick;
        tick = Math.max(stampTick, lengthTick);
        this.lengthTick = lengthTick;
        this.sortedEnds = sortedEnds;
        firstEnd = sortedEnds.length == 0 ? 0 : sortedEnds[0];
        found = new int[arrival.length];
        lengths = new double[requests.length];
        for (int i = 0, gone = 0; i < found.length; i++) {
            lengths[i] = kind.lengthOf(requests[i]);
            while (gone < i && sortedEnds[gone] <= arrival[i]) {
                gone++;
            }
            found[i] = i - gone;
        }
    }

    /** Takes single requests in the order of the log. Those that say less than most of them do are left out. */
    public static RequestSample of(List<Completion> logged) {
        return of(logged, request -> true);
    }

    /** The same, of those that are wanted. */
    public static RequestSample of(List<Completion> logged, Predicate<Completion> wanted) {
        int[] all = IntStream.range(0, logged.size())
                .filter(line -> wanted.test(logged.get(line)))
                .toArray();
        for (Kind kind : Kind.values()) {
            int[] lines = linesOf(kind, logged, all);
            if (2 * lines.length > all.length) {
                return of(logged, kind, lines);
            }
        }
        return of(logged, Kind.RESPONSES, linesOf(Kind.RESPONSES, logged, all));
    }

    private static RequestSample of(List<Completion> logged, Kind kind, int[] usable) {
        Completion[] unordered = new Completion[usable.length];
        for (int i = 0; i < usable.length; i++) {
            unordered[i] = logged.get(usable[i]);
        }
        StampPlacement placed = new StampPlacement(unordered, kind);
        int[] byEnd = Ranks.of(placed.end);
        int[] order = Ranks.sort(placed.arrival, byEnd.clone());
        Completion[] requests = new Completion[order.length];
        int[] lines = new int[order.length];
        for (int i = 0; i < order.length; i++) {
            requests[i] = unordered[order[i]];
            lines[i] = usable[order[i]];
        }
        return new RequestSample(
                kind,
                requests,
                lines,
                Ranks.pick(placed.arrival, order),
                Ranks.pick(placed.end, order),
                Ranks.pick(placed.end, byEnd),
                placed.stampTick,
                placed.lengthTick);
    }

    /** The lines that say what this kind of log says. */
    private static int[] linesOf(Kind kind, List<Completion> logged, int[] among) {
        int[] lines = new int[among.length];
        int count = 0;
        for (int line : among) {
            if (kind.lengthOf(logged.get(line)) >= 0) {
                lines[count++] = line;
            }
        }
        return Arrays.copyOf(lines, count);
    }

    /** What the same server would have logged, on the same clock, had these requests taken other times. */
    RequestSample relogged(double[] lengths) {
        double[] ends = new double[size()];
        Arrays.setAll(ends, i -> arrival[i] + lengths[i]);
        boolean stampsEnds = requests[0].end() != Completion.NO_END;
        long nanos = Math.round(stampTick * 1e9);
        List<Completion> log = new ArrayList<>();
        for (int i : Ranks.of(ends)) {
            long stamp = (long) Math.floor((stampsEnds ? ends[i] : arrival[i]) / stampTick) * nanos;
            double response = Math.rint(lengths[i] / lengthTick) * lengthTick;
            log.add(new Completion(stamp, stampsEnds ? stamp : Completion.NO_END, response, Double.NaN, Double.NaN, 1));
        }
        return of(log);
    }

    /** The requests from one index up to another, as if the log held no others. */
    public RequestSample slice(int from, int to) {
        if (from == 0 && to == size()) {
            return this;
        }
        double[] ends = Arrays.copyOfRange(end, from, to);
        return new RequestSample(
                kind,
                Arrays.copyOfRange(requests, from, to),
                Arrays.copyOfRange(lines, from, to),
                Arrays.copyOfRange(arrival, from, to),
                ends,
                Ranks.pick(ends, Ranks.of(ends)),
                stampTick,
                lengthTick);
    }

    /**
     * The requests of one host after those of another, as if a single host had served them all. A {@link #line} is then the request's index here.
     *
     * @param hosts the indexes of each host's requests, in rising order
     */
    public RequestSample endToEnd(List<int[]> hosts) {
        int[] order = hosts.stream().flatMapToInt(Arrays::stream).toArray();
        double[] arrivals = Ranks.pick(arrival, order);
        double[] ends = Ranks.pick(end, order);
        double span = Math.ceil(sortedEnds[size() - 1] - arrival[0] + 1);
        for (int host = 0, at = 0; host < hosts.size(); host++) {
            for (int left = hosts.get(host).length; left > 0; left--, at++) {
                arrivals[at] += host * span;
                ends[at] += host * span;
            }
        }
        return new RequestSample(
                kind,
                Arrays.stream(order).mapToObj(i -> requests[i]).toArray(Completion[]::new),
                order,
                arrivals,
                ends,
                Ranks.pick(ends, Ranks.of(ends)),
                stampTick,
                lengthTick);
    }

    /** The coarser tick of the stamps and of the durations. */
    public double tick() {
        return tick;
    }

    public double arrival(int index) {
        return arrival[index];
    }

    public double end(int index) {
        return end[index];
    }

    /** When each request got one of so many slots that share a line. With too few slots, that may be after its end. */
    public double[] starts(int slots) {
        double[] starts = PoolFit.services(this, new ServerPool(slots, Routing.SHARED));
        Arrays.setAll(starts, i -> Math.max(arrival[i], end[i] - starts[i]));
        return starts;
    }

    public int size() {
        return arrival.length;
    }

    public Completion request(int index) {
        return requests[index];
    }

    public List<Completion> requests() {
        return Arrays.asList(requests);
    }

    /** The request's place in the list that the sample was made from. */
    public int line(int index) {
        return lines[index];
    }

    /** The seconds from a request's arrival to its end. */
    public double length(int index) {
        return lengths[index];
    }

    double[] lengths() {
        return lengths.clone();
    }

    /** The length that so many others do not exceed. */
    double lengthOfRank(int rank) {
        partlySorted = partlySorted == null ? lengths() : partlySorted;
        return new KthSelector().select(partlySorted, null, rank);
    }

    /** The count that so many others do not exceed. Counts are small, so tallying them beats a sort. */
    static int countOfRank(int[] counts, int rank) {
        int[] tally = new int[mostOf(counts) + 1];
        for (int count : counts) {
            tally[count]++;
        }
        int count = 0;
        for (int seen = tally[0]; seen <= rank; seen += tally[count]) {
            count++;
        }
        return count;
    }

    /** The longest time for which requests were present and none ended. */
    double longestStandstill() {
        double longest = 0;
        for (int i = 0; i < size(); i++) {
            longest = Math.max(longest, sortedEnds[i] - Math.max(arrival[i], i == 0 ? arrival[0] : sortedEnds[i - 1]));
        }
        return longest;
    }

    public int mostFound() {
        return mostOf(found);
    }

    private static int mostOf(int[] counts) {
        int most = 0;
        for (int count : counts) {
            most = Math.max(most, count);
        }
        return most;
    }

    /**
     * The requests that met the emptiest system, and so are the least likely to have waited. Those that came up to a quarter of
     * a tick later count as company, since the clock may have them in the wrong order.
     */
    int[] quiet() {
        quiet = quiet == null ? findQuiet() : quiet;
        return quiet.clone();
    }

    private int[] findQuiet() {
        double blur = tick / 4;
        int[] company = new int[size()];
        for (int i = 0, come = 0, gone = 0; i < size(); i++) {
            while (come < size() && arrival[come] <= arrival[i] + blur) {
                come++;
            }
            while (gone < i && sortedEnds[gone] < arrival[i] - blur) {
                gone++;
            }
            company[i] = come - gone + (arrival[i] < firstEnd ? size() : 0);
        }
        int most = countOfRank(company, Math.min(size() - 1, Math.max(FEWEST_QUIET, size() / QUIET_ONE_IN)));
        int[] chosen = new int[size()];
        int count = 0;
        for (int i = 0; i < size(); i++) {
            if (company[i] <= most) {
                chosen[count++] = i;
            }
        }
        return Arrays.copyOf(chosen, count);
    }

    /** The likelihoods of pools, each of which is worked out once. */
    public PoolLikelihood likelihood() {
        likelihood = likelihood == null ? new PoolLikelihood(this, PoolFit.unitOf(this)) : likelihood;
        return likelihood;
    }

    PoolCalibration calibration() {
        calibration = calibration == null ? new PoolCalibration(this) : calibration;
        return calibration;
    }

    double quietMean() {
        return size() == 0 ? 0 : StatUtils.mean(Ranks.pick(lengths, quiet()));
    }

    /** The first request that found a server of this pool free and nobody queueing, or −1. */
    public int firstServedAtOnce(ServerPool pool) {
        return IntStream.range(0, size())
                .filter(i -> found[i] < pool.servers() && arrival[i] >= firstEnd)
                .findFirst()
                .orElse(-1);
    }

    /**
     * How many of the requests have no earlier arrival missing. The last ones may: a slow request that came before them has not
     * been logged yet. That shifts whose turn it is, so that round-robin seems to have fewer servers.
     */
    int completeUpTo() {
        double longest = StatUtils.max(lengths, size() * 3 / 4, size() - size() * 3 / 4);
        int complete = size();
        while (complete > size() * 3 / 4 && arrival[complete - 1] > arrival[size() - 1] - longest) {
            complete--;
        }
        return complete;
    }
}
