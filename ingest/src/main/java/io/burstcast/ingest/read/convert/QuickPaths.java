package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.source.CellText;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a stream's first very quick requests asked for, so that they can be named if they turn out never to reach its servers. */
public final class QuickPaths {
    /** In seconds. A proxy that answers by itself takes less, even on a busy machine. */
    public static final double LONGEST = 0.01;

    /** This many show every kind that is worth naming, and bound the memory of a stream. */
    private static final int SAMPLED = 200;

    private static final int NAMED = 3;

    /** The first segment of the path, and the extension of its last if there are more. */
    private static final Pattern KIND =
            Pattern.compile("(?://[^/\\s]*+)?(/[^/?\\s]{0,40}+)(/[^?\\s]*?(\\.\\w{1,5})?)?(?:[?\\s]|$)");

    private final Map<String, Integer> counts = new TreeMap<>();
    private int sampled;

    void add(RowCursor rows) {
        if (sampled < SAMPLED) {
            sampled++;
            Matcher path = KIND.matcher(rows.text(rows.field(ColumnRole.PATH)));
            if (path.find()) {
                String rest = path.group(2) == null ? "" : "/*" + Objects.requireNonNullElse(path.group(3), "");
                counts.merge(CellText.clean(path.group(1) + rest), 1, Integer::sum);
            }
        }
    }

    /** The most frequent kinds, such as <code>/static/&#42;.css</code>. A kind with less than a tenth of them may be there by chance. */
    public List<String> commonest() {
        return counts.entrySet().stream()
                .filter(kind -> 10 * kind.getValue() >= sampled)
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(NAMED)
                .map(Map.Entry::getKey)
                .toList();
    }
}
