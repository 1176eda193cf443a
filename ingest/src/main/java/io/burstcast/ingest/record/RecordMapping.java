package io.burstcast.ingest.record;

import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.text.WrittenTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the parts of an arrival lie in a JSON record. A path is keys and array indexes joined by dots, such as {@code
 * request.timings.0.ms}. A null path is not looked for.
 *
 * @param timePath null takes the record's own timestamp
 * @param timeRequired whether a record without that field is refused, rather than given its own timestamp
 * @param timeUnit of numeric times; null tells epoch seconds, milliseconds, microseconds and nanoseconds by magnitude
 * @param timeFormat of written times, as a {@code DateTimeFormatter} or strftime pattern; null takes the common forms
 * @param zone of written times that name none
 * @param timeIsEnd whether the time marks the end of the request, so that the arrival is that much earlier
 * @param serviceUnit of durations that name none
 * @param sizeCost turns the size into a service time, for a record that has none
 * @param responsePath of the seconds from the arrival to the end
 * @param waitPath of the seconds from the arrival to the start of service
 * @param endPath of the time at which the request ended, written like the time. It counts only beside a response time
 * @param statusPath of an HTTP status code or a word such as {@code error}, which says whether the request failed
 * @param traits the paths of the host, the tokens and the sources. Those that are null have their usual names
 */
public record RecordMapping(
        @Nullable String timePath,
        boolean timeRequired,
        @Nullable Unit timeUnit,
        @Nullable String timeFormat,
        ZoneId zone,
        boolean timeIsEnd,
        @Nullable String streamPath,
        @Nullable String servicePath,
        Unit serviceUnit,
        @Nullable String countPath,
        @Nullable String sizePath,
        @Nullable SizeCost sizeCost,
        @Nullable String responsePath,
        @Nullable String waitPath,
        @Nullable String endPath,
        @Nullable String statusPath,
        Traits.Fields traits) {

    /** {@code {"time": 1760000000.123456, "response": 0.012, "stream": "web"}} and so on, each field optional. */
    public static final RecordMapping STANDARD = new RecordMapping(
            "time",
            false,
            Unit.SECONDS,
            null,
            ZoneOffset.UTC,
            false,
            "stream",
            "service",
            Unit.SECONDS,
            "count",
            null,
            null,
            "response",
            "wait",
            "end",
            "status",
            Traits.Fields.USUAL);

    /** Refuses settings that contradict each other. */
    public RecordMapping {
        for (String path : new String[] {
            timePath, streamPath, servicePath, countPath, sizePath, responsePath, waitPath, endPath, statusPath
        }) {
            if (path != null && path.isBlank()) {
                throw new IllegalArgumentException("a field's path must not be empty");
            }
        }
        if ((sizePath == null) != (sizeCost == null)) {
            throw new IllegalArgumentException("a size field and a speed go together: give both or neither");
        }
        if (timeRequired && timePath == null) {
            throw new IllegalArgumentException("a required time needs a path");
        }
        if (timeIsEnd && servicePath == null && sizePath == null && responsePath == null) {
            throw new IllegalArgumentException("a time that marks the end needs a response, service or size field");
        }
        if (timeFormat != null) {
            WrittenTime unused = new WrittenTime(zone, timeFormat);
        }
    }

    /** A mapping of records without a status, whose traits have their usual names. */
    public RecordMapping(
            @Nullable String timePath,
            boolean timeRequired,
            @Nullable Unit timeUnit,
            @Nullable String timeFormat,
            ZoneId zone,
            boolean timeIsEnd,
            @Nullable String streamPath,
            @Nullable String servicePath,
            Unit serviceUnit,
            @Nullable String countPath,
            @Nullable String sizePath,
            @Nullable SizeCost sizeCost,
            @Nullable String responsePath,
            @Nullable String waitPath,
            @Nullable String endPath) {
        this(
                timePath,
                timeRequired,
                timeUnit,
                timeFormat,
                zone,
                timeIsEnd,
                streamPath,
                servicePath,
                serviceUnit,
                countPath,
                sizePath,
                sizeCost,
                responsePath,
                waitPath,
                endPath,
                null,
                Traits.Fields.USUAL);
    }

    /** A mapping of records that tell nothing of how their requests ended. */
    public RecordMapping(
            @Nullable String timePath,
            boolean timeRequired,
            @Nullable Unit timeUnit,
            @Nullable String timeFormat,
            ZoneId zone,
            boolean timeIsEnd,
            @Nullable String streamPath,
            @Nullable String servicePath,
            Unit serviceUnit,
            @Nullable String countPath,
            @Nullable String sizePath,
            @Nullable SizeCost sizeCost) {
        this(
                timePath,
                timeRequired,
                timeUnit,
                timeFormat,
                zone,
                timeIsEnd,
                streamPath,
                servicePath,
                serviceUnit,
                countPath,
                sizePath,
                sizeCost,
                null,
                null,
                null);
    }

    /** The same mapping, where these fields tell sources apart. */
    public RecordMapping by(List<String> fields) {
        return new RecordMapping(
                timePath,
                timeRequired,
                timeUnit,
                timeFormat,
                zone,
                timeIsEnd,
                streamPath,
                servicePath,
                serviceUnit,
                countPath,
                sizePath,
                sizeCost,
                responsePath,
                waitPath,
                endPath,
                statusPath,
                new Traits.Fields(
                        traits.host(), traits.inputTokens(), traits.outputTokens(), traits.firstToken(), fields));
    }
}
