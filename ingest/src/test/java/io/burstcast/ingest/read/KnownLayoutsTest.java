package io.burstcast.ingest.read;

import static io.burstcast.ingest.read.ReadResult.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.known.LayoutCatalog;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class KnownLayoutsTest {
    private static final String CALLS = """
            time,status,path,took_ms
            1761440100,200,/a,5
            1761440101,500,/a,6
            1761440103,200,/health,7
            """;

    record Known(KnownLayout layout) {
        @Override
        public String toString() {
            return layout.title();
        }
    }

    static Stream<Known> layouts() {
        return LayoutCatalog.BUILT_IN.layouts().stream().map(Known::new);
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void sample_isRecognised_andHoldsWhatEverySampleDoes(Known known) {
        KnownLayout layout = known.layout;
        ReadResult read = ReadResult.of(layout.sample(), settings(layout));

        assertThat(read.notes()).contains(layout.title());
        assertThat(read.skipped()).as(read.notes()).isZero();
        if (read.notes().contains("lower bounds")) {
            assertThat(read.millis()).filteredOn(at -> at >= 0 && at < 60_000).hasSize(30);
            assertThat(read.millis())
                    .filteredOn(at -> at >= 60_000 && at < 120_000)
                    .hasSize(90);
            return;
        }
        long first = read.notes().contains("relative") ? read.times().get(0) : ReadResult.T0;
        assertThat(read.times()).as(read.notes()).containsExactly(first, first + 3000 * MS);
        switch (layout.name()) {
            case "sacct", "swf", "pbs" -> {
                assertThat(read.services()).containsExactly(60.0, 86_400.0);
                assertThat(read.completions()).extracting(Completion::waited).containsExactly(10.0, 67.0);
            }
            case "kafka" -> assertThat(read.completions()).isEmpty();
            case "mooncake" ->
                assertThat(read.completions())
                        .hasSize(2)
                        .allMatch(request -> request.traits().hasTokens() && Double.isNaN(request.response()));
            default -> assertThat(read.responses()).as(read.notes()).containsExactly(0.25, 2.0);
        }
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void sample_byNameOrSavedOnWindows_readsTheSame(Known known) {
        KnownLayout layout = known.layout;
        List<ReadResult.Row> expected =
                ReadResult.of(layout.sample(), settings(layout)).rows();

        assertThat(ReadResult.of(layout.sample(), settings(layout).layout(layout.name(), null))
                        .rows())
                .isEqualTo(expected);
        byte[] saved = ("\ufeff\r\n" + layout.sample().replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE);
        assertThat(ReadResult.of(saved, settings(layout)).rows()).isEqualTo(expected);
    }

    private static ReadSettings settings(KnownLayout layout) {
        ReadSettings settings = new ReadSettings();
        return layout.ask() == null
                ? settings
                : switch (layout.name()) {
                    case "prometheus" -> settings.rate("value");
                    case "locust" -> settings.counter("Total Request Count");
                    default -> settings.count("value");
                };
    }

    private static String sample(String name) {
        return LayoutCatalog.named(name).get(0).sample();
    }

    @Test
    void formatsPage_namesEveryLayout() throws IOException {
        String page =
                Files.readString(Path.of(System.getProperty("burstcast.root", ".."), "docs/reference/formats.md"));
        assertThat(LayoutCatalog.BUILT_IN.layouts())
                .allSatisfy(layout -> assertThat(page).contains("`" + layout.name() + "`"));
    }

    @Test
    void flags_overrideTheLayout_whichStillGivesTheUnit() {
        ReadResult read =
                ReadResult.of(sample("jmeter"), new ReadSettings().service("elapsed", null).stream("label", null));
        assertThat(read.services()).containsExactly(0.25, 2.0);
        assertThat(read.streams()).containsExactly("find", "pay");
        assertThat(ReadResult.of(sample("jmeter"), new ReadSettings().layout("none", null))
                        .rows())
                .hasSize(3);
        assertThat(ReadResult.of(sample("squid"), new ReadSettings().timeIsStart(true))
                        .millis())
                .containsExactly(250.0, 5000.0);
    }

    @Test
    void haproxy_takesItsQueueAsTheWait_onlyIfAnyoneWaitsThere() {
        assertThat(ReadResult.of(sample("haproxy")).services()).containsOnly(Double.NaN);
        assertThat(ReadResult.of(sample("haproxy").replace(" 0/3/2000", " 500/3/2000"))
                        .services())
                .containsExactly(0.25, 1.5);
    }

    @Test
    void sacct_jobThatNeverStarted_isAnArrivalWithoutDurations() {
        ReadResult read =
                ReadResult.of(sample("sacct") + "9|None|2025-10-26T00:55:09|2025-10-26T00:59:00|00:00:00|CANCELLED\n");
        assertThat(read.services()).containsExactly(60.0, 86_400.0, Double.NaN);
        assertThat(read.notes()).doesNotContain("took no");
    }

    @ParameterizedTest
    @CsvSource({"status=200, 2", "status!=200, 1", "path=~/a|/b, 2", "PATH!~/h.*, 2", "2=500, 1"})
    void where_keepsTheRowsThatMeetIt_andCountsTheOthers(String condition, int kept) {
        ReadResult read = ReadResult.of(CALLS, new ReadSettings().where(List.of(condition)));
        assertThat(read.rows()).hasSize(kept);
        assertThat(read.skipped()).isZero();
        assertThat(read.notes()).contains("left out " + (3 - kept) + " rows");
    }

    @Test
    void where_replacesTheLayoutsConditionOnItsField_andFollowsARepeatedHeader() {
        assertThat(ReadResult.of(sample("otlp"), new ReadSettings().where(List.of("kind=client")))
                        .responses())
                .containsExactly(0.1);
        assertThat(ReadResult.of(
                                CALLS + "status,time\n200,1761440109\n",
                                new ReadSettings().where(List.of("status=200")))
                        .millis())
                .containsExactly(0.0, 3000.0, 9000.0);
    }

    @Test
    void pattern_takesItsGroupsByName() {
        ReadResult read = ReadResult.of(
                "job a in 1761440100 out 1761440102.5\nnoise\njob b in 1761440101 out 1761440104\n",
                new ReadSettings().layout(null, "job (?P<stream>\\w+) in (?<time>\\S+) out (?<end>\\S+)"));
        assertThat(read.streams()).containsExactly("a", "b");
        assertThat(read.responses()).containsExactly(2.5, 3.0);
        assertThat(read.skipped()).isOne();
    }

    @Test
    void ownLayout_isReadFromAFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("own.yml"), "time: time\nstamps: end\nresponse: took_ms\nwhere: status=500\n");
        assertThat(ReadResult.of(CALLS + "1761440104.5,500,/a,250\n", new ReadSettings().layout(file.toString(), null))
                        .millis())
                .containsExactly(994.0, 4250.0);

        Files.writeString(file, "time: time\nrespons: took_ms\n");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(CALLS, new ReadSettings().layout(file.toString(), null)))
                .withMessageContainingAll("own.yml", "'respons' is not a key", "response");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            haprox;;; nor one of
            haproxy;;; none of the first lines matches
            k6;;; it needs the fields metric_name
            ;(?<when>.*);; needs a group for the time
            ;(?<time>;; is not a regular expression
            ;;code=200; --where 'code' is not there
            ;;status; is not a condition
            ;;status=404; there are only 3 rows that do not meet 'status=404'
            """)
    void wrongFlags_nameTheCause(String format, String pattern, String where, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(
                        CALLS,
                        new ReadSettings()
                                .layout(format, pattern)
                                .where(Stream.ofNullable(where).toList())))
                .withMessageContaining(cause);
    }

    @Test
    void batchesOnLines_surviveCommentsAndABrokenOne() {
        String batch = sample("otlp").replace("\n", "") + "\n";
        ReadResult read = ReadResult.of("# exported\n" + batch.substring(0, 200) + "\n" + batch + batch);
        assertThat(read.responses()).containsExactly(0.25, 0.25, 2.0, 2.0);
        assertThat(read.skipped()).isOne();
        assertThat(read.notes()).contains("line 2 of the file");
    }

    @Test
    void dockerLog_withoutDurationsInside_keepsItsOwnFinerClock() {
        String plain = sample("docker").replace(" 0.250", "").replace(" 2.000", "");
        assertThat(ReadResult.of(plain).millis()).containsExactly(250.0, 5000.0);
    }
}
