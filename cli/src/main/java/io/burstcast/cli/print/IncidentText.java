package io.burstcast.cli.print;

import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.answer.conclusion.ConclusionText;
import io.burstcast.fitting.recording.PeakHour;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@code analyze}, {@code plan} and {@code backtest} say of a recording's incidents and of its busiest hour. */
public final class IncidentText {
    private static final int MOST_SHOWN = 10;

    private IncidentText() {}

    public static void print(PrintWriter out, List<Assessment.Incident> incidents, ZoneId zone) {
        if (incidents.isEmpty()) {
            return;
        }
        TextFormat.paragraph(out, Numbers.count(incidents.size(), "incident") + ":");
        for (Assessment.Incident incident :
                incidents.subList(Math.max(0, incidents.size() - MOST_SHOWN), incidents.size())) {
            TextFormat.item(
                    out,
                    ConclusionText.moment(incident.start(), zone, true)
                            + (incident.ongoing()
                                    ? " to the end"
                                    : " for "
                                            + Durations.format(incident.end()
                                                    .subtract(incident.start())
                                                    .doubleValue()))
                            + " (" + incident.cause() + "): " + incident.text());
        }
        if (incidents.size() > MOST_SHOWN) {
            TextFormat.item(out, "--json also has the " + (incidents.size() - MOST_SHOWN) + " before these.");
        }
    }

    /** A sentence or two, or nothing. */
    public static String peak(@Nullable PeakHour peak, ZoneId zone) {
        return peak == null
                ? ""
                : "In the busiest hour, from " + ConclusionText.moment(peak.start(), zone, true) + ", arrivals come at "
                        + TextFormat.rate(peak.rate())
                        + (peak.utilization() == null
                                ? "."
                                : " and the load is " + Numbers.percent(peak.utilization()) + ".");
    }
}
