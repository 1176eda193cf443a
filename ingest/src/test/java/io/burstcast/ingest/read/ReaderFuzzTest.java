package io.burstcast.ingest.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.read.ReadResult.Row;
import io.burstcast.ingest.read.convert.QuickPaths;
import io.burstcast.ingest.read.layout.LineSplitter;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.Source;
import io.burstcast.ingest.text.RowFields;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReaderFuzzTest {
    private final Random random = new Random(20_251_026);

    private String text(String alphabet, int most) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(most + 1), 0, alphabet.length()).forEach(i -> text.append(alphabet.charAt(i)));
        return text.toString();
    }

    /** Hands over a few bytes at a time, as a pipe may. */
    private InputStream trickle(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8)) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                return super.read(into, offset, Math.min(length, 1 + random.nextInt(random.nextBoolean() ? 4 : 40)));
            }
        };
    }

    @Test
    void lines_anyLineEndsInAnyPieces_matchTheJdk() throws IOException {
        for (int trial = 0; trial < 300; trial++) {
            String text = text("abcdefg\té€\r\n\n", trial == 0 ? 500_000 : 60);
            Lines lines = new Lines(
                    Source.open("-", trickle(text), UTF_8, () -> {}, note -> {}).text());
            List<String> found = new ArrayList<>();
            while (lines.next()) {
                found.add(lines.text());
            }
            assertThat(found).isEqualTo(text.lines().toList());
        }
    }

    @Test
    void split_whatFastCsvWrote_isReadBack() throws IOException {
        for (int trial = 0; trial < 1_000; trial++) {
            char delimiter = ",;\t|".charAt(trial % 4);
            List<List<String>> rows = IntStream.range(0, 4)
                    .mapToObj(row -> IntStream.range(0, 3)
                            .mapToObj(cell -> text("ab,;\t|\"\\\n é", 6).trim())
                            .toList())
                    .toList();
            StringWriter text = new StringWriter();
            try (CsvWriter writer = CsvWriter.builder()
                    .fieldSeparator(delimiter)
                    .lineDelimiter(trial % 3 == 0 ? LineDelimiter.LF : LineDelimiter.CRLF)
                    .build(text)) {
                rows.forEach(writer::writeRecord);
            }

            Lines lines = new Lines(trickle(text.toString()));
            RowFields row = new RowFields();
            List<List<String>> found = new ArrayList<>();
            while (lines.next()) {
                new LineSplitter(delimiter).split(lines, row);
                found.add(Table.cells(row).stream()
                        .map(cell -> cell.replace("\"\"", "\""))
                        .toList());
            }
            assertThat(found).as(text.toString()).isEqualTo(rows);
        }
    }

    @Test
    void read_damagedFiles_giveArrivalsOrOneLineOfRefusal() throws IOException {
        byte[] marks = "\"',;\t\n\r []{}:-+./\\#=eE09\0é".getBytes(UTF_8);
        for (LayoutsTest.Example example : LayoutsTest.examples().toList()) {
            for (int trial = 0; trial < Integer.getInteger("fuzz", 30); trial++) {
                byte[] bytes = example.text().getBytes(UTF_8);
                for (int edits = 1 + random.nextInt(6); edits > 0; edits--) {
                    int at = random.nextInt(bytes.length);
                    int from = random.nextInt(bytes.length);
                    if (random.nextInt(4) == 0) {
                        System.arraycopy(bytes, from, bytes, at, random.nextInt(bytes.length - Math.max(at, from)));
                    } else {
                        bytes[at] = random.nextInt(8) == 0 ? (byte) from : marks[from % marks.length];
                    }
                }
                try {
                    ReadResult reading = ReadResult.of(bytes, new ReadSettings().gaps(trial % 10 == 0));
                    assertThat(reading.times()).isNotEmpty().isSorted().allMatch(Limits::isTime);
                    assertThat(reading.services())
                            .noneMatch(service -> service < 0 || service > Limits.SERVICE_SECONDS);
                } catch (IllegalArgumentException refusal) {
                    assertThat(refusal)
                            .hasMessageStartingWith("standard input: ")
                            .message()
                            .doesNotContainPattern("\\p{Cc}");
                } catch (RuntimeException crash) {
                    throw new AssertionError(new String(bytes, UTF_8), crash);
                }
            }
        }
    }

    @Test
    void sorted_manyRunsAndStreams_matchAStableSort() {
        for (int trial = 0; trial < 40; trial++) {
            List<String> names = List.of("a", "b", "c").subList(0, 1 + trial % 3);
            int size = trial == 2 ? 250_000 : 1 + random.nextInt(3_000);
            int plain = random.nextInt(size);
            List<Row> rows = new ArrayList<>();
            try (SortedArrivals sorted =
                    new SortedArrivals(names, stream -> new QuickPaths(), 1 + random.nextInt(size))) {
                for (int i = 0; i < size; i++) {
                    int stream = i < plain ? 0 : random.nextInt(names.size());
                    long time = random.nextInt(200) + (trial % 2L) * i - 100;
                    Row row =
                            new Row(names.get(stream), time, i < plain / 2 ? Double.NaN : i, i < plain ? 1 : 1 + i % 2);
                    rows.add(row);
                    sorted.add(stream, time, row.service(), row.count());
                }
                sorted.finish(new ReadReport(size, size, 0));
                rows.sort(Comparator.comparingLong(Row::time));

                List<Row> merged = new ArrayList<>();
                sorted.replayMerged(
                        (stream, time, service, count) -> merged.add(new Row(stream, time, service, count)));
                assertThat(merged.equals(rows)).isTrue();
                for (StreamArrivals stream : sorted.streams()) {
                    List<Row> own = new ArrayList<>();
                    stream.replay((time, service, count) -> own.add(new Row(stream.name(), time, service, count)));
                    assertThat(own.equals(rows.stream()
                                    .filter(row -> row.stream().equals(stream.name()))
                                    .toList()))
                            .isTrue();
                    assertThat(stream.arrivals())
                            .isEqualTo(own.stream().mapToLong(Row::count).sum());
                    assertThat(stream.last()).isEqualTo(own.get(own.size() - 1).time());
                }
            }
        }
    }
}
