package io.burstcast.cli.analyze;

import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.cli.print.WaitText;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The answers to {@code --what-if}, beside the present. */
final class WhatIfText {
    private WhatIfText() {}

    static void print(PrintWriter out, List<WhatIfAnswer> asked, Prediction present) {
        if (asked.isEmpty()) {
            return;
        }
        List<WhatIfAnswer> all = new ArrayList<>(List.of(WhatIfAnswer.of(present, null)));
        for (WhatIfAnswer each : asked) {
            all.add(each);
            all.addAll(Objects.requireNonNullElse(each.pools(), List.of()));
        }
        Map<String, Function<WhatIfAnswer, @Nullable String>> columns = new LinkedHashMap<>();
        columns.put("What if", each -> Objects.requireNonNullElse(each.change(), "nothing changes"));
        columns.put(
                "load",
                each -> each.queue() == null
                        ? null
                        : Numbers.percent(each.queue().utilization()));
        columns.put(
                "mean response",
                each -> each.response() == null
                        ? null
                        : WaitText.time(each.response().mean()));
        columns.put(
                "p99",
                each -> each.response() == null
                        ? null
                        : WaitText.time(each.response().p99()));
        columns.put("90% range of the p99", WhatIfText::range);
        columns.put(
                "p99 first token",
                each -> each.tokens() == null
                        ? null
                        : WaitText.time(each.tokens().first().p99()));
        columns.put(
                "p99 next",
                each -> each.tokens() == null
                        ? null
                        : WaitText.time(each.tokens().next().p99()));
        columns.put("dropped", each -> each.loss() == null ? null : Numbers.percent(each.loss()));
        columns.put(
                "servers needed",
                each -> each.capacity() == null
                        ? null
                        : Objects.toString(each.capacity().requiredServers(), null));
        columns.values().removeIf(cell -> all.stream().map(cell).allMatch(Objects::isNull));
        TextTable table = new TextTable().row(List.copyOf(columns.keySet()));
        all.forEach(each -> table.row(columns.values().stream()
                .map(cell -> Objects.requireNonNullElse(cell.apply(each), "-"))
                .toList()));
        out.println();
        table.print(out);
        for (WhatIfAnswer each : asked) {
            String own = each.reasons().stream()
                    .filter(reason -> Stream.of(
                                    ReasonCode.FAILED,
                                    ReasonCode.OVERLOADED,
                                    ReasonCode.BEYOND_THE_LOG,
                                    ReasonCode.RETRY_STORM)
                            .anyMatch(code -> code.is(reason)))
                    .map(Prediction.Reason::text)
                    .collect(Collectors.joining(" "));
            if (!own.isEmpty()) {
                TextFormat.paragraph(out, "With " + each.change() + ": " + own);
            }
        }
    }

    private static @Nullable String range(WhatIfAnswer answer) {
        Prediction.Interval interval = answer.interval();
        return interval == null || interval.responseLow() == null || interval.responseHigh() == null
                ? null
                : WaitText.time(interval.responseLow().p99()) + " to "
                        + WaitText.time(interval.responseHigh().p99());
    }
}
