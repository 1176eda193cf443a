package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowSample;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the columns that are readings of a counter, in rows that may hold several series side by side. */
final class RunningTotals {
    /** Random numbers rise this many times in a row less than once in a billion. */
    private static final int FEWEST_STEPS = 12;

    private final ColumnAssignment columns;
    private final RowSample sample;
    private final List<String> stamps;

    RunningTotals(ColumnAssignment columns) {
        this.columns = columns;
        sample = columns.sample;
        stamps = columns.layout.time().cells();
    }

    /** The column that tells apart the rows of one time and stream, such as a partition, or -1 if none is needed or will do. */
    int series() {
        return areApart(-1)
                ? -1
                : IntStream.range(0, sample.names().size())
                        .filter(column -> columns.isFree(column)
                                && 4 * sample.column(column).stream().distinct().count() <= stamps.size()
                                && areApart(column))
                        .findFirst()
                        .orElse(-1);
    }

    private boolean areApart(int column) {
        List<String> keys = keys(column);
        return IntStream.range(0, stamps.size())
                        .mapToObj(row -> List.of(stamps.get(row), keys.get(row)))
                        .distinct()
                        .count()
                == stamps.size();
    }

    private List<String> keys(int series) {
        List<List<String>> parts = IntStream.of(columns.of(ColumnRole.STREAM), series)
                .filter(column -> column >= 0)
                .mapToObj(sample::column)
                .toList();
        return IntStream.range(0, stamps.size())
                .mapToObj(row -> parts.stream().map(part -> part.get(row)).collect(Collectors.joining("\n")))
                .toList();
    }

    /** An id also rises with time, so it is told from a total by its name. Rows with a duration or a status are single requests. */
    List<Integer> find() {
        boolean requests = IntStream.range(0, sample.names().size())
                .anyMatch(column -> sample.header(column).key().matches(".*(status|statuscode|requestid|method)")
                        || (sample.header(column).isDuration()
                                && sample.header(column).isUnqualified()));
        List<Integer> named = IntStream.range(0, sample.names().size())
                .filter(column -> !requests
                        && columns.isFree(column)
                        && sample.header(column).timeRank() < 2)
                .filter(column -> !sample.header(column)
                        .key()
                        .matches("|.*(\\d|id|seq|sequence|number|no|nr|num|index|line|bytes)"))
                .filter(column -> sample.column(column).stream()
                        .anyMatch(cell -> !cell.isEmpty() && Character.isDigit(cell.charAt(0))))
                .boxed()
                .toList();
        List<String> keys = named.isEmpty() ? List.of() : keys(series());
        return named.stream()
                .filter(column -> isTotal(columns.values(column), keys) && !isATime(column))
                .toList();
    }

    /** An end in the same unit as the arrival rises too, and so does any epoch time. */
    private boolean isATime(int column) {
        TimeColumnProfile content = new TimeColumnProfile(sample.column(column), columns.settings, true);
        TimeColumnProfile time = columns.layout.time().content();
        return content.share > 0
                && (time.isFull()
                        ? content.isFull() && Math.abs(content.epochSeconds() - time.epochSeconds()) < 1e7
                        : sample.header(column).isEndTime()
                                && !sample.header(column).key().endsWith("offset"));
    }

    /**
     * A total nearly always moves with the time, and by more than the one or two of a record's offset. Its readings are also more
     * regular than arrivals are: the gaps between Poisson arrivals deviate from their mean by 0.74 of it on average.
     */
    private boolean isTotal(double[] values, List<String> keys) {
        double[] times = columns.layout.time().content().byRow;
        Map<String, Integer> previous = new HashMap<>();
        List<double[]> steps = new ArrayList<>();
        for (int row = 0; row < values.length; row++) {
            Integer before = values[row] == Math.rint(values[row]) && !Double.isNaN(times[row])
                    ? previous.put(keys.get(row), row)
                    : null;
            if (before != null) {
                double gap = times[row] - times[before];
                steps.add(new double[] {Math.abs(gap), (values[row] - values[before]) * Math.signum(gap)});
            }
        }
        double gap = steps.stream().mapToDouble(step -> step[0]).average().orElse(0);
        double gain = steps.stream()
                .mapToDouble(step -> Math.max(step[1], 0))
                .average()
                .orElse(0);
        double deviation = steps.stream()
                .mapToDouble(step -> Math.abs(step[0] - gap))
                .average()
                .orElse(0);
        long together = steps.stream()
                .filter(step -> (step[0] > gap) == (step[1] > gain))
                .count();
        return steps.size() >= FEWEST_STEPS
                && 20 * steps.stream().filter(step -> step[1] < 0).count() <= steps.size()
                && 2 * steps.stream().filter(step -> step[1] > 2).count() > steps.size()
                && (deviation < 0.55 * gap || together > 0.7 * steps.size());
    }
}
