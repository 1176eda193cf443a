package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.detect.TimeColumnProfile;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.ReadOptions;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Chooses the moment at which a request arrived, where the rows have several. */
public final class ArrivalChoice {
    /** A start that lies more seconds than this before the time of logging is of something else, unless a duration ties them. */
    private static final double NEAR = 600;

    /** No request waits this many seconds as a rule. */
    private static final double FAR = 7 * Moment.DAY;

    private final Evidence evidence;
    private final Moment anchor;

    private ArrivalChoice(Evidence evidence) {
        this.evidence = evidence;
        anchor = evidence.anchor;
    }

    /** The evidence of a layout, with the arrival as the layout's time. A time that the user or a known layout names stays. */
    public static Evidence settle(SourceLayout layout) {
        Evidence evidence = withTimeUnit(new Evidence(layout));
        if (evidence.moments.size() == 1
                || layout.settings().timeField() != null
                || layout.settings().timeIsEnd()) {
            return evidence;
        }
        Evidence anchored = from(evidence, new ArrivalChoice(evidence).ofEachRequest());
        return from(anchored, new ArrivalChoice(anchored).choose());
    }

    private static Evidence from(Evidence evidence, Moment anchor) {
        return anchor.column() == evidence.anchor.column()
                ? evidence
                : new Evidence(evidence.layout.with(anchor.time(), evidence.layout.settings()));
    }

    /** A creation that lies far before all the activity in the file is that of a user or a project. */
    private Moment ofEachRequest() {
        return evidence.moments.stream()
                .filter(moment -> anchor.name().isCreation()
                        && moment.name().timeRank() > 2
                        && isInMostRows(moment)
                        && !moment.isSharedBeside(anchor))
                .filter(moment -> moment.since(anchor).median()
                        > Math.max(FAR, 10 * moment.seconds().range()))
                .findFirst()
                .orElse(anchor);
    }

    /** Where the difference of two bare numbers is a duration that states its unit, the times have that unit too. */
    private static Evidence withTimeUnit(Evidence evidence) {
        SourceLayout layout = evidence.layout;
        ReadOptions settings = layout.settings();
        boolean bare = layout.time().content().kind == TimeColumnProfile.Kind.NUMBER
                && !layout.time().content().isEpoch()
                && layout.time().statedUnit(evidence.sample, settings) == null;
        for (Evidence.Interval interval : evidence.intervals) {
            Unit stated = interval.length().stated();
            if (bare && stated != null && stated != interval.unit()) {
                double nanos =
                        1e9 * (double) stated.nanos() / (double) interval.unit().nanos();
                for (Unit unit : Evidence.UNITS) {
                    if ((double) unit.nanos() == nanos) {
                        return new Evidence(
                                layout.with(layout.time(), settings.withTime(settings.timeField(), unit, null)));
                    }
                }
            }
        }
        return evidence;
    }

    /** The strongest evidence comes first: where a logged wait begins, a submission, and where a duration or a start begins. */
    private Moment choose() {
        Moment chosen = beginningOf(ColumnName::isWait)
                .or(this::submission)
                .or(() -> beginningOf(ColumnName::isDuration))
                .or(() -> anchor.name().timeRank() == 3
                        ? Optional.empty()
                        : candidates(name -> name.timeRank() == 3)
                                .filter(anchor::follows)
                                .findFirst())
                .orElse(anchor);
        return evidence.finest(
                chosen,
                other -> other.name().isSubmission() == chosen.name().isSubmission()
                        && other.name().isStart() == chosen.name().isStart()
                        && !other.name().isEndTime());
    }

    /** A duration may also be that of a later part, so a moment after the anchor counts only for a wait. */
    private Optional<Moment> beginningOf(Predicate<ColumnName> named) {
        return evidence.intervals.stream()
                .filter(interval -> named.test(interval.length().name()) && isInMostRows(interval.from()))
                .filter(interval -> interval.length().name().isWait()
                        || interval.from().equals(anchor)
                        || anchor.follows(interval.from()))
                .max(Comparator.comparing((Evidence.Interval interval) ->
                                interval.length().name().isUnqualified())
                        .thenComparing(interval -> interval.from().name().isSubmission()
                                && !interval.from().name().isCreation())
                        .thenComparing(interval -> interval.from().name().timeRank() == 3)
                        .thenComparing(
                                interval -> interval.to().since(interval.from()).mean()))
                .map(Evidence.Interval::from);
    }

    /** A job may be created long before it is due, so the time at which it was queued or fell due is the better one. */
    private Optional<Moment> submission() {
        List<Moment> all = candidates(ColumnName::isSubmission).toList();
        List<Moment> queued =
                all.stream().filter(moment -> !moment.name().isCreation()).toList();
        List<Moment> due = candidates(ColumnName::isDue)
                .filter(moment -> all.stream().anyMatch(moment::follows))
                .filter(moment -> evidence.moments.stream()
                        .anyMatch(start -> start.follows(moment)
                                && (start.name().isStart() || start.name().mayBeStartOfService())))
                .toList();
        List<Moment> rivals = !queued.isEmpty() ? queued : due.isEmpty() ? all : due;
        Optional<Moment> first = rivals.stream()
                .min(Comparator.comparingDouble(moment -> moment.seconds().mean()));
        if (first.isPresent() && rivals.stream().anyMatch(other -> evidence.differ(first.get(), other))) {
            return Optional.of(beginningOf(ColumnName::isDuration)
                    .filter(rivals::contains)
                    .orElseThrow(() -> Question.which(
                            "arrival",
                            "--time-field",
                            rivals.stream().map(Moment::column).toList(),
                            evidence.sample)));
        }
        return first;
    }

    /** The moments with such a name that belong to each request, and not to its session, its user or the export. */
    private Stream<Moment> candidates(Predicate<ColumnName> named) {
        return evidence.moments.stream()
                .filter(moment -> named.test(moment.name()))
                .filter(moment -> moment.equals(anchor)
                        || (isInMostRows(moment) && !moment.isSharedBeside(anchor) && isNear(moment)));
    }

    private boolean isNear(Moment moment) {
        if (anchor.name().isSubmission()) {
            return (moment.name().isSubmission() || moment.name().isDue())
                    && Math.abs(moment.since(anchor).median()) < FAR
                    && (moment.follows(anchor) || anchor.follows(moment));
        }
        boolean tied = anchor.name().isStart()
                || anchor.name().isEndTime()
                || evidence.intervals.stream()
                        .anyMatch(interval -> anchor.coincides(interval.to()) || anchor.coincides(interval.from()));
        return anchor.follows(moment) && anchor.since(moment).median() < (tied ? Moment.DAY : NEAR);
    }

    private boolean isInMostRows(Moment moment) {
        return moment.seconds().size() >= 0.9 * anchor.seconds().size();
    }
}
