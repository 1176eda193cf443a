package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what tells how long a request waited and was served. A reading must keep arrival ≤ start ≤ end, and a total must cover
 * its parts. Names choose among the readings that do. Only free columns are considered.
 */
final class DurationChoice {
    /** What was chosen for each role. Any may be missing. */
    record Reading(
            @Nullable Moment start,
            @Nullable Moment end,
            @Nullable Length waited,
            @Nullable Length service,
            @Nullable Length response) {}

    private final Evidence evidence;
    private final DurationUnits units;
    private final Moment arrival;
    private final List<Moment> later;
    private final List<Length> lengths;
    private final ReadOptions settings;

    DurationChoice(Evidence evidence, DurationUnits units, IntPredicate free) {
        this.evidence = evidence;
        this.units = units;
        arrival = evidence.anchor;
        settings = evidence.layout.settings();
        later = evidence.moments.stream()
                .filter(moment -> free.test(moment.column())
                        && !settings.timeIsEnd()
                        && moment.follows(arrival)
                        && !moment.seconds().isConstant())
                .toList();
        lengths = evidence.lengths.stream()
                .filter(length -> free.test(length.column()))
                .toList();
    }

    /** @param givenWait the waits in seconds, if the user has named their column or that of the start */
    Reading choose(@Nullable Series givenWait) {
        boolean findWait = settings.waitField() == null && settings.startField() == null;
        Moment start = findWait ? start() : null;
        Moment end = settings.endField() == null && settings.responseField() == null ? end(start) : null;
        Length named = settings.serviceField() == null && settings.sizeCost() == null
                ? first(length -> length.name().isService())
                : null;
        Length whole = settings.responseField() == null && settings.endField() == null
                ? longest(end != null || named != null)
                : null;
        Length wait = findWait ? waitBeside(whole) : null;
        if (whole != null && wait != null) {
            units.share(whole, wait);
        }
        if (start != null && wait != null) {
            askIfWaitsDiffer(wait, start);
        }
        if (start == null && wait == null && whole != null && end == null && findWait) {
            // A plain time after a submission is the end if the duration fits in between, and otherwise the start.
            Moment logged = timeOfLogging();
            boolean fits = logged != null && covers(logged.since(arrival), whole, logged.slack(arrival));
            end = fits ? logged : null;
            start = fits || units.of(whole).isEmpty() ? null : logged;
        }
        Series waits = wait != null && units.of(wait).isPresent()
                ? units.seconds(wait)
                : start != null ? start.since(arrival) : givenWait;
        if (whole != null && isWork(whole, waits, start != null || settings.startField() != null, end)) {
            return new Reading(start, end, wait, named == null ? whole : named, null);
        }
        Length work = named != null || waits == null || whole == null ? named : workWithin(whole, waits);
        return new Reading(start, whole == null || units.of(whole).isEmpty() ? end : null, wait, work, whole);
    }

    private @Nullable Length first(Predicate<Length> test) {
        return lengths.stream().filter(test).findFirst().orElse(null);
    }

    /** Where a logged wait ends, else the moment that is called a start. After a start, only a plain name makes a second one. */
    private @Nullable Moment start() {
        Optional<Moment> proved = evidence.intervals.stream()
                .filter(interval ->
                        interval.length().name().isWait() && interval.from().coincides(arrival))
                .map(Evidence.Interval::to)
                .filter(later::contains)
                .findFirst();
        List<Moment> named = later.stream()
                .filter(moment -> moment.name().isStartOfService()
                        || (moment.name().isStart() && !arrival.name().isStart())
                        || isOnlyStart(moment))
                .filter(moment ->
                        arrival.name().isSubmission() || arrival.name().isDue() || !moment.coincides(arrival))
                .toList();
        if (proved.isPresent() || named.isEmpty()) {
            return proved.orElse(null);
        }
        Moment first = named.stream()
                .filter(moment -> evidence.intervals.stream()
                        .anyMatch(interval -> interval.from().equals(moment)
                                && interval.length().name().isUnqualified()))
                .findFirst()
                .orElse(null);
        if (first == null && named.stream().anyMatch(other -> evidence.differ(named.get(0), other))) {
            throw Question.which(
                    "start of service",
                    "--start-field",
                    named.stream().map(Moment::column).toList(),
                    evidence.sample);
        }
        Moment start = evidence.finest(first == null ? named.get(0) : first, named::contains);
        askIfRunAgain(start);
        return start;
    }

    private boolean isOnlyStart(Moment moment) {
        return moment.name().mayBeStartOfService()
                && later.stream()
                        .noneMatch(
                                other -> other.name().isStart() || other.name().isStartOfService())
                && later.stream()
                        .anyMatch(end -> end.name().isEndTime() && end.follows(moment) && !end.coincides(moment));
    }

