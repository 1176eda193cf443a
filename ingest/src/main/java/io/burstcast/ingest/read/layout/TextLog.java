package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.text.RowFields;
import io.burstcast.ingest.text.WrittenTime;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Any other log: the first date and time near the start of each line, its {@code key=value} pairs, and any usual {@link Phrase}. */
public final class TextLog implements Format {
    private static final int REACH = 300;
    private static final int MOST_KEYS = 100;
    private static final String MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*";
    private static final Pattern TIME = Pattern.compile("(?<![\\w.])(?:"
            + "\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?"
            + "|(?:19|20)\\d\\d[01]\\d[0-3]\\d"
            + "|\\d\\d?[-/.]\\d\\d?[-/.]\\d{2,4}"
            + "|\\d\\d?[-/ ]" + MONTH + "[-/ ]\\d{2,4}"
            + "|" + MONTH + " +\\d\\d?(?:,? \\d{4})?"
            + ")(?:,?\\s+|[T:_-]| - )\\d\\d?:\\d\\d?:\\d\\d?(?:[.,]\\d+|:\\d{1,3}\\b)?(?: ?[AP]M\\b)?"
            + "(?:Z| ?[+-]\\d\\d:?\\d\\d\\b|[+-]\\d\\d\\b| (?:UTC|GMT|CES?T|BST|[ECMP][SD]T)\\b)?(?: \\d{4}(?=]))?"
            + "|(?<=^|^\\[|\\bts=|\\btime=|\\btimestamp=|audit\\()1\\d{9}(?:\\.\\d+|(?:\\d{3}){1,3})?\\b(?!,\\d)");

    private static final Pattern EPOCH = Pattern.compile("(?<![\\w.-])1\\d{9}(?:\\.\\d+|(?:\\d{3}){1,3})?(?![\\w-])");
    private static final Pattern PAIR = Pattern.compile("(?<!\\S)([A-Za-z_][\\w.-]{0,60})=(?:\"([^\"]*)\"|(\\S*))");

    private final List<String> names = new ArrayList<>(List.of("timestamp"));
    private final List<List<String>> rows = new ArrayList<>();

    private final TimeFinder finder;
    private final Map<Phrase, Integer> phrases = new EnumMap<>(Phrase.class);
    private final int keys;
    private @Nullable String unusedDuration;

    private interface TimeFinder {
        @Nullable
        String timeIn(String line, int reach);
    }

    /** Lines with a time in the user's format, or failing that in a common one. */
    public static TextLog ofDates(byte[] head, ReadOptions settings) throws IOException {
        String format = settings.timeFormat();
        return new TextLog(head, format == null ? finder(TIME) : new WrittenTime(settings.zone(), format)::find);
    }

    /** Lines with an epoch time anywhere. Any long number may pass for one, so this is a last resort. */
    public static TextLog ofEpochs(byte[] head) throws IOException {
        return new TextLog(head, finder(EPOCH));
    }

    private static TimeFinder finder(Pattern form) {
        return (line, reach) -> {
            Matcher time = form.matcher(line).region(0, reach);
            return time.find() && time.end() < REACH ? time.group() : null;
        };
    }

    private TextLog(byte[] head, TimeFinder finder) throws IOException {
        this.finder = finder;
        Lines lines = new Lines(head);
        List<String> texts = new ArrayList<>();
        while (texts.size() < RowSample.ROWS && lines.next()) {
            String line = CellText.clean(lines.text());
            Matcher pair = PAIR.matcher(line);
            while (names.size() < MOST_KEYS && pair.find()) {
                if (!names.contains(pair.group(1))) {
                    names.add(pair.group(1));
                }
            }
            if (!CellText.isFiller(line)) {
                texts.add(line);
            }
        }
        keys = names.size();
        addPhrases(texts);
        RowFields row = new RowFields();
        for (String line : texts) {
            split(line, true, phrases, row);
            rows.add(Table.cells(row));
        }
    }

    /**
     * A phrase is a field if a tenth of the lines have it, and no key says the same. A duration must also be in nearly all lines,
     * or else in those that tell of a request's end, since "retry in 5 s" is none of a request.
     */
    private void addPhrases(List<String> lines) {
        boolean keyed =
                names.stream().anyMatch(name -> new ColumnName(name).isDuration() || new ColumnName(name).isWait());
        for (Phrase phrase : Phrase.values()) {
            List<String> having =
                    lines.stream().filter(line -> !phrase.in(line).isEmpty()).toList();
            if (10 * having.size() <= lines.size()
                    || new RowSample(names, List.of(), ' ').find(phrase.field) >= 0
                    || (phrase == Phrase.DURATION && keyed)) {
                continue;
            }
            if (phrase == Phrase.DURATION
                    && having.size() < 0.9 * lines.size()
                    && having.stream().filter(TextLog::tellsOfAnEnd).count() < 0.4 * having.size()) {
                unusedDuration = phrase.in(having.get(having.size() - 1));
            } else {
                phrases.put(phrase, names.size());
                names.add(phrase.field);
            }
        }
    }

    private static boolean tellsOfAnEnd(String line) {
        Event event = Event.in(line);
        return (event != null && event.phase() == Event.Phase.ENDED)
                || !Phrase.PATH.in(line).isEmpty();
    }

    private void split(String line, boolean pairs, Map<Phrase, Integer> wanted, RowFields row) {
        row.resetForCopies();
        String time = line.startsWith("#") ? null : finder.timeIn(line, Math.min(line.length(), REACH));
        if (time != null) {
            row.set(0, time);
        }
        Matcher pair = PAIR.matcher(line);
        while (pairs && pair.find()) {
            int field = names.indexOf(pair.group(1));
            if (field > 0 && field < keys) {
                row.set(field, pair.group(2) == null ? pair.group(3) : pair.group(2));
            }
        }
        wanted.forEach((phrase, field) -> row.set(field, phrase.in(line)));
    }

    @Override
    public String name() {
        return "text log";
    }

    @Override
    public @Nullable String unusedDurations() {
        return unusedDuration == null
                ? null
                : "durations like " + CellText.quote(unusedDuration)
                        + " are not used: give a --pattern with the groups time and response";
    }

    @Override
    public boolean isWrittenAtTheEnd(int column) {
        return phrases.containsValue(column);
    }

    @Override
    public RowSample sample() {
        return new RowSample(names, rows, ' ');
    }

    @Override
    public RowCursor open(Lines input, int[] columns) {
        boolean pairs = Arrays.stream(columns).anyMatch(column -> column > 0 && column < keys);
        Map<Phrase, Integer> wanted = new EnumMap<>(phrases);
        wanted.values().removeIf(field -> Arrays.stream(columns).noneMatch(column -> column == field));
        return new RowCursor(input, columns) {
            @Override
            public boolean next() throws IOException {
                boolean more = lines.next();
                if (more) {
                    split(CellText.clean(lines.text()), pairs, wanted, row);
                }
                return more;
            }

            /** Indented lines continue an entry, as a stack trace does. */
            @Override
            public boolean isLayout() {
                return super.isLayout()
                        || (row.isEmpty(0)
                                && Character.isWhitespace(lines.text().charAt(0)));
            }
        };
    }
}
