package io.burstcast.ingest.read.join;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.RowSample;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells whether lines that are stamped at their ends look like the steps of one request, as a statement's parse, bind and execute do. */
final class Steps {
    /** A preparing step takes less than this many seconds, and the next step begins within as many of its end. */
    private static final double SHORT = 0.002;

    /** With one preparing step for each request, half of all lines follow one. Independent requests seldom do. */
    private static final double SHARE = 0.25;

    private Steps() {}

    /** Whether the durations that follow no opening line are short enough for steps. Otherwise only some requests have such a line. */
    static boolean areAllThatIsUnannounced(RowSample sample, int worker, int duration) {
        List<String> workers = sample.column(worker);
        double[] durations = seconds(sample, duration);
        Set<String> open = new HashSet<>();
        int unannounced = 0;
        for (int row = 0; row < durations.length; row++) {
            if (Double.isNaN(durations[row])) {
                open.add(workers.get(row));
            } else if (!open.remove(workers.get(row)) && durations[row] >= SHORT) {
                unannounced++;
            }
        }
        return 10 * unannounced <= durations.length;
    }

    private static double[] seconds(RowSample sample, int column) {
        NumberCells numbers = new NumberCells('.');
        return sample.column(column).stream()
                .map(cell -> cell.getBytes(StandardCharsets.UTF_8))
                .mapToDouble(text -> numbers.seconds(text, 0, text.length, Unit.SECONDS))
                .toArray();
    }

    /** Lines that say what they are, in a field called {@code step}, are not in doubt. */
    static boolean areShown(SourceLayout layout, int worker, int duration) {
        RowSample sample = layout.sample();
        double[] ends = layout.time().content().byRow;
        double slack = Arrays.stream(ends).allMatch(end -> end == Math.rint(end)) ? 1 : SHORT;
        List<String> workers = sample.column(worker);
        double[] durations = seconds(sample, duration);
        List<String> named =
                sample.find("step") < 0 ? Collections.nCopies(ends.length, "") : sample.column(sample.find("step"));
        Map<String, Double> prepared = new HashMap<>();
        int following = 0;
        for (int row = 0; row < ends.length; row++) {
            double seconds = durations[row];
            Double before = prepared.remove(workers.get(row));
            following += before != null && Math.abs(ends[row] - seconds - before) <= slack ? 1 : 0;
            if (seconds < SHORT && named.get(row).isEmpty()) {
                prepared.put(workers.get(row), ends[row]);
            }
        }
        return following > Math.max(2, SHARE * ends.length);
    }
}