    /** A logged wait and the time up to a logged start must be the same thing. */
    private void askIfWaitsDiffer(Length wait, Moment start) {
        Series waits = units.seconds(wait);
        Series toStart = start.since(arrival);
        if (units.of(wait).isPresent()
                && Math.abs(toStart.minus(waits).mean())
                        > 0.2 * toStart.mean()
                                + start.slack(arrival)
                                + wait.stepSeconds(units.of(wait).orElseThrow().unit())) {
            RowSample sample = evidence.sample;
            throw new Question(String.format(
                            Locale.ROOT, "the mean wait is %.4g s or %.4g s", waits.mean(), toStart.mean()))
                    .or(sample.show(wait.column()), sample.flag("--wait-field", wait.column()))
                    .or(
                            "the time from " + sample.show(arrival.column()) + " to " + sample.show(start.column()),
                            sample.flag("--start-field", start.column()))
                    .ask();
        }
    }

    /** The time before a start is no wait if it is the time until somebody ran a job again. */
    private void askIfRunAgain(Moment start) {
        RowSample sample = evidence.sample;
        Series waits = start.since(arrival);
        String fromStart = sample.flag("--time-field", start.column());

        for (Length attempts : lengths) {
            if (settings.timeField() == null
                    && arrival.name().isCreation()
                    && attempts.name().key().matches(".*(attempts?|retrycount|retries|trynumber)")) {
                double least = attempts.values().quantile(0);
                Series ofFirst = waits.minus(attempts.values().map(attempt -> attempt == least ? 0 : Double.NaN));
                Series ofLater = waits.minus(attempts.values().map(attempt -> attempt > least ? 0 : Double.NaN));
                if (ofLater.size() > 1
                        && ofLater.quantile(0.25) > ofFirst.quantile(0.99)
                        && waits.mean() > 2 * ofFirst.mean()) {
                    throw new Question(String.format(
                                    Locale.ROOT,
                                    "rows with a higher %s start %.4g s after %s, and the others %.4g s, so the time to a re-run would pass for a wait",
                                    sample.describe(attempts.column()),
                                    ofLater.median(),
                                    sample.describe(arrival.column()),
                                    ofFirst.median()))
                            .or("first runs alone", sample.flag("--where", attempts.column()) + "=" + Math.round(least))
                            .or("each run from " + sample.show(start.column()), fromStart)
                            .ask();
                }
            }
        }
    }

    /** The last moment that is called an end or at which a duration ends. After a start of service, a record's last change will do. */
    private @Nullable Moment end(@Nullable Moment start) {
        List<Moment> after = later.stream()
                .filter(moment -> (start == null || moment.follows(start))
                        && moment.since(arrival).mean() > 0)
                .toList();
        // Beside a plain time, an end that lies far beyond all these rows is more likely a date in their payload.
        double longest = start == null && arrival.name().timeRank() == 4
                ? Math.max(60, arrival.seconds().range())
                : Double.POSITIVE_INFINITY;
        Predicate<Moment> named =
                moment -> moment.name().isEndTime() && moment.since(arrival).median() <= longest;
        Predicate<Moment> proved = moment -> evidence.intervals.stream()
                .anyMatch(interval -> interval.to().equals(moment)
                        && interval.length().name().isDuration()
                        && interval.length().name().isUnqualified());
        return Stream.of(
                        named.and(proved),
                        named,
                        proved,
                        moment -> start != null && moment.name().isLastChange())
                .flatMap(test -> after.stream()
                        .filter(test)
                        .max(Comparator.comparingDouble(
                                moment -> moment.since(arrival).mean()))
                        .map(last -> evidence.finest(last, test))
                        .stream())
                .findFirst()
                .orElse(null);
    }

    private @Nullable Moment timeOfLogging() {
        return later.stream()
                .filter(moment -> arrival.name().isSubmission()
                        && moment.name().timeRank() == 4
                        && moment.tick() <= arrival.tick()
                        && !moment.coincides(arrival))
                .findFirst()
                .orElse(null);
    }

    /**
     * The duration that covers all others of its standing. First come those that span the arrival to an end, then sums and those
     * named for the whole request, and last those named for a part, which will do only if nothing else is known.
     */
    private @Nullable Length longest(boolean haveOther) {
        List<Length> all = lengths.stream()
                .filter(length -> !length.name().isWait() && !length.name().isService() && !isNoMeasurement(length))
                .toList();
        Predicate<Length> named = length -> length.name().isDuration();
        List<Length> rivals = Stream.<Predicate<Length>>of(
                        length -> length.name().key().equals("response") || (named.test(length) && spans(length)),
                        length -> (named.test(length) && length.name().isUnqualified())
                                || (!length.name().isSize() && evidence.isSum(length)),
                        length -> named.test(length) && !haveOther)
                .map(test -> all.stream().filter(test).toList())
                .filter(some -> !some.isEmpty())
                .findFirst()
                .orElse(List.of());
        List<Length> measured =
                rivals.stream().filter(length -> units.of(length).isPresent()).toList();
        List<Length> best = measured.isEmpty() ? rivals : measured;
        Length longest = best.stream()
                .max(Comparator.comparingDouble(length -> units.seconds(length).mean()))
                .orElse(null);
        if (longest == null || measured.isEmpty()) {
            return longest;
        }
        List<Integer> uncovered = best.stream()
                .filter(other -> other.equals(longest) || !isPartOf(longest, other))
                .map(Length::column)
                .toList();
        if (uncovered.size() > 1) {
            throw Question.which("response time", "--response-field", uncovered, evidence.sample);
        }
        return longest;
    }

