package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.QueueSpec;

/**
 * One machine or process. It works on up to {@code slots} requests at once, and admits the others in order of arrival.
 *
 * @param speed the seconds of work that a lone request gets done in a second
 * @param capacity the most requests present, those in a slot included, or {@link QueueSpec#UNLIMITED}
 * @param timeout the seconds after which a request that has no slot yet leaves, or {@link QueueSpec#NO_TIMEOUT}
 */
public record Host(int slots, double speed, Discipline discipline, int capacity, double timeout) {
    /** The slots of a host that takes any number of requests at once. */
    public static final int ANY = Integer.MAX_VALUE;

    /** Its slots, or 1 if it has no limit: one Node process is one server. */
    public int servers() {
        return slots == ANY ? 1 : slots;
    }

    /** A host without limits whose slots do not slow each other. */
    public static Host inOrder(int slots, double speed) {
        return new Host(slots, speed, new InOrder(), QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT);
    }

    /** The seconds of work that it does in a second when it is full. */
    public double throughput() {
        return speed * discipline.throughput(slots);
    }

    public boolean canLose() {
        return capacity != QueueSpec.UNLIMITED || timeout != QueueSpec.NO_TIMEOUT;
    }

    /** The timeout, or the mean wait in the last place if that is shorter. It is infinite without limits. */
    public double longestWait(double meanWork) {
        return capacity == QueueSpec.UNLIMITED
                ? timeout
                : Math.min(timeout, (capacity - slots) * meanWork / throughput());
    }

    public Host withLimits(int capacity, double timeout) {
        return new Host(slots, speed, discipline, capacity, timeout);
    }

    public Host withSpeed(double speed) {
        return new Host(slots, speed, discipline, capacity, timeout);
    }

    /** Independent workers that do as much as this host when it is full. They give its long waits, and miss its slight slowing. */
    Host inOrderStandIn() {
        int workers = (int)
                Math.max(1, Math.min(Math.min(slots, QueueSpec.MAX_SERVERS), Math.floor(discipline.throughput(slots))));
        return new Host(workers, throughput() / workers, new InOrder(), capacity, timeout);
    }

    /** It keeps the places to wait, as far as {@link QueueSpec#MAX_CAPACITY} allows. */
    Host withSlots(int other) {
        int room =
                capacity == QueueSpec.UNLIMITED ? capacity : Math.min(QueueSpec.MAX_CAPACITY, capacity - slots + other);
        return new Host(other, speed, discipline, room, timeout);
    }
}
