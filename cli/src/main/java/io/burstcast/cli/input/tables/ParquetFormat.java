package io.burstcast.cli.input.tables;

import io.burstcast.ingest.read.source.TableFormat;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.ParquetConfiguration;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.schema.PrimitiveType;

/** Parquet files, one row group at a time. A field of a structure is named by its path, and lists are left out. */
public final class ParquetFormat implements TableFormat {
    private static final String KIND = "Parquet file";

    /** The Julian day of 1 January 1970. */
    private static final long EPOCH_DAY = 2_440_588;

    @Override
    public String name() {
        return KIND;
    }

    @Override
    public boolean starts(String magic) {
        return magic.startsWith("PAR1");
    }

    @Override
    public InputStream asCsv(Path file, Consumer<String> notes) throws IOException {
        ParquetFileReader reader = null;
        try {
            PlainParquetConfiguration settings = new PlainParquetConfiguration();
            reader = ParquetFileReader.open(
                    new LocalInputFile(file),
                    ParquetReadOptions.builder(settings)
                            .withCodecFactory(new Codecs(settings))
                            .build());
            return new CsvStream(KIND, ',', new Rows(reader), reader);
        } catch (IOException | RuntimeException fault) {
            if (reader != null) {
                reader.close();
            }
            throw new UnreadableInputException(
                    "this Parquet file is cut short, damaged or encrypted: export it again, or as CSV");
        }
    }

    /** The header, and then the rows. */
    private static final class Rows implements Iterator<List<String>> {
        private final ParquetFileReader file;
        private final FileMetaData about;
        private final List<ColumnDescriptor> columns;
        private List<ColumnReader> group = List.of();
        private long inGroup;
        private long given = -1;

        Rows(ParquetFileReader file) {
            this.file = file;
            about = file.getFileMetaData();
            columns = about.getSchema().getColumns().stream()
                    .filter(column -> column.getMaxRepetitionLevel() == 0)
                    .toList();
        }

        @Override
        public boolean hasNext() {
            return given < file.getRecordCount();
        }

        @Override
        public List<String> next() {
            if (given++ < 0) {
                return columns.stream()
                        .map(column -> String.join(".", column.getPath()))
                        .toList();
            }
            if (inGroup == 0) {
                readGroup();
            }
            inGroup--;
            return group.stream().map(ParquetFormat::take).toList();
        }

        private void readGroup() {
            try {
                PageReadStore pages = file.readNextRowGroup();
                var store = new ColumnReadStoreImpl(
                        pages,
                        new DummyRecordConverter(about.getSchema()).getRootConverter(),
                        about.getSchema(),
                        about.getCreatedBy());
                group = columns.stream().map(store::getColumnReader).toList();
                inGroup = pages.getRowCount();
            } catch (IOException fault) {
                throw new UncheckedIOException(fault);
            }
        }
    }

    /** Parquet leaves gzip and Brotli to Hadoop, which is not here. */
    @SuppressWarnings("deprecation") // The factory still returns its deprecated type.
    private static final class Codecs extends CodecFactory {
        Codecs(ParquetConfiguration settings) {
            super(settings, 0);
        }

        @Override
        protected BytesDecompressor createDecompressor(CompressionCodecName codec) {
            return switch (codec) {
                case UNCOMPRESSED, SNAPPY, ZSTD, LZ4_RAW -> super.createDecompressor(codec);
                case GZIP -> new Gzip();
                default ->
                    throw new IllegalArgumentException(
                            "it is compressed with " + codec + ", and not Snappy, gzip, zstd or raw LZ4");
            };
        }
    }

    @SuppressWarnings("deprecation")
    private static final class Gzip extends CodecFactory.BytesDecompressor {
        @Override
        public BytesInput decompress(BytesInput packed, int size) throws IOException {
            try (InputStream in = new GZIPInputStream(packed.toInputStream())) {
                return BytesInput.from(in.readNBytes(size));
            }
        }

        @Override
        public void decompress(ByteBuffer packed, int packedSize, ByteBuffer into, int size) throws IOException {
            into.put(decompress(BytesInput.from(packed.slice().limit(packedSize)), size)
                    .toInputStream()
                    .readAllBytes());
        }

        @Override
        public void release() {}
    }

    /** The next value of a column as text. Its type says whether a number is a time or a decimal. */
    private static String take(ColumnReader column) {
        PrimitiveType type = column.getDescriptor().getPrimitiveType();
        String text = column.getCurrentDefinitionLevel()
                        < column.getDescriptor().getMaxDefinitionLevel()
                ? ""
                : switch (type.getPrimitiveTypeName()) {
                    case INT64 -> type.stringifier().stringify(column.getLong());
                    case INT32 -> type.stringifier().stringify(column.getInteger());
                    case DOUBLE -> Double.toString(column.getDouble());
                    case FLOAT -> Float.toString(column.getFloat());
                    case BOOLEAN -> Boolean.toString(column.getBoolean());
                    case INT96 -> oldTime(column.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN));
                    case BINARY, FIXED_LEN_BYTE_ARRAY ->
                        type.getLogicalTypeAnnotation() == null
                                ? column.getBinary().toStringUsingUTF8()
                                : type.stringifier().stringify(column.getBinary());
                };
        column.consume();
        return text;
    }

    /** Spark's and Hive's times are the nanoseconds of the day, and then the day. */
    private static String oldTime(ByteBuffer bytes) {
        long nanos = bytes.getLong();
        return Instant.EPOCH
                .plus(Duration.ofDays(bytes.getInt() - EPOCH_DAY))
                .plusNanos(nanos)
                .toString();
    }
}
