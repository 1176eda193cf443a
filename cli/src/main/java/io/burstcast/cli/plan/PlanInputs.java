package io.burstcast.cli.plan;

import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.recording.plan.PlanSources;
import io.burstcast.fitting.recording.plan.PlannedPool;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.file.ModelFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the files given to {@code plan}. Recordings of the same period are merged, and any other file is a source of its own. */
final class PlanInputs implements AutoCloseable {
    /** They stay open so that a plan can be checked by a replay. */
    private final List<SortedArrivals> open = new ArrayList<>();

    private final InputOptions input;
    private final PlanSources sources;
    private final PrintWriter err;

    PlanInputs(InputOptions input, ForecastSettings settings, PrintWriter err) {
        this.input = input;
        sources = new PlanSources(settings);
        this.err = err;
    }

    PlannedPool read(TopicOptions.Inputs inputs, @Nullable Double horizon) throws IOException {
        List<ArrivalProcess> models = new ArrayList<>();
        List<PlanSources.Recording> recordings = new ArrayList<>();
        List<String> recorded = new ArrayList<>();
        for (String file : inputs.files()) {
            if (ModelFile.holdsModel(Path.of(file))) {
                models.add(ModelFile.read(Path.of(file)));
            } else if (horizon != null) {
                throw new IllegalArgumentException(
                        "--horizon is for model files, and " + file + " is not one: arrivals use half their span");
            } else {
                recordings.add(fit(inputs.only(List.of(file))));
                recorded.add(file);
            }
        }
        String merged = "";
        if (recordings.size() > 1 && !recorded.contains("-") && PlanSources.coverSamePeriod(recordings)) {
            recordings = List.of(fit(inputs.only(recorded)));
            merged = "The " + recorded.size() + " recordings cover the same period, and are merged by time. ";
        }
        return sources.pool(models, recordings, horizon, merged);
    }

    private PlanSources.Recording fit(TopicOptions.Inputs files) {
        SortedArrivals sorted = input.sorted(files, err);
        open.add(sorted);
        return sources.fit(sorted);
    }

    @Override
    public void close() {
        open.forEach(SortedArrivals::close);
    }
}
