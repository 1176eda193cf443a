package io.burstcast.pipeline.config;

import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.model.Durations;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the {@code record} section, which maps the user's own JSON. */
final class RecordSection {
    private RecordSection() {}

    static RecordMapping read(SettingEntries entries) {
        RecordMapping standard = RecordMapping.STANDARD;
        boolean ownTime = entries.has("record.time");
        String time = path(entries, "record.time", standard.timePath());
        boolean standardUnit = !ownTime && !entries.has("record.time-unit");
        Unit timeUnit = entries.find("record.time-unit", text -> text.equals("auto") ? null : Unit.parse(text));
        Double speed = entries.find("record.speed", SettingParsers::number);
        Double fixed = entries.find("record.fixed-cost", Durations::parseSeconds);
        String format = entries.find("record.time-format", text -> text);
        ZoneId zone = entries.get("record.zone", SettingParsers::zone, standard.zone());
        boolean end = entries.get("record.time-is-end", SettingParsers::flag, false);
        String stream = path(entries, "record.stream", standard.streamPath());
        String service = path(entries, "record.service", standard.servicePath());
        Unit serviceUnit = entries.get("record.service-unit", Unit::parse, standard.serviceUnit());
        String count = path(entries, "record.count", standard.countPath());
        String size = path(entries, "record.size", null);
        // JSON of the user's own may use the standard names for something else, as Logstash's "response" is the status.
        String response = path(entries, "record.response", ownTime ? null : standard.responsePath());
        String wait = path(entries, "record.wait", ownTime ? null : standard.waitPath());
        String status = path(entries, "record.status", standard.statusPath());
        Traits.Fields traits = new Traits.Fields(
                entries.find("record.host", text -> text),
                entries.find("record.input-tokens", text -> text),
                entries.find("record.output-tokens", text -> text),
                entries.find("record.first-token", text -> text),
                entries.get(
                        "by",
                        text -> text.equals("none") ? List.of() : List.of(text.split(",", -1)),
                        List.<String>of()));
        entries.refuseLeftovers("record");
        try {
            if (fixed != null && speed == null) {
                throw new IllegalArgumentException("a fixed cost needs a size field and a speed");
            }
            return new RecordMapping(
                    time,
                    ownTime && time != null,
                    standardUnit ? standard.timeUnit() : timeUnit,
                    format,
                    zone,
                    end,
                    stream,
                    service,
                    serviceUnit,
                    count,
                    size,
                    speed == null ? null : new SizeCost(fixed == null ? 0 : fixed, speed),
                    response,
                    wait,
                    ownTime ? null : standard.endPath(),
                    status,
                    traits);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("record: " + e.getMessage(), e);
        }
    }

    private static @Nullable String path(SettingEntries entries, String key, @Nullable String fallback) {
        String path = entries.find(key, text -> text);
        if (path == null) {
            return fallback;
        }
        return path.equals("none") ? null : path;
    }
}
