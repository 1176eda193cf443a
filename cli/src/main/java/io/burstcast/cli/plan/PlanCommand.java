package io.burstcast.cli.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.analytics.Target;
import io.burstcast.cli.forecast.ScheduleText;
import io.burstcast.cli.input.FailIfMissed;
import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.PoolOptions;
import io.burstcast.cli.input.TargetOption;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.input.WhatIfOption;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.recording.compare.ClearMiss;
import io.burstcast.fitting.recording.forecast.HourlySchedule;
import io.burstcast.fitting.recording.plan.Plan;
import io.burstcast.fitting.recording.plan.PlanSources;
import io.burstcast.fitting.recording.plan.PlannedPool;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "plan", description = "Find the servers or speed that a target needs, and the growth that still fits.")
public final class PlanCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "0..*",
            paramLabel = "FILE|MODEL",
            description = "Arrivals (- reads standard input) or a model file. Several share one pool of servers.")
    private List<String> files = new ArrayList<>();

    @Mixin
    private TopicOptions topics;

    @Option(names = "--target", required = true, paramLabel = "T", description = TargetOption.HELP)
    private List<String> target;

    @Mixin
    private WhatIfOption whatIfs;

    @Option(
            names = "--service",
            paramLabel = "S",
            description = "Service time, such as exp:10ms or lognormal:10ms,scv=4 (default: from the arrivals).")
    private String service = "measured";

    @Mixin
    private PoolOptions current;

    @Option(
            names = "--horizon",
            paramLabel = "H",
            description = "For models: start empty and observe after a random time of this mean (default: steady"
                    + " state). Arrivals use half their span.")
    private @Nullable String horizon;

    @Option(names = "--model", paramLabel = "KIND", description = "What to fit to arrivals, as in analyze.")
    private String model = "auto";

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Mixin
    private FailIfMissed gate;

    @Mixin
    private InputOptions input;

    record Document(@JsonUnwrapped Plan plan, @Nullable HourlySchedule schedule) {}

    @Override
    public Integer call() throws IOException {
        Target limit = Target.parse(String.join(",", target));
        gate.check(limit);
        List<WhatIf> changes = whatIfs.parse();
        ForecastSettings settings = new ForecastSettings(
                ModelKind.parse(model),
                service.equals("measured") ? null : ServiceTime.parse(service),
                current.settings(),
                limit);
        PrintWriter err = spec.commandLine().getErr();
        try (TopicOptions.Inputs sources = topics.with(files, input.zone(), settings.pool(), err);
                PlanInputs inputs = new PlanInputs(input, sources.settings(settings), err)) {
            PlannedPool pool = inputs.read(sources, horizon == null ? null : Durations.parseSeconds(horizon));
            Plan plan = Plan.of(pool, limit, changes, WhatIfOption.files(input, err), input.zone());
            PrintWriter out = spec.commandLine().getOut();
            HourlySchedule schedule = HourlySchedule.of(pool, limit, input.zone());
            if (json) {
                JsonOutput.print(out, new Document(plan, schedule));
            } else {
                new PlanText(
                                plan,
                                pool,
                                limit,
                                sources.settings(settings).pool().servers() != null,
                                input.zone())
                        .print(out);
                if (schedule != null) {
                    ScheduleText.print(out, schedule);
                }
            }
            PlanSources.Recording recording = pool.recording();
            Assessment.Conclusion conclusion = plan.conclusion();
            boolean missed = (recording != null && conclusion != null)
                    ? ClearMiss.of(
                            conclusion,
                            recording.prediction(),
                            recording.analysis().requests())
                    : !plan.current().meetsTarget();
            return gate.status(missed, err);
        }
    }
}
