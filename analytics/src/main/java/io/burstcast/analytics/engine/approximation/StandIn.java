package io.burstcast.analytics.engine.approximation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.solver.SingleLine;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * An exactly solved queue that stands in for one with general service. Its service is exponential and {@code grain} times as
 * long, and its customers and its room to wait are as many times fewer. The load and the bursts stay as they are, while the
 * noise of arrivals and service together becomes that of a service time whose SCV is 2·grain − 1.
 */
final class StandIn {

    /** Traffic is paced if the SCV of its gaps is clearly below Poisson's 1. */
    static final double PACED = 0.99;

    /** More than this many times the servers would cost much, for a queue in which hardly anyone waits. */
    private static final double MOST_SPLIT = 4;

    private final UnaryOperator<ArrivalProcess> ofStream;

    /** The room to wait is seldom whole, so the figures lie between those of two lines, by this share towards the second. */
    private final double between;

    private final SingleLine smaller;
    private final SingleLine larger;

    StandIn(QueueSpec queue, ArrivalProcess arrivals, double grain) {
        ArrivalProcess traffic;
        UnaryOperator<ArrivalProcess> regrained;
        int servers = queue.servers();
        double gapScv =
                grain < 1 && !arrivals.isModulatedPoisson() ? arrivals.gaps().scv() : 1;
        if (gapScv < PACED) {
            // Smaller customers cannot take noise from paced traffic that it does not have. A pool with more servers
            // and as much more traffic has less noise for its size, so that makes up the rest.
            double split = grain * (1 + gapScv) / Math.max(gapScv + 2 * grain - 1, grain / MOST_SPLIT);
            servers = (int) Math.min(QueueSpec.MAX_SERVERS, Math.round(servers * Math.min(MOST_SPLIT, split)));
            traffic = arrivals.busier(servers / (queue.servers() * grain));
            regrained = stream -> stream;
        } else {
            traffic = Granularity.of(arrivals, grain);
            regrained = stream -> Granularity.of(stream, grain);
        }
        // With a timeout, batches are shrunk until the solver takes them.
        double largest = Math.max(1, SingleLine.MOST_TIMEOUT_STATES / arrivals.phases() - 1);
        double group = queue.timeout() == QueueSpec.NO_TIMEOUT ? 1 : traffic.maxBatch() / largest;
        traffic = group > 1 ? Granularity.inGroups(traffic, group) : traffic;
        ofStream = group > 1 ? stream -> Granularity.inGroups(regrained.apply(stream), group) : regrained;

        double fewer = arrivals.rate() / traffic.rate();
        ServiceTime service = ServiceTime.exponential(queue.service().mean() * fewer * servers / queue.servers());
        QueueSpec open = queue.withoutLimits().withServers(servers).withService(service);
        if (queue.capacity() == QueueSpec.UNLIMITED) {
            between = 0;
            smaller = new SingleLine(open.withTimeout(queue.timeout()), traffic);
            larger = smaller;
        } else {
            double room = Math.min(QueueSpec.MAX_CAPACITY, servers + (queue.capacity() - queue.servers()) / fewer);
            between = room % 1;
            smaller = new SingleLine(open.withCapacity((int) room), traffic);
            larger = between == 0 ? smaller : new SingleLine(open.withCapacity((int) room + 1), traffic);
        }
    }

    /** Which customers' wait is wanted. */
    interface View {
        DelayLaw in(SingleLine line, UnaryOperator<ArrivalProcess> ofStream);
    }

    DelayLaw shape(View view) {
        return view.in(larger, ofStream);
    }

    double probability(View view) {
        return figure(line -> view.in(line, ofStream).probability());
    }

    double mean(View view) {
        return figure(line -> view.in(line, ofStream).mean());
    }

    /** The loss falls geometrically with the room. */
    double loss() {
        return Math.pow(smaller.loss(), 1 - between) * Math.pow(larger.loss(), between);
    }

    OptionalDouble timeToOverflow() {
        OptionalDouble sooner = smaller.timeToOverflow();
        OptionalDouble later = larger.timeToOverflow();
        return sooner.isEmpty() || later.isEmpty()
                ? OptionalDouble.empty()
                : OptionalDouble.of(
                        Math.pow(sooner.getAsDouble(), 1 - between) * Math.pow(later.getAsDouble(), between));
    }

    private double figure(ToDoubleFunction<SingleLine> of) {
        double first = of.applyAsDouble(smaller);
        return between == 0 ? first : first + between * (of.applyAsDouble(larger) - first);
    }
}
