package io.burstcast.ingest.read.layout;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What can be picked out of the free text of a log's line. */
enum Phrase {
    DURATION(
            "duration",
            "(?<![\\w.=/-])((?:\\d++h)?(?:\\d++m(?=\\d))?\\d++(?:\\.\\d++)? ?(?:ms|msecs?|[uµμn]s|s|secs?|(?:milli|micro)?seconds))\\b"),
    /** A UUID, a long hexadecimal number, or the number after a word such as "job". */
    ID(
            "request id",
            "(?<![0-9a-f])([0-9a-f]{8}-[0-9a-f-]{27}|[0-9a-f]{16,32})(?![0-9a-f])"
                    + "|\\b(?i:req(?:uest)?|job|task|query)(?i:[ _-]?id)?[ :#-]++((?=[\\w-]{0,40}\\d)[\\w-]++)(?!\\.\\d)"),
    PATH("path", "\\b(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) ++\"?(/[^\\s?\"]*+)"),
    STATUS(
            "status",
            "(?:\\b(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) ++\"?/\\S*+(?: HTTP/\\S++)?(?: -| ->| =>| responded)?|\\b(?:Completed|Sent|[Ss]tatus:?)) ([1-5]\\d\\d)(?![\\w.]| ?ms)"),
    EVENT("event", "") {
        @Override
        String in(String line) {
            Event event = Event.in(line);
            return event == null ? "" : event.word();
        }
    };

    /** The name of its field. */
    final String field;

    private final Pattern form;

    Phrase(String field, String form) {
        this.field = field;
        this.form = Pattern.compile(form);
    }

    /** Its first occurrence in a line, or empty. */
    String in(String line) {
        Matcher found = form.matcher(line);
        return !found.find() ? "" : found.group(1) == null ? found.group(2) : found.group(1);
    }
}
