package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/** The hosts that a sample's requests name, and what their order shows of the balancer. */
final class Fleet {
    /** A host that takes its share of the requests is silent for this many of its usual gaps once in 20,000 times. */
    static final int SILENT_GAPS = 10;

    /** Fewer requests at each host show nothing of it, so the field probably names something else, such as a client's port. */
    private static final int FEWEST_AT_A_HOST = 12;

    /** Under least connections nearly every request goes to an emptiest host. The rest are the clock's doing. */
    private static final double TO_THE_EMPTIEST = 0.8;

    /** Chance stays below this many standard errors, also among many hosts and samples. */
    private static final double SIGNIFICANT = 4.5;

    /** Hosts of one kind differ by less than this factor. */
    private static final double SLOWER = 1.15;

    /** The requests for each host in a block whose counts are compared. Several proxies that each take turns still even them out. */
    private static final int BLOCK = 8;

    private final RequestSample sample;
    private final List<String> names;
    private final List<int[]> requests;

    /** The hosts that are at work at the end, and the first request since which there have been so many. */
    final int hosts;

    final int since;

    private Fleet(RequestSample sample, Map<String, List<Integer>> byHost) {
        this.sample = sample;
        names = List.copyOf(byHost.keySet());
        requests = byHost.values().stream()
                .map(own -> own.stream().mapToInt(i -> i).toArray())
                .toList();
        int size = sample.size();
        int[] changes = new int[size + 1];
        for (int[] own : requests) {
            int last = own[own.length - 1];
            long slack = SILENT_GAPS * Math.max((long) names.size(), (last - own[0]) / own.length);
            changes[own[0] <= slack ? 0 : own[0]] += own.length < 3 ? 0 : 1;
            changes[size - last <= slack ? size : last + 1] -= own.length < 3 ? 0 : 1;
        }
        Arrays.parallelPrefix(changes, Integer::sum);
        hosts = Math.max(1, changes[size - 1]);
        // While one host replaces another, there is one more or one fewer for a moment.
        int from = size;
        for (int i = size - 1, other = 0;
                i >= 0 && other < Math.max(QueueInference.FEWEST_REQUESTS, 2 * SILENT_GAPS * hosts);
                i--) {
            other = changes[i] == hosts ? 0 : other + 1;
            from = other == 0 || i == 0 ? i : from;
        }
        since = from;
    }

    /** Null unless nearly all requests name one of several hosts. */
    static @Nullable Fleet of(RequestSample sample) {
        Map<String, List<Integer>> byHost = new TreeMap<>();
        int named = 0;
        for (int i = 0; i < sample.size(); i++) {
            String host = sample.request(i).traits().host();
            if (host != null) {
                byHost.computeIfAbsent(host, name -> new ArrayList<>()).add(i);
                named++;
            }
        }
        boolean usable = named >= 0.9 * sample.size()
                && byHost.size() > 1
                && byHost.size() <= Math.min(ServerLimit.MOST, named / FEWEST_AT_A_HOST);
        return usable ? new Fleet(sample, byHost) : null;
    }

    /** All requests, as those of one host. */
    RequestSample asOneHost() {
        return sample.endToEnd(requests);
    }

    /** The balancer's name in a {@link PoolShape}. */
    String balancer() {
        int[] hostOf = new int[sample.size()];
        Arrays.fill(hostOf, -1);
        IntStream.range(0, names.size())
                .forEach(host -> Arrays.stream(requests.get(host)).forEach(i -> hostOf[i] = host));
        int[] order = IntStream.range(since, sample.size())
                .filter(i -> hostOf[i] >= 0)
                .toArray();
        return picksTheEmptiest(order, hostOf)
                ? Shapes.LEAST_CONN
                : (takesTurns(order, hostOf) ? Routing.ROUND_ROBIN : Routing.RANDOM).toString();
    }

    /** Taking turns also finds an emptiest host most of the time, so only the requests count for which the host whose turn it was is not one. */
    private boolean picksTheEmptiest(int[] order, int[] hostOf) {
        List<PriorityQueue<Double>> present =
                names.stream().map(name -> new PriorityQueue<Double>()).toList();
        int[] lastUsed = new int[names.size()];
        int contested = 0;
        int emptiest = 0;
        double byChance = 0;
        for (int i : order) {
            int least = Integer.MAX_VALUE;
            int ties = 0;
            int turn = hostOf[i];
            for (int host = 0; host < names.size(); host++) {
                PriorityQueue<Double> ends = present.get(host);
                while (!ends.isEmpty() && ends.element() <= sample.arrival(i)) {
                    ends.remove();
                }
                int[] own = requests.get(host);
                if (own[0] <= i && i <= own[own.length - 1]) {
                    ties = ends.size() < least ? 1 : ends.size() == least ? ties + 1 : ties;
                    least = Math.min(least, ends.size());
                    turn = lastUsed[host] < lastUsed[turn] ? host : turn;
                }
            }
            if (present.get(turn).size() > least) {
                contested++;
                emptiest += present.get(hostOf[i]).size() == least ? 1 : 0;
                byChance += (double) ties / hosts;
            }
            present.get(hostOf[i]).add(sample.end(i));
            lastUsed[hostOf[i]] = i + 1;
        }
        return emptiest > Math.max(TO_THE_EMPTIEST * contested, byChance + SIGNIFICANT / 2 * Math.sqrt(byChance + 1));
    }

    /** At random, the counts in a block vary about as much as their mean. */
    private boolean takesTurns(int[] order, int[] hostOf) {
        int length = Math.min(order.length, BLOCK * hosts);
        double mean = (double) length / hosts;
        double squares = 0;
        int blocks = order.length / length;
        for (int block = 0; block < blocks; block++) {
            double[] counts = new double[names.size()];
            for (int at = block * length; at < (block + 1) * length; at++) {
                counts[hostOf[order[at]]]++;
            }
            squares += StatUtils.sumSq(counts) - hosts * mean * mean;
        }
        return squares / blocks <= mean * (hosts - 1) / 2;
    }

    /** The hosts whose requests' work is clearly longer than the middle host's. Logarithms keep a few long requests from deciding it. */
    List<PoolShape.SlowHost> slowHosts(double[] works) {
        List<SummaryStatistics> logs = new ArrayList<>();
        for (int[] own : requests) {
            SummaryStatistics sum = new SummaryStatistics();
            Arrays.stream(own).filter(i -> works[i] > 0).forEach(i -> sum.addValue(Math.log(works[i])));
            logs.add(sum);
        }
        List<SummaryStatistics> ranked = logs.stream()
                .filter(sum -> sum.getN() > 1)
                .sorted(Comparator.comparingDouble(SummaryStatistics::getMean))
                .toList();
        List<PoolShape.SlowHost> slow = new ArrayList<>();
        for (int host = 0; host < names.size() && !ranked.isEmpty(); host++) {
            SummaryStatistics usual = ranked.get((ranked.size() - 1) / 2);
            SummaryStatistics own = logs.get(host);
            double error =
                    Math.sqrt(own.getVariance() / (double) own.getN() + usual.getVariance() / (double) usual.getN());
            double excess = own.getMean() - usual.getMean();
            boolean stays = requests.get(host)[requests.get(host).length - 1] >= sample.size() * 3L / 4;
            if (stays && own.getN() >= FEWEST_AT_A_HOST && excess > Math.max(Math.log(SLOWER), SIGNIFICANT * error)) {
                slow.add(new PoolShape.SlowHost(names.get(host), Math.exp(-excess)));
            }
        }
        return slow;
    }
}
