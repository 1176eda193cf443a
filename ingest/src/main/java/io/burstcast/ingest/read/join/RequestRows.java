package io.burstcast.ingest.read.join;

import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.Event;
import io.burstcast.ingest.read.layout.Event.Phase;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds out whether each row of a layout is one request. If not, it joins the lines of a request, or leaves out the other rows. */
public final class RequestRows {
    /** The names of ids that belong to a single request. A trace, a session or a job may span several. */
    private static final Pattern REQUEST_ID = Pattern.compile(".*(request|req|correlation|query)(id|uuid)|rid|jid");

    private static final Pattern ANY_ID =
            Pattern.compile(".*(id|uuid|guid)|request|job|task|query|call|ticket|case|order");
    private static final Pattern MESSAGE = Pattern.compile("event.*|message|msg|mt|type|phase|action");

    private final SourceLayout layout;
    private final RowSample sample;
    private final boolean live;

    private RequestRows(SourceLayout layout, boolean live) {
        this.layout = layout;
        this.live = live;
        sample = layout.sample();
    }

    /** The layout whose rows are requests. */
    public static SourceLayout of(SourceLayout layout, boolean live) {
        String given = layout.settings().requestField();
        RequestRows rows = new RequestRows(layout, live);
        if (given != null && !given.equals(ColumnAssignment.NONE)) {
            int id = layout.sample().find(given);
            if (id < 0) {
                throw new UnreadableInputException("--request-field " + CellText.quote(given) + " is not there: "
                        + layout.sample().list());
            }
            return rows.joinedBy(rows.rule(id));
        } else if (layout.knownColumn(ColumnRole.REQUEST) >= 0) {
            return rows.asKnown(given == null);
        } else if (given != null
                || layout.time().gaps()
                || layout.settings().counts().field() != null) {
            return layout;
        } else if (layout.knownColumn(ColumnRole.PARTS) >= 0 && layout.format() instanceof Table) {
            return PartedLog.of(layout);
        }
        return !layout.isOpen()
                ? layout
                : rows.joined()
                        .or(rows::withoutChildren)
                        .or(rows::withoutOtherLines)
                        .orElse(layout);
    }

    /** In a known layout, a line without a duration opens a request and one with a duration ends it, if there are enough of both. */
    private SourceLayout asKnown(boolean mayJoin) {
        int id = layout.knownColumn(ColumnRole.REQUEST);
        int duration = layout.knownColumn(ColumnRole.RESPONSE);
        if (duration < 0) {
            return mayJoin ? joinedBy(rule(id)) : layout;
        }
        // PostgreSQL may log three durations for each statement.
        KnownLayout known = layout.known();
        String steps = known == null || !mayJoin ? null : known.steps();
        if (mayJoin
                && filled(id) > 0.9
                && filled(duration) < 0.8
                && (steps == null || Steps.areAllThatIsUnannounced(sample, id, duration))) {
            return JoinedLog.of(
                    layout, new JoinRule(id, -1, duration, Set.of(), Phase.STARTED, JoinRule.Closer.DURATION), false);
        }
        SourceLayout timed = withCellIn(duration);
        if (steps != null && Steps.areShown(timed, id, duration)) {
            throw new UnreadableInputException(
                    "many lines of " + timed.sample().show(duration) + " follow a very short one of the same "
                            + sample.describe(id) + " at once, so they may be the steps of one request: " + steps
                            + "; or give --request-field none if each line is a request");
        }
        return timed;
    }

    private SourceLayout withCellIn(int column) {
        return layout.keeping(
                column, CellText.quote(sample.names().get(column) + "!="), cell -> !CellText.isNoValue(cell));
    }

    private double filled(int column) {
        return (double) sample.column(column).stream()
                        .filter(cell -> !CellText.isNoValue(cell))
                        .count()
                / sample.rows().size();
    }

    private IntStream columns(Predicate<ColumnName> named) {
        return IntStream.range(0, sample.names().size())
                .filter(column -> column != layout.time().column() && named.test(sample.header(column)));
    }

    /** The numbers of the rows that have each value of a column. */
    private Collection<List<Integer>> groups(int id) {
        List<String> cells = sample.column(id);
        return IntStream.range(0, cells.size())
                .filter(row -> !CellText.isNoValue(cells.get(row)))
                .boxed()
                .collect(Collectors.groupingBy(cells::get))
                .values();
    }

