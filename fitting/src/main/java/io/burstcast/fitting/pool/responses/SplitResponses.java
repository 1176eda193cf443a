package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.numeric.Ranks;
import io.burstcast.ingest.Completion;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * Each request's response time split into a wait and a service time under a {@link Finding}, in seconds. What the log states
 * stands as it is.
 *
 * @param waits NaN where unknown
 * @param services NaN where unknown or too doubtful to shape the distribution
 * @param error the relative error of the mean service time that more requests would not remove
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record SplitResponses(double[] waits, double[] services, double error) {
    /** A wait of less than this many ticks is only the rounding of floating-point times. */
    private static final double NO_WAIT_TICKS = 0.5;

    public static SplitResponses of(RequestSample sample, Finding finding) {
        SplitResponses split = switch (finding.method()) {
            case RECOVERED -> recovered(sample, finding.pool());
            case CALIBRATED -> calibrated(sample, finding.pool());
            case NONE -> new SplitResponses(unknown(sample), unknown(sample), 0);
        };
        for (int i = 0; i < sample.size(); i++) {
            Completion request = sample.request(i);
            if (request.fate() != Completion.Fate.SERVED) {
                // A request that failed held its place in the line, but did not do a request's work.
                split.services[i] = Double.NaN;
            }
            split.waits[i] = request.waited() >= 0 ? request.waited() : split.waits[i];
            split.services[i] = request.waited() >= 0 && request.service() >= 0 ? request.service() : split.services[i];
        }
        return split;
    }

    private static double[] unknown(RequestSample sample) {
        double[] values = new double[sample.size()];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    private static SplitResponses recovered(RequestSample sample, ServerPool pool) {
        PoolFit fit = sample.likelihood().fit(pool);
        boolean[] certain = fit.certain();
        double[] services = unknown(sample);
        double sum = 0;
        int believed = 0;
        for (int i = 0; i < services.length; i++) {
            if (certain[i] && fit.services[i] >= -fit.unit) {
                services[i] = Math.max(0, fit.services[i]);
                sum += services[i];
                believed++;
            }
        }
        double mean = sum / Math.max(1, believed);
        double[] waits = new double[sample.size()];
        // Two requests that changed places have each other's waits, so a negative service time is not cut off here.
        for (int i = 0; i < waits.length; i++) {
            // The first requests followed others that the sample lacks, so
            // nothing separates their wait from their service.
            boolean cut = !pool.isAmple() && sample.end[i] - fit.services[i] < sample.firstEnd && i > 0;
            double wait =
                    sample.length(i) - (cut ? Math.max(mean, Math.min(fit.services[i], 3 * mean)) : fit.services[i]);
            waits[i] = wait > NO_WAIT_TICKS * sample.tick + 1e-9 ? wait : 0;
        }
        return new SplitResponses(waits, services, 0);
    }

    /** Each request takes the share of waiting that the request of the same rank has in the replay. */
    private static SplitResponses calibrated(RequestSample sample, ServerPool pool) {
        double[] waits = unknown(sample);
        PoolCalibration calibration = sample.calibration();
        if (pool.isAmple()) {
            Arrays.fill(waits, 0);
            return new SplitResponses(
                    waits,
                    sample.kind == RequestSample.Kind.RESPONSES ? sample.lengths() : unknown(sample),
                    calibration.error());
        }
        PoolCalibration.Replayed replayed = calibration.replay(pool);
        int[] real = Ranks.of(sample.lengths());
        int[] model = Ranks.of(MathArrays.ebeAdd(replayed.waits(), replayed.services()));
        for (int rank = 0; rank < real.length; rank++) {
            double wait = replayed.waits()[model[rank]];
            waits[real[rank]] =
                    wait == 0 ? 0 : sample.length(real[rank]) * wait / (wait + replayed.services()[model[rank]]);
        }
        return new SplitResponses(waits, replayed.services().clone(), calibration.error());
    }
}
