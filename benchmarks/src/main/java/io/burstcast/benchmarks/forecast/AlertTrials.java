package io.burstcast.benchmarks.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * How well the chance of a breach warns on real traces, beside a threshold on the present wait. One server has a load of 0.9 at the
 * peak, and the target is the p99 wait that one stretch in ten exceeds. The argument is the folder of the traces.
 *
 * <p>A breach begins with an arrival that waits longer than the target after a whole stretch in which none did. An alert hits it if
 * it is on at some check in the stretch before. An alarm is false if no arrival waits too long from its start until a stretch after
 * its end.
 */
public final class AlertTrials {
    private static final double STRETCHES_WITHIN_TARGET = 90;
    private static final int CHECKS = 5;

    private AlertTrials() {}

    private record Check(long time, double chance, double waitOverTarget) {}

    /** One rule's record. Leads are in stretches. */
    private static final class Tally {
        final List<Double> leads = new ArrayList<>();
        int breaches;
        int alarms;
        int falseAlarms;
        int calmChecks;
        int calmAlarms;

        void add(List<Check> checks, Predicate<Check> rule, NavigableSet<Long> slow, long ahead) {
            NavigableSet<Long> on =
                    checks.stream().filter(rule).map(Check::time).collect(Collectors.toCollection(TreeSet::new));
            for (long time : slow.subSet(checks.get(0).time + ahead, checks.get(checks.size() - 1).time)) {
                if (slow.subSet(time - ahead, time).isEmpty()) {
                    breaches++;
                    on.subSet(time - ahead, time).stream()
                            .findFirst()
                            .ifPresent(first -> leads.add((double) (time - first) / (double) ahead));
                }
            }
            long began = 0;
            for (long time : on) {
                // Like the rule's keep_firing_for, a short lull does not end an alarm.
                began = on.subSet(time - ahead / 2, time).isEmpty() ? time : began;
                if (on.subSet(time + 1, time + ahead / 2 + 1).isEmpty()) {
                    alarms++;
                    falseAlarms +=
                            slow.subSet(began - ahead / CHECKS, time + ahead).isEmpty() ? 1 : 0;
                }
            }
            for (Check check : checks) {
                if (slow.subSet(check.time - ahead, check.time + ahead).isEmpty()) {
                    calmChecks++;
                    calmAlarms += rule.test(check) ? 1 : 0;
                }
            }
        }

        @Override
        public String toString() {
            double lead = new Percentile()
                    .evaluate(leads.stream().mapToDouble(Double::doubleValue).toArray(), 50);
            return String.format(
                    Locale.ROOT,
                    "hits %d of %d, median lead %.2f, false %d of %d alarms, on for %.1f%% of calm time",
                    leads.size(),
                    breaches,
                    lead,
                    falseAlarms,
                    alarms,
                    100.0 * calmAlarms / calmChecks);
        }
    }

    public static void main(String[] args) throws IOException {
        Map<String, Predicate<Check>> rules = new LinkedHashMap<>();
        for (double level : new double[] {0.2, 0.35, 0.5}) {
            rules.put("chance > " + level, check -> check.chance > level);
        }
        for (double level : new double[] {0.1, 0.25, 0.5, 1}) {
            rules.put("present wait > " + level + " target", check -> check.waitOverTarget > level);
        }
        Map<String, Tally> all = new LinkedHashMap<>();
        for (LoadedTrace bare : LoadedTrace.readAll(Path.of(args[0]))) {
            LoadedTrace trace = bare.busying(0.9);
            double[] waits = trace.waits();
            double limit = targetOf(trace, waits);
            List<Check> checks = new ArrayList<>();
            trace.walk(
                    new ForecastSettings(ModelKind.AUTO, null, 1, new Target("p99", limit)),
                    trace.ahead() / CHECKS,
                    stop -> {
                        if (stop.obstacle() == null) {
                            Double chance =
                                    stop.forecaster().forecast(trace.ahead()).breachProbability();
                            checks.add(new Check(
                                    stop.time(),
                                    Objects.requireNonNull(chance),
                                    stop.backlog().seconds() / limit));
                        }
                    });
            NavigableSet<Long> slow = IntStream.range(0, waits.length)
                    .filter(i -> waits[i] > limit)
                    .mapToObj(i -> trace.times()[i])
                    .collect(Collectors.toCollection(TreeSet::new));
            rules.forEach((name, rule) -> {
                Tally own = new Tally();
                own.add(checks, rule, slow, LoadedTrace.nanos(trace.ahead()));
                all.computeIfAbsent(name, key -> new Tally()).add(checks, rule, slow, LoadedTrace.nanos(trace.ahead()));
                System.out.println(trace.name() + ", " + name + ": " + own);
            });
        }
        all.forEach((name, tally) -> System.out.println("all, " + name + ": " + tally));
    }

    private static double targetOf(LoadedTrace trace, double[] waits) {
        DoubleStream.Builder tails = DoubleStream.builder();
        for (int first = 0, end; first < waits.length; first = end) {
            end = trace.countBy(trace.times()[first] + LoadedTrace.nanos(trace.ahead()));
            tails.add(new Percentile().evaluate(waits, first, end - first, 99));
        }
        return new Percentile().evaluate(tails.build().toArray(), STRETCHES_WITHIN_TARGET);
    }
}
