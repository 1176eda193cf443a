package io.burstcast.ingest.read.layout;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The word by which a line says how far its request has come, such as "started". */
public record Event(Phase phase, String word) {
    /** How far a request has come. */
    public enum Phase {
        ARRIVED("received queued enqueued submitted submit incoming arrived arrival arrive enqueue"),
        STARTED("start started starting begin began running performing executing dequeued"),
        ENDED(
                "finish finished done complete completed end ended succeeded success failed fail failure exception raised performed"
                        + " processed handled served stop stopped responded sent aborted cancelled canceled errored");

        private final String words;

        Phase(String words) {
            this.words = words;
        }
    }

    /** A message says what it is about within this many characters. */
    private static final int REACH = 400;

    private static final Map<String, Event> BY_WORD = Arrays.stream(Phase.values())
            .flatMap(phase -> Arrays.stream(phase.words.split(" ")).map(word -> new Event(phase, word)))
            .collect(Collectors.toMap(Event::word, event -> event));

    /** A word of a sentence stands free, so that a path such as /checkout/start has none. */
    private static final Pattern IN_A_SENTENCE =
            Pattern.compile("(?<![^\\s\"'])[A-Za-z]{3,10}+(?=[:,.!\"']*+(?:\\s|$))");

    private static final Pattern IN_A_NAME = Pattern.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])");

    /** The first such word in a sentence, or in a name such as QueryStart or job.finished; null if there is none. */
    public static @Nullable Event in(String text) {
        boolean name = text.indexOf(' ') < 0 && text.indexOf('/') < 0;
        Matcher words = (name ? IN_A_NAME : IN_A_SENTENCE).matcher(text).region(0, Math.min(text.length(), REACH));
        while (words.find()) {
            Event event = BY_WORD.get(words.group().toLowerCase(Locale.ROOT));
            if (event != null) {
                return event;
            }
        }
        return null;
    }
}
