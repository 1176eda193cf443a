package io.burstcast.ingest.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Traits;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogFormatTest {
    /** Each line is of a request for /a that came at 00:55:00 and took 2 s. */
    @ParameterizedTest
    @CsvSource(delimiter = '^', quoteCharacter = '~', textBlock = """
 $remote_addr [$time_local] "$request" $gzip_ratio $upstream_response_time $request_time ^ ::1 [26/Oct/2025:00:55:02 +0000] "GET /a HTTP/1.1" 9.123 0.5, 1.4 : 0.1 2.000
 log_format main escape=json '{"at":"$time_iso8601",' '"u":"$uri","q":"$args","t":${request_time}}'; ^ {"at":"2025-10-26T00:55:02+00:00","u":"/a","q":"a\\"b","t":2.000}
 $time_iso8601|$msec|$request_uri|$request_time ^ 2025-10-26T00:55:01+00:00|1761440102.000|/a?b|2.000
 LogFormat "%h %l %u %t \\"%r\\" %>s %b %T/%D" timed ^ ::1 - - [26/Oct/2025:00:55:00 +0000] "GET /a HTTP/1.1" 200 - 1/2000000
 %{end:msec}t %{ms}T %U%q 100%% ^ 1761440102000 2000 /a?b 100%
 [%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t] %U %D ^ [26/Oct/2025 01:55:00.000 +0100] /a 2000000
 """)
    void format_givesTheTimeWhatItMarksAndTheUnit(String format, String line) {
        ReadResult read = ReadResult.of(
                line + "\n",
                new ReadSettings().logFormat(format).traits(new Traits.Fields(null, null, null, null, List.of("uri"))));

        assertThat(read.millis()).as(read.notes()).containsExactly(0.0);
        assertThat(read.responses()).as(read.notes()).containsExactly(2.0);
        assertThat(read.completions().get(0).traits().sources()).containsExactly("uri=/a");
    }

    @ParameterizedTest
    @CsvSource({"$remote_addr $status, has no time", "combined, does not fit --log-format"})
    void wrongFormat_namesTheCause(String format, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of("1761440100 200\n", new ReadSettings().logFormat(format)))
                .withMessageContaining(cause);
    }
}
