package io.burstcast.ingest.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input that looks like something it is not gets the right reading or a question, and never a wrong number. */
class DoubtfulInputTest {
    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(i -> line.apply(i) + "\n").collect(Collectors.joining());
    }

    private static String access(int i, Object last) {
        return String.format(
                Locale.ROOT, "192.0.2.1 - - [26/Oct/2025:00:55:%02d +0000] \"GET / HTTP/1.1\" 200 9 %s", i, last);
    }

    @Test
    void digitsOfADateAndAClock_areAQuestion_thatAFormatAnswers() {
        String text =
                lines(20, i -> String.format(Locale.ROOT, "251026 00%02d%02d INFO stored, at last", 30 + i, 3 * i));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(text))
                .withMessageContaining("--time-format");
        assertThat(ReadResult.of(text, new ReadSettings().dates("yyMMdd HHmmss", null))
                        .millis())
                .startsWith(-1_500_000.0, -1_437_000.0);
    }

    @Test
    void dateOrHourInAColumnOfItsOwn_isAQuestion_thatJoiningAnswers() {
        String text = "date,hour,item\n2025-10-26,1,a\n2025-10-26,7,b\n2025-10-27,2,c\n";
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(text))
                .withMessageContaining("--time-field 'date+hour'");
        assertThat(ReadResult.of(
                                text, new ReadSettings().time("date+hour", null).dates("yyyy-MM-dd H", null))
                        .millis())
                .containsExactly(300_000.0, 21_900_000.0, 90_300_000.0);
    }

    @Test
    void timeFormat_isLookedForInsideLines() {
        List<Long> times = ReadResult.of(
                        "[10.26 00:55:00] a, b\n[10.26 00:55:02] c\n", new ReadSettings().dates("MM.dd HH:mm:ss", null))
                .times();
        assertThat(times.get(1) - times.get(0)).isEqualTo(2_000_000_000L);
    }

    @Test
    void submission_isTheArrival_andTheStartGivesTheWait() {
        ReadResult read = ReadResult.of("""
                start_time,submit_time,duration_s
                1761440110,1761440100,60
                1761440170,1761440103,80
                """);
        assertThat(read.millis()).containsExactly(0.0, 3000.0);
        assertThat(read.services()).containsExactly(60.0, 80.0);
        assertThat(read.responses()).containsExactly(70.0, 147.0);
        assertThat(ReadResult.of(
                                "finished_at,started_at,created_at\n1761440170,1761440110,1761440100\n1761440250,1761440170,1761440103\n")
                        .services())
                .containsExactly(60.0, 80.0);
    }

    @Test
    void unusedDurations_arePointedOut() {
        String ends = "start,last_change\n1761440100,1761440102\n1761440101,1761440104\n";

        assertThat(ReadResult.of(ends).notes()).contains("not used: 'last_change'", "--end-field");
        assertThat(ReadResult.of(ends, new ReadSettings().startAndEnd(null, "last_change"))
                        .responses())
                .containsExactly(2.0, 3.0);
        assertThat(ReadResult.of(
                                "2025-10-26 00:55:00 retry in 12 ms\n2025-10-26 00:55:01 retry in 9 ms\n2025-10-26 00:55:02 up\n")
                        .notes())
                .contains("'9 ms'", "--pattern");
        assertThat(ReadResult.of(lines(5, i -> access(i, "77 12"))).notes()).contains("--response-field 7");
    }

    @Test
    void wholeNumberAfterAnAccessLine_isMicrosecondsOnlyIfItCanBe() {
        assertThat(ReadResult.of(lines(30, i -> access(i, 20_000 + i))).notes())
                .contains("microseconds")
                .doesNotContain("--service-unit");
        assertThat(ReadResult.of(lines(30, i -> access(i, 400 + i))).notes())
                .contains("microseconds", "--service-unit ms");
        ReadResult quick = ReadResult.of(lines(30, i -> access(i, i % 10 == 0 ? 8 : 400)));
        assertThat(quick.responses()).containsOnly(0.008, 0.4);
        assertThat(quick.notes()).contains("milliseconds", "--service-unit");
    }

    @Test
    void requestHeader_isNoDuration() {
        assertThat(ReadResult.of(lines(
                                3,
                                i -> "{\"ts\": 176144010" + i
                                        + ", \"request\": {\"headers\": {\"Sec-Gpc\": [\"1\"]}}}"))
                        .responses())
                .isEmpty();
    }

    @Test
    void strayLines_areCounted_howeverMany() {
        ReadResult read = ReadResult.of(lines(30, i -> " \"a/1.0\"\n \"a/2.0\"\n" + access(i, "")));
        assertThat(read.rows()).hasSize(30);
        assertThat(read.skipped()).isEqualTo(60);
        assertThat(read.notes()).contains("only 30 of 90 lines");
    }

    @Test
    void blankTimesBeyondTheHead_doNotHandTheChoiceToAnotherColumn() {
        ReadResult read = ReadResult.of("job,creation_time,last_time\n"
                + lines(5000, i -> "job-" + i + ",," + (1761449000 + i))
                + lines(300, i -> "late-" + i + "," + (1761440100 + i * i) + ",1761990000"));
        assertThat(read.millis()).hasSize(300).startsWith(0.0, 1000.0, 4000.0);
        assertThat(read.skipped()).isEqualTo(5000);
    }

    @Test
    void fileOfBlankTimes_doesNotStopTheOthers(@TempDir Path folder) throws IOException {
        Path blank = Files.writeString(folder.resolve("a.csv"), "time,job\n,7\n,8\n");
        Path full = Files.writeString(folder.resolve("b.csv"), "time,job\n1761440100,9\n");
        ReadResult read = ReadResult.of(
                List.of(blank.toString(), full.toString()), InputStream.nullInputStream(), new ReadSettings());
        assertThat(read.millis()).containsExactly(0.0);
        assertThat(read.notes()).contains("a.csv: no rows");
    }
}
