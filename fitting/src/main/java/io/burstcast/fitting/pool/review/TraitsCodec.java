package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The binary form of the traits of a run of requests. A name is written once, and after that by its number, so one instance must read
 * all that one has written, in the same order. It has no version of its own: the formats that hold it do.
 */
public final class TraitsCodec {
    private static final int MOST_BYTES_OF_NUMBERS = 40;

    private int nameBytes;
    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> names = new ArrayList<>();

    /** Returns a bound on the bytes that it took. */
    public int write(Packer out, Traits traits) {
        int known = nameBytes;
        writeName(out, Objects.requireNonNullElse(traits.host(), ""));
        out.count(traits.outputTokens());
        if (traits.hasTokens()) {
            out.count(traits.inputTokens())
                    .count(traits.firstToken() >= 0 ? 1 + Math.round(traits.firstToken() * 1e6) : 0);
        }
        out.count(traits.sources().size());
        traits.sources().forEach(source -> writeName(out, source));
        return MOST_BYTES_OF_NUMBERS + nameBytes - known;
    }

    public Traits read(Unpacker in) {
        String host = readName(in);
        int output = in.size(Integer.MAX_VALUE);
        int input = output > 0 ? in.size(Integer.MAX_VALUE) : 0;
        long micros = output > 0 ? in.count() - 1 : -1;
        List<String> sources = new ArrayList<>();
        for (int left = in.size(Traits.Fields.MOST_BY); left > 0; left--) {
            sources.add(readName(in));
        }
        return new Traits(host.isEmpty() ? null : host, input, output, micros < 0 ? Double.NaN : micros / 1e6, sources);
    }

    private void writeName(Packer out, String name) {
        Integer known = numbers.putIfAbsent(name, numbers.size());
        if (known == null) {
            byte[] text = name.getBytes(StandardCharsets.UTF_8);
            nameBytes += text.length;
            out.count(0).bytes(text);
        } else {
            out.count(known + 1L);
        }
    }

    private String readName(Unpacker in) {
        int number = in.size(names.size());
        if (number == 0) {
            names.add(new String(in.bytes(), StandardCharsets.UTF_8));
        }
        return names.get(number == 0 ? names.size() - 1 : number - 1);
    }
}
