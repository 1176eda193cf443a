package io.burstcast.pipeline.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.ingest.record.RecordParser;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class StandardRecordsTest {
    @Test
    void anyTimeAndDuration_isReadBackExactly() throws BadRecordException {
        SplittableRandom random = new SplittableRandom(1);
        RecordParser parser = new RecordParser(RecordMapping.STANDARD);
        for (int i = 0; i < 2000; i++) {
            long time = random.nextLong(-Limits.TIME_NANOS, Limits.TIME_NANOS) >> random.nextInt(64);
            double service = Math.scalb(random.nextDouble(), -random.nextInt(30));

            parser.parse(
                    StandardRecords.of("arrivals", "web", Completion.arriving(time, service, 1 + i))
                            .value(),
                    -1);

            assertThat(parser.time()).isEqualTo(time);
            assertThat(parser.service()).isCloseTo(service, withinPercentage(1e-10));
            assertThat(parser.count()).isEqualTo(1 + i);
        }
    }
}
