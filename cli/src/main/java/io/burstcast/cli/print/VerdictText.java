package io.burstcast.cli.print;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.Verdict;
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
        return switch (Verdict.trust(reasons)) {
            case REFUTED -> "do not rely on the predictions.";
            case ROUGH -> "a rough guide.";
            case RELIABLE -> "reliable for this traffic.";
            case UNCHECKED -> "reliable for this traffic, if your queue is as described. Nothing here checks that.";
        };
    }
}
