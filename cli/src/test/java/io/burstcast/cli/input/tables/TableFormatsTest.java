package io.burstcast.cli.input.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.read.SortedArrivals;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files hold three made-up requests. PyArrow wrote the Parquet files, with two rows to a group, and openpyxl the workbook. */
class TableFormatsTest {
    private static byte[] file(String name) throws IOException {
        try (InputStream in = TableFormatsTest.class.getResourceAsStream(name)) {
            return in.readAllBytes();
        }
    }

    private static List<Completion> read(byte[] file) throws IOException {
        List<Completion> requests = new ArrayList<>();
        try (SortedArrivals sorted = new ArrivalReader(new ReadSettings(), new ByteArrayInputStream(file), note -> {})
                .sorted(List.of("-"))) {
            sorted.streams().forEach(stream -> stream.replayCompletions(requests::add));
        }
        return requests;
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy.parquet", "gzip-int96.parquet", "zstd.parquet", "two-sheets.xlsx"})
    void table_givesItsRequests_andADamagedOneIsRefused(String name) throws IOException {
        byte[] whole = file(name);

        assertThat(read(whole))
                .map(request -> request.arrival() / 1_000_000 - 1_761_440_100_000L)
                .containsExactly(0L, 3_250L, 63_000L);
        assertThat(read(whole)).map(Completion::response).containsExactly(0.25, 2.0, 0.5);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> read(Arrays.copyOf(whole, whole.length / 2)))
                .withMessageContaining("damaged");
    }
}
