package io.burstcast.pipeline.intake.follow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.pipeline.intake.IntakeStatus;
import io.burstcast.pipeline.json.Json;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each line's time is its number, so a line that is lost, doubled or out of turn shows. */
class LogFollowerTest {
    private static final long EPOCH = 1_760_000_000;

    @TempDir
    Path folder;

    private final List<Completion> committed = new CopyOnWriteArrayList<>();
    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
    private Supplier<ReadSettings> flags = ReadSettings::new;
    private volatile byte[] bookmark;
    private Path log;
    private Thread follower;
    private int written;

    @BeforeEach
    void name() {
        log = folder.resolve("access.log");
    }

    private void start() throws IOException {
        LogPosition from = bookmark == null ? null : Json.read(bookmark, LogPosition.class);
        LogFollower reader = new LogFollower(
                log,
                () -> flags.get(),
                null,
                Files.createDirectories(folder.resolve("scratch")),
                Duration.ofMillis(300),
                new IntakeStatus("test", meters));
        List<Completion> pending = new ArrayList<>();
        follower = new Thread(() -> {
            try {
                reader.run(from, new NewRows.Destination() {
                    @Override
                    public void add(String stream, Completion request) {
                        pending.add(request);
                    }

                    @Override
                    public void commit(LogPosition position) {
                        committed.addAll(pending);
                        pending.clear();
                        bookmark = Json.write(position);
                    }
                });
            } catch (IOException | InterruptedException stopped) {
                // As in a crash, what was not committed is gone.
            }
        });
        follower.start();
    }

    @AfterEach
    void crash() throws InterruptedException {
        follower.interrupt();
        follower.join();
    }