    /** Any id will do if its lines tell of a beginning and then of an end. Failing that, it must be a request's, with its lines close in time. */
    private Optional<SourceLayout> joined() {
        return columns(name -> ANY_ID.matcher(name.key()).matches())
                .filter(id -> filled(id) > 0.3
                        && groups(id).size() > 1
                        && groups(id).size() < 0.75 * filled(id) * sample.rows().size())
                .mapToObj(this::rule)
                .filter(rule -> (rule.opener() != null && rule.closer() == JoinRule.Closer.EVENT)
                        || (isOfOneRequest(rule) && isClose(rule.id())))
                .max(Comparator.comparingInt(rule -> groups(rule.id()).size()))
                .map(this::joinedBy);
    }

    /** A job may have many tasks, but not if only its last row has a duration. */
    private boolean isOfOneRequest(JoinRule rule) {
        String key = sample.header(rule.id()).key();
        return REQUEST_ID.matcher(key).matches()
                || (rule.closer() == JoinRule.Closer.DURATION && key.matches(".*(job|task|call)id"));
    }

    private SourceLayout joinedBy(JoinRule rule) {
        // If the lines of a request repeat one time, that is the request's own. So it is if all have durations, and the
        // longest is the whole.
        boolean repeated = groups(rule.id()).stream().anyMatch(rows -> rows.size() > 1)
                && groups(rule.id()).stream()
                        .allMatch(rows -> rows.stream()
                                        .map(layout.time().cells()::get)
                                        .distinct()
                                        .count()
                                == 1);
        boolean parts =
                rule.opener() == null && rule.duration() >= 0 && filled(rule.duration()) > 0.9 * filled(rule.id());
        boolean timed = !repeated && !parts && layout.isOpen();
        SourceLayout joined = JoinedLog.of(layout, rule, timed);
        ReadOptions settings = joined.settings();
        return timed && settings.timeField() != null
                ? joined.with(
                        joined.time(),
                        settings.withTime(
                                String.valueOf(joined.time().column() + 1), settings.timeUnit(), settings.timeFormat()))
                : joined;
    }

    private boolean isClose(int id) {
        double[] times = layout.time().content().byRow;
        double span =
                layout.time().content().quantile(1) - layout.time().content().quantile(0);
        long close = groups(id).stream()
                .filter(rows -> Math.abs(times[rows.get(rows.size() - 1)] - times[rows.get(0)]) < span / 4)
                .count();
        return close > 0.8 * groups(id).size();
    }

    private int duration() {
        return columns(ColumnName::isDuration)
                .filter(column -> sample.column(column).stream().anyMatch(cell -> cell.matches("\\d.*")))
                .boxed()
                .min(Comparator.comparing(column -> !sample.header(column).isUnqualified()))
                .orElse(-1);
    }

    private List<Optional<Event>> events(int column) {
        return sample.column(column).stream()
                .map(cell -> Optional.ofNullable(Event.in(cell)))
                .toList();
    }

    /** The rule that the sample's lines suggest for an id. */
    private JoinRule rule(int id) {
        Collection<List<Integer>> groups = groups(id);
        int duration = duration();
        int event = -1;
        List<List<Event>> told = List.of();
        for (int column : columns(name -> true).toArray()) {
            List<Optional<Event>> events = events(column);
            List<List<Event>> stories = groups.stream()
                    .map(rows -> rows.stream()
                            .flatMap(row -> events.get(row).stream())
                            .toList())
                    .toList();
            if (score(stories) > score(told)) {
                event = column;
                told = stories;
            }
        }
        Set<String> passing = new HashSet<>();
        for (Event word : told.stream()
                .flatMap(List::stream)
                .filter(each -> each.phase() == Phase.ENDED)
                .collect(Collectors.toSet())) {
            if (count(told, story -> story.contains(word) && story.indexOf(word) < story.size() - 1)
                    > 0.2 * groups.size()) {
                passing.add(word.word());
            }
        }
        long ending = count(
                told,
                story ->
                        story.stream().anyMatch(each -> each.phase() == Phase.ENDED && !passing.contains(each.word())));
        if (ending > 0.25 * groups.size()) {
            long opening = count(told, story -> !story.isEmpty() && story.get(0).phase() != Phase.ENDED);
            long arriving =
                    count(told, story -> !story.isEmpty() && story.get(0).phase() == Phase.ARRIVED);
            return new JoinRule(
                    id,
                    event,
                    duration,
                    passing,
                    2 * opening < groups.size() ? null : 2 * arriving > opening ? Phase.ARRIVED : Phase.STARTED,
                    JoinRule.Closer.EVENT);
        }
        List<String> durations = duration < 0 ? List.of() : sample.column(duration);
        boolean last = duration >= 0
                && groups.stream()
                        .allMatch(rows -> rows.subList(0, rows.size() - 1).stream()
                                .map(durations::get)
                                .allMatch(CellText::isNoValue));
        return new JoinRule(
                id,
                -1,
                duration,
                Set.of(),
                null,
                last ? JoinRule.Closer.DURATION : live ? JoinRule.Closer.FIRST_LINE : JoinRule.Closer.NONE);
    }

