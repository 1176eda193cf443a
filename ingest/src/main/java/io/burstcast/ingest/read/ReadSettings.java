package io.burstcast.ingest.read;

import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.CountOptions;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowCondition;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about the input. Whatever is left null is found from the input itself. A field is a column's name,
 * its number from 1, a JSON path, or {@code none}. Messages name these settings by their command-line flags.
 */
public final class ReadSettings {
    private @Nullable String timeField;
    private @Nullable Unit timeUnit;
    private @Nullable String timeFormat;
    private @Nullable DateOrder dateOrder;
    private ZoneId zone = ZoneOffset.UTC;
    private boolean timeIsEnd;
    private boolean timeIsStart;
    private boolean gaps;
    private @Nullable String stream;
    private @Nullable String streamField;
    private @Nullable String serviceField;
    private @Nullable String responseField;
    private @Nullable String waitField;
    private @Nullable Unit serviceUnit;
    private @Nullable String countField;
    private CountOptions.Kind countKind = CountOptions.Kind.COUNT;
    private @Nullable Long intervalNanos;
    private double sampling = 1;
    private @Nullable String startField;
    private @Nullable String endField;
    private @Nullable String statusField;
    private Traits.Fields traits = Traits.Fields.USUAL;
    private @Nullable String format;
    private @Nullable String pattern;
    private @Nullable String logFormat;
    private @Nullable String requestField;
    private List<RowCondition> where = List.of();
    private @Nullable String sizeField;
    private @Nullable SizeCost sizeCost;
    private @Nullable Charset encoding;
    private @Nullable Character decimalMark;

    /** Settings that leave everything to be found. */
    public ReadSettings() {}

    /** The field of the time, or two joined as in {@code Date+Time}, and the unit of its numbers. */
    public ReadSettings time(@Nullable String field, @Nullable Unit unit) {
        timeField = field;
        timeUnit = unit;
        return this;
    }

    /** How written times are read: a {@code DateTimeFormatter} or strftime pattern, and the order of a date's numbers. */
    public ReadSettings dates(@Nullable String format, @Nullable DateOrder order) {
        timeFormat = format;
        dateOrder = order;
        return this;
    }

    /** The zone of written times that name none; UTC by default. */
    public ReadSettings zone(ZoneId zone) {
        this.zone = zone;
        return this;
    }

    /** Whether each time marks the arrival, even in a layout that is known or seen to stamp the end. */
    public ReadSettings timeIsStart(boolean timeIsStart) {
        this.timeIsStart = timeIsStart;
        return this;
    }

    /** Whether each time marks the end of its request. If it is not said to, the layout and the data decide. */
    public ReadSettings timeIsEnd(boolean timeIsEnd) {
        this.timeIsEnd = timeIsEnd;
        return this;
    }

    /** Whether the values are gaps between arrivals. A stream's n gaps are n + 1 arrivals, the first at time 0. */
    public ReadSettings gaps(boolean gaps) {
        this.gaps = gaps;
        return this;
    }

    /** The field that names each row's stream, and the name for rows without one. A name alone applies to all rows. */
    public ReadSettings stream(@Nullable String field, @Nullable String name) {
        if (name != null && !Limits.isStreamName(name)) {
            throw new IllegalArgumentException("a stream's name must be 1 to " + Limits.STREAM_NAME_LENGTH
                    + " characters, none a control character");
        }
        streamField = field;
        stream = name;
        return this;
    }

    /** The fields of the response time and of the wait. Their unit is that of {@link #service}. */
    public ReadSettings observed(@Nullable String responseField, @Nullable String waitField) {
        this.responseField = responseField;
        this.waitField = waitField;
        return this;
    }

    /** The field of the service time, and the unit of its numbers and of those of the other durations. */
    public ReadSettings service(@Nullable String field, @Nullable Unit unit) {
        serviceField = field;
        serviceUnit = unit;
        return this;
    }

    /** The fields of the times at which service began and the request ended, which give the wait and the response time. */
    public ReadSettings startAndEnd(@Nullable String startField, @Nullable String endField) {
        this.startField = startField;
        this.endField = endField;
        return this;
    }

