package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.Traits;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCondition;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the columns that say what a request asked for, who served it and whether it failed. */
public final class RequestColumns {
    /** Names as {@link ColumnName#key} gives them. Those of a proxy's upstream or cache are about something else. */
    private static final Pattern STATUS = Pattern.compile(
            "(?!.*(upstream|origin|cache|target|backend)).*(status|statuscode|responsecode)|code|response");

    private static final Pattern PATH =
            Pattern.compile("(http|request|req|cs)*(uri|uristem|url|urlpath|path|route|target)|request");

    /** A plain "host" is the name that the client asked for, and no server. */
    private static final Pattern HOST = Pattern.compile(
            "(upstream|backend|target)(addr|address|host|ip|ipport)|upstream|pod|podname|k8spodname|serviceinstanceid");

    private static final Pattern INPUT_TOKENS = Pattern.compile(
            "(genai|llm)?(usage)?(num|n)?(input|prompt|context|request)(tokens?|tokencount|lens?|length)(?<!requestlen|requestlength)");
    private static final Pattern OUTPUT_TOKENS = Pattern.compile(
            "(genai|llm)?(usage)?(num|n)?(output|completion|generated|response)(tokens?|tokencount|lens?|length)(?<!responselen|responselength)");
    private static final Pattern FIRST_TOKEN =
            Pattern.compile("(ttft|(timeto)?firsttoken(time|latency|at|ts)?)(s|ms|us|sec|secs|seconds)?");

    private final ColumnAssignment columns;
    private final RowSample sample;
    private @Nullable RowCondition failure;

    /** Rows that are {@code summaries} of an interval are no single requests, and have a status only if one is named. */
    public RequestColumns(ColumnAssignment columns, boolean summaries) {
        this.columns = columns;
        sample = columns.sample;
        String given = columns.settings.statusField();
        if (given != null && sample.find(given) < 0 && RowCondition.isOne(given)) {
            failure = RowCondition.parse(given);
            given = failure.field();
        }
        int status = given != null || summaries ? columns.given("--status-field", given) : findStatus();
        columns.take(ColumnRole.STATUS, status, "statuses", "");
        int path = columns.layout.knownColumn(ColumnRole.PATH);
        columns.assign(ColumnRole.PATH, path >= 0 ? path : find(PATH, cell -> cell.contains("/")));
        columns.assign(ColumnRole.PARTS, columns.layout.knownColumn(ColumnRole.PARTS));
        Traits.Fields fields = columns.settings.traits();
        take(ColumnRole.HOST, fields.host(), summaries ? null : HOST, cell -> true, "hosts");
        take(
                ColumnRole.INPUT_TOKENS,
                fields.inputTokens(),
                summaries ? null : INPUT_TOKENS,
                RequestColumns::isCount,
                "input tokens");
        take(
                ColumnRole.OUTPUT_TOKENS,
                fields.outputTokens(),
                summaries ? null : OUTPUT_TOKENS,
                RequestColumns::isCount,
                "output tokens");
        take(
                ColumnRole.FIRST_TOKEN,
                fields.firstToken(),
                columns.of(ColumnRole.OUTPUT_TOKENS) < 0 ? null : FIRST_TOKEN,
                cell -> Character.isDigit(cell.charAt(0)),
                "times to the first token");
        for (int i = 0; i < fields.by().size(); i++) {
            String field = fields.by().get(i);
            // A layout without names, such as an access log, still has a path.
            boolean isPath =
                    sample.find(field) < 0 && PATH.matcher(field).matches() && columns.of(ColumnRole.PATH) >= 0;
            columns.assign(
                    ColumnRole.SOURCES.get(i), isPath ? columns.of(ColumnRole.PATH) : columns.given("--by", field));
        }
        // A path only serves to name very quick requests, and is slow to find in free text.
        if (Stream.of(ColumnRole.RESPONSE, ColumnRole.END, ColumnRole.SERVICE).allMatch(role -> columns.of(role) < 0)) {
            columns.assign(ColumnRole.PATH, -1);
        }
    }

    private void take(
            ColumnRole role, @Nullable String field, @Nullable Pattern usual, Predicate<String> form, String what) {
        int column = columns.given("--" + role.field() + "-field", field);
        if (field == null && usual != null) {
            column = columns.layout.knownColumn(role) >= 0 ? columns.layout.knownColumn(role) : find(usual, form);
        }
        columns.take(role, column, what, "");
    }

    private static boolean isCount(String cell) {
        return cell.matches("\\d+(\\.0)?");
    }

    /** A word in a column called status may be any state of a job, so without a flag only codes and truth values count. */
    private int findStatus() {
        int known = columns.layout.knownColumn(ColumnRole.STATUS);
        if (known >= 0) {
            return known;
        }
        int success = find(Pattern.compile("success"), cell -> cell.matches("(?i)true|false"));
        return success >= 0 ? success : find(STATUS, cell -> cell.matches("[1-5]\\d\\d"));
    }

    /** The first free column with such a name in which most of the cells that hold anything are of such a form. */
    private int find(Pattern name, Predicate<String> form) {
        for (int column = 0; column < sample.names().size(); column++) {
            if (columns.isFree(column)
                    && (name.matcher(sample.header(column).key()).matches()
                            || (isOfTokens(name)
                                    && name.matcher(sample.header(column).ownStem())
                                            .matches()))
                    && sample.column(column).stream()
                                    .filter(cell -> !CellText.isNoValue(cell))
                                    .mapToInt(cell -> form.test(cell) ? 1 : -1)
                                    .sum()
                            > 0) {
                return column;
            }
        }
        return -1;
    }

    /** Tokens are known by the last key of a path, wherever a report nests them. */
    private static boolean isOfTokens(Pattern name) {
        return List.of(INPUT_TOKENS, OUTPUT_TOKENS, FIRST_TOKEN).contains(name);
    }

    /** What the status of a failed request meets, if the user has said. */
    public @Nullable RowCondition failure() {
        return failure;
    }
}
