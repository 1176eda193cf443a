package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.ArrayList;
import java.util.List;

/** Words the refusal for input that can be read in several ways: each reading with its values, and the flags that choose it. */
final class Question {
    private final String doubt;
    private final List<String> readings = new ArrayList<>();

    Question(String doubt) {
        this.doubt = doubt;
    }

    /** Asks which of several columns has a role. */
    static UnreadableInputException which(String role, String flag, List<Integer> columns, RowSample sample) {
        Question question =
                new Question("the " + role + " may be in " + columns.size() + " columns, which give different answers");
        columns.forEach(column -> question.or(sample.show(column), sample.flag(flag, column)));
        return question.ask();
    }

    Question or(String reading, String flags) {
        readings.add("for " + reading + " give " + flags);
        return this;
    }

    UnreadableInputException ask() {
        return new UnreadableInputException(doubt + ": " + String.join("; ", readings));
    }
}
