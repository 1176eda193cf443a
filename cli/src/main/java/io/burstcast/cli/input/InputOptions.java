package io.burstcast.cli.input;

import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadReport;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.model.Durations;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of every command that reads files, and the two ways to read them. The file {@code -} is standard input. */
@Command(optionListHeading = "Reading the files")
public final class InputOptions {
    @Option(
            names = "--format",
            paramLabel = "NAME",
            description =
                    "A known layout such as haproxy or otlp, a YAML file that describes one, or none. Default: found.")
    private @Nullable String format;

    @Option(
            names = "--pattern",
            paramLabel = "REGEX",
            description = "Of each line that is an arrival, with groups such as (?<time>...) and (?<response>...).")
    private @Nullable String pattern;

    @Option(
            names = "--log-format",
            paramLabel = "FORMAT",
            description = "Of an access log: nginx's log_format or Apache's LogFormat, as its settings have it.")
    private @Nullable String logFormat;

    @Option(
            names = "--request-field",
            paramLabel = "FIELD",
            description =
                    "The id that the lines of one request share, or none if each line is a request. Default: found.")
    private @Nullable String requestField;

    @Option(
            names = "--where",
            paramLabel = "CONDITION",
            description =
                    "Keeps only rows with field=value, field!=value, field=~regex or field!~regex. May be repeated.")
    private List<String> where = new ArrayList<>();

    @Option(
            names = "--time-field",
            paramLabel = "FIELD",
            description = "Column name, number or JSON path of the time; Date+Time joins several. Default: found.")
    private @Nullable String timeField;

    @Option(
            names = "--time-unit",
            paramLabel = "UNIT",
            description = "Of numeric times or gaps: ns, us, ms, s, m, h or d. Default: from the header or magnitude.")
    private @Nullable String timeUnit;

    @Option(
            names = "--time-format",
            paramLabel = "PATTERN",
            description =
                    "Of written times, as in 'dd/MM/yyyy HH:mm:ss' or '%%d/%%m/%%Y %%T'. Default: any common form.")
    private @Nullable String timeFormat;

    @Option(names = "--date-order", paramLabel = "ORDER", description = "How to read 03/04/25: dmy, mdy or ymd.")
    private @Nullable DateOrder dateOrder;

    @Option(
            names = "--zone",
            paramLabel = "ZONE",
            description = "Of times that name none and of the daily cycle, as in Europe/Berlin. Default: UTC.")
    private @Nullable String zone;

    @Option(
            names = "--time-is-end",
            description = "Times mark the end of each request. Default: where the layout or the data shows it.")
    private boolean timeIsEnd;

    @Option(names = "--time-is-start", description = "Times mark arrivals, whatever the layout or the data suggests.")
    private boolean timeIsStart;

    @Option(names = "--gaps", description = "The values are gaps between arrivals: n gaps are n + 1 arrivals.")
    private boolean gaps;

    @Option(
            names = "--stream",
            paramLabel = "NAME",
            description = "Puts all rows in this stream; with --stream-field, only rows that name none.")
    private @Nullable String stream;

    @Option(
            names = "--stream-field",
            paramLabel = "FIELD",
            description = "Splits rows into streams. Default: 'stream'.")
    private @Nullable String streamField;

    @Option(
            names = "--service-field",
            paramLabel = "FIELD",
            description =
                    "Each row's time on a server, without any wait; none ignores all durations. Default: 'service'.")
    private @Nullable String serviceField;

    @Option(
            names = "--response-field",
            paramLabel = "FIELD",
            description = "Each row's time from arrival to end, or none. Default: found.")
    private @Nullable String responseField;

    @Option(
            names = "--wait-field",
            paramLabel = "FIELD",
            description = "Each row's wait before service, or none. Default: found.")
    private @Nullable String waitField;

    @Option(
            names = "--start-field",
            paramLabel = "FIELD",
            description = "The time at which each row's service began, which gives its wait.")
    private @Nullable String startField;

    @Option(
            names = "--end-field",
            paramLabel = "FIELD",
            description = "The time at which each row ended, which gives its response time.")
    private @Nullable String endField;

    @Option(
            names = "--status-field",
            paramLabel = "FIELD",
            description =
                    "Each row's status, where 5xx and words such as error are failures; a condition such as 'status=~5..|429'; or none. Default: found.")
    private @Nullable String statusField;

    @Mixin
    private TraitOptions traits;

    @Option(
            names = "--service-unit",
            paramLabel = "UNIT",
            description = "Of service times, response times and waits. Default: found, else s.")
    private @Nullable String serviceUnit;

    @Option(
            names = "--count-field",
            paramLabel = "FIELD",
            description = "Arrivals in each row or in its interval, or none. Default: 'count'.")
    private @Nullable String countField;

    @Option(
            names = "--rate-field",
            paramLabel = "FIELD",
            description = "Arrivals per second in the interval before each row.")
    private @Nullable String rateField;

    @Option(
            names = "--counter-field",
            paramLabel = "FIELD",
            description = "A running total of arrivals, which may be reset.")
    private @Nullable String counterField;

    @Option(
            names = "--interval",
            paramLabel = "DURATION",
            description =
                    "The time that each count covers, or 0 for simultaneous arrivals. Default: the rows' spacing.")
    private @Nullable String interval;

    @Option(
            names = "--sampling",
            paramLabel = "SHARE",
            description = "The share of requests that the input holds, as in 0.1. Default: as the rows state, else 1.")
    private double sampling = 1;

    @Option(
            names = "--size-field",
            paramLabel = "FIELD",
            description = "Each row's bytes or tokens. Default: 'size' or 'bytes'.")
    private @Nullable String sizeField;

