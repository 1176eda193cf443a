package io.burstcast.ingest.record;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.record.BadRecordException.Reason;
import io.burstcast.ingest.text.DecimalScanner;
import io.burstcast.ingest.text.DurationText;
import io.burstcast.ingest.text.JsonFields;
import io.burstcast.ingest.text.NameCache;
import io.burstcast.ingest.text.RowFields;
import io.burstcast.ingest.text.StatusText;
import io.burstcast.ingest.text.TraitText;
import io.burstcast.ingest.text.WrittenTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads record values under one {@link RecordMapping}. It holds the last record's arrival, so each thread needs its own.
 * The result depends on the record alone, never on those before it, so a replay reads the same. A flat record of numbers
 * and plain strings is read without allocating, but for its {@link Completion}.
 */
public final class RecordParser {
    private static final long SECOND = 1_000_000_000;

    /** An arrival and an end that are both cut to whole seconds can disagree with the response time by this much. */
    private static final long END_SLACK = 2 * SECOND;

    private final RecordMapping mapping;
    private final List<String> paths = new ArrayList<>();
    private final int timeField;
    private final int streamField;
    private final int serviceField;
    private final int countField;
    private final int sizeField;
    private final int responseField;
    private final int waitField;
    private final int endField;
    private final int statusField;
    private final int[] hostFields;
    private final int[] inputFields;
    private final int[] outputFields;
    private final int[] firstTokenFields;
    private final int[] sourceFields;
    private final JsonFields json;
    private final WrittenTime written;
    private final RowFields row = new RowFields();
    private final DecimalScanner number = new DecimalScanner();
    private final DurationText duration = new DurationText();
    private final NameCache names = new NameCache();

    private long time;
    private double service;
    private int count;
    private @Nullable String stream;
    private @Nullable Completion completion;

    /** A parser for one thread. */
    public RecordParser(RecordMapping mapping) {
        this.mapping = mapping;
        timeField = field(mapping.timePath());
        streamField = field(mapping.streamPath());
        serviceField = field(mapping.servicePath());
        countField = field(mapping.countPath());
        sizeField = field(mapping.sizePath());
        responseField = field(mapping.responsePath());
        waitField = field(mapping.waitPath());
        endField = field(mapping.endPath());
        statusField = field(mapping.statusPath());
        Traits.Fields traits = mapping.traits();
        hostFields = fields(traits.host(), "upstream_addr");
        inputFields = fields(traits.inputTokens(), "input_tokens", "prompt_tokens");
        outputFields = fields(traits.outputTokens(), "output_tokens", "completion_tokens");
        firstTokenFields = fields(traits.firstToken(), "ttft");
        sourceFields = traits.by().stream().mapToInt(this::field).toArray();
        json = new JsonFields(paths);
        written = new WrittenTime(mapping.zone(), mapping.timeFormat());
    }

    private int[] fields(@Nullable String given, String... usual) {
        return (given == null ? Stream.of(usual) : Stream.of(given).filter(path -> !path.equals("none")))
                .mapToInt(this::field)
                .toArray();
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
        count = row.isEmpty(countField) ? 1 : readCount();
        completion = Limits.isTime(time) ? readCompletion(recordTime) : null;
        Completion.Fate fate = StatusText.of(row, statusField);
        boolean sourced = present(sourceFields) >= 0;
        Traits traits = completion != null || sourced ? readTraits(sourced) : Traits.NONE;
        if (completion != null || fate != Completion.Fate.SERVED || sourced) {
            completion = (completion == null ? Completion.arriving(time, service, count) : completion)
                    .with(fate)
                    .with(traits);
        }
        if (completion != null) {
            time = completion.arrival();
            service = completion.service();
        }
        if (!Limits.isTime(time)) {
            throw new BadRecordException(
                    Reason.OUT_OF_RANGE, "the time is not in the years 1830 to 2109: check its unit");
        }

        stream = row.isEmpty(streamField) ? null : readStream();
    }

    /** A trait that cannot be read is missing, which costs the record nothing else. */
    private Traits readTraits(boolean sourced) {
        int host = present(hostFields);
        int output = present(outputFields);
        if (host < 0 && output < 0 && !sourced) {
            return Traits.NONE;
        }
        int input = present(inputFields);
        int first = present(firstTokenFields);
        double firstToken = first < 0 ? Double.NaN : seconds(first);
        return TraitText.of(
                host < 0 ? "" : row.text(host),
                input >= 0 && isNumber(input) ? number.value() : Double.NaN,
                output >= 0 && isNumber(output) ? number.value() : Double.NaN,
                firstToken >= 0 && firstToken <= Limits.SERVICE_SECONDS ? firstToken : Double.NaN,
                sourced ? mapping.traits().by() : List.of(),
                Arrays.stream(sourceFields)
                        .mapToObj(field -> row.isAbsent(field) ? "" : row.text(field))
                        .toList());
    }

