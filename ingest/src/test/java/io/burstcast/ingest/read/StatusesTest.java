package io.burstcast.ingest.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Completion.Fate;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.ingest.record.RecordParser;
import io.burstcast.ingest.spans.SpanRecords;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failed requests and misdated rows, from files and from records. */
class StatusesTest {
    private static List<Fate> fates(String text, ReadSettings settings) {
        return ReadResult.of(text, settings).completions().stream()
                .map(Completion::fate)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"status", "http_status", "Status Code", "responseCode", "sc-status"})
    void httpCodes_areFoundByTheirName_and5xxFail(String name) {
        String text = "time,latency_s,upstream_status," + name
                + "\n1761440100,0.1,500,200\n1761440101,0.1,200,404\n1761440102,0.1,200,500\n1761440103,0.1,200,502\n";

        assertThat(fates(text, new ReadSettings()))
                .containsExactly(Fate.SERVED, Fate.SERVED, Fate.FAILED, Fate.REFUSED);
        assertThat(fates(text, new ReadSettings().status("none"))).containsOnly(Fate.SERVED);
        assertThat(fates(text, new ReadSettings().status(name + "=~404|500")))
                .containsExactly(Fate.SERVED, Fate.REFUSED, Fate.FAILED, Fate.SERVED);
    }

    @Test
    void words_countOnlyInAFieldThatIsNamed_andAFailureKeepsNoServiceTime() {
        String text = "time,service,wait,status\n1761440100,2,1,done\n1761440101,3,1,FAILED\n";

        assertThat(ReadResult.of(text).services()).containsExactly(2.0, 3.0);
        assertThat(ReadResult.of(text, new ReadSettings().status("status")).services())
                .containsExactly(2.0, Double.NaN);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(text, new ReadSettings().status("state")))
                .withMessageContaining("--status-field 'state' is not there");
    }

    @Test
    void logWithoutDurations_stillTellsItsFailures() {
        String line = "192.0.2.1 - - [26/Oct/2025:00:55:0%d +0000] \"GET / HTTP/1.1\" %d 9\n";
        ReadResult reading = ReadResult.of(Stream.of(200, 503, 200)
                .map(status -> line.replace("%d +", status / 100 + " +").replace("%d", status.toString()))
                .collect(Collectors.joining()));

        assertThat(reading.times()).hasSize(3);
        assertThat(reading.completions()).extracting(Completion::fate).containsExactly(Fate.REFUSED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "status":{"code":2}                                                                              | FAILED
            "status":{"code":"STATUS_CODE_ERROR"}                                                            | FAILED
            "status":{"code":1}                                                                              | SERVED
            "attributes":[{"key":"http.response.status_code","value":{"intValue":"503"}}]                    | REFUSED
            "status":{"code":2},"attributes":[{"key":"http.status_code","value":{"intValue":"404"}}]         | SERVED
            """)
    void spans_failByTheirHttpCodeOrElseTheirStatus(String fields, Fate fate) throws BadRecordException {
        String text =
                "{\"resourceSpans\":[{\"scopeSpans\":[{\"spans\":[{\"kind\":2,\"startTimeUnixNano\":\"1761440100000000000\",\"endTimeUnixNano\":\"1761440100250000000\","
                        + fields + "}]}]}]}";

        assertThat(fates(text, new ReadSettings())).containsExactly(fate);
        assertThat(new SpanRecords(null, 1)
                        .read(text.getBytes(StandardCharsets.UTF_8), fault -> {})
                        .get(0)
                        .completion()
                        .fate())
                .isEqualTo(fate);
    }

    @Test
    void record_withAStatusAlone_tellsOnlyOfAFailure() throws BadRecordException {
        RecordParser parser = new RecordParser(RecordMapping.STANDARD);

        parser.parse("{\"status\":200,\"service\":1}".getBytes(StandardCharsets.UTF_8), ReadResult.T0);
        assertThat(parser.completion()).isNull();
        parser.parse("{\"status\":\"error\",\"service\":1}".getBytes(StandardCharsets.UTF_8), ReadResult.T0);
        assertThat(parser.completion().fate()).isEqualTo(Fate.FAILED);
        assertThat(parser.service()).isNaN();
    }

    @ParameterizedTest
    @CsvSource({"1635209700, 2021-10-26", "1887670500, 2029-10-26"})
    void rowYearsFromTheRest_isSkippedAndNamed(long stray, String date) {
        ReadResult reading = ReadResult.of(IntStream.range(0, 400)
                .mapToObj(i -> (i == 300 ? stray : 1_761_440_100 + i) + ",0.1\n")
                .collect(Collectors.joining("", "time,response\n", "")));

        assertThat(reading.times()).hasSize(399);
        assertThat(reading.completions()).hasSize(399);
        assertThat(reading.skipped()).isEqualTo(1);
        assertThat(reading.notes()).contains("skipped 1 row dated " + date);
    }
}
