package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.known.KnownLayout;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the unit of a column of durations. The user's word comes first, then what the values prove, and then what is stated. */
final class DurationUnits {
    /** The median web request takes between these many seconds. They are less than two steps of a thousand apart. */
    private static final double QUICKEST = 0.0005;

    private static final double SLOWEST = 15;

    /** Fewer rows than this have no typical value or span. */
    private static final int FEWEST = 20;

    /** @param reason how it is known, as the end of a clause, or empty */
    record Found(Unit unit, String reason) {}

    private final Evidence evidence;
    private final Map<Integer, Optional<Found>> found = new HashMap<>();

    DurationUnits(Evidence evidence) {
        this.evidence = evidence;
    }

    /** The unit, if anything settles it. */
    Optional<Found> of(Length length) {
        return found.computeIfAbsent(length.column(), column -> find(length));
    }

    /** The values in seconds, or as they stand where the unit is unknown. */
    Series seconds(Length length) {
        return length.seconds(of(length).map(Found::unit).orElse(Unit.SECONDS));
    }

    /** Gives a length the unit of its neighbour, unless it has a better claim to one than a convention. */
    void share(Length from, Length to) {
        if (from.stated() == null && of(from).isPresent() && certain(to).isEmpty()) {
            found.put(to.column(), Optional.of(new Found(of(from).orElseThrow().unit(), "")));
        }
    }

    private Optional<Found> find(Length length) {
        return certain(length).or(() -> {
            if (length.name().impliesSeconds() && !isTooLongForSeconds(length)) {
                return Optional.of(new Found(Unit.SECONDS, ""));
            }
            List<Unit> possible = possible(length);
            return evidence.isOfWebRequests()
                            && possible.size() == 1
                            && length.name().isDuration()
                    ? Optional.of(new Found(
                            possible.get(0), ", since no other unit suits web requests: --service-unit overrides that"))
                    : Optional.empty();
        });
    }

    private Optional<Found> certain(Length length) {
        Unit given = evidence.layout.settings().serviceUnit();
        KnownLayout known = evidence.layout.known();
        if (given != null) {
            return Optional.of(new Found(given, ""));
        }
        return evidence.of(length)
                .min(Comparator.comparing(interval -> interval.unit() != length.stated()))
                .map(interval -> new Found(
                        interval.unit(),
                        ", the time from "
                                + evidence.sample.describe(interval.from().column()) + " to "
                                + evidence.sample.describe(interval.to().column())))
                .or(() -> Optional.ofNullable(length.stated())
                        .map(unit -> new Found(unit, evidence.layout.format().doubtAboutUnit(length.column()))))
                .or(() ->
                        Optional.ofNullable(known == null ? null : known.unit()).map(unit -> new Found(unit, "")))
                .or(() -> byOrderOfRows(length));
    }

    /** A log is written as requests end. If its times are out of order, only the right unit puts the ends back in order. */
    private Optional<Found> byOrderOfRows(Length length) {
        Moment start = evidence.anchor;
        long disorder = start.seconds().falls(Moment.JITTER);
        List<Unit> ordering = Evidence.UNITS.stream()
                .filter(unit -> disorder >= FEWEST / 4)
                .filter(unit -> start.seconds()
                                .minus(length.seconds(unit).map(seconds -> -seconds))
                                .falls(start.slack(start) + length.stepSeconds(unit))
                        <= disorder / 10)
                .toList();
        return ordering.size() == 1
                ? Optional.of(new Found(ordering.get(0), ", in which the rows are in the order of their ends"))
                : Optional.empty();
    }

    /** Whole numbers are seldom seconds if most are longer than web requests take, or than the time in which all these rows came. */
    private boolean isTooLongForSeconds(Length length) {
        double longest = evidence.isOfWebRequests()
                ? SLOWEST
                : Math.max(SLOWEST, evidence.anchor.seconds().range());
        return length.step() == 1
                && length.values().size() >= FEWEST
                && !evidence.layout.time().gaps()
                && length.values().median() > longest;
    }

    private List<Unit> possible(Length length) {
        return Evidence.UNITS.stream()
                .filter(unit -> length.values().size() >= FEWEST && unit.nanos() <= Unit.SECONDS.nanos())
                .filter(unit -> length.seconds(unit).median() >= QUICKEST
                        && length.seconds(unit).median() <= SLOWEST)
                .toList();
    }

    /** Stops where the values have narrowed an unknown unit down to a few. If they say nothing, the column is only pointed out. */
    void askIfNarrowed(Length length, String flag) {
        boolean web = evidence.isOfWebRequests();
        if (of(length).isEmpty()
                && (web
                        ? possible(length).size() > 1
                        : isTooLongForSeconds(length) && length.name().impliesSeconds())) {
            Question question = new Question("the unit of " + evidence.sample.show(length.column()) + " is in doubt");
            Stream.concat(web ? Stream.empty() : Stream.of(Unit.SECONDS), possible(length).stream())
                    .forEach(unit -> question.or(
                            String.format(
                                    Locale.ROOT,
                                    "a median of %.4g s",
                                    length.seconds(unit).median()),
                            "--service-unit " + unit));
            throw question.or("neither", flag + " none").ask();
        }
    }
}
