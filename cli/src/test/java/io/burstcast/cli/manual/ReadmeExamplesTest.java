package io.burstcast.cli.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.Invocation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Runs the command in each {@code console} block of the README, and holds the block to what it prints. A block shows whole
 * paragraphs of the standard output, with {@code ...} in place of those that it leaves out. This rewrites the blocks and their log:
 *
 * <pre>mvn -Dquick -pl cli -am test -Dtest=ReadmeExamplesTest -Dreadme.update=true</pre>
 */
class ReadmeExamplesTest {
    private static final Path ROOT = Path.of("..");
    private static final Path README = ROOT.resolve("README.md");
    private static final Path LOG = ROOT.resolve("docs/examples/access.log.gz");
    private static final boolean UPDATE = Boolean.getBoolean("readme.update");
    private static final String OMITTED = "...";
    private static final Pattern EXAMPLE =
            Pattern.compile("```console\n\\$ \\./burstcast ([^\n]+)\n(.*?)```", Pattern.DOTALL);

    @BeforeAll
    static void updateLog() throws IOException {
        if (UPDATE && !(Files.exists(LOG) && shippedLog().equals(ExampleLog.text()))) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(LOG))) {
                out.write(ExampleLog.text().getBytes(UTF_8));
            }
        }
    }

    @Test
    void exampleLog_isWhatItsSimulationWrites() throws IOException {
        assertThat(shippedLog().equals(ExampleLog.text()))
                .as("%s equals ExampleLog's text: run with -Dreadme.update=true", LOG)
                .isTrue();
    }

    @Test
    void everyExample_showsWhatItsCommandPrints() throws IOException {
        String readme = Files.readString(README);
        assertThat(EXAMPLE.matcher(readme).results().count())
                .as("console blocks, each of which must begin with a command of ./burstcast")
                .isPositive()
                .isEqualTo(readme.lines().filter("```console"::equals).count());

        String captured = EXAMPLE.matcher(readme).replaceAll(example -> Matcher.quoteReplacement(capture(example)));

        if (UPDATE) {
            Files.writeString(README, captured);
        }
        assertThat(README).as("run with -Dreadme.update=true").hasContent(captured);
    }

    @Test
    void excerpt_followsChangedFiguresAndLineBreaks_andMarksWhatIsLeftOut() {
        String printed = "Title\n\nIt needs 7 servers,\nor less traffic.\n\nA table\n\nVerdict: rough.\n";

        assertThat(excerpt(printed, "...\nIt needs 6 servers, or less traffic.\n...\nVerdict: good.\n"))
                .isEqualTo("...\nIt needs 7 servers,\nor less traffic.\n...\nVerdict: rough.\n");
        assertThat(excerpt(printed, "Title\n\nIt needs 7 servers\n"))
                .isEqualTo("Title\n\nIt needs 7 servers,\nor less traffic.\n...\n");
        assertThat(excerpt(printed, "")).isEqualTo(printed);
    }

    private static String shippedLog() throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(LOG))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static String capture(MatchResult example) {
        Invocation run = Invocation.of(Arrays.stream(example.group(1).split(" +"))
                .map(word -> word.startsWith("docs/") ? ROOT.resolve(word).toString() : word)
                .toArray());
        assertThat(run.status()).as("%s: %s", example.group(1), run.err()).isZero();
        return "```console\n$ ./burstcast " + example.group(1) + "\n" + excerpt(run.out(), example.group(2)) + "```";
    }

    /** The printed paragraphs that are most like the shown ones, or all of them if none is shown yet. */
    private static String excerpt(String printed, String shown) {
        List<String> all = paragraphs(printed);
        Set<Integer> kept = paragraphs(shown).stream()
                .map(paragraph -> mostAlike(paragraph, all))
                .collect(Collectors.toSet());
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < all.size(); i++) {
            boolean afterOmission = i > 0 && lines.get(lines.size() - 1).equals(OMITTED);
            if (kept.isEmpty() || kept.contains(i)) {
                lines.add((i == 0 || afterOmission ? "" : "\n") + all.get(i));
            } else if (!afterOmission) {
                lines.add(OMITTED);
            }
        }
        return String.join("\n", lines) + "\n";
    }

    private static List<String> paragraphs(String text) {
        String parted = text.lines()
                .map(line -> line.strip().equals(OMITTED) ? "" : line.stripTrailing())
                .collect(Collectors.joining("\n", "\n\n", "\n\n"));
        return Arrays.stream(parted.split("\n{2,}"))
                .filter(paragraph -> !paragraph.isEmpty())
                .toList();
    }

    private static int mostAlike(String shown, List<String> printed) {
        return IntStream.range(0, printed.size())
                .boxed()
                .max(Comparator.comparingDouble(i -> likeness(shown, printed.get(i))))
                .orElseThrow();
    }

    /** The share of their words that both paragraphs have. Figures do not count, since they are what changes. */
    private static double likeness(String one, String other) {
        Set<String> both = words(one);
        both.retainAll(words(other));
        return (double) both.size() / Math.max(1, words(one + " " + other).size());
    }

    private static Set<String> words(String paragraph) {
        return Pattern.compile("\\p{L}+")
                .matcher(paragraph)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toCollection(HashSet::new));
    }
}
