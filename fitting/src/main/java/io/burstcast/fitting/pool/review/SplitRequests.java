package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.SplitResponses;
import io.burstcast.fitting.pool.shape.PoolSearch;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Single requests in order of arrival, each with the work that its pool gives it. Times are seconds from any start.
 *
 * @param works NaN where unknown, as are the {@code responses}
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record SplitRequests(double[] times, double[] works, double[] responses, List<Traits> traits) {
    /** A filter or a replay follows this many requests at a time, as it does when the pool is learnt. */
    private static final int AT_A_TIME = 32_768;

    /** Times are stored to this share of the mean response time, or of a second if that is less. */
    private static final double STORED = 1e-3;

    /**
     * Splits single requests, given in the order of the log. Null if they have no two different times.
     *
     * @param finding the pool, if it is known
     * @param usual whether a request's work is typical, and not that of an incident
     */
    public static @Nullable SplitRequests of(
            List<Completion> logged, @Nullable Finding finding, Predicate<Completion> usual) {
        RequestSample sample = RequestSample.of(logged);
        int size = sample.size();
        if (sample.kind != RequestSample.Kind.RESPONSES || size < 0.98 * logged.size()) {
            return ofArrivals(logged);
        }
        double[] works = new double[size];
        for (int parts = (size + AT_A_TIME - 1) / AT_A_TIME, part = 0; part < parts; part++) {
            int from = (int) ((long) size * part / parts);
            RequestSample some = sample.slice(from, (int) ((long) size * (part + 1) / parts));
            SplitResponses split = finding != null && finding.method() == Finding.Method.RECOVERED
                    ? PoolSearch.split(some, finding)
                    : null;
            for (int i = 0; i < some.size(); i++) {
                works[from + i] = !usual.test(some.request(i))
                        ? Double.NaN
                        : finding == null || split == null
                                ? some.request(i).service()
                                : workOf(some, finding, split, i);
            }
        }
        List<Traits> traits = sample.requests().stream().map(Completion::traits).toList();
        drawUnknown(works, traits);
        return spanning(new SplitRequests(
                IntStream.range(0, size).mapToDouble(sample::arrival).toArray(),
                works,
                IntStream.range(0, size).mapToDouble(sample::length).toArray(),
                traits));
    }

    /** On a shared line, a doubtful work is still near the request's own. Behind the wrong request in a lane, it may hold a whole wait. */
    private static double workOf(RequestSample sample, Finding finding, SplitResponses split, int index) {
        boolean near = Double.isNaN(split.services()[index])
                && sample.request(index).fate() == Completion.Fate.SERVED
                && (finding.shape() != null || finding.pool().routing() == Routing.SHARED);
        return near ? Math.max(0, sample.length(index) - split.waits()[index]) : split.services()[index];
    }

    /** A request of unknown work gets that of another from the same sources, so that a heavy source stays heavy. */
    private static void drawUnknown(double[] works, List<Traits> traits) {
        Map<List<String>, List<Integer>> known = IntStream.range(0, works.length)
                .filter(i -> works[i] >= 0 && !traits.get(i).sources().isEmpty())
                .boxed()
                .collect(Collectors.groupingBy(i -> traits.get(i).sources()));
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < works.length; i++) {
            List<Integer> alike = works[i] >= 0 ? null : known.get(traits.get(i).sources());
            works[i] = alike == null ? works[i] : works[alike.get(random.nextInt(alike.size()))];
        }
    }

    /** Without response times, the ties of a coarse clock are spread as a tracker spreads them. */
    private static @Nullable SplitRequests ofArrivals(List<Completion> logged) {
        List<Completion> requests = logged.stream()
                .sorted(Comparator.comparingLong(Completion::arrival))
                .toList();
        DoubleStream.Builder times = DoubleStream.builder();
        TieSpreader spreader = new TieSpreader((time, service, count) -> IntStream.range(0, count)
                .forEach(i -> times.add((time - requests.get(0).arrival()) / 1e9)));
        requests.forEach(request -> spreader.accept(request.arrival(), Double.NaN, 1));
        spreader.flush();
        return spanning(new SplitRequests(
                times.build().toArray(),
                requests.stream().mapToDouble(Completion::service).toArray(),
                requests.stream().mapToDouble(Completion::response).toArray(),
                requests.stream().map(Completion::traits).toList()));
    }

    private static @Nullable SplitRequests spanning(SplitRequests all) {
        return all.size() > 1 && all.span() > 0 ? all : null;
    }

    public int size() {
        return times.length;
    }

    public double span() {
        return times[size() - 1] - times[0];
    }

    public boolean hasSources() {
        return traits.stream().anyMatch(own -> !own.sources().isEmpty());
    }

    public boolean hasResponses() {
        return Arrays.stream(responses).allMatch(response -> response >= 0);
    }

    /** About ten bytes for each request. The form has no version of its own: the formats that hold it do. */
    public byte[] toBytes() {
        double unit = STORED
                * Math.max(
                        1e-3,
                        Math.min(
                                1,
                                Arrays.stream(responses)
                                        .filter(response -> response >= 0)
                                        .average()
                                        .orElse(span() / size())));
        Packer out = new Packer().count(size()).number(unit);
        TraitsCodec names = new TraitsCodec();
        for (int i = 0; i < size(); i++) {
            out.count(i == 0 ? 0 : Math.round((times[i] - times[i - 1]) / unit));
            out.count(works[i] >= 0 ? 1 + Math.round(works[i] / unit) : 0)
                    .count(responses[i] >= 0 ? 1 + Math.round(responses[i] / unit) : 0);
            names.write(out, traits.get(i));
        }
        return out.toBytes();
    }

    public static SplitRequests fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        int size = in.size(bytes.length);
        double unit = in.number();
        SplitRequests all = new SplitRequests(new double[size], new double[size], new double[size], new ArrayList<>());
        TraitsCodec names = new TraitsCodec();
        LongToDoubleFunction seconds = stored -> stored == 0 ? Double.NaN : (double) (stored - 1) * unit;
        for (int i = 0; i < size; i++) {
            all.times[i] = (i == 0 ? 0 : all.times[i - 1]) + (double) in.count() * unit;
            all.works[i] = seconds.applyAsDouble(in.count());
            all.responses[i] = seconds.applyAsDouble(in.count());
            all.traits.add(names.read(in));
        }
        return all;
    }
}
