package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Lookahead;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.pool.commits.CommitLedger;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionLog;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A consumer group, record by record, that shares no code with the replays under test. It feeds a ledger as the service would,
 * and knows the real waits. Times are in seconds.
 */
final class SimulatedGroup {
    private static final long EPOCH = 1_700_000_000_000L;
    private static final double LOOK = 0.1;

    final List<Double> waits = new ArrayList<>();
    final TreeMap<Double, Double> waitsByArrival = new TreeMap<>();
    final Random random;
    double commitInterval = 2;
    boolean wholePolls;

    /** Each consumer hands its records to so many threads, and commits what has ended. */
    int threads = 1;

    /** If positive, each consumer works in batches that cost this beside their records. With whole polls, it fetches ahead as Java's does. */
    double perPoll;

    int pollLimit = 500;
    int offsetsPerRecord = 1;
    String assignor = "range";
    IntUnaryOperator partitionOfRecord;
    DoubleUnaryOperator rate = time -> 0;
    IntToDoubleFunction service;
    IntPredicate working = partition -> true;

    private final List<Partition> partitions = new ArrayList<>();
    private final List<Member> members = new ArrayList<>();
    private final Map<PartitionId, PartitionLog> logs = new HashMap<>();
    private CommitLedger ledger = new CommitLedger(logs::get, 900_000);
    private GroupPredictor predictor = new GroupPredictor(null, null);
    private final Tracker tracker =
            Tracker.start(new TrackerSettings(900_000_000_000L, 10_000_000_000L, null, PoolSettings.UNKNOWN));
    private int records;
    private int ticks;
    private int generation;

    private static final class Partition {
        final List<Double> arrivals = new ArrayList<>();
        final List<Double> ends = new ArrayList<>();
        PartitionId id;
        int started;
        int committed;
    }

    private static final class Member {
        final List<Partition> own = new ArrayList<>();
        double free;
        double nextCommit;
        double polledAt;
        final PriorityQueue<Double> busyUntil = new PriorityQueue<>();
    }

    SimulatedGroup(long seed, int size, int consumers, double mean) {
        random = new Random(seed);
        partitionOfRecord = record -> random.nextInt(size);
        service = consumer -> random.nextExponential() * mean;
        for (int number = 0; number < size; number++) {
            Partition partition = new Partition();
            partition.id = new PartitionId("orders", number);
            partitions.add(partition);
            logs.put(partition.id, new PartitionLog(900_000, 16_384));
        }
        scaleTo(consumers);
    }

    /** Half and one and a half times a mean rate, in turn, for three seconds each. */
    static DoubleUnaryOperator bursty(double mean) {
        return time -> mean * (time % 6 < 3 ? 0.5 : 1.5);
    }

    double now() {
        return ticks * LOOK;
    }

    /** The partitions go to the consumers in runs, the longer runs first. */
    void scaleTo(int consumers) {
        partitions.forEach(partition -> partition.committed = partition.started);
        members.clear();
        generation++;
        Iterator<Partition> rest = partitions.iterator();
        for (int number = 0; number < consumers; number++) {
            Member member = new Member();
            member.free = now();
            member.nextCommit = now() + commitInterval * random.nextDouble();
            for (int share = (partitions.size() + consumers - 1 - number) / consumers; share > 0; share--) {
                member.own.add(rest.next());
            }
            members.add(member);
        }
    }

    /** Sets every offset to a share of its partition's records, as a tool does. */
    void resetTo(double share) {
        for (Partition partition : partitions) {
            partition.started = (int) (share * partition.arrivals.size());
            partition.committed = partition.started;
        }
    }

    /** Another instance takes over, knowing only what was published. */
    void handOver(GroupPredictor.Outcome last) {
        ledger = new CommitLedger(logs::get, 900_000);
        predictor = new GroupPredictor(last.prediction(), last.group());
    }

    int backlog() {
        return partitions.stream()
                .mapToInt(each -> each.arrivals.size() - each.started)
                .sum();
    }

    double meanWait() {
        return waits.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }

    SimulatedGroup run(double seconds) {
        for (long end = ticks + Math.round(seconds / LOOK); ticks < end; ) {
            arrive(now(), now() + LOOK);
            ticks++;
            IntStream.range(0, members.size())
                    .forEach(threads > 1 ? this::workOnThreads : perPoll > 0 ? this::workInBatches : this::work);
            look();
        }
        return this;
    }

    private void arrive(double from, double until) {
        double each = 1 / rate.applyAsDouble(from + LOOK / 2);
        for (double time = from + random.nextExponential() * each;
                time < until;
                time += random.nextExponential() * each) {
            Partition partition = partitions.get(partitionOfRecord.applyAsInt(records++));
            logs.get(partition.id).add((long) partition.arrivals.size() * offsetsPerRecord, millis(time));
            partition.arrivals.add(time);
            tracker.accept(EPOCH * 1_000_000 + (long) (time * 1e9), ArrivalSink.NO_SERVICE, 1);
        }
    }

