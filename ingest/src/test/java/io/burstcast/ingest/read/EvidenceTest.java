package io.burstcast.ingest.read;

import static io.burstcast.ingest.read.Jobs.assertAsked;
import static io.burstcast.ingest.read.Jobs.assertRead;
import static io.burstcast.ingest.read.Jobs.iso;
import static io.burstcast.ingest.read.Jobs.row;
import static io.burstcast.ingest.read.Jobs.table;
import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.ingest.Unit;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The same jobs, written in many ways, give the same requests or a question. */
class EvidenceTest {
    @Test
    void durationsWithoutAUnit_getItFromTheTimes_inAnyOrderOfColumns() {
        List<String> names =
                List.of("created_at", "queued_dttm", "start_date", "end_date", "duration", "execution_date");
        for (int shift = 0; shift < names.size(); shift++) {
            int by = shift;
            String text = table(
                    rotated(by, names.toArray()),
                    job -> rotated(
                            by,
                            iso(job.arrival() - 900L * job.noise()),
                            iso(job.arrival()),
                            job.start(),
                            iso(job.end()),
                            1000 * job.service(),
                            iso(ReadResult.T0 / ReadResult.MS)));
            assertThat(assertRead(text, true)).contains("microseconds", "not used: 'created_at'");
        }
    }

    private static String rotated(int by, Object... cells) {
        Collections.rotate(Arrays.asList(cells), by);
        return row(cells);
    }

    @Test
    void values_overruleTheUnitInAName_orGiveItToTheTimes() {
        assertRead(
                table("start,end,duration_s", job -> row(iso(job.arrival()), iso(job.end()), job.response())), false);
        String relative = "start,end,latency_ms\n0,250,250\n3000,5000,2000\n4000,4100,100\n";
        assertThat(ReadResult.of(relative).times()).containsExactly(0L, 3000 * ReadResult.MS, 4000 * ReadResult.MS);
    }

    @Test
    void orderOfTheRows_showsTheUnit() {
        assertThat(assertRead(table("ts,took", job -> row(iso(job.arrival()), 1000 * job.response())), false))
                .contains("order of their ends");
    }

    @Test
    void theWhole_isPreferredToItsPartsAndToALimit() {
        String text = table(
                "start,target_duration_ms,db_duration_ms,latency_ms,elapsed_ms",
                job -> row(iso(job.arrival()), 9000, job.service() / 3, job.response() - 20, job.response()));
        assertThat(assertRead(text, false)).contains("not used: 'target_duration_ms', 'db_duration_ms', 'latency_ms'");
    }

    @Test
    void sum_isTheWhole_andTheTimeToTheFirstByteIsNoWait() {
        String text = table(
                "start,ctime,dtime,ttime,wait",
                job -> row(iso(job.arrival()), 2, job.response() - 2, job.response(), job.response() - 5));
        assertThat(assertRead(text, new ReadSettings().service(null, Unit.MILLISECONDS), false)
                        .notes())
                .contains("'ttime'", "not used: 'wait'");
    }

    @Test
    void queueAndExecution_areWaitAndService() {
        assertRead(
                table(
                        "arrival,compile_duration_ms,queue_duration_ms,execution_duration_ms",
                        job -> row(iso(job.arrival()), job.noise(), job.waited(), job.service())),
                true);
        assertRead(
                table(
                        "inserted_at,scheduled_at,attempted_at,completed_at",
                        job -> row(
                                iso(job.arrival() - 99L * job.noise()),
                                iso(job.arrival()),
                                iso(job.start()),
                                iso(job.end()))),
                true);
    }

    @Test
    void timesOfDay_shareTheirDate_pastMidnight() {
        ReadResult read = ReadResult.of(
                "date,call_started,call_answered,call_ended\n2025-10-25,23:58:00,23:59:00,00:01:00\n2025-10-26,00:02:00,00:02:30,00:03:00\n");
        assertThat(read.services()).containsExactly(120.0, 30.0);
        assertThat(read.responses()).containsExactly(180.0, 60.0);
    }

    @Test
    void datesOfAUserOrAPayload_areNotTheRequests() {
        assertRead(
                table(
                        "user.created_at,started_at,latency_ms",
                        job -> row(
                                iso(1_600_000_000_000L + 9_999_999L * job.noise()),
                                iso(job.arrival()),
                                job.response())),
                false);
        assertThat(ReadResult.of(table(
                                "timestamp,delivery_end",
                                job -> row(job.arrival(), iso(job.end() + 99_000L * job.noise()))))
                        .completions())
                .isEmpty();
    }