    /** A column tells the story of a request if it has an end last, and better still a beginning first. */
    private static long score(List<List<Event>> stories) {
        Predicate<List<Event>> ends =
                story -> !story.isEmpty() && story.get(story.size() - 1).phase() == Phase.ENDED;
        return count(stories, ends)
                + count(stories, ends.and(story -> story.get(0).phase() != Phase.ENDED));
    }

    private static long count(List<List<Event>> stories, Predicate<List<Event>> test) {
        return stories.stream().filter(test).count();
    }

    /** Rows that name another row as their parent are its parts, as in a table of spans. */
    private Optional<SourceLayout> withoutChildren() {
        Set<String> ids = new HashSet<>();
        columns(name -> name.ownStem().matches("(span|run|request|task|job)?id"))
                .forEach(id -> ids.addAll(sample.column(id)));
        Predicate<String> none = cell -> CellText.isNoValue(cell) || cell.matches("0+");
        return columns(name -> name.ownStem().matches("parent(span|run|request|task|job)?(id)?"))
                .filter(parent -> sample.column(parent).stream().anyMatch(none))
                .filter(parent -> sample.column(parent).stream()
                                .filter(none.negate())
                                .mapToInt(cell -> ids.contains(cell) ? 1 : -1)
                                .sum()
                        > 0)
                .mapToObj(parent ->
                        layout.keeping(parent, CellText.quote(sample.names().get(parent) + "="), none))
                .findFirst();
    }

    /**
     * Without an id to join by, one line is kept for each request: one of a beginning and an end that come in equal numbers, or
     * the line that tells of the outcome. Where every row has an id of its own, a row that has not ended is just a running job.
     */
    private Optional<SourceLayout> withoutOtherLines() {
        int rows = sample.rows().size();
        int duration = duration();
        if (columns(name -> ANY_ID.matcher(name.key()).matches())
                .anyMatch(id -> groups(id).size() > 0.9 * rows)) {
            return Optional.empty();
        }
        boolean text = !(layout.format() instanceof Table);
        List<String> durations = duration < 0 ? Collections.nCopies(rows, "") : sample.column(duration);
        for (int column :
                columns(name -> MESSAGE.matcher(name.ownStem()).matches()).toArray()) {
            List<Optional<Event>> events = events(column);
            Map<Phase, Long> counts = events.stream()
                    .flatMap(Optional::stream)
                    .collect(Collectors.groupingBy(Event::phase, Collectors.counting()));
            long ends = counts.getOrDefault(Phase.ENDED, 0L);
            for (Phase opener : List.of(Phase.ARRIVED, Phase.STARTED)) {
                if (ends > 1 && 5 * ends > rows && Math.abs(counts.getOrDefault(opener, 0L) - ends) <= 0.15 * ends) {
                    Phase kept = duration < 0 ? opener : Phase.ENDED;
                    return Optional.of(layout.keeping(
                            column,
                            "the test that " + sample.describe(column)
                                    + (duration < 0 ? " tells of a beginning" : " tells of an end"),
                            cell -> Optional.ofNullable(Event.in(cell))
                                    .filter(event -> event.phase() == kept)
                                    .isPresent()));
                }
            }
            if (text
                    && duration >= 0
                    && filled(duration) < 0.9
                    && coincide(
                            durations,
                            row -> events.get(row)
                                    .filter(event -> event.phase() == Phase.ENDED)
                                    .isPresent())) {
                return Optional.of(withCellIn(duration));
            }
        }
        return columns(name -> name.key().matches(".*(status|statuscode|path)"))
                .filter(outcome -> text && duration >= 0 && filled(outcome) < 0.9)
                .filter(outcome -> {
                    List<String> cells = sample.column(outcome);
                    return coincide(durations, row -> !CellText.isNoValue(cells.get(row)));
                })
                .mapToObj(this::withCellIn)
                .findFirst();
    }

    /** Whether the rows with a duration are, but for a few, those that pass a test. */
    private static boolean coincide(List<String> durations, IntPredicate test) {
        long timed =
                durations.stream().filter(cell -> !CellText.isNoValue(cell)).count();
        return timed > 1
                && 10
                                * IntStream.range(0, durations.size())
                                        .filter(row -> CellText.isNoValue(durations.get(row)) == test.test(row))
                                        .count()
                        <= timed;
    }
}
