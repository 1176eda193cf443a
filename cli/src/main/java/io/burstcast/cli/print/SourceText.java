package io.burstcast.cli.print;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Assessment;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.List;

/** Who sends the requests, and which changes would meet a target that is missed. */
public final class SourceText {
    private SourceText() {}

    public static void print(PrintWriter out, List<Assessment.Source> sources, List<Assessment.Remedy> remedies) {
        if (!sources.isEmpty()) {
            TextTable table =
                    new TextTable().row("Source", "of arrivals", "of work", "of bursts", "mean response", "p99");
            for (Assessment.Source source : sources) {
                Wait response = source.response();
                table.row(
                        source.field() + "=" + source.value(),
                        Numbers.percent(source.arrivalShare()),
                        Numbers.percent(source.workShare()),
                        Numbers.roughPart(source.burstShare()),
                        response == null ? "-" : WaitText.time(response.mean()),
                        response == null ? "-" : WaitText.time(response.p99()));
            }
            out.println();
            table.print(out);
        }
        if (!remedies.isEmpty()) {
            TextTable table = new TextTable().row("Meets the target", "further servers", "requests refused");
            remedies.forEach(remedy ->
                    table.row(remedy.change(), Integer.toString(remedy.servers()), Numbers.percent(remedy.refused())));
            out.println();
            table.print(out);
        }
    }
}
