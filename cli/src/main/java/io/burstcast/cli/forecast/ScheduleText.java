package io.burstcast.cli.forecast;

import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.fitting.recording.forecast.HourlySchedule;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The schedule that {@code plan} prints where its recording has a cycle. */
public final class ScheduleText {
    private static final int HOURS = 24;

    private ScheduleText() {}

    public static void print(PrintWriter out, HourlySchedule schedule) {
        List<HourlySchedule.Hour> hours = schedule.hours();
        boolean weekly = hours.size() > HOURS;
        TextFormat.paragraph(
                out,
                "The traffic follows a " + (weekly ? "weekly" : "daily") + " cycle. With these servers in each hour of "
                        + schedule.zone() + " time, about nine such hours in ten meet the target." + saving(hours));
        out.println();
        List<String> head = new ArrayList<>(List.of("From"));
        for (int day = 0; day < hours.size() / HOURS; day++) {
            String name = hours.get(day * HOURS).day();
            head.addAll(
                    name == null
                            ? List.of("usual arrivals", "servers")
                            : List.of(name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1, 3)));
        }
        TextTable table = new TextTable().row(head);
        for (int hour = 0; hour < HOURS; hour++) {
            List<String> row = new ArrayList<>(List.of(String.format(Locale.ROOT, "%02d:00", hour)));
            if (!weekly) {
                row.add(TextFormat.rate(hours.get(hour).rate()));
            }
            for (int at = hour; at < hours.size(); at += HOURS) {
                row.add(Objects.toString(hours.get(at).servers(), "-"));
            }
            table.row(row);
        }
        table.print(out);
    }

    private static String saving(List<HourlySchedule.Hour> hours) {
        if (hours.stream().anyMatch(hour -> hour.servers() == null)) {
            return " A dash means that no number does.";
        }
        IntSummaryStatistics servers = hours.stream()
                .mapToInt(hour -> Objects.requireNonNull(hour.servers()))
                .summaryStatistics();
        return " That is " + Numbers.number(servers.getAverage()) + " on average, and " + servers.getMax()
                + " at the peak.";
    }
}
