package io.burstcast.ingest.text;

import io.burstcast.ingest.Completion.Fate;
import java.util.Locale;
import java.util.Set;

/** Reads a request's status: an HTTP code, of which the 5xx are failures, or a word. */
public final class StatusText {
    private static final Set<String> FAILURES =
            Set.of("error", "errored", "err", "failed", "failure", "fail", "false", "ko");
    private static final Set<String> REFUSALS = Set.of("refused", "rejected", "timeout", "timed_out", "unavailable");

    private StatusText() {}

    /** The fate that a field states. An empty or unknown status is that of a request that was served. */
    public static Fate of(RowFields row, int field) {
        if (row.isEmpty(field)) {
            return Fate.SERVED;
        }
        byte first = row.bytes()[row.from(field)];
        return first >= '1' && first <= '4' ? Fate.SERVED : of(row.text(field));
    }

    public static Fate of(String status) {
        String text = status.strip().toLowerCase(Locale.ROOT);
        if (text.length() >= 3 && text.charAt(0) == '5' && text.matches("5\\d\\d(\\D.*)?")) {
            return text.charAt(1) == '0' && text.charAt(2) >= '2' && text.charAt(2) <= '4' ? Fate.REFUSED : Fate.FAILED;
        }
        return FAILURES.contains(text) ? Fate.FAILED : REFUSALS.contains(text) ? Fate.REFUSED : Fate.SERVED;
    }
}
