package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.SimulatedServers.Discipline;
import io.burstcast.fitting.SimulatedServers.Request;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.ingest.Completion;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From a log alone to its queue. The truth is an independent simulation that knows every request's start. */
class LoggedQueueTest {
    private static final ServiceTime WORK = ServiceTime.lognormal(0.2, 0.8);
    private static final ForecastSettings UNTOLD =
            new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, null);

    private static List<Request> served(Discipline discipline, int servers, double load) {
        return SimulatedServers.serve(
                SimulatedServers.bursts(4000, load * servers / WORK.mean(), 4, 1),
                WORK,
                time -> servers,
                discipline,
                2);
    }

    static Prediction analyse(List<Completion> log, ForecastSettings settings) {
        List<Completion> sorted = log.stream()
                .sorted(Comparator.comparingLong(Completion::arrival))
                .toList();
        RecordedStream stream = new RecordedStream(
                sink -> sorted.forEach(line -> sink.accept(line.arrival(), line.service(), line.count())),
                log::forEach);
        return RecordingAnalysis.of(stream, settings, 10 * SeededTraffic.SECOND, List.of(), false, Effort.LIVE)
                .predictions()
                .get(0);
    }

    private static Prediction analyse(List<Request> requests) {
        return analyse(SimulatedServers.log(requests, 0.001, true), UNTOLD);
    }

    private static List<String> codes(Prediction prediction) {
        return prediction.reasons().stream().map(Prediction.Reason::code).toList();
    }

    @ParameterizedTest
    @CsvSource({"SHARED,1,shared", "SHARED,12,shared", "ROUND_ROBIN,5,round-robin", "RANDOM,4,random"})
    void fineClock_givesThePoolAndTheWait_andAWhatIfComesTrue(Discipline discipline, int servers, String routing) {
        double[] arrivals = SimulatedServers.bursts(4000, 0.65 * servers / WORK.mean(), 4, 1);
        List<Request> real = SimulatedServers.serve(arrivals, WORK, time -> servers, discipline, 2);
        int more = servers + (servers + 3) / 4;

        Prediction found = analyse(real);

        assertThat(found.status()).isEqualTo(Prediction.Status.OK);
        assertThat(found.queue().servers()).isEqualTo(servers);
        assertThat(found.queue().routing()).isEqualTo(routing);
        assertThat(found.queue().serviceMean()).isCloseTo(0.2, withinPercentage(5));
        assertThat(found.queue().serviceScv()).isCloseTo(0.8, withinPercentage(30));
        assertThat(found.queue().inferred().mostServers()).isEqualTo(servers);
        assertThat(found.observed().waited().mean()).isCloseTo(SimulatedServers.meanWait(real), withinPercentage(3));
        assertThat(Predictor.whatIf(found, more, found.queue().serviceMean(), 1)
                        .predicted()
                        .mean())
                .isCloseTo(meanOfDraws(arrivals, more, discipline), withinPercentage(30));
    }

    private static double meanOfDraws(double[] arrivals, int servers, Discipline discipline) {
        return IntStream.range(0, 8)
                .mapToDouble(seed -> SimulatedServers.meanWait(
                        SimulatedServers.serve(arrivals, WORK, time -> servers, discipline, seed)))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void wholeSeconds_giveARangeThatHoldsThePool_andSaySo(boolean stampEnds) {
        List<Request> real = served(Discipline.SHARED, 6, 0.7);

        Prediction found = analyse(SimulatedServers.log(real, 1, stampEnds), UNTOLD);

        Prediction.Inferred inferred = found.queue().inferred();
        assertThat(inferred.method()).isEqualTo("calibrated");
        assertThat(6).isBetween(inferred.fewestServers(), inferred.mostServers());
        assertThat(inferred.mostServers() - inferred.fewestServers()).isLessThanOrEqualTo(3);
        assertThat(found.queue().serviceMean()).isCloseTo(0.2, withinPercentage(100 * inferred.serviceError()));
        assertThat(found.observed().waited().mean()).isCloseTo(SimulatedServers.meanWait(real), withinPercentage(20));
        assertThat(found.verdict()).contains("too coarse");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 1})
    void nobodyWaits_givesOnlyALowerBound(double tick) {
        Prediction found = analyse(SimulatedServers.log(served(Discipline.SHARED, 60, 0.1), tick, true), UNTOLD);

        assertThat(found.queue().inferred().mostServers()).isNull();
        assertThat(found.queue().servers()).isBetween(8, 60);
        assertThat(found.queue().serviceMean()).isCloseTo(0.2, withinPercentage(4));
        assertThat(found.observed().waited().p999()).isZero();
        assertThat(found.predicted().mean()).isLessThan(tick < 1 ? 0.004 : 0.05);
        assertThat(found.verdict()).contains("at least " + found.queue().servers() + " servers");
    }

    @ParameterizedTest
    @CsvSource({"NEWEST_FIRST,0.65,newest_first", "SLOWS_UNDER_LOAD,0.25,slower_under_load", "TIMEOUTS,0.85,timeouts"})
    void queueOfAnotherKind_isUnexplained_withItsCause(Discipline discipline, double load, String cause) {
        Prediction found = analyse(served(discipline, 4, load));

        assertThat(found.status()).isEqualTo(Prediction.Status.UNEXPLAINED);
        assertThat(codes(found)).startsWith(cause).doesNotContain("good_fit");
        assertThat(Predictor.whatIf(found, 50, 0.2, 1).status()).isEqualTo(Prediction.Status.UNEXPLAINED);
    }

    @Test
    void cachedRepliesAmongQueuedOnes_areUnexplained() {
        List<Request> mixed = new ArrayList<>(served(Discipline.SHARED, 4, 0.75));
        Arrays.stream(SimulatedServers.bursts(2000, 7.5, 4, 9))
                .forEach(time -> mixed.add(new Request(time, time, time + 0.002)));
        mixed.sort(Comparator.comparingDouble(Request::end));

        assertThat(analyse(mixed).status()).isEqualTo(Prediction.Status.UNEXPLAINED);
    }

    @Test
    void wrongSettings_areRefutedByTheLog_andAreNoOverload() {
        List<Completion> log = SimulatedServers.log(served(Discipline.SHARED, 4, 0.65), 0.001, true);

        Prediction service = analyse(
                log, new ForecastSettings(ModelKind.AUTO, ServiceTime.exponential(0.02), PoolSettings.UNKNOWN, null));
        Prediction servers = analyse(log, new ForecastSettings(ModelKind.AUTO, null, 2, null));
        Prediction routing = analyse(
                log, new ForecastSettings(ModelKind.AUTO, null, new PoolSettings(4, Routing.ROUND_ROBIN), null));

        assertThat(List.of(service, servers, routing)).allSatisfy(each -> {
            assertThat(each.status()).isEqualTo(Prediction.Status.UNEXPLAINED);
            assertThat(each.verdict()).doesNotContain("Good fit");
        });
        assertThat(codes(service)).startsWith("refuted_by_observed");
        assertThat(servers.verdict()).contains("it shows 4 servers with one shared line");
        assertThat(codes(routing)).startsWith("other_pool");
    }

    @Test
    void responseTimesGivenAsServiceTimes_overlapTooMuch_andTrueOnesDoNot() {
        List<Request> real = served(Discipline.SHARED, 4, 0.65);
        ForecastSettings four = new ForecastSettings(ModelKind.AUTO, null, 4, null);
        Function<ToDoubleFunction<Request>, List<Completion>> withService = service -> real.stream()
                .map(request -> Completion.endingAt(
                        Math.round(request.end() * 1e9),
                        false,
                        Double.NaN,
                        Double.NaN,
                        service.applyAsDouble(request),
                        1))
                .toList();

        assertThat(codes(analyse(withService.apply(request -> request.end() - request.arrival()), four)))
                .startsWith("service_overlap");
        assertThat(analyse(withService.apply(request -> request.end() - request.start()), four)
                        .status())
                .isNotEqualTo(Prediction.Status.UNEXPLAINED);
    }

    @Test
    void waitsAlone_giveTheServiceTimeOfAGivenPool() {
        List<Request> real = SimulatedServers.serve(
                SimulatedServers.bursts(6000, 14, 4, 1), ServiceTime.exponential(0.2), time -> 4, Discipline.SHARED, 2);
        List<Completion> log = real.stream()
                .map(request -> new Completion(
                        Math.round(request.arrival() * 1e9),
                        Completion.NO_END,
                        Double.NaN,
                        request.start() - request.arrival(),
                        Double.NaN,
                        1))
                .toList();

        Prediction told = analyse(log, new ForecastSettings(ModelKind.AUTO, null, 4, null));
        Prediction.Inferred untold = analyse(log, UNTOLD).queue().inferred();

        assertThat(told.queue().serviceMean()).isCloseTo(0.2, withinPercentage(6));
        assertThat(told.observed().waitInferred()).isFalse();
        assertThat(told.observed().waited().mean()).isCloseTo(SimulatedServers.meanWait(real), withinPercentage(0.001));
        assertThat(4).isBetween(untold.fewestServers(), untold.mostServers());
    }

    @Test
    void responseTimesCutToWholeSeconds_allowNoInference() {
        List<Completion> log = SimulatedServers.log(served(Discipline.SHARED, 4, 0.5), 1, false).stream()
                .map(line -> new Completion(
                        line.arrival(), line.end(), Math.floor(line.response()), Double.NaN, Double.NaN, 1))
                .toList();

        assertThat(codes(analyse(log, UNTOLD))).startsWith("no_service_time", "coarse_durations");
    }

    @Test
    void recordingOfAResizedPool_isPredictedForTheLastSize() {
        double[] arrivals = SimulatedServers.bursts(6000, 15, 4, 1);

        Prediction found = analyse(
                SimulatedServers.serve(arrivals, WORK, time -> time < arrivals[4000] ? 8 : 4, Discipline.SHARED, 2));

        assertThat(found.queue().servers()).isEqualTo(4);
        assertThat(found.queue().inferred().resized().doubleValue() - SimulatedServers.ORIGIN / 1e9)
                .isCloseTo(arrivals[4000], within(15.0));
    }

    /** The response time of M/M/1 is exponential, with the mean S/(1 − ρ). */
    @Test
    void responseTarget_isPlannedByTheClosedForm() {
        long[] times = SeededTraffic.of(Processes.poisson(5), 100_000, 1);

        Prediction found = Predictor.predict(
                SeededTraffic.snapshot(times),
                new ForecastSettings(
                        ModelKind.POISSON, ServiceTime.exponential(0.1), 1, Target.parse("response-p99=600ms")),
                null);

        assertThat(found.response().p99()).isCloseTo(0.2 * Math.log(100), withinPercentage(2));
        assertThat(found.capacity().missProbability()).isCloseTo(Math.exp(-3), withinPercentage(4));
        assertThat(found.capacity().headroom()).isCloseTo((10 - Math.log(100) / 0.6) / 5, withinPercentage(2));
        assertThat(found.capacity().requiredServers()).isEqualTo(2);
    }

    /** Lines of any content must end in a prediction or a reason, and never in an exception or a number that is none. */
    @Property(tries = 40, seed = "11")
    void anyLog_givesFiniteFiguresOrAReason(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        long tick = List.of(1L, 1_000_000L, SeededTraffic.SECOND, 60 * SeededTraffic.SECOND)
                .get(random.nextInt(4));
        double scale = Math.pow(10, random.nextInt(-6, 5));
        double gap = random.nextInt(8) == 0 ? 0 : Math.pow(10, random.nextInt(-4, 2));
        int kind = random.nextInt(5);
        int shape = random.nextInt(4);
        List<Completion> log = new ArrayList<>();
        double now = 0;
        for (int left = random.nextInt(90, 700); left > 0; left--) {
            now += gap * random.nextExponential();
            long stamp = (long) (now * 1e9) / tick * tick;
            double time = scale * (shape == 0 ? 0 : shape == 1 ? 1 : Math.pow(random.nextExponential(), shape));
            double response = kind < 3 && random.nextInt(20) > 0 ? time : Double.NaN;
            double wait = kind == 2 || kind == 3 ? time * random.nextDouble() : Double.NaN;
            int count = random.nextInt(50) == 0 ? 30 : 1;
            log.add(
                    kind % 4 == 0
                            ? Completion.endingAt(
                                    stamp,
                                    tick >= SeededTraffic.SECOND,
                                    response,
                                    wait,
                                    kind == 4 ? time : Double.NaN,
                                    count)
                            : new Completion(stamp, Completion.NO_END, response, wait, Double.NaN, count));
        }

        Prediction found = analyse(
                log,
                new ForecastSettings(
                        ModelKind.POISSON, null, new PoolSettings(random.nextBoolean() ? null : 3, null), null));

        assertThat(found.verdict()).isNotBlank();
        assertThat(found.toString()).doesNotContain("NaN", "Infinity");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.003})
    void nearlyConstantService_onManyServers_isNotTakenForOneFastServer(double scv) {
        double[] arrivals = SimulatedServers.bursts(4000, 100, 4, 1);

        Prediction found = analyse(
                SimulatedServers.serve(arrivals, ServiceTime.lognormal(0.2, scv), time -> 30, Discipline.SHARED, 2));

        assertThat(found.queue().servers()).isEqualTo(30);
        assertThat(found.queue().serviceMean()).isCloseTo(0.2, withinPercentage(1));
    }
}
