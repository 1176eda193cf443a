package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.numeric.Ranks;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.ingest.Completion;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Names the likely cause when no first-come-first-served pool explains a sample, by the likelihood of other kinds of queue. */
final class MisfitDiagnosis {
    /** A timer fires within this share of its setting. */
    private static final double TIMER_SPREAD = 0.005;

    /** Fewer timeouts than one request in 200 change neither the p99 nor the inferred service time by much. */
    private static final double FEWEST_TIMEOUTS = 0.005;

    /** The groups of arrivals, from the emptiest system to the fullest, that may each have their own speed of service. */
    private static final int LOAD_GROUPS = 6;

    private MisfitDiagnosis() {}

    /**
     * Timeouts pile response times up at one value, at the top of their range. A slow kind of request with a fixed length does
     * that too, but comes no more often in a full system.
     */
    static @Nullable Misfit timeouts(RequestSample sample) {
        double top = sample.lengthOfRank((int) ((1 - FEWEST_TIMEOUTS / 2) * (sample.size() - 1)));
        double band = Math.max(TIMER_SPREAD * top, sample.lengthTick);
        int piled = 0;
        int below = 0;
        double foundByPiled = 0;
        for (int i = 0; i < sample.size(); i++) {
            double length = sample.length(i);
            if (Math.abs(length - top) <= band) {
                piled++;
                foundByPiled += sample.found[i];
            } else if (length < top - band && length >= top - 9 * band) {
                below++;
            }
        }
        // The stretch below is four times as wide as the pile, so a pile that outnumbers it is four times as dense.
        if (piled < Math.max(20, FEWEST_TIMEOUTS * sample.size()) || piled <= below || top <= 10 * band) {
            return null;
        }
        double foundByQuiet = Arrays.stream(sample.quiet())
                .map(i -> sample.found[i])
                .average()
                .orElse(0);
        double foundByAll = Arrays.stream(sample.found).average().orElse(0);
        boolean underLoad = foundByPiled / piled > foundByAll + 0.1 * (foundByAll - foundByQuiet) + 1;
        return underLoad ? new Misfit(Misfit.Cause.TIMEOUTS, top) : null;
    }

    /** A queue of another kind, and the log likelihood of the sample under it. */
    record Rival(Misfit misfit, double score) {}

    /** The likeliest of the other kinds of queue. */
    static Rival rival(RequestSample sample, double unit) {
        int most = Math.min(ServerLimit.MOST, sample.mostFound() + 1);
        int[] byEnd = Ranks.of(sample.end);
        IntToDoubleFunction sharing = servers -> sharing(sample, byEnd, servers, unit);
        IntToDoubleFunction newestFirst = servers -> newestFirst(sample, byEnd, servers, unit);
        IntToDoubleFunction varying = servers ->
                varyingSpeed(sample, PoolFit.services(sample, new ServerPool(servers, Routing.SHARED)), unit);
        ServerPool inOrder = new ServerPool(ServerSearch.peak(varying, most), Routing.SHARED);
        ServiceFaults faults = ServiceFaults.of(PoolFit.of(sample, inOrder, unit));
        Misfit speed = faults.isDisordered()
                ? new Misfit(Misfit.Cause.OUT_OF_ORDER, 0)
                : faults.slowdown() > 1
                        ? new Misfit(Misfit.Cause.SLOWER_UNDER_LOAD, faults.slowdown())
                        : new Misfit(Misfit.Cause.FASTER_UNDER_LOAD, 1 / faults.slowdown());
        return Collections.max(
                List.of(
                        new Rival(speed, varying.applyAsDouble(inOrder.servers())),
                        new Rival(
                                new Misfit(Misfit.Cause.PROCESSOR_SHARING, 0),
                                sharing.applyAsDouble(ServerSearch.peak(sharing, most))),
                        new Rival(
                                new Misfit(Misfit.Cause.NEWEST_FIRST, 0),
                                newestFirst.applyAsDouble(ServerSearch.peak(newestFirst, most)))),
                Comparator.comparingDouble(Rival::score));
    }

