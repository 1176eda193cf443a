package io.burstcast.benchmarks;

import io.burstcast.benchmarks.forecast.LoadedTrace;
import io.burstcast.benchmarks.system.Bench;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.answer.conclusion.Incidents;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.Completion;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Counts the incidents that are found where nothing went wrong: on simulated traffic that never changes, and on real traces, each
 * served by eight simulated workers that never change. The argument is a folder of traces, as for the forecast's trials.
 */
public final class FalseIncidentTrials {
    private static final int WORKERS = 8;
    private static final long SECOND = 1_000_000_000;
    private static final long WINDOW = 900 * SECOND;
    private static final int CALM_HOURS = 12;

    private FalseIncidentTrials() {}

    public static void main(String[] args) throws IOException {
        System.out.println("Incidents by cause: in the whole file; and in a live window of 15 minutes, at any step.");
        for (double load : new double[] {0.4, 0.7}) {
            calm("Poisson", Processes.poisson(20), load);
            calm("short bursts", Processes.mmpp(new double[][] {{-1, 1}, {1, -1}}, new double[] {8, 32}), load);
            calm(
                    "deep bursts",
                    Processes.mmpp(new double[][] {{-0.05, 0.05}, {0.3, -0.3}}, new double[] {10, 80}),
                    load);
            for (LoadedTrace trace :
                    args.length == 0 ? List.<LoadedTrace>of() : LoadedTrace.readAll(Path.of(args[0]))) {
                count(trace.name(), trace.times(), load * WORKERS / trace.peak(), load);
            }
        }
    }

    private static void calm(String name, ArrivalProcess traffic, double load) {
        Sampler sampler = traffic.sampler(1);
        long[] times = DoubleStream.generate(sampler::nextTime)
                .takeWhile(time -> time < CALM_HOURS * 3600)
                .mapToLong(time -> Math.round(time * 1e6) * 1000)
                .toArray();
        count(name, times, load * WORKERS / traffic.rate(), load);
    }

    private static void count(String name, long[] times, double serviceMean, double load) {
        SplittableRandom random = new SplittableRandom(1);
        ServiceTime work = ServiceTime.lognormal(serviceMean, 1);
        PriorityQueue<Long> free = new PriorityQueue<>(Collections.nCopies(WORKERS, Long.MIN_VALUE));
        List<Completion> log = new ArrayList<>();
        for (long time : times) {
            long end = Math.max(time, free.remove()) + Math.round(work.sample(random) * 1e6) * 1000;
            free.add(end);
            log.add(new Completion(time, end, (end - time) / 1e9, Double.NaN, Double.NaN, 1));
        }
        log.sort(Comparator.comparingLong(Completion::end));
        Survey survey = new RecordedStream(
                        sink -> Arrays.stream(times).forEach(time -> sink.accept(time, Double.NaN, 1)), log::forEach)
                .survey(PoolSettings.UNKNOWN);
        Bench.say(
                "%-16s load %.1f, %6.1f h: file %s; live %s",
                name,
                load,
                (times[times.length - 1] - times[0]) / 3.6e12,
                byCause(Incidents.of(survey.gaps(), survey.observation())),
                byCause(live(times, log)));
    }

    /** An incident that overlaps one of an earlier step is the same, under the cause that it was first given. */
    private static List<Assessment.Incident> live(long[] times, List<Completion> log) {
        StreamTracker tracker =
                StreamTracker.start(new TrackerSettings(WINDOW, 10 * SECOND, null, PoolSettings.UNKNOWN));
        List<Assessment.Incident> all = new ArrayList<>();
        int arrived = 0;
        long step = 0;
        for (Completion request : log) {
            tracker.complete(request, false);
            for (; arrived < times.length && times[arrived] <= request.arrival(); arrived++) {
                tracker.accept(times[arrived], Double.NaN, 1);
            }
            if (request.end() / (30 * SECOND) > step) {
                step = request.end() / (30 * SECOND);
                StreamWindow window = tracker.snapshot();
                for (Assessment.Incident found : Incidents.of(window.gaps(), window.observation())) {
                    if (all.stream()
                            .noneMatch(known -> known.start().compareTo(found.end()) <= 0
                                    && found.start().compareTo(known.end()) <= 0)) {
                        all.add(found);
                    }
                }
            }
        }
        return all;
    }

    private static Map<String, Long> byCause(List<Assessment.Incident> incidents) {
        return incidents.stream()
                .collect(Collectors.groupingBy(Assessment.Incident::cause, TreeMap::new, Collectors.counting()));
    }
}
