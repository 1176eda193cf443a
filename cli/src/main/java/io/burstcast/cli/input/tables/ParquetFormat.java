package io.burstcast.cli.input.tables;
import blue.strategic.parquet.Hydrator;
import blue.strategic.parquet.ParquetReader;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.PrimitiveType;
import java.util.HexFormat;

import io.burstcast.ingest.read.source.TableFormat;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.function.Consumer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import java.util.HexFormat;
import java.io.InputStream;
import java.util.Collections;
import java.nio.file.Path;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import java.util.ArrayList;

/** Parquet files, one row group at a time. A field of a structure is named by its path, and lists are left out. */
public final class ParquetFormat implements TableFormat {
 private static final String KIND = "Parquet file";

 /** The Julian day of 1 January 1970. */
 private static final long EPOCH_DAY = 2_440_588;

 @Override
 public boolean starts(String magic) {
 return magic.startsWith("PAR1");
 }

 @Override
 public InputStream asCsv(Path file, Consumer<String> notes) {
 try {
 List<ColumnDescriptor> columns = ParquetReader.readMetadata(file.toFile()).getFileMetaData().getSchema().getColumns().stream()
 .filter(column -> column.getMaxRepetitionLevel() == 0)
 .toList();
 List<String> names = columns.stream().map(column -> String.join(".", column.getPath())).toList();
 var reader = ParquetReader.spliterator(file.toFile(), new Cells(columns), path -> {
 int column = names.indexOf(String.join(".", path));
 return column < 0 ? null : column;
 });
 return new CsvStream(KIND, Stream.concat(Stream.of(names), ParquetReader.stream(reader)).iterator(), reader);
 } catch (IOException | RuntimeException | LinkageError fault) {
 throw CsvStream.unreadable(KIND, fault);
 }
 }

 private record Cells(List<ColumnDescriptor> columns) implements Hydrator<List<String>, List<String>, Integer> {
 @Override
 public List<String> start() {
 return new ArrayList<>(Collections.nCopies(columns.size(), ""));
 }

 @Override
 public List<String> add(List<String> row, Integer column, @Nullable Object value) {
 row.set(column, value == null ? "" : text(columns.get(column).getPrimitiveType(), value));
 return row;
 }

 @Override
 public List<String> finish(List<String> row) {
 return row;
 }
 }

 /** The library leaves whole numbers as they are stored, though their type may make them times or decimals. */
 private static String text(PrimitiveType type, Object value) {
 if (type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96) {
 // Spark's and Hive's times are the nanoseconds of the day, and then the day.
 ByteBuffer bytes = ByteBuffer.wrap(HexFormat.of().parseHex(value.toString().substring(2))).order(ByteOrder.LITTLE_ENDIAN);
 long nanos = bytes.getLong();
 return Instant.EPOCH.plus(Duration.ofDays(bytes.getInt() - EPOCH_DAY)).plusNanos(nanos).toString();
 } else if (value instanceof Long number) {
 return type.stringifier().stringify(number.longValue());
 }
 return value instanceof Integer number ? type.stringifier().stringify(number.intValue()) : value.toString();
 }
}
