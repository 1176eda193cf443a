package io.burstcast.ingest.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.ingest.Traits;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.ingest.record.RecordParser;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraitTextTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "/users/42/orders/7?page=2|/users/{id}/orders/{id}",
                "GET /v2/items/0b9c6a1e-93a4-4c1e-8d5e-1a2b3c4d5e6f HTTP/1.1|/v2/items/{id}",
                "https://shop.example/cart#top|/cart",
                "/accessories/decade|/accessories/decade",
                "t07|t07",
                "12345|12345"
            })
    void route_foldsIdsAndDropsTheQuery(String value, String route) {
        assertThat(TraitText.route(value)).isEqualTo(route);
    }

    @Test
    void host_isTheLastThatNginxTried_andNamesAreCutAndCleaned() {
        Traits traits = TraitText.of(
                "10.0.0.1:80, 10.0.0.2:80", 5, 0, 0.1, List.of("a", "b"), List.of("x\ny", "z".repeat(500)));

        assertThat(traits)
                .isEqualTo(new Traits("10.0.0.2:80", 0, 0, Double.NaN, List.of("a=x?y", "b=" + "z".repeat(80))));
    }

    @Test
    void record_givesItsTraitsUnderTheirUsualNames() throws BadRecordException {
        RecordParser parser = new RecordParser(RecordMapping.STANDARD);
        parser.parse(
                "{\"time\":1760000000,\"response\":2,\"upstream_addr\":\"a\",\"prompt_tokens\":7,\"output_tokens\":9,\"ttft\":\"250ms\"}"
                        .getBytes(UTF_8),
                -1);

        assertThat(parser.completion().traits()).isEqualTo(new Traits("a", 7, 9, 0.25, List.of()));
    }
}
