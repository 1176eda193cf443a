package io.burstcast.ingest.read;

import static io.burstcast.ingest.read.Jobs.assertRead;
import static io.burstcast.ingest.read.Jobs.iso;
import static io.burstcast.ingest.read.Jobs.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.ingest.read.Jobs.Line;
import io.burstcast.ingest.read.source.PieceStream;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.spans.SpanRecords;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each request counts once, however many lines or spans it has. */
class RequestRowsTest {
    private static Line line(long time, String text) {
        return new Line(time, iso(time) + " " + text);
    }

    private static String events() {
        return Jobs.log(
                "time,job_id,event",
                job -> List.of(
                        new Line(job.arrival(), row(iso(job.arrival()), job.number(), "JobQueued")),
                        new Line(job.start(), row(iso(job.start()), job.number(), "JobStarted")),
                        new Line(job.end(), row(iso(job.end()), job.number(), "JobFinished"))));
    }

    @Test
    void eventsOfAJob_giveItsWaitAndService() {
        assertThat(assertRead(events(), true)).contains("'job_id' joined", "left out 520 lines");
        assertThat(ReadResult.of(events(), new ReadSettings().request("none")).rows())
                .hasSize(780);
        assertRead(events().replace("job_id", "which"), new ReadSettings().request("which"), true);
    }

    @Test
    void requestThatNeverEnds_isAnArrival_andOneThatNeverBeganIsNot() {
        long last = Jobs.ALL.get(259).end();
        ReadResult read = ReadResult.of(
                events() + row(iso(last), 900, "JobQueued") + "\n" + row(iso(last + 5), 901, "JobFinished") + "\n");
        assertThat(read.times()).hasSize(261).endsWith(last * ReadResult.MS);
        assertThat(read.services()).last().isEqualTo(Double.NaN);
    }

    @Test
    void celery_isJoinedByTheIdInItsText() {
        assertRead(
                Jobs.log(
                        "",
                        job -> List.of(
                                line(job.arrival(), "Task shop.start_sale[" + job.id() + "] received"),
                                line(job.start(), "a line without an id"),
                                line(
                                        job.end(),
                                        "Task shop.start_sale[" + job.id() + "] succeeded in " + job.service() / 1000.0
                                                + "s: None"))),
                true);
    }

    @Test
    void endOfAPart_doesNotEndTheRequest() {
        assertRead(
                Jobs.log(
                        "",
                        job -> List.of(
                                line(job.arrival(), "request_id=r" + job.number() + " msg=hello"),
                                line(job.end() - 1, "request_id=r" + job.number() + " msg=\"query finished\" took=7ms"),
                                line(
                                        job.end(),
                                        "request_id=r" + job.number() + " msg=\"request completed\" took="
                                                + job.response() + "ms"))),
                false);
    }

    @Test
    void withoutAnId_oneOfEachPairIsKept() {
        assertRead(
                Jobs.log(
                        "",
                        job -> List.of(
                                line(job.arrival(), "Request starting"),
                                line(job.end(), "Request finished in " + job.response() + "ms"))),
                false);
    }

    @Test
    void parts_areKeptApartFromTheirParent() {
        assertRead(
                Jobs.log(
                        "span_id,parent_id,start,duration_ms",
                        job -> List.of(
                                new Line(
                                        job.arrival(), row("a" + job.number(), "", iso(job.arrival()), job.response())),
                                new Line(
                                        job.start(),
                                        row("b" + job.number(), "a" + job.number(), iso(job.start()), 5)))),
                false);
        assertRead(
                Jobs.log(
                        "request_id,start,duration_ms",
                        job -> List.of(
                                new Line(job.end(), row(job.id(), iso(job.arrival()), job.response())),
                                new Line(job.end() - 1, row(job.id(), iso(job.start() + 1), 5)))),
                false);
    }

    @Test
    void repeatedIdsOfUsers_andJobsThatStillRun_areAllRequests() {
        assertRead(
                Jobs.table(
                        "start,user_id,request_id,duration_ms",
                        job -> row(iso(job.arrival()), job.number() / 3, job.number() % 50, job.response())),
                false);
        assertThat(ReadResult.of(Jobs.table(
                                "time,id,type",
                                job -> row(iso(job.arrival()), job.id(), job.number() % 2 == 0 ? "running" : "done")))
                        .rows())
                .hasSize(260);
    }

    @Test
    void jmeter_countsTheRequestsOfAPage_andNotThePage() {
        ReadResult read = ReadResult.of("""
 timeStamp,elapsed,label
 1761440100000,45,home


 1761440100000,36,home-0
 1761440100036,9,home-1
 1761440101000,7,step-1
 timeStamp,label,elapsed
 1761440102000,home,8
 """);
        assertThat(read.responses()).containsExactly(0.036, 0.009, 0.007, 0.008);
        assertThat(read.skipped()).isZero();
    }

