package io.burstcast.fitting.timeline;

import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.LongPredicate;

/**
 * Some slots in which a stream was far slower than usual, or in which its requests failed.
 *
 * @param first the number of the first slot
 * @param last that of the last
 * @param ongoing whether nothing has been seen since
 * @param during the sums of its slots
 * @param usual those of the calm slots around it
 * @param rate the arrival rate in it over the usual one
 * @param bunching the same for how much the arrivals bunch up
 * @param servers the fewest that were at work in it, or −1 if no review has read it
 * @param worst the number of the slot with the slowest responses
 */
public record Episode(
        Cause cause,
        long first,
        long last,
        boolean ongoing,
        Slot during,
        Slot usual,
        double rate,
        double bunching,
        int servers,
        long worst) {
    /** A change of the pool by less than this factor is within the error of reading it from a few hundred requests. */
    private static final double CLEAR_CHANGE = 1.15;

    /** Until a review has read the pool, it is blamed unless the traffic has risen by this factor. */
    private static final double UNREAD_CHANGE = 1.4;

    /** The calm slots within this many of an episode say what is usual there, since a day's traffic is not the same throughout. */
    private static final int NEARBY = 90;

    /** The episode in these slots. {@code calm} tells the slots that are in no episode. */
    static Episode of(Timeline timeline, long first, long last, boolean ongoing, boolean slow, LongPredicate calm) {
        NavigableMap<Long, Slot> slots = timeline.slots();
        long reach = Math.max(NEARBY, last - first);
        Slot usual = new Slot();
        long usualSlots = 0;
        int serversBefore = Slot.UNREAD;
        for (long number = Math.max(slots.firstKey(), first - reach);
                number <= Math.min(slots.lastKey(), last + reach);
                number++) {
            if (calm.test(number)) {
                usualSlots++;
                usual.add(Objects.requireNonNullElseGet(slots.get(number), Slot::new));
                serversBefore = number < first || serversBefore == Slot.UNREAD ? usual.servers : serversBefore;
            }
        }
        usual.servers = serversBefore;
        Slot during = timeline.sum(first, last);
        Map<Long, Slot> own = slots.subMap(first, true, last, true);
        int servers = own.values().stream()
                .mapToInt(slot -> slot.servers)
                .filter(count -> count >= 0)
                .min()
                .orElse(Slot.UNREAD);
        long worst = own.entrySet().stream()
                .filter(slot -> slot.getValue().served > 0)
                .max(Comparator.comparingDouble(slot -> slot.getValue().level()))
                .map(Map.Entry::getKey)
                .orElse(first);
        long length = last - first + 1;
        double rate = usual.requests() == 0
                ? 1
                : (double) during.requests() / (double) length / ((double) usual.requests() / (double) usualSlots);
        double bunching = usual.requests() == 0 ? 1 : during.bunching(length) / usual.bunching(usualSlots);
        Cause cause = !slow || 2 * during.failed >= during.requests()
                ? Cause.ERRORS
                : servers == 0
                        ? Cause.SERVERS
                        : causeOfWaits(
                                rate,
                                bunching,
                                during.service() / usual.service(),
                                servers > 0 && serversBefore > 0 ? (double) serversBefore / servers : 1);
        return new Episode(cause, first, last, ongoing, during, usual, rate, bunching, servers, worst);
    }

    /** Each argument is the factor by which one thing raised the load that an arrival meets. The largest is the cause. */
    private static Cause causeOfWaits(double rate, double bunching, double service, double fewerServers) {
        double pool = Double.isNaN(service) ? UNREAD_CHANGE : service * fewerServers;
        if (Math.max(pool, fewerServers) < Math.max(CLEAR_CHANGE, rate * bunching)) {
            return rate >= bunching ? Cause.RATE : Cause.BURSTINESS;
        }
        return fewerServers >= CLEAR_CHANGE && fewerServers > service ? Cause.SERVERS : Cause.SERVICE;
    }

    /** The arrival rate over the usual one while the backlog grew, without the time in which it drained. */
    public double surge(Timeline timeline) {
        return rate
                * (double) timeline.sum(first, worst).requests()
                / (double) (worst - first + 1)
                / ((double) during.requests() / (double) (last - first + 1));
    }

    /** The service time from which a slot counts as slow: halfway from the usual one to this episode's, on a scale of factors. */
    public double raisedService() {
        return Math.sqrt(usual.service() * Math.max(usual.service(), during.service()));
    }

    /** Whether the servers clearly did not work as usual. Other slowness may be one of the stream's regular bursts, or bad luck. */
    boolean isPlainlyThePool() {
        return cause == Cause.SERVICE ? during.service() >= UNREAD_CHANGE * usual.service() : !cause.isTraffic();
    }

    public boolean isRead() {
        return servers != Slot.UNREAD;
    }

    /** Whether no server answered for a while. */
    public boolean isStall() {
        return cause == Cause.SERVERS && servers == 0;
    }

    public int usualServers() {
        return usual.servers;
    }

    /** Whether its requests say nothing of the usual pool. Servers that are still missing are the pool as it now is. */
    public boolean distortsThePool() {
        return !cause.isTraffic() && !(ongoing && cause == Cause.SERVERS && servers > 0);
    }

    /** Whether a slot is in it or beside it, where the first requests slow down and the last of the backlog clears. */
    public boolean touches(long slot) {
        return slot >= first - 1 && slot <= last + 1;
    }
}