    /** A whole is no shorter than its part, and tends to be long when a sizeable part is. Columns that share no row are no rivals. */
    private boolean isPartOf(Length whole, Length part) {
        Series wholes = units.seconds(whole);
        Series parts = units.seconds(part);
        int shared = wholes.minus(parts).size();
        boolean sizeable = shared >= 50 && parts.median() > 0.1 * wholes.median() && parts.different() > 10;
        return shared == 0 || (covers(wholes, part, 0.01 * wholes.median()) && (!sizeable || wholes.risesWith(parts)));
    }

    /** A limit is the same in every row, and the time since a run began always rises. Either counts only for want of a rival. */
    private boolean isNoMeasurement(Length length) {
        Series values = length.values();
        boolean steady = values.isConstant() || (values.size() >= 20 && values.falls(0) == 0);
        return steady
                && lengths.stream()
                        .anyMatch(other ->
                                other.name().isDuration() && other.values().falls(0) > 0);
    }

    private boolean spans(Length length) {
        return evidence.of(length)
                .anyMatch(interval -> interval.from().coincides(arrival)
                        && (interval.to().name().isEndTime()
                                || interval.to().name().timeRank() == 4)
                        && later.stream()
                                .noneMatch(last -> last.name().isEndTime()
                                        && last.follows(interval.to())
                                        && evidence.differ(interval.to(), last)));
    }

    private boolean covers(Series seconds, Length part, double slack) {
        return units.of(part)
                .map(found -> seconds.minus(units.seconds(part))
                        .nearlyAll(rest -> rest >= -slack - part.stepSeconds(found.unit())))
                .orElse(false);
    }

    /**
     * Load generators call the time to the first byte a wait. That is most of nearly every request, however quick, while a queue
     * lets some requests through at once, or else makes each wait about as long as the one before.
     */
    private @Nullable Length waitBeside(@Nullable Length whole) {
        Length wait = lengths.stream()
                .filter(length -> length.name().isWait())
                .max(Comparator.comparing(
                                (Length length) -> evidence.of(length).findAny().isPresent())
                        .thenComparing(length -> length.name().key().equals("wait"))
                        .thenComparingDouble(length -> units.seconds(length).mean()))
                .orElse(null);
        if (wait == null
                || whole == null
                || wait.stated() != whole.stated()
                || evidence.of(wait).findAny().isPresent()
                || whole.name().key().equals("response")) {
            return wait;
        }
        Series total = whole.values();
        Series rest = total.minus(wait.values());
        boolean most = rest.size() >= 20
                && rest.nearlyAll(left -> left >= 0)
                && total.map(value -> value / 2).minus(rest).nearlyAll(left -> left > 0);
        return most && changeInOrderOfArrival(wait.values()) > rest.mean() * 3 ? null : wait;
    }

    /** The mean difference between the values of two requests that follow each other. */
    private double changeInOrderOfArrival(Series values) {
        double[] ordered = IntStream.range(0, values.rows())
                .boxed()
                .sorted(Comparator.comparingDouble(arrival.seconds()::at))
                .mapToDouble(values::at)
                .filter(value -> !Double.isNaN(value))
                .toArray();
        return IntStream.range(1, ordered.length)
                .mapToDouble(i -> Math.abs(ordered[i] - ordered[i - 1]))
                .average()
                .orElse(0);
    }

    /** Whether a duration leaves the wait out. Without any sign of a wait, it is taken to include one. */
    private boolean isWork(Length length, @Nullable Series waits, boolean hasStart, @Nullable Moment end) {
        if (units.of(length).isEmpty() || length.name().key().equals("response")) {
            return false;
        }
        Series seconds = units.seconds(length);
        double step = length.stepSeconds(units.of(length).orElseThrow().unit());
        if (end != null) {
            Series stays = end.since(arrival);
            double slack = end.slack(arrival) + step;
            if (waits != null && Evidence.agree(stays.minus(waits), seconds::at, slack)) {
                return true;
            } else if (Evidence.agree(stays, seconds::at, slack)) {
                return false;
            } else if (waits == null) {
                return arrival.name().isSubmission()
                        && !length.name().includesWait()
                        && covers(stays, length, slack)
                        && stays.mean() > 1.1 * seconds.mean() + slack;
            }
        }
        return waits != null
                && (length.name().isWork()
                        || (hasStart && !length.name().includesWait())
                        || seconds.minus(waits).share(rest -> rest < 0) > 0.02);
    }

    /** The duration that is named as the work, if it and the wait fit into the whole. */
    private @Nullable Length workWithin(Length whole, Series waits) {
        Length work = first(length -> !length.equals(whole)
                && length.name().isWork()
                && length.name().isUnqualified()
                && length.name().isDuration());
        if (work == null || settings.serviceField() != null || settings.sizeCost() != null) {
            return null;
        }
        units.share(whole, work);
        Series rest = units.seconds(whole).minus(waits);
        return covers(rest, work, 0.01 * rest.median()) ? work : null;
    }
}
