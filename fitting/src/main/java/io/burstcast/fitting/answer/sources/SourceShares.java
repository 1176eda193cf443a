package io.burstcast.fitting.answer.sources;

import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Histogram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Each source's share of the arrivals, the work and the bursts.
 *
 * <p>Arrivals are counted in bins of about a busy period. With N all of them and N_k one source's, its share of the bursts is
 * (cov(N_k, N) − mean N_k) / (var N − mean N). The shares add up to 1, and a Poisson source has none.
 */
final class SourceShares {
    /** The values of a field that are named. A table of more is not read, and each is five series. */
    static final int NAMED = 10;

    /** A bin lasts this many mean response times, and holds at least this many arrivals on average. */
    private static final double RESPONSES = 4;

    private static final double ARRIVALS = 8;

    /** There are bursts if the counts vary by this many standard errors more than Poisson counts do. */
    private static final double SIGNIFICANT = 4;

    private final SplitRequests requests;
    private final double[] works;
    private final double[] bursts;
    private final double work;
    private final double burst;

    private SourceShares(SplitRequests requests) {
        this.requests = requests;
        int size = requests.size();
        // Where the work cannot be had, a response time would blame those who wait.
        double usual = Arrays.stream(requests.works())
                .filter(each -> each >= 0)
                .average()
                .orElse(1);
        works = Arrays.stream(requests.works())
                .map(each -> each >= 0 ? each : usual)
                .toArray();
        work = Math.max(Double.MIN_NORMAL, StatUtils.sum(works));
        double response = Arrays.stream(requests.responses())
                .filter(each -> each >= 0)
                .average()
                .orElse(0);
        int bins = (int) Math.max(1, Math.min(size / ARRIVALS, Math.max(50, requests.span() / (RESPONSES * response))));
        IntUnaryOperator binOf =
                i -> Math.min(bins - 1, (int) ((requests.times()[i] - requests.times()[0]) / requests.span() * bins));
        int[] counts = new int[bins];
        IntStream.range(0, size).forEach(i -> counts[binOf.applyAsInt(i)]++);
        bursts = IntStream.range(0, size)
                .mapToDouble(i -> counts[binOf.applyAsInt(i)] - (double) size / bins - 1)
                .toArray();
        double excess = StatUtils.sum(bursts);
        burst = excess > SIGNIFICANT * size * Math.sqrt(2.0 / bins) ? excess : Double.POSITIVE_INFINITY;
    }

    /** By field, and within a field from the greatest share of any kind down. */
    static List<Assessment.Source> of(SplitRequests requests) {
        Map<String, Map<String, List<Integer>>> fields = new LinkedHashMap<>();
        for (int i = 0; i < requests.size(); i++) {
            for (String source : requests.traits().get(i).sources()) {
                int equals = source.indexOf('=');
                fields.computeIfAbsent(source.substring(0, equals), field -> new TreeMap<>())
                        .computeIfAbsent(source.substring(equals + 1), value -> new ArrayList<>())
                        .add(i);
            }
        }
        List<Assessment.Source> all = new ArrayList<>();
        if (!fields.isEmpty()) {
            SourceShares shares = new SourceShares(requests);
            fields.forEach((field, values) -> all.addAll(shares.ofField(field, values)));
        }
        return all;
    }

    private List<Assessment.Source> ofField(String field, Map<String, List<Integer>> values) {
        List<String> named = values.entrySet().stream()
                .filter(value -> !value.getKey().equals(Traits.OTHERS))
                .map(value -> Map.entry(
                        value.getKey(),
                        Math.max(
                                (double) value.getValue().size() / requests.size(),
                                Math.max(sum(works, value.getValue()) / work, sum(bursts, value.getValue()) / burst))))
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                .limit(NAMED)
                .map(Map.Entry::getKey)
                .toList();
        List<Assessment.Source> sources = new ArrayList<>();
        named.forEach(value -> sources.add(source(field, value, Objects.requireNonNull(values.remove(value)))));
        if (!values.isEmpty()) {
            sources.add(source(
                    field,
                    Traits.OTHERS,
                    values.values().stream().flatMap(List::stream).toList()));
        }
        return sources;
    }

    private Assessment.Source source(String field, String value, List<Integer> own) {
        Histogram responses = new Histogram();
        DoubleSummaryStatistics seen = own.stream()
                .mapToDouble(i -> requests.responses()[i])
                .filter(each -> each >= 0)
                .summaryStatistics();
        own.stream()
                .mapToDouble(i -> requests.responses()[i])
                .filter(each -> each >= 0)
                .forEach(each -> responses.add(each, 1));
        return new Assessment.Source(
                field,
                value,
                (double) own.size() / requests.size(),
                sum(works, own) / work,
                sum(bursts, own) / burst + 0.0,
                seen.getCount() == 0 ? null : WaitStatistics.atMost(WaitStatistics.of(responses), seen.getMax()));
    }

    private static double sum(double[] values, List<Integer> own) {
        return own.stream().mapToDouble(i -> values[i]).sum();
    }
}
