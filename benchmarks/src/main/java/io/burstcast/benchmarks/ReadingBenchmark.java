package io.burstcast.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.burstcast.fitting.change.ChangeDetector;
import io.burstcast.ingest.read.ArrivalReader;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.ingest.record.RecordParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The cost per row of the hand-written scanners, each beside the library way, and of change detection. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(ReadingBenchmark.ROWS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class ReadingBenchmark {
    static final int ROWS = 100_000;

    private final long[] times = new long[ROWS];
    private final byte[][] records = new byte[ROWS][];
    private final byte[] epochCsv;
    private final byte[] isoCsv;
    private final RecordParser parser = new RecordParser(RecordMapping.STANDARD);
    private final JsonFactory jackson = new JsonFactory();

    /** Poisson arrivals at 100 a second, with service times. */
    public ReadingBenchmark() {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder epoch = new StringBuilder("time,service\n");
        StringBuilder iso = new StringBuilder(epoch);
        long micros = 1_760_000_000_000_000L;
        for (int i = 0; i < ROWS; i++) {
            micros += (long) (1e4 * random.nextExponential());
            times[i] = micros * 1000;
            BigDecimal time = BigDecimal.valueOf(micros, 6);
            BigDecimal service = BigDecimal.valueOf(random.nextInt(1, 20_000), 6);
            epoch.append(time).append(',').append(service).append('\n');
            iso.append(Instant.ofEpochSecond(0, times[i]))
                    .append(',')
                    .append(service)
                    .append('\n');
            records[i] = ("{\"time\":" + time + ",\"service\":" + service + "}").getBytes(UTF_8);
        }
        epochCsv = epoch.toString().getBytes(UTF_8);
        isoCsv = iso.toString().getBytes(UTF_8);
    }

    @Benchmark
    public void epochCsv(Blackhole sink) throws IOException {
        read(epochCsv, sink);
    }

    @Benchmark
    public void epochCsvByLibrary(Blackhole sink) throws IOException {
        readByLibrary(epochCsv, false, sink);
    }

    @Benchmark
    public void isoCsv(Blackhole sink) throws IOException {
        read(isoCsv, sink);
    }

    @Benchmark
    public void isoCsvByLibrary(Blackhole sink) throws IOException {
        readByLibrary(isoCsv, true, sink);
    }

    private static void read(byte[] file, Blackhole sink) throws IOException {
        new ArrivalReader(new ReadSettings(), new ByteArrayInputStream(file), note -> {})
                .stream(List.of("-"), (stream, time, service, count) -> sink.consume((double) time + service));
    }

    private static void readByLibrary(byte[] file, boolean iso, Blackhole sink) throws IOException {
        try (CsvReader<CsvRecord> rows = CsvReader.builder().ofCsvRecord(new ByteArrayInputStream(file))) {
            rows.skipLines(1);
            for (CsvRecord row : rows) {
                sink.consume(
                        iso ? Instant.parse(row.getField(0)).toEpochMilli() : nanos(new BigDecimal(row.getField(0))));
                sink.consume(Double.parseDouble(row.getField(1)));
            }
        }
    }

    private static long nanos(BigDecimal seconds) {
        return seconds.movePointRight(9).longValue();
    }

    @Benchmark
    public void jsonRecord(Blackhole sink) throws BadRecordException {
        for (byte[] record : records) {
            parser.parse(record, 0);
            sink.consume((double) parser.time() + parser.service());
        }
    }

    @Benchmark
    public void jsonRecordByLibrary(Blackhole sink) throws IOException {
        for (byte[] record : records) {
            try (JsonParser json = jackson.createParser(record)) {
                json.nextToken();
                for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
                    json.nextToken();
                    sink.consume(key.equals("time") ? (double) nanos(json.getDecimalValue()) : json.getDoubleValue());
                }
            }
        }
    }

    /** With the work at the end of each 10 s step. */
    @Benchmark
    public ChangeDetector changeDetector() {
        ChangeDetector detector = new ChangeDetector(10_000_000_000L, shift -> {});
        for (long time : times) {
            detector.accept(time, Double.NaN, 1);
        }
        return detector;
    }
}
