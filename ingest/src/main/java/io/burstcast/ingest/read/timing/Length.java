package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column whose cells could be durations.
 *
 * @param values as they are written, or in seconds if they are {@code spelled}
 * @param step the smallest difference that they can show
 * @param spelled whether the cells name their own unit
 */
record Length(int column, ColumnName name, Series values, double step, boolean spelled) {
    /** A column that starts with this many cells of another kind is not looked at further. */
    private static final int GIVE_UP = 20;

    /** The column as lengths, or null if most of its cells are something else. */
    static @Nullable Length of(RowSample sample, int column, ReadOptions settings) {
        List<String> cells = sample.column(column);
        NumberCells numbers = NumberCells.guessed(sample, column, settings);
        double[] values = new double[cells.size()];
        int bare = 0;
        int spelled = 0;
        int others = 0;
        int finest = 0;
        for (int row = 0; row < values.length; row++) {
            byte[] text = cells.get(row).getBytes(StandardCharsets.UTF_8);
            if (numbers.scan(text, 0, text.length) && !numbers.hasUnit()) {
                values[row] = numbers.number().value();
                finest = Math.min(finest, numbers.number().lastPlace());
                bare++;
            } else {
                values[row] = numbers.seconds(text, 0, text.length, Unit.SECONDS);
                spelled += Double.isNaN(values[row]) ? 0 : 1;
                others += Double.isNaN(values[row]) && !CellText.isNoValue(cells.get(row)) ? 1 : 0;
            }
            if (others > GIVE_UP + bare + spelled) {
                return null;
            }
        }
        Series series = new Series(values).map(value -> value < 0 ? Double.NaN : value);
        boolean named = spelled > bare + others;
        double step = !named ? Math.pow(10, finest) : series.share(value -> value == Math.rint(value)) == 1 ? 1 : 1e-3;
        return bare + spelled > others ? new Length(column, sample.header(column), series, step, named) : null;
    }

    /** The unit that the cells or the header state, or null. */
    @Nullable
    Unit stated() {
        return spelled ? Unit.SECONDS : name.unit();
    }

    Series seconds(Unit unit) {
        return spelled ? values : values.map(unit::toSeconds);
    }

    double stepSeconds(Unit unit) {
        return spelled ? step : unit.toSeconds(step);
    }
}