    /**
     * With n requests on c shared servers, each advances at the speed min(1, c/n), and its service time is the integral of that.
     * Its end moves by 1/speed for each second of service, so the speed at the end enters the likelihood.
     */
    private static double sharing(RequestSample sample, int[] byEnd, int servers, double unit) {
        double[] services = new double[sample.size()];
        double progress = 0;
        double now = sample.arrival[0];
        double logSpeeds = 0;
        for (int come = 0, gone = 0; gone < byEnd.length; ) {
            double speed = Math.min(1, (double) servers / Math.max(1, come - gone));
            boolean arrives = come < byEnd.length && sample.arrival[come] <= sample.end[byEnd[gone]];
            double time = arrives ? sample.arrival[come] : sample.end[byEnd[gone]];
            progress += speed * (time - now);
            now = time;
            if (arrives) {
                services[come++] -= progress;
            } else {
                services[byEnd[gone++]] += progress;
                logSpeeds += Math.log(speed);
            }
        }
        return new ServiceDensity(services, unit).logLikelihood() + logSpeeds;
    }

    /** A server that comes free takes the newest waiting request. One that ends without having started counts as negative. */
    private static double newestFirst(RequestSample sample, int[] byEnd, int servers, double unit) {
        double[] services = new double[sample.size()];
        boolean[] started = new boolean[sample.size()];
        Deque<Integer> waiting = new ArrayDeque<>();
        int busy = 0;
        for (int come = 0, gone = 0; gone < byEnd.length; ) {
            boolean arrives = come < byEnd.length && sample.arrival[come] <= sample.end[byEnd[gone]];
            double now = arrives ? sample.arrival[come] : sample.end[byEnd[gone]];
            if (arrives) {
                services[come] = -sample.length(come);
                waiting.push(come++);
            } else {
                busy -= started[byEnd[gone]] ? 1 : 0;
                started[byEnd[gone++]] = true;
            }
            while (busy < servers && !waiting.isEmpty()) {
                int next = waiting.pop();
                if (!started[next]) {
                    started[next] = true;
                    services[next] = sample.end[next] - now;
                    busy++;
                }
            }
        }
        return new ServiceDensity(services, unit).logLikelihood();
    }

    /** The likelihood if service times keep their shape, and their scale depends on how full the system was. */
    private static double varyingSpeed(RequestSample sample, double[] services, double unit) {
        int[] sorted = sample.found.clone();
        Arrays.sort(sorted);
        int[] groups = new int[services.length];
        double[] sums = new double[LOAD_GROUPS];
        int[] counts = new int[LOAD_GROUPS];
        for (int i = 0; i < services.length; i++) {
            while (groups[i] + 1 < LOAD_GROUPS
                    && sample.found[i] > sorted[(groups[i] + 1) * sorted.length / LOAD_GROUPS]) {
                groups[i]++;
            }
            sums[groups[i]] += Math.abs(services[i]) + unit;
            counts[groups[i]]++;
        }
        double[] scaled = new double[services.length];
        double logScales = 0;
        for (int i = 0; i < services.length; i++) {
            double scale = sums[groups[i]] / counts[groups[i]] / (sums[0] / counts[0]);
            scaled[i] = services[i] / scale;
            logScales += Math.log(scale);
        }
        return new ServiceDensity(scaled, unit).logLikelihood() - logScales;
    }

    /** Service times that the log itself states cannot exceed their response times, nor overlap more than there are servers. */
    static @Nullable Misfit statedServices(RequestSample sample, @Nullable Integer servers) {
        List<Completion> served = new ArrayList<>();
        int longer = 0;
        for (int i = 0; i < sample.size(); i++) {
            Completion request = sample.request(i);
            longer += request.service() > 1.01 * request.response() + 2 * sample.lengthTick ? 1 : 0;
            if (request.service() >= 0) {
                long end = Math.round(sample.end[i] * 1e9);
                served.add(new Completion(
                        end, end, Double.NaN, Double.NaN, Math.max(0, request.service() - 2 * sample.lengthTick), 1));
            }
        }
        if (20 * longer > sample.size()) {
            return new Misfit(Misfit.Cause.SERVICE_EXCEEDS_RESPONSE, (double) longer / sample.size());
        }
        if (servers == null || served.isEmpty()) {
            return null;
        }
        RequestSample spells = RequestSample.of(served);
        // A coarse clock makes spells overlap by chance, but not by more than the pool again.
        int allowed = sample.tick > StatUtils.mean(spells.lengths()) / 10 ? 2 * servers + 2 : servers;
        int[] found = Arrays.stream(spells.found).sorted().toArray();
        return found[found.length * 19 / 20] > allowed
                ? new Misfit(Misfit.Cause.SERVICE_OVERLAP, found[found.length * 99 / 100] + 1)
                : null;
    }
}