    @Test
    void postgresStepsWithoutNames_areAQuestion() {
        Function<Jobs.Job, List<Line>> steps = job -> Stream.of(job.arrival(), job.arrival(), job.end())
                .map(time -> new Line(
                        time,
                        iso(time).replace('T', ' ').replace("Z", " UTC [") + job.number() + "] LOG:  duration: "
                                + (time == job.end() ? job.response() : 0.05) + " ms"))
                .toList();
        Jobs.assertAsked(Jobs.log("", steps), "log_min_duration_statement", "--request-field none");
        assertRead(Jobs.log("", steps.andThen(lines -> lines.subList(2, 3))), false);
    }

    @Test
    void livePipe_givesOutEachRequestAsItEnds() throws IOException {
        List<Integer> unreadAtEach = new ArrayList<>();
        Deque<String> lines = new ArrayDeque<>(events().lines().toList());
        InputStream pipe = new PieceStream(() -> lines.isEmpty()
                ? null
                : (lines.size() > 700
                                ? Stream.generate(lines::remove).limit(100).collect(Collectors.joining("\n", "", "\n"))
                                : lines.remove() + "\n")
                        .getBytes(StandardCharsets.UTF_8));
        new ArrivalReader(new ReadSettings(), pipe, note -> {})
                .stream(List.of("-"), (stream, time, service, count) -> unreadAtEach.add(lines.size()));
        assertThat(unreadAtEach).hasSize(260);
        assertThat(unreadAtEach.get(130)).isBetween(350, 400);
    }

    private static String span(String id, String parent, int kind, long from, long to, int messages) {
        return """
 {"traceId":"t%d","spanId":"%s","parentSpanId":"%s","kind":%d,"startTimeUnixNano":%d,"endTimeUnixNano":%d,
 "attributes":[{"key":"messaging.batch.message_count","value":{"intValue":%d}}]}""".formatted(
                        from / 1000,
                        id,
                        parent,
                        kind,
                        ReadResult.T0 + from * ReadResult.MS,
                        ReadResult.T0 + to * ReadResult.MS,
                        messages);
    }

    @Test
    void consumerSpan_lastsAsLongAsItsChild_andCountsItsMessages() throws BadRecordException {
        String export = "{\"resourceSpans\":[{\"scopeSpans\":[{\"spans\":["
                + String.join(
                        ",",
                        span("b", "a", 1, 1, 250, 1),
                        span("a", "", 5, 0, 0, 1),
                        span("a", "", 5, 1000, 1000, 1),
                        span("b", "a", 1, 1001, 1200, 1),
                        span("c", "a", 3, 1200, 1500, 1),
                        span("a", "", 5, 2000, 2000, 1),
                        span("b", "a", 5, 2000, 2100, 1),
                        span("a", "", 5, 3000, 3700, 2))
                + "]}],\"resource\":{\"attributes\":[{\"key\":\"service.name\",\"value\":{\"stringValue\":\"shop\"}}]}}]}";
        List<Double> expected = List.of(0.25, 0.5, 0.1, 0.7, 0.7);
        assertThat(ReadResult.of(export).responses()).isEqualTo(expected);
        assertThat(ReadResult.of(export).streams()).containsOnly("shop");
        assertThat(new SpanRecords(null, 1).read(export.getBytes(StandardCharsets.UTF_8), fault -> {}))
                .map(request -> request.completion().response())
                .isEqualTo(expected);
    }

    @Test
    void histogram_countsOnce() {
        String series = Stream.of("_bucket\",\"le\":\"0.1", "_bucket\",\"le\":\"+Inf", "_count", "_sum")
                .map(name -> "{\"metric\":{\"__name__\":\"t" + name
                        + "\"},\"values\":[[1761440100,\"0\"],[1761440160,\"30\"]]}")
                .collect(Collectors.joining(","));
        assertThat(ReadResult.of(
                                "{\"resultType\":\"matrix\",\"result\":[" + series + "]}",
                                new ReadSettings().counter("value"))
                        .rows())
                .hasSize(30);
    }

    @Test
    void jsonOfLists_andListsInsideAReport_areRecords() {
        Function<Function<Jobs.Job, Object>, String> list =
                cell -> Jobs.ALL.stream().map(cell).toList().toString();
        assertRead(
                "{\"tags\":[1,2],\"start_times\":" + list.apply(Jobs.Job::arrival) + ",\"latencies_ms\":"
                        + list.apply(Jobs.Job::response) + "}",
                false);
        assertRead(
                "{\"runs\":[{\"time\":1761440100,\"done\":"
                        + list.apply(job -> "{\"start\":" + job.arrival() + ",\"end\":" + job.end() + "}") + "}]}",
                false);
        assertRead(
                "{\"columns\":[\"start\",\"took_ms\"],\"data\":"
                        + list.apply(job -> List.of(job.arrival(), job.response())) + "}",
                false);
    }

    @Test
    void nestingTooDeep_namesItsLine() {
        Jobs.assertAsked(
                "[\n" + "{\"time\":1761440100},\n".repeat(99) + "[".repeat(300) + "]".repeat(301),
                "line 101 is nested");
        Jobs.assertAsked(
                "{\"time\":1761440100,\"a\":[1]}\n".repeat(300) + "{\"a\":" + "[".repeat(300) + "]".repeat(300) + "}",
                "line 301 is nested");
    }
}
