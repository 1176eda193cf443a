package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Unit;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of a {@link io.burstcast.ingest.read.ReadSettings} at the start of a read. Null leaves a value to be found. */
public record ReadOptions(
        @Nullable String timeField,
        @Nullable Unit timeUnit,
        @Nullable String timeFormat,
        @Nullable DateOrder dateOrder,
        ZoneId zone,
        boolean timeIsEnd,
        boolean timeIsStart,
        boolean gaps,
        @Nullable String stream,
        @Nullable String streamField,
        @Nullable String serviceField,
        @Nullable String responseField,
        @Nullable String waitField,
        @Nullable Unit serviceUnit,
        @Nullable String startField,
        @Nullable String endField,
        @Nullable String statusField,
        Traits.Fields traits,
        CountOptions counts,
        @Nullable String sizeField,
        @Nullable SizeCost sizeCost,
        @Nullable Charset encoding,
        @Nullable Character decimalMark,
        @Nullable String format,
        @Nullable String pattern,
        @Nullable String logFormat,
        @Nullable String requestField,
        List<RowCondition> where) {

    /** The same with another time. */
    public ReadOptions withTime(@Nullable String field, @Nullable Unit unit, @Nullable String written) {
        return new ReadOptions(
                field,
                unit,
                written,
                dateOrder,
                zone,
                timeIsEnd,
                timeIsStart,
                gaps,
                stream,
                streamField,
                serviceField,
                responseField,
                waitField,
                serviceUnit,
                startField,
                endField,
                statusField,
                traits,
                counts,
                sizeField,
                sizeCost,
                encoding,
                decimalMark,
                format,
                pattern,
                logFormat,
                requestField,
                where);
    }

    /** Whether a sample has every field that the user names. */
    public boolean namesOnlyFieldsOf(RowSample sample) {
        return Stream.concat(
                        Stream.of(
                                timeField,
                                streamField,
                                serviceField,
                                responseField,
                                waitField,
                                startField,
                                endField,
                                requestField,
                                counts.field(),
                                sizeField),
                        where.stream().map(RowCondition::field))
                .allMatch(field ->
                        field == null || field.equals("none") || field.contains("+") || sample.find(field) >= 0);
    }

    /** Whether the user takes a duration from this column. */
    public boolean namesAsDuration(int column, RowSample sample) {
        return Stream.of(serviceField, responseField, waitField, startField, endField)
                .anyMatch(field -> field != null && sample.find(field) == column);
    }
}