    /**
     * The field of each request's status, in which 5xx and words such as {@code error} are failures. A condition such as
     * {@code status=~5..|429} says itself which requests failed.
     */
    public ReadSettings status(@Nullable String field) {
        statusField = field;
        return this;
    }

    /** The fields of each request's host, tokens and sources. */
    public ReadSettings traits(Traits.Fields fields) {
        traits = fields;
        return this;
    }

    /** The field that says how many arrivals a row stands for: at once, or in its interval if rows are evenly spaced. */
    public ReadSettings count(@Nullable String field) {
        return counts(field, CountOptions.Kind.COUNT);
    }

    /** In place of a count, the field of the arrivals per second in the interval before each row. */
    public ReadSettings rate(String field) {
        return counts(field, CountOptions.Kind.RATE);
    }

    /** In place of a count, the field of a running total of arrivals, which may be reset. */
    public ReadSettings counter(String field) {
        return counts(field, CountOptions.Kind.COUNTER);
    }

    private ReadSettings counts(@Nullable String field, CountOptions.Kind kind) {
        countField = field;
        countKind = kind;
        return this;
    }

    /** The seconds that each row's count covers, or 0 if its arrivals are simultaneous. */
    public ReadSettings interval(double seconds) {
        if (!(seconds == 0 || (seconds >= 1e-6 && seconds <= Limits.SERVICE_SECONDS))) {
            throw new IllegalArgumentException("--interval must be 0, or between a microsecond and a year");
        }
        intervalNanos = Math.round(seconds * 1e9);
        return this;
    }

    /** The share of requests that the input holds, for rows that do not state it. The others are put back by estimate. */
    public ReadSettings sampling(double share) {
        if (!(share * Limits.COUNT >= 1 && share <= 1)) {
            throw new IllegalArgumentException("--sampling is the share that was kept, from 0.000001 to 1");
        }
        sampling = share;
        return this;
    }

    /**
     * The layout of the input, by one of two means.
     *
     * @param format the name of a known layout, the path of a file that describes one, or {@code none}
     * @param pattern a regular expression for each line, whose named groups are its fields
     */
    public ReadSettings layout(@Nullable String format, @Nullable String pattern) {
        if (format != null && pattern != null) {
            throw new IllegalArgumentException("give --format or --pattern, not both");
        }
        this.format = format;
        this.pattern = pattern;
        return this;
    }

    /** The layout of an access log as its server's settings give it: nginx's {@code log_format} or Apache's {@code LogFormat}. */
    public ReadSettings logFormat(@Nullable String logFormat) {
        this.logFormat = logFormat;
        return this;
    }

    /** The field that the lines of one request have in common, or {@code none} if every line is a request. */
    public ReadSettings request(@Nullable String field) {
        requestField = field;
        return this;
    }

    /** Keeps only rows that meet all conditions: {@code field=value}, or with {@code !=}, {@code =~} or {@code !~}. */
    public ReadSettings where(List<String> conditions) {
        where = conditions.stream().map(RowCondition::parse).toList();
        return this;
    }

    /** Takes service times from sizes. */
    public ReadSettings size(@Nullable String field, SizeCost cost) {
        sizeField = field;
        sizeCost = cost;
        return this;
    }

    /** The encoding of the input, whatever the input itself suggests. */
    public ReadSettings encoding(@Nullable Charset encoding) {
        this.encoding = encoding;
        return this;
    }

    /** Which of {@code .} and {@code ,} starts the decimals in a number such as 1,234. */
    public ReadSettings decimalMark(@Nullable Character mark) {
        if (mark != null && mark != '.' && mark != ',') {
            throw new IllegalArgumentException("--decimal-mark must be . or ,");
        }
        decimalMark = mark;
        return this;
    }

    ReadOptions options() {
        return new ReadOptions(
                timeField,
                timeUnit,
                timeFormat,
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
                new CountOptions(countField, countKind, intervalNanos, sampling),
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
}
