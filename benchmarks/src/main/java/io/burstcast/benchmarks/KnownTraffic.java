package io.burstcast.benchmarks;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Dualities;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;

/** Traffic whose model is known, so that its exact wait is too. */
enum KnownTraffic {
    POISSON(Processes.poisson(25)),
    MMPP_FAST(twoPhases(10, 40, 0.2, 0.2)),
    MMPP_MILD(twoPhases(70, 130, 0.5, 0.5)),
    MMPP_STRONG(twoPhases(10, 190, 0.5, 0.5)),
    MMPP_SLOW(twoPhases(5, 15, 20, 20)),
    MMPP_SPIKY(twoPhases(10, 200, 2, 0.1)),
    MMPP_THREE_PHASES(Processes.mmpp(
            new double[][] {{-0.1, 0.1, 0}, {0.1, -1.1, 1}, {0, 4, -4}}, new double[] {5, 15, 60})),
    MTCP(Dualities.toMtcp(twoPhases(10, 40, 0.2, 0.2))),
    ERLANG(Processes.renewal(PhaseType.erlang(4, 0.1))),
    BATCH(Processes.batched(Processes.poisson(5), 0.5, 0.2, 0.1, 0, 0, 0.1, 0, 0.1)),
    BATCH_MMPP(Processes.batched(twoPhases(10, 40, 1, 1), 0.5, 0.3, 0.2));

    @SuppressWarnings("ImmutableEnumChecker") // an ArrivalProcess is immutable
    final ArrivalProcess process;

    KnownTraffic(ArrivalProcess process) {
        this.process = process;
    }

    private static ArrivalProcess twoPhases(double low, double high, double lowStay, double highStay) {
        double[][] q = {{-1 / lowStay, 1 / lowStay}, {1 / highStay, -1 / highStay}};
        return Processes.mmpp(q, new double[] {low, high});
    }

    /** Gives a sink at least this many arrivals, stamped to the nanosecond. */
    void feed(long arrivals, long seed, ArrivalSink sink) {
        Sampler sampler = process.sampler(seed);
        for (long given = 0; given < arrivals; given += sampler.batch()) {
            sink.accept((long) (sampler.nextTime() * 1e9), ArrivalSink.NO_SERVICE, sampler.batch());
        }
    }
}
