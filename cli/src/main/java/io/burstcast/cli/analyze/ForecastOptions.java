package io.burstcast.cli.analyze;

import io.burstcast.analytics.Target;
import io.burstcast.cli.input.PoolOptions;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.file.ModelFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that {@code analyze} and {@code backtest} share: the queue, the model, and where to save it. */
@Command(optionListHeading = "The servers")
final class ForecastOptions {
    private static final String MEASURED = "measured";
    private static final List<Double> USUAL_LOADS = List.of(0.3, 0.5, 0.7, 0.85);

    @Option(
            names = "--service",
            paramLabel = "S",
            description = "Service time: exp:10ms, det:10ms, gamma:10ms,scv=0.5, lognormal:10ms,scv=4, or measured"
                    + " (the default: from the input's service times, response times or waits).")
    private @Nullable String service;

    @Mixin
    private PoolOptions pool;

    @Option(
            names = "--utilization",
            split = ",",
            paramLabel = "U",
            description = "Rescale the service time to these loads, such as 0.5,0.7. If no service time is known, it"
                    + " is exponential and the default is 0.3,0.5,0.7,0.85.")
    private @Nullable List<Double> utilizations;

    @Option(
            names = "--model",
            paramLabel = "KIND",
            description = "auto (the default), poisson, erlang, batch, mmpp2, mmpp, mtcp or mtcp-opt.")
    private String model = "auto";

    @Option(
            names = "--save-model",
            paramLabel = "F",
            description = "Write the fitted model to this file, for solve, plan, describe and simulate.")
    private @Nullable Path modelFile;

    ForecastSettings settings(@Nullable Target target) {
        ServiceTime parsed = service == null || service.equals(MEASURED) ? null : ServiceTime.parse(service);
        return new ForecastSettings(ModelKind.parse(model), parsed, pool.settings(), target);
    }

    /** Whether nothing says how loaded this stream's servers are, so that the usual loads are shown. */
    boolean assumesLoads(StreamArrivals stream, @Nullable Observation observation) {
        boolean unknown = stream.withService() == 0 && (observation == null || observation.service() == null);
        if (MEASURED.equals(service) && unknown && stream.withResponseOrWait() == 0) {
            throw new IllegalArgumentException("--service measured needs service times, but stream " + stream.name()
                    + " has none: name their column with --service-field or --response-field");
        }
        return utilizations == null && (service == null || service.equals(MEASURED)) && unknown;
    }

    /** Empty if the service time stands as it is. */
    List<Double> utilizations(StreamArrivals stream, @Nullable Observation observation) {
        return assumesLoads(stream, observation) ? USUAL_LOADS : utilizations == null ? List.of() : utilizations;
    }

    /** Refuses, before any work is done, to save one model for several streams. */
    void checkSavable(List<StreamArrivals> streams) {
        if (modelFile != null && streams.size() > 1) {
            throw new IllegalArgumentException("--save-model writes one model, but the input has " + streams.size()
                    + " streams: take them as one with --stream NAME, or use --json, which has each one's model");
        }
    }

    /** Writes the model file if one is asked for. {@code problem} says why there is no model. */
    void save(Prediction.@Nullable Model fitted, String problem) throws IOException {
        if (modelFile != null) {
            if (fitted == null) {
                throw new IllegalArgumentException("there is no model to save. " + problem);
            }
            ModelFile.write(modelFile, fitted.process());
        }
    }
}