    private String lines(int count) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < count; i++, written++) {
            text.append("{\"msec\":" + (EPOCH + written) + ".000,\"status\":200,\"uri\":\"/" + written % 2
                    + "\",\"request_time\":0.020}\n");
        }
        return text.toString();
    }

    private static void append(Path file, String text) throws IOException {
        Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    private List<Integer> numbers() {
        return committed.stream()
                .map(request -> (int) (request.stamp() / 1_000_000_000 - EPOCH))
                .toList();
    }

    private void expectAll() {
        await().atMost(Duration.ofSeconds(30)).until(() -> committed.size() >= written);
        assertThat(numbers()).isEqualTo(IntStream.range(0, written).boxed().toList());
    }

    private void startOn(int lines) throws IOException {
        append(log, lines(lines));
        start();
        expectAll();
    }

    @Test
    void aLogThatAppearsLater_andGrowsInHalfLines_isReadOnce() throws IOException {
        start();
        append(log, lines(20));
        expectAll();
        String more = lines(400);
        append(log, more.substring(0, more.length() - 30));
        await().until(() -> committed.size() == 419);
        append(log, more.substring(more.length() - 30));

        expectAll();
        assertThat(committed)
                .allSatisfy(request -> assertThat(request.response()).isEqualTo(0.02));
    }

    @Test
    void afterARename_theOldFileIsReadUntilTheWriterHasMovedOn() throws IOException {
        startOn(50);
        Path old = Files.move(log, folder.resolve("access.log.1"));
        Files.createFile(log);
        append(old, lines(10));
        expectAll();
        append(old, lines(10));
        append(log, lines(30));

        expectAll();
    }

    @Test
    void afterACopyAndATruncation_theRestComesFromTheCopy_evenIfTheLogHasOutgrownItsOldSize() throws IOException {
        startOn(50);
        Files.writeString(folder.resolve("access.log.1"), Files.readString(log) + lines(7));
        Files.writeString(log, lines(200));

        expectAll();
    }

    @Test
    void aTruncationWithoutACopy_underAWriterThatDoesNotAppend_isFollowedPastTheHole() throws IOException {
        startOn(50);
        Files.writeString(log, "\0".repeat((int) Files.size(log)) + lines(60));

        expectAll();
    }

    @Test
    void aLogThatIsReplacedByALongerCopy_isNotReadTwice() throws IOException {
        startOn(50);
        Path longer = Files.writeString(folder.resolve("draft"), Files.readString(log) + lines(7));
        Files.move(longer, log, StandardCopyOption.ATOMIC_MOVE);

        expectAll();
    }

    @Test
    void afterACrash_itResumesThroughRotationsAndCompression_andLeavesOtherLogsAlone() throws Exception {
        startOn(50);
        crash();
        Path oldest = folder.resolve("access.log.2.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(oldest))) {
            out.write((Files.readString(log) + lines(25)).getBytes(UTF_8));
        }
        Files.setLastModifiedTime(oldest, FileTime.from(Instant.now().minusSeconds(60)));
        append(folder.resolve("access.log.1"), lines(40));
        append(folder.resolve("access-admin.log"), "{\"msec\":1700000000.000,\"request_time\":1.000}\n");
        Files.writeString(log, lines(30));
        start();

        expectAll();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.0.0.9 - - [%1$td/Oct/%1$tY:%1$tT +0000] \"GET /items HTTP/1.1\" 200 512 \"-\" \"curl/8\" 0.020",
                "time=%1$tFT%1$tT.000Z method=GET path=/items status=200 duration=20ms"
            })
    void aTextLog_isReadLikeJson_throughACrash(String layout) throws Exception {
        for (int life = 0; life < 2; life++) {
            for (int i = 0; i < 30; i++) {
                append(
                        log,
                        layout.formatted(
                                        Instant.ofEpochSecond(EPOCH + written++).atZone(ZoneOffset.UTC)) + "\n");
            }
            start();
            expectAll();
            crash();
        }

        assertThat(committed)
                .allSatisfy(request -> assertThat(request.response()).isEqualTo(0.02));
    }

    @Test
    void aTablesHeader_stillNamesItsColumnsAfterACrash() throws Exception {
        append(log, "size,service_ms,time\n");
        for (int life = 0; life < 2; life++) {
            for (int i = 0; i < 30; i++) {
                append(log, "512,7," + (EPOCH + written++) + "\n");
            }
            start();
            expectAll();
            crash();
        }

        assertThat(committed)
                .allSatisfy(request -> assertThat(request.service()).isEqualTo(0.007));
    }

    @Test
    void ifTheFlagsNowPickOtherRows_itGoesOnByTime() throws Exception {
        startOn(50);
        crash();
        flags = () -> new ReadSettings().where(List.of("uri=/1"));
        append(log, lines(6));
        start();

        await().until(() -> committed.size() >= 53);
        assertThat(numbers().subList(49, 53)).containsExactly(49, 51, 53, 55);
    }

    @Test
    void aFileThatCannotBeRead_showsInTheMetric_andTheNextIsRead() throws IOException {
        append(log, "no time here\n".repeat(100));
        start();
        await().until(() -> meters.get("burstcast.intake.working").gauge().value() == 0);
        Files.move(log, folder.resolve("access.log.1"));
        append(log, lines(30));

        expectAll();
    }

    @Test
    void timesThatOnlyTheirOrderShowsToBeEnds_areReadAsEnds() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        double[][] requests = new double[3000][];
        double arrival = 0;
        double free = 0;
        for (int i = 0; i < requests.length; i++) {
            arrival += random.nextExponential() / 8;
            free = Math.max(free, arrival) + random.nextExponential() / 10;
            requests[i] = new double[] {free, free - arrival};
        }
        append(
                log,
                Arrays.stream(requests)
                        .map(each -> String.format(Locale.ROOT, "%.4f,%.4f\n", EPOCH + each[0], each[1]))
                        .collect(Collectors.joining("", "time,response\n", "")));
        start();

        await().atMost(Duration.ofSeconds(30)).until(() -> committed.size() == requests.length);
        assertThat(committed.get(2999).arrival() / 1e9 - EPOCH).isCloseTo(arrival, within(1e-3));
    }

    @Test
    void aBookmarkOfVersion1_isRead() throws IOException {
        append(log, lines(5));
        CRC32C sum = new CRC32C();
        sum.update(Files.readAllBytes(log), 0, 100);
        bookmark = """
                {"version":1,"file":{"length":100,"checksum":%d},"rows":3,"last":1760000002000000000,"latest":1760000002000000000}""".formatted(sum.getValue()).getBytes(UTF_8);
        start();

        await().until(() -> committed.size() >= 2);
        assertThat(numbers()).containsExactly(3, 4);
    }
}
