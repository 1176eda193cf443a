package io.burstcast.fitting.recording.compare;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.traffic.log.ClosedLoop;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.jspecify.annotations.Nullable;

/**
 * Serves every mixture of two periods' factors, and gives each factor its Shapley share of the change in the logarithm of the mean
 * response time. That is its mean effect over all orders in which the factors could have changed, so the shares add up to 1.
 */
final class Mixtures {
    /** What can differ between two periods. */
    enum Factor {
        RATE,
        BURSTINESS,
        MIX,
        SERVICE,
        SERVERS;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final List<Factor> FACTORS = List.of(Factor.values());

    private final List<Period> periods;
    private final List<ChosenQueue> pools;
    private final List<Map<String, double[]>> works;
    private final Map<Integer, Double> logs = new HashMap<>();
    private final Map<Integer, LoggedRequests> logged = new HashMap<>();

    /** The factors that are alike in both, and so need not be tried both ways. */
    private final int alike;

    Mixtures(List<Period> periods, List<ChosenQueue> pools) {
        this.periods = periods;
        this.pools = pools;
        works = periods.stream().map(Period::worksByKind).toList();
        alike = (works.stream().allMatch(kinds -> kinds.size() < 2) ? bit(Factor.MIX) : 0)
                | (pools.get(0).pool().equals(pools.get(1).pool()) ? bit(Factor.SERVERS) : 0);
    }

    private static int bit(Factor factor) {
        return 1 << FACTORS.indexOf(factor);
    }

    private static int side(Factor factor, int mixture) {
        return (mixture & bit(factor)) == 0 ? 0 : 1;
    }

    /** The whole change that the engine gives, as a logarithm. */
    double change() {
        return logMean((1 << FACTORS.size()) - 1) - logMean(0);
    }

    double share(Factor factor) {
        double sum = 0;
        for (int others = 0; others < 1 << FACTORS.size(); others++) {
            if (side(factor, others) == 0) {
                sum += (logMean(others | bit(factor)) - logMean(others))
                        / (double) CombinatoricsUtils.binomialCoefficient(FACTORS.size() - 1, Integer.bitCount(others));
            }
        }
        return sum / FACTORS.size() / change() + 0.0;
    }

    /** The mean work of one period's mix of requests, at another's speed for each kind. */
    double meanWork(int mix, int service) {
        return StatUtils.mean(drawWorks(mix, service, 50_000));
    }

    private double logMean(int mixture) {
        return logs.computeIfAbsent(mixture & ~alike, this::serve);
    }

    private double serve(int mixture) {
        Period arriving = periods.get(side(Factor.BURSTINESS, mixture));
        ServiceTime service = periods.get(side(Factor.SERVICE, mixture)).service();
        LoggedRequests requests = logged.computeIfAbsent(
                mixture & ~bit(Factor.RATE) & ~bit(Factor.SERVERS),
                key -> new LoggedRequests(
                        arriving.requests().times(),
                        drawWorks(
                                side(Factor.MIX, key),
                                side(Factor.SERVICE, key),
                                arriving.requests().size()),
                        arriving.requests().traits(),
                        service.mean(),
                        0,
                        null));
        ClosedLoop users = closed(side(Factor.RATE, mixture));
        Traffic traffic = users != null
                ? new ClosedTraffic(users.users(), users.pause(), service, new double[] {arriving.rate()})
                : requests.traffic(service)
                        .busier(periods.get(side(Factor.RATE, mixture)).rate() / arriving.rate());
        return Math.log(Engine.run(
                        traffic,
                        pools.get(side(Factor.SERVERS, mixture))
                                .withService(service)
                                .pool(),
                        Effort.COMMAND)
                .response()
                .mean());
    }

    /** The users of a load test are its rate, since its arrivals follow from the rest. */
    @Nullable
    ClosedLoop closed(int side) {
        LoggedRequests log = periods.get(side).analysis().log();
        return log == null ? null : log.closed();
    }

    /** Draws take the same quantile in every mixture, so that luck cancels. A kind that a period lacks keeps the other's work. */
    private double[] drawWorks(int mix, int service, int count) {
        Period kinds = periods.get(mix);
        Map<String, double[]> sorted = new HashMap<>(works.get(mix));
        sorted.putAll(works.get(service));
        sorted.values().forEach(Arrays::sort);
        SplittableRandom random = new SplittableRandom(1);
        SplittableRandom others = new SplittableRandom(2);
        return DoubleStream.generate(() -> {
                    double[] own = sorted.get(kinds.kindOf(
                            (int) (random.nextDouble() * kinds.requests().size())));
                    double rank = random.nextDouble();
                    return own == null || works.get(service).isEmpty()
                            ? periods.get(service).service().sample(others)
                            : own[(int) (rank * own.length)];
                })
                .limit(count)
                .toArray();
    }
}
