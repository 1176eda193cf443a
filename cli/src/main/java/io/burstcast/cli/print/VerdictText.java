package io.burstcast.cli.print;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import java.io.PrintWriter;
import java.util.List;

/** The one verdict of a report: how far to trust its figures, followed by the findings behind that. */
public final class VerdictText {
    private VerdictText() {}

    public static void print(PrintWriter out, List<Prediction.Reason> reasons) {
        TextFormat.paragraph(out, "Verdict: " + grade(reasons));
        reasons.forEach(reason -> TextFormat.item(out, reason.text()));
    }

    private static String grade(List<Prediction.Reason> reasons) {
        if (reasons.stream().anyMatch(ReasonCode::refutes)) {
            return "do not rely on the predictions.";
        } else if (reasons.stream().anyMatch(ReasonCode::doubts)) {
            return "a rough guide.";
        }
        return reasons.stream().anyMatch(ReasonCode.MATCHES_OBSERVED::is)
                ? "reliable for this traffic."
                : "reliable for this traffic, if your queue is as described. Nothing here checks that.";
    }
}