    @Option(
            names = "--size-speed",
            paramLabel = "N",
            description = "Size that one server handles per second: service time is the fixed cost plus size / N.")
    private @Nullable Double sizeSpeed;

    @Option(names = "--fixed-cost", paramLabel = "DURATION", description = "Added to size / N, as in 5ms. Default: 0.")
    private @Nullable String fixedCost;

    @Option(
            names = "--decimal-mark",
            paramLabel = "MARK",
            description = "Which of . and , starts the decimals in 1,234.")
    private @Nullable Character decimalMark;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Of the input, as in windows-1251. Default: as its first bytes suggest.")
    private @Nullable String encoding;

    /** Gives each row to the sink in the order of the files, live on a pipe. */
    public ReadReport stream(List<String> files, PrintWriter err, RowSink sink) {
        try (ReadNotes notes = new ReadNotes(err, new TopicOptions.Inputs(files))) {
            ReadReport report = new ArrivalReader(settings(), System.in, notes).stream(files, new RowSink() {
                @Override
                public void accept(String name, long time, double service, int count) {
                    notes.release();
                    sink.accept(name, time, service, count);
                }

                @Override
                public void accept(String name, Completion request) {
                    notes.release();
                    sink.accept(name, request);
                }

                @Override
                public void idle() {
                    notes.release();
                    sink.idle();
                }
            });
            notes.release();
            return report;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The requests that reach the servers, within the stretch of time that was asked for. */
    public SortedArrivals sorted(TopicOptions.Inputs inputs, PrintWriter err) {
        return sorted(inputs, inputs.range(), err);
    }

    /** The same, for another stretch of time. */
    public SortedArrivals sorted(TopicOptions.Inputs inputs, TimeRange range, PrintWriter err) {
        SortedArrivals sorted = whole(inputs, err);
        try {
            range.apply(sorted);
            sorted.streams().forEach(RecordedStream::leaveOutBypass);
            return sorted;
        } catch (RuntimeException e) {
            sorted.close();
            throw e;
        }
    }

    /** Reads everything, and puts it in time order. */
    public SortedArrivals whole(TopicOptions.Inputs inputs, PrintWriter err) {
        try (ReadNotes notes = new ReadNotes(err, inputs)) {
            SortedArrivals sorted = new ArrivalReader(settings(), System.in, notes).sorted(inputs.files());
            notes.release();
            return sorted;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads a further file, whose layout is found afresh. */
    SortedArrivals other(String file, PrintWriter err) {
        try (TopicOptions.Inputs inputs = new TopicOptions().with(List.of(file), zone(), err);
                ReadNotes notes = new ReadNotes(err, inputs)) {
            SortedArrivals sorted = new ArrivalReader(
                            new ReadSettings().zone(zone()).traits(traits.fields()), System.in, notes)
                    .sorted(inputs.files());
            notes.release();
            return sorted;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What the flags say, in a new object each time. */
    public ReadSettings settings() {
        if (timeFormat != null && (timeUnit != null || dateOrder != null || gaps)) {
            throw new IllegalArgumentException(
                    "--time-format cannot be combined with --time-unit, --date-order or --gaps");
        }
        if (timeIsEnd && timeIsStart) {
            throw new IllegalArgumentException("give --time-is-end or --time-is-start, not both");
        }
        ReadSettings settings = new ReadSettings()
                        .time(timeField, timeUnit == null ? null : Unit.parse(timeUnit))
                        .dates(timeFormat, dateOrder)
                        .timeIsEnd(timeIsEnd)
                        .timeIsStart(timeIsStart)
                        .observed(responseField, waitField)
                        .gaps(gaps)
                        .stream(streamField, stream)
                        .service(serviceField, serviceUnit == null ? null : Unit.parse(serviceUnit))
                        .count(countField)
                        .startAndEnd(startField, endField)
                        .status(statusField)
                        .traits(traits.fields())
                        .layout(format, pattern)
                        .logFormat(logFormat)
                        .request(requestField)
                        .where(where)
                        .sampling(sampling)
                        .decimalMark(decimalMark)
                        .encoding(encoding == null ? null : charset(encoding));
        if (Stream.of(countField, rateField, counterField)
                        .filter(Objects::nonNull)
                        .count()
                > 1) {
            throw new IllegalArgumentException("give one of --count-field, --rate-field and --counter-field");
        } else if (rateField != null) {
            settings.rate(rateField);
        } else if (counterField != null) {
            settings.counter(counterField);
        }
        if (interval != null) {
            settings.interval(interval.equals("0") ? 0 : Durations.parseSeconds(interval));
        }
        if (sizeSpeed != null) {
            settings.size(
                    sizeField, new SizeCost(fixedCost == null ? 0 : Durations.parseSeconds(fixedCost), sizeSpeed));
        } else if (sizeField != null || fixedCost != null) {
            throw new IllegalArgumentException(
                    "--size-field and --fixed-cost need --size-speed, the size handled per second");
        }
        return zone == null ? settings : settings.zone(zone(zone));
    }

    /** The zone of written times that name none, and of the daily cycle. */
    public ZoneId zone() {
        return zone == null ? ZoneOffset.UTC : zone(zone);
    }

    private static ZoneId zone(String name) {
        try {
            return ZoneId.of(name).normalized();
        } catch (DateTimeException e) {
            throw new IllegalArgumentException(
                    "--zone '" + name + "' is not a zone such as Europe/Berlin or +02:00", e);
        }
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("--encoding '" + name + "' is not an encoding such as windows-1251", e);
        }
    }
}