    @Test
    void firstToken_mayBeATime() {
        String text = table(
                "arrival_time,first_token_time,finished_time,prompt_tokens,output_tokens",
                job -> row(job.arrival(), job.arrival() + 50, job.end(), 9, 4));
        assertThat(assertRead(text, new ReadSettings(), false).completions())
                .allMatch(request -> request.traits().firstToken() == 0.05);
    }

    @Test
    void twoReadings_areAQuestion_thatItsFlagsAnswer() {
        String lengths =
                table("start,latency_ms,duration_ms", job -> row(iso(job.arrival()), job.response(), job.noise()));
        assertAsked(
                lengths,
                "--response-field latency_ms",
                "--response-field duration_ms",
                "'" + Jobs.ALL.get(0).response() + "'");
        assertRead(lengths, new ReadSettings().observed("latency_ms", null), false);

        String arrivals = table(
                "received_at,enqueued_at,finished_at",
                job -> row(iso(job.arrival() - job.noise()), iso(job.arrival()), iso(job.end())));
        assertAsked(arrivals, "--time-field received_at", "--time-field enqueued_at");
        assertRead(arrivals, new ReadSettings().time("enqueued_at", null), false);

        String waits = table(
                "created_at,started_at,finished_at,queued_duration_ms",
                job -> row(iso(job.arrival()), iso(job.start()), iso(job.end()), job.waited() / 3));
        assertAsked(waits, "--wait-field queued_duration_ms", "--start-field started_at");
        assertRead(waits, new ReadSettings().startAndEnd("started_at", null), true);

        assertAsked(
                table("time,status,latency", job -> row(iso(job.end()), 200, 2000 + job.noise())),
                "--service-unit ms",
                "--service-unit us",
                "--response-field none");
    }

    @Test
    void timeUntilARerun_isAQuestion() {
        String text = table("created_at,run_started_at,updated_at,run_attempt", job -> {
            long later = job.noise() < 80 ? 3_600_000 : 0;
            return row(iso(job.arrival()), iso(job.start() + later), iso(job.end() + later), later > 0 ? 2 : 1);
        });
        assertAsked(text, "--where run_attempt=1", "--time-field run_started_at");
        assertThat(ReadResult.of(text, new ReadSettings().where(List.of("run_attempt=1")))
                        .services())
                .isNotEmpty()
                .allMatch(service -> service > 0.099 && service < 0.5);
    }

    @Test
    void hoursAndMinutesAsDigits_areAQuestion() {
        String text = table(
                "date,checkin_time,checkout_time",
                job -> row(
                        "26102025",
                        100 * (8 + job.number() / 60) + job.number() % 60,
                        100 * (9 + job.number() / 60) + job.number() % 60));
        assertAsked(text, "--time-format");
        assertThat(ReadResult.of(
                                text,
                                new ReadSettings()
                                        .time("date+checkin_time", null)
                                        .dates("ddMMyyyy Hmm", null))
                        .responses())
                .hasSize(260)
                .containsOnly(3600.0);
    }

    @Test
    void counterSampledAtRandom_isAQuestion_andItsPartitionsAddUp() {
        long first = Jobs.ALL.get(0).arrival();
        String text = Jobs.log(
                "time,partition,log_end_offset",
                job -> IntStream.range(0, 2)
                        .mapToObj(part -> new Jobs.Line(
                                job.arrival(),
                                row(iso(job.arrival()), part, (job.arrival() - first) / (10 + 10 * part))))
                        .toList());
        long span = Jobs.ALL.get(259).arrival() - first;
        assertAsked(text, "--counter-field log_end_offset", "--count-field none");
        assertThat(ReadResult.of(text, new ReadSettings().counter("log_end_offset"))
                        .rows())
                .hasSize((int) (span / 10 + span / 20));
    }

    @Test
    void accessLog_hasItsRequestTimeAnywhere() {
        String line = "192.0.2.1 - - [26/Oct/2025:00:55:00 +0000] %s\"GET / HTTP/1.1\" 200 9 %s\"-\" \"a\" %s";
        List<Function<Jobs.Job, String>> layouts = List.of(
                job -> line.formatted(seconds(job.response()) + " ", "", ""),
                job -> line.formatted("", 1000 * job.response() + " ", "443"),
                job -> line.formatted(
                        "",
                        "",
                        "0.001 " + seconds(job.end()) + " " + seconds(job.response()) + " " + seconds(job.service())));
        for (Function<Jobs.Job, String> layout : layouts) {
            assertThat(ReadResult.of(table("", layout)).responses())
                    .containsExactlyInAnyOrderElementsOf(Jobs.ALL.stream()
                            .map(job -> job.response() / 1000.0)
                            .toList());
        }
    }

    private static String seconds(long millis) {
        return BigDecimal.valueOf(millis, 3).toPlainString();
    }
}