    private void work(int number) {
        Member member = members.get(number);
        while (true) {
            Partition next = member.own.stream()
                    .filter(each -> each.started < each.arrivals.size() && working.test(each.id.number()))
                    .min(Comparator.comparingDouble(each -> each.arrivals.get(each.started)))
                    .orElse(null);
            double arrival = next == null ? Double.POSITIVE_INFINITY : next.arrivals.get(next.started);
            double start = Math.max(member.free, arrival);
            boolean betweenPolls = !wholePolls || arrival > member.polledAt;
            double commitAt = wholePolls ? Math.max(member.nextCommit, member.free) : member.nextCommit;
            if (betweenPolls && commitAt <= Math.min(start, now())) {
                member.own.forEach(each -> each.committed = each.started);
                member.nextCommit = commitAt + commitInterval;
            } else if (start <= now()) {
                member.polledAt = betweenPolls ? start : member.polledAt;
                waits.add(start - arrival);
                waitsByArrival.put(arrival, start - arrival);
                next.started++;
                member.free = start + service.applyAsDouble(number);
            } else {
                return;
            }
        }
    }

    private Partition oldestOf(Member member) {
        return member.own.stream()
                .filter(each -> each.started < each.arrivals.size())
                .min(Comparator.comparingDouble(each -> each.arrivals.get(each.started)))
                .orElse(null);
    }

    private void workOnThreads(int number) {
        Member member = members.get(number);
        for (Partition next = oldestOf(member); next != null; next = oldestOf(member)) {
            double arrival = next.arrivals.get(next.started++);
            double start = member.busyUntil.size() < threads ? arrival : Math.max(arrival, member.busyUntil.remove());
            next.ends.add(start + service.applyAsDouble(number));
            member.busyUntil.add(next.ends.get(next.started - 1));
            waits.add(start - arrival);
        }
        commitEnded(member, member.nextCommit);
    }

    private void workInBatches(int number) {
        Member member = members.get(number);
        while (member.free <= now()) {
            Partition next = oldestOf(member);
            if (wholePolls && member.nextCommit <= (next == null ? now() : member.free)) {
                commitEnded(member, Math.max(member.free, member.nextCommit));
            }
            if (next == null) {
                break;
            }
            double first = next.arrivals.get(next.started);
            double start = Math.max(member.free, first);
            double fetched = wholePolls ? Math.max(member.polledAt, first) : start;
            List<Partition> batch = new ArrayList<>();
            member.polledAt = start;
            member.free = start + perPoll;
            for (;
                    next != null && batch.size() < pollLimit && next.arrivals.get(next.started) <= fetched;
                    next = oldestOf(member)) {
                waits.add(start - next.arrivals.get(next.started++));
                member.free += service.applyAsDouble(number);
                batch.add(next);
            }
            batch.forEach(each -> each.ends.add(member.free));
        }
        if (!wholePolls) {
            commitEnded(member, member.nextCommit);
        }
    }

    private void commitEnded(Member member, double at) {
        if (at <= now()) {
            member.nextCommit = at + commitInterval;
            for (Partition each : member.own) {
                while (each.committed < each.ends.size() && each.ends.get(each.committed) <= at) {
                    each.committed++;
                }
            }
        }
    }

    private void look() {
        logs.values().forEach(log -> log.readUpTo(0, millis(now())));
        List<Membership.Member> named = IntStream.range(0, members.size())
                .mapToObj(number -> new Membership.Member(
                        "consumer-" + generation + "-" + number,
                        "10.0.0.1",
                        members.get(number).own.stream().map(each -> each.id).toList()))
                .toList();
        Membership.Phase phase = members.isEmpty() ? Membership.Phase.EMPTY : Membership.Phase.STABLE;
        ledger.describe(
                new Membership(
                        phase,
                        assignor,
                        false,
                        named,
                        partitions.stream().map(each -> each.id).toList()),
                millis(now()));
        ledger.look(
                partitions.stream()
                        .collect(Collectors.toMap(each -> each.id, each -> (long) each.committed * offsetsPerRecord)),
                millis(now()),
                100);
    }

    private static long millis(double time) {
        return EPOCH + Math.round(time * 1e3);
    }

    GroupPredictor.Outcome outcome(String service, String target) {

        Prediction traffic = Predictor.predict(
                tracker.snapshot(), new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, null), null);
        ForecastSettings settings = new ForecastSettings(
                ModelKind.AUTO,
                service == null ? null : ServiceTime.parse(service),
                PoolSettings.UNKNOWN,
                target == null ? null : Target.parse(target));
        return predictor.predict(traffic, settings, ledger.window(millis(now())));
    }

    GroupPredictor.Outcome outcome() {
        return outcome(null, null);
    }

    /** The forecast of the next so many seconds, as the service would make it. */
    Forecast forecast(String service, String target, int seconds) {
        Snapshot snapshot = tracker.snapshot();
        ForecastSettings settings =
                new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, Target.parse(target));
        return new Lookahead(List.of(Duration.ofSeconds(seconds)), null)
                .update(
                        snapshot,
                        Predictor.predict(snapshot, settings, null),
                        settings,
                        outcome(service, target).lines(),
                        0)
                .stretches()
                .get(0);
    }

    /** Runs on until the records of the next so many seconds have been served, and gives their mean wait. */
    double comingWait(int seconds) {
        double from = now();
        run(seconds);
        int arrived = records;
        while (waitsByArrival.headMap(from + seconds).size() < arrived) {
            run(5);
        }
        return waitsByArrival.subMap(from, from + seconds).values().stream()
                .mapToDouble(Double::doubleValue)
                .average()
                .orElseThrow();
    }
}
