package io.burstcast.ingest.record;

import static io.burstcast.ingest.text.Decimal.NO_TIME;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.record.BadRecordException.Reason;
import io.burstcast.ingest.text.Decimal;
import io.burstcast.ingest.text.DurationText;
import io.burstcast.ingest.text.Fields;
import io.burstcast.ingest.text.JsonFields;
import io.burstcast.ingest.text.Names;
import io.burstcast.ingest.text.WrittenTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads record values under one {@link RecordMapping}. It holds the last record's arrival, so each thread needs its own.
 * The result depends on the record alone, never on those before it, so a replay reads the same. A flat record of numbers
 * and plain strings is read without allocating.
 */
public final class RecordParser {
    private final RecordMapping mapping;
    private final List<String> paths = new ArrayList<>();
    private final int timeField;
    private final int streamField;
    private final int serviceField;
    private final int countField;
    private final int sizeField;
    private final JsonFields json;
    private final WrittenTime written;
    private final Fields row = new Fields();
    private final Decimal number = new Decimal();
    private final DurationText duration = new DurationText();
    private final Names names = new Names();

    private long time;
    private double service;
    private int count;
    private @Nullable String stream;

    /** A parser for one thread. */
    public RecordParser(RecordMapping mapping) {
        this.mapping = mapping;
        timeField = field(mapping.timePath());
        streamField = field(mapping.streamPath());
        serviceField = field(mapping.servicePath());
        countField = field(mapping.countPath());
        sizeField = field(mapping.sizePath());
        json = new JsonFields(paths);
        written = new WrittenTime(mapping.zone(), mapping.timeFormat());
    }

    private int field(@Nullable String path) {
        if (path == null) {
            return -1;
        }
        paths.add(JsonFields.normalise(path));
        return paths.size() - 1;
    }

    /**
     * Reads one value.
     *
     * @param recordTime the record's own timestamp in nanoseconds, used when the value has no time; negative if unknown
     */
    public void parse(byte @Nullable [] value, long recordTime) throws BadRecordException {
        if (value == null) {
            throw new BadRecordException(Reason.NULL_VALUE, "the record has no value");
        }
        if (value.length > Limits.RECORD_BYTES) {
            throw new BadRecordException(Reason.OVERSIZED, "the value is over " + Limits.RECORD_BYTES + " bytes");
        }
        JsonFields.Outcome outcome = json.scan(value, 0, value.length, row);
        if (outcome != JsonFields.Outcome.OBJECT) {
            throw switch (outcome) {
                case TOO_DEEP ->
                    new BadRecordException(Reason.OVERSIZED, "the value is nested over " + Limits.JSON_DEPTH + " deep");
                case OTHER_VALUE -> new BadRecordException(Reason.WRONG_TYPE, "the value is not a JSON object");
                default -> new BadRecordException(Reason.NOT_JSON, "the value is not JSON");
            };
        }
        service = readService();
        time = readTime(recordTime);
        if (time != NO_TIME && mapping.timeIsEnd() && service > 0) {
            // Taking milliseconds off whole seconds would pass a coarse clock off as a fine one with tight clumps.
            boolean coarse = time % 1_000_000_000 == 0 && !row.isEmpty(timeField) && !isNumber(timeField);
            time -= Math.round((coarse ? Math.rint(service) : service) * 1e9);
        }
        if (!Limits.isTime(time)) {
            throw new BadRecordException(
                    Reason.OUT_OF_RANGE, "the time is not in the years 1830 to 2109: check its unit");
        }
        count = row.isEmpty(countField) ? 1 : readCount();
        stream = row.isEmpty(streamField) ? null : readStream();
    }

    private long readTime(long recordTime) throws BadRecordException {
        if (row.isEmpty(timeField)) {
            if (mapping.timeRequired()) {
                throw fault(Reason.MISSING_TIME, timeField, "is missing");
            }
            if (recordTime < 0) {
                throw new BadRecordException(Reason.MISSING_TIME, "the record has neither a time nor a timestamp");
            }
            return recordTime;
        }
        if (mapping.timeFormat() == null && isNumber(timeField)) {
            Unit unit = mapping.timeUnit();
            return number.nanos(unit == null ? Unit.ofEpoch(number.value()) : unit);
        }
        long near = recordTime >= 0 && Limits.isTime(recordTime) ? recordTime : NO_TIME;
        WrittenTime.Shape shape = written.scan(row.bytes(), row.from(timeField), row.to(timeField));
        if (shape == WrittenTime.Shape.UNORDERED) {
            throw fault(Reason.WRONG_TYPE, timeField, "may have its day or its month first: set a time format");
        }
        boolean settled = shape == WrittenTime.Shape.DATED || near != NO_TIME;
        long read = settled ? written.nanos(DateOrder.YMD, near) : NO_TIME;
        if (read == NO_TIME) {
            throw fault(Reason.WRONG_TYPE, timeField, "is not a time");
        }
        return read;
    }

    private double readService() throws BadRecordException {
        SizeCost cost = mapping.sizeCost();
        int field = row.isAbsent(serviceField) ? sizeField : serviceField;
        if (row.isAbsent(field)) {
            return ArrivalSink.NO_SERVICE;
        }
        double seconds;
        if (field == sizeField && cost != null) {
            double size = isNumber(field) ? number.value() : Double.NaN;
            seconds = size < 0 ? size : cost.seconds(size);
        } else if (isNumber(field)) {
            seconds = mapping.serviceUnit().toSeconds(number.value());
        } else {
            seconds = duration.seconds(row.bytes(), row.from(field), row.to(field), '.');
        }
        if (Double.isNaN(seconds)) {
            throw fault(Reason.WRONG_TYPE, field, "is not a number");
        }
        if (seconds < 0) {
            throw fault(Reason.NEGATIVE_SERVICE, field, "is negative");
        }
        if (seconds > Limits.SERVICE_SECONDS) {
            throw fault(Reason.OUT_OF_RANGE, field, "makes a service time of over a year: check its unit");
        }
        return seconds;
    }

    private int readCount() throws BadRecordException {
        if (!isNumber(countField) || number.value() != Math.rint(number.value())) {
            throw fault(Reason.WRONG_TYPE, countField, "is not a whole number");
        }
        if (number.value() < 1 || number.value() > Limits.COUNT) {
            throw fault(Reason.OUT_OF_RANGE, countField, "is not between 1 and " + Limits.COUNT);
        }
        return (int) number.value();
    }

    private String readStream() throws BadRecordException {
        String name = names.of(row.bytes(), row.from(streamField), row.to(streamField));
        if (name != null) {
            return name;
        }
        if (row.text(streamField).equals(JsonFields.NOT_SCALAR)) {
            throw fault(Reason.WRONG_TYPE, streamField, "is not a name");
        }
        throw fault(
                Reason.BAD_STREAM_NAME,
                streamField,
                "is over " + Limits.STREAM_NAME_LENGTH + " characters or holds a control character");
    }

    private boolean isNumber(int field) {
        return number.scan(row.bytes(), row.from(field), row.to(field));
    }

    private BadRecordException fault(Reason reason, int field, String problem) {
        return new BadRecordException(reason, "'" + paths.get(field) + "' " + problem);
    }

    /** The arrival's time in nanoseconds. */
    public long time() {
        return time;
    }

    /** The service time in seconds, or {@link ArrivalSink#NO_SERVICE}. */
    public double service() {
        return service;
    }

    /** The number of simultaneous arrivals, at least 1. */
    public int count() {
        return count;
    }

    /** The stream that the value names, or null. */
    public @Nullable String stream() {
        return stream;
    }
}
