package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.pool.Balancer;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.RequestSink;
import io.burstcast.model.ServiceTime;
import java.util.random.RandomGenerator;

/** A pool that takes requests one by one, starting empty. This class deals them out, and its two kinds serve them. Not thread-safe. */
public abstract sealed class Simulator implements RequestSink, Balancer.Dispatch
        permits EventSimulator, InOrderSimulator {

    private final Balancer balancer;
    private final int hosts;
    private final RandomGenerator random;
    private int turn;

    // The requests that are being dealt out.
    private double time;
    private double work;
    private int source;

    /** Makes a simulator. The service time is drawn from for requests that come without their work. */
    @FunctionalInterface
    public interface Factory {
        Simulator open(Pool pool, ServiceTime work, RandomGenerator random, Fates fates);
    }

    Simulator(Pool pool, RandomGenerator random) {
        balancer = pool.balancer();
        hosts = pool.hosts().size();
        this.random = random;
    }

    /** Gives requests to one host, past the balancer. Each host must get its own in time order. */
    abstract void send(int host, double time, double work, int count, int source);

    /** Lets all that are present end, which leaves the pool empty at any time. */
    public abstract void drain();

    /** The wait that a request would have at a host; NaN if it would be lost, or if that depends on later ones. */
    abstract double probe(int host, double time);

    /** The requests at a host at some time. */
    abstract int present(int host, double time);

    @Override
    public final void arrive(double now, double each, int count, int from) {
        if (hosts == 1) {
            send(0, now, each, count, from);
            return;
        }
        time = now;
        work = each;
        source = from;
        if (count == 1) {
            sendTo(balancer.pick(this), 1);
            turn = turn + 1 == hosts ? 0 : turn + 1;
        } else {
            balancer.deal(this, count);
            turn = (turn + count % hosts) % hosts;
        }
    }

    @Override
    public final void sendTo(int host, int count) {
        send(host, time, work, count, source);
    }

    @Override
    public final int present(int host) {
        return present(host, time);
    }

    /** Takes up the turns where a stored simulator left them. */
    public final void resumeAt(int storedTurn) {
        turn = storedTurn;
    }

    @Override
    public final int hosts() {
        return hosts;
    }

    @Override
    public final int turn() {
        return turn;
    }

    @Override
    public final int source() {
        return source;
    }

    @Override
    public final RandomGenerator random() {
        return random;
    }
}