    private int present(int[] fields) {
        for (int field : fields) {
            if (!row.isAbsent(field)) {
                return field;
            }
        }
        return -1;
    }

    private @Nullable Completion readCompletion(long recordTime) throws BadRecordException {
        double response = readObserved(responseField, "response");
        double wait = readObserved(waitField, "wait");
        if (mapping.timeIsEnd()) {
            return Completion.endingAt(time, isWholeSeconds(timeField, time), response, wait, service, count);
        }
        if (!(response >= 0) || row.isEmpty(endField)) {
            return response >= 0 || wait >= 0
                    ? new Completion(time, Completion.NO_END, response, wait, service, count)
                    : null;
        }
        long end = readTime(endField, recordTime);
        Completion ended = Limits.isTime(end)
                ? Completion.endingAt(end, isWholeSeconds(endField, end), response, wait, service, count)
                : null;
        if (ended == null || (!row.isEmpty(timeField) && Math.abs(ended.arrival() - time) > END_SLACK)) {
            throw fault(Reason.OUT_OF_RANGE, endField, "is not a response time after the arrival");
        }
        return row.isEmpty(timeField) ? ended : new Completion(time, end, response, wait, service, count);
    }

    /** A number that happens to be whole says nothing of its clock, but one written without a fraction does. */
    private boolean isWholeSeconds(int field, long nanos) {
        return nanos % SECOND == 0
                && !row.isEmpty(field)
                && (!isNumber(field) || (number.lastPlace() >= 0 && number.value() < 1e11));
    }

    /** A field under the standard name that holds no duration is taken to be another of that name, such as a body. */
    private double readObserved(int field, String standard) throws BadRecordException {
        if (row.isAbsent(field)) {
            return Double.NaN;
        }
        double seconds = seconds(field);
        return Double.isNaN(seconds) && paths.get(field).equals(standard) ? seconds : checked(seconds, field);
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
        return readTime(timeField, recordTime);
    }

    private long readTime(int field, long recordTime) throws BadRecordException {
        if (mapping.timeFormat() == null && isNumber(field)) {
            Unit unit = mapping.timeUnit();
            return number.nanos(unit == null ? Unit.ofEpoch(number.value()) : unit);
        }
        long near = recordTime >= 0 && Limits.isTime(recordTime) ? recordTime : NO_TIME;
        WrittenTime.Shape shape = written.scan(row.bytes(), row.from(field), row.to(field));
        if (shape == WrittenTime.Shape.UNORDERED) {
            throw fault(Reason.WRONG_TYPE, field, "may have its day or its month first: set a time format");
        }
        boolean settled = shape == WrittenTime.Shape.DATED || near != NO_TIME;
        long read = settled ? written.nanos(DateOrder.YMD, near) : NO_TIME;
        if (read == NO_TIME) {
            throw fault(Reason.WRONG_TYPE, field, "is not a time");
        }
        return read;
    }

    private double readService() throws BadRecordException {
        SizeCost cost = mapping.sizeCost();
        int field = row.isAbsent(serviceField) ? sizeField : serviceField;
        if (row.isAbsent(field)) {
            return ArrivalSink.NO_SERVICE;
        }
        if (field == sizeField && cost != null) {
            double size = isNumber(field) ? number.value() : Double.NaN;
            return checked(size < 0 ? size : cost.seconds(size), field);
        }
        return checked(seconds(field), field);
    }

    private double seconds(int field) {
        return isNumber(field)
                ? mapping.serviceUnit().toSeconds(number.value())
                : duration.seconds(row.bytes(), row.from(field), row.to(field), '.');
    }

    private double checked(double seconds, int field) throws BadRecordException {
        if (Double.isNaN(seconds)) {
            throw fault(Reason.WRONG_TYPE, field, "is not a number");
        }
        if (seconds < 0) {
            throw fault(Reason.NEGATIVE_SERVICE, field, "is negative");
        }
        if (seconds > Limits.SERVICE_SECONDS) {
            throw fault(Reason.OUT_OF_RANGE, field, "makes a duration of over a year: check its unit");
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

    /** How the request ended, or null if the record does not say. */
    public @Nullable Completion completion() {
        return completion;
    }
}
