package io.burstcast.ingest.read;

import static io.burstcast.ingest.read.ReadResult.T0;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.SizeCost;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.source.PieceStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArrivalReaderTest {
    private static void assertRefused(String text, ReadSettings settings, String... words) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(text, settings))
                .withMessageContainingAll(words);
    }

    private static void assertRefused(String text, String... words) {
        assertRefused(text, new ReadSettings(), words);
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        }
        return packed.toByteArray();
    }

    @Test
    void sorted_rotatedLogsInAnyOrder_areOneStream(@TempDir Path folder) throws IOException {
        List<String> files = List.of(
                Files.writeString(folder.resolve("log"), "time\n1761440105\n1761440104\n")
                        .toString(),
                Files.writeString(folder.resolve("log.1"), "").toString(),
                Files.write(folder.resolve("log.2"), gzip("{\"ts\": 1761440100000}\n"))
                        .toString());

        assertThat(ReadResult.of(files, InputStream.nullInputStream(), new ReadSettings())
                        .millis())
                .containsExactly(0.0, 4000.0, 5000.0);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(
                        List.of(files.get(0), files.get(0)), InputStream.nullInputStream(), new ReadSettings()))
                .withMessageContaining("twice");
    }

    @Test
    void sorted_givenFields_areFoundByNameNumberOrPath() {
        ReadSettings byName = new ReadSettings()
                .time("b", null).stream("3", null)
                        .service("Took", Unit.MILLISECONDS)
                        .count("n");
        ReadSettings byPath = new ReadSettings()
                .time("$.at[1]", null).stream("/k8s/pod", null)
                        .service("r.t", null)
                        .count("n");
        ReadResult.Row expected = new ReadResult.Row("web", T0, 0.25, 3);

        assertThat(ReadResult.of("time,b,pod,took,n\n1700000000,1761440100,web,250,3\n", byName)
                        .rows())
                .containsExactly(expected);
        assertThat(ReadResult.of("{\"at\":[1,1761440100],\"k8s\":{\"pod\":\"web\"},\"r\":{\"t\":0.25},\"n\":3}", byPath)
                        .rows())
                .containsExactly(expected);
        assertRefused("time,pod\n1,web\n", new ReadSettings().stream("host", null), "--stream-field 'host'", "'pod'");
        assertRefused("time,pod\n1,web\n", new ReadSettings().time("ts", null), "--time-field 'ts'", "'time'");
    }

    @Test
    void sorted_streamName_replacesTheColumnOrFillsItsBlanks() {
        String text = "time,stream\n1,a\n2,\n";

        assertThat(ReadResult.of(text, new ReadSettings().stream(null, "x")).streams())
                .containsExactly("x", "x");
        assertThat(ReadResult.of(text, new ReadSettings().stream("stream", "x")).streams())
                .containsExactly("a", "x");
    }

    @Test
    void sorted_namesThatDifferInvisibly_areOneStream() {
        assertThat(ReadResult.of("time,stream\n1,café \"a\"\n2,\"cafe\u0301\u00a0\"\"a\"\" \"\n")
                        .streams())
                .containsOnly("café \"a\"");
    }

    @Test
    void sorted_legacyCodePage_isAnnouncedOrTakenAsGiven() {
        byte[] cyrillic = "time,stream\n1,Москва\n".getBytes(Charset.forName("windows-1251"));

        assertThat(ReadResult.of(cyrillic, new ReadSettings()).notes()).contains("--encoding");
        assertThat(ReadResult.of(cyrillic, new ReadSettings().encoding(Charset.forName("windows-1251")))
                        .streams())
                .containsExactly("Москва");
        assertThat(ReadResult.of(
                                "\ufeffx,time,stream\n0,1,é\n".getBytes(UTF_8), new ReadSettings().encoding(ISO_8859_1))
                        .streams())
                .as("the flag wins over a mark")
                .containsExactly("Ã©");
        assertThat(ReadResult.of("time,stream\n1,Zürich\n".getBytes(ISO_8859_1), new ReadSettings())
                        .streams())
                .containsExactly("Zürich");
    }

    @Test
    void sorted_sizeAndSpeed_makeTheServiceTime() {
        ReadSettings settings = new ReadSettings().size(null, new SizeCost(0.5, 1000));

        assertThat(ReadResult.of("time,bytes\n1,250\n2,0\n3,\n", settings).services())
                .containsExactly(0.75, 0.5, Double.NaN);
    }

    @Test
    void sorted_timeIsEnd_movesArrivalsBackAndKeepsACoarseClockCoarse() {
        ReadSettings settings = new ReadSettings().timeIsEnd(true);

        assertThat(ReadResult.of("time,service\n1761440101.5,0.25\n1761440102,2\n", settings)
                        .millis())
                .containsExactly(0.0, 1250.0);
        assertThat(ReadResult.of("time,service\n1761440101,0.25\n1761440102,1.9\n", settings)
                        .millis())
                .containsExactly(0.0, 1000.0);
        assertRefused("time\n1\n", settings, "--time-is-end", "--service-field");
    }

    @Test
    void sorted_durationWithoutAUnit_isNotGuessed() {
        ReadResult reading = ReadResult.of("time,latency\n1761440100,12\n");

        assertThat(reading.services()).containsExactly(Double.NaN);
        assertThat(reading.notes()).contains("'latency' has no unit", "--service-unit");
    }

    @Test
    void sorted_decimalsOrThousandsInDoubt_needTheFlag() {
        String text = "time\tservice_ms\n1\t1,250\n2\t12\n";

        assertRefused(text, "'1,250'", "--decimal-mark");
        assertThat(ReadResult.of(text, new ReadSettings().decimalMark('.')).services())
                .containsExactly(1.25, 0.012);
        assertThat(ReadResult.of(text, new ReadSettings().decimalMark(',')).services())
                .containsExactly(0.00125, 0.012);
    }

    @Test
    void sorted_unquotedDecimalCommasInACommaFile_areRefused() {
        assertRefused("time,stream\n1761440100,038,a\n1761440101,500,a\n", "decimal commas");
    }

    @Test
    void sorted_badServiceTime_keepsTheArrival() {
        ReadResult reading = ReadResult.of("time,service\n1,0.5\n2,-1\n3,NA\n4,0.5\n5,slow\n6,0.5\n");

        assertThat(reading.services()).containsExactly(0.5, Double.NaN, Double.NaN, 0.5, Double.NaN, 0.5);
        assertThat(reading.notes())
                .contains("line 3 (negative)", "line 6 (not a number)")
                .doesNotContain("line 4");
    }

    @Test
    void sorted_unreadableLines_areCountedAndTheFirstShownSafely() {
        ReadResult reading = ReadResult.of("1\n\033[2Joops\n" + "2\n3\nx\n".repeat(9));

        assertThat(reading.rows()).hasSize(19);
        assertThat(reading.skipped()).isEqualTo(10);
        assertThat(reading.notes())
                .contains("skipped line 2 (not a time): '?[2Joops'", "line 14", "skipped 10 lines in all")
                .doesNotContain("line 17");
    }

    @Test
    void sorted_mostLinesUnreadable_isAnError() {
        assertRefused("time\n1\n2\n" + "soon\n".repeat(3), "most lines are unreadable (3 of 5)", "line 4");
    }

    @Test
    void sorted_nothingToRead_saysWhy() throws IOException {
        assertRefused("", "no arrivals");
        assertRefused("time,service\n\n", "no arrivals");
        assertRefused("[]", "no arrivals");
        assertRefused("name,colour\na,red\n", "no column holds times", "'colour'");
        assertRefused("id,price\n1,9.5\n2,3.25\n", "no column holds times");
        assertRefused("{\"time\":{\"0\":1761440100,\"1\":1761440101}}", "list of records");
        assertRefused("PK\003\004", "workbook");
        assertRefused("[{\"time\": 1}, {\"time\": 2}, {\"ti", "the JSON breaks at line 1");
        byte[] packed = gzip("time\n1\n2\n");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(Arrays.copyOf(packed, packed.length - 9), new ReadSettings()))
                .withMessageContaining("cut short");
    }

    @Test
    void sorted_atEachLimit_isReadAndPastItRefused() {
        String deep = "[".repeat(Limits.JSON_DEPTH - 1) + "]".repeat(Limits.JSON_DEPTH - 1);
        String name = "n".repeat(Limits.STREAM_NAME_LENGTH);
        String streams = IntStream.range(0, Limits.STREAMS)
                .mapToObj(i -> "1,s" + i + "\n")
                .collect(Collectors.joining());
        String line = "2," + "x".repeat(Limits.RECORD_BYTES - 2);

        assertThat(ReadResult.of("{\"time\":1,\"a\":" + deep + "}").rows()).hasSize(1);
        assertRefused("{\"time\":1,\"a\":[" + deep + "]}", "line 1", "limit of 200 levels");
        assertRefused("[".repeat(100_000), "limit of 200 levels");
        assertThat(ReadResult.of("time,stream,count\n1," + name + ",1000000\n").rows())
                .hasSize(1);
        assertRefused("time,stream\n1,x" + name, "line 2", "limit of 512");
        assertRefused("time,count\n1,1000001\n", "line 2", "limit of 1000000");
        assertThat(ReadResult.of("time,stream\n" + streams).rows()).hasSize(Limits.STREAMS);
        assertRefused("time,stream\n" + streams + "1,more\n", "limit of 10000");
        assertThat(ReadResult.of("time,note\n1,a\n" + line).rows()).hasSize(2);
        assertRefused("time,note\n1,a\n" + line + "x", "line 3", "8 MiB");
        assertRefused("x".repeat(2 * Limits.RECORD_BYTES), "line 1", "8 MiB");
    }

    @Test
    void sorted_jsonArrayOnOneHugeLine_isStreamed() {
        String records = "{\"time\":1761440100,\"note\":\"0123456789\"},".repeat(250_000);

        assertThat(ReadResult.of("[" + records + "{\"time\":1761440101}]").rows())
                .hasSize(250_001);
    }

    @Test
    void stream_pipe_deliversItsFirstRowsWithoutWaitingForOthers() throws IOException {
        Queue<String> chunks = new ArrayDeque<>(List.of("time\n1761440100\n1761440101\n", "1761440102\n"));
        InputStream pipe =
                new PieceStream(() -> chunks.isEmpty() ? null : chunks.remove().getBytes(UTF_8));
        List<Integer> unreadAtEach = new ArrayList<>();

        new ArrivalReader(new ReadSettings(), pipe, note -> {})
                .stream(List.of("-"), (stream, time, service, count) -> unreadAtEach.add(chunks.size()));

        assertThat(unreadAtEach).containsExactly(1, 1, 0);
    }

    @Test
    void stream_pipe_deliversEachRowBeforeItWaitsForMore() throws IOException {
        Queue<String> chunks = new ArrayDeque<>(List.of("time\n", "1761440100\n17614", "40101\r", "\n1761440102\n"));
        List<String> events = new ArrayList<>();
        InputStream pipe = new InputStream() {
            @Override
            public int read(byte[] into, int offset, int length) {
                events.add("wait");
                byte[] chunk = chunks.isEmpty() ? new byte[0] : chunks.remove().getBytes(UTF_8);
                System.arraycopy(chunk, 0, into, offset, chunk.length);
                return chunk.length == 0 ? -1 : chunk.length;
            }

            @Override
            public int read() {
                throw new UnsupportedOperationException();
            }
        };

        new ArrivalReader(new ReadSettings(), pipe, note -> {}).stream(List.of("-"), new RowSink() {
            @Override
            public void accept(String stream, long time, double service, int count) {
                events.add(Long.toString((time - T0) / 1_000_000_000));
            }

            @Override
            public void idle() {
                events.add("idle");
            }
        });

        assertThat(String.join(" ", events)).isEqualTo("idle wait idle wait 0 idle wait 1 idle wait 2 idle wait");
    }
}
