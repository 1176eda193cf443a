package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.fitting.timeline.GapFinder;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.model.ServiceTime;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The conclusion about a whole log, against the simulation that wrote it. */
class RecordedIncidentsTest {
    private static final Target TARGET = Target.parse("response-p99=1s");

    private static RecordingAnalysis analyse(List<Completion> log, Target target) {
        List<Completion> byArrival = log.stream()
                .sorted(Comparator.comparingLong(Completion::arrival))
                .toList();
        RecordedStream stream = new RecordedStream(
                sink -> byArrival.forEach(line -> sink.accept(line.arrival(), ArrivalSink.NO_SERVICE, 1)),
                log::forEach);
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, target);
        return RecordingAnalysis.of(
                stream,
                stream.survey(settings.pool()),
                settings,
                10 * SeededTraffic.SECOND,
                List.of(),
                false,
                Effort.LIVE);
    }

    @ParameterizedTest
    @CsvSource({
        "RATE, rate, the traffic rose to 2.",
        "BURSTINESS, burstiness, unusual bursts",
        "SERVICE, service, 2.5 times as long",
        "SERVERS, servers, only 4 of 8 servers",
        "STALL, servers, the servers stalled",
        "ERRORS, errors, 100% failing"
    })
    void incident_isDatedAndBlamed_andThePoolIsLearntOutsideIt(BadDay day, String cause, String words) {
        List<Completion> log = day.log(1);
        RecordingAnalysis whole = analyse(log, Target.parse("response-p99.5=1s"));
        Assessment assessment = whole.assess(Target.parse("response-p99.5=1s"), ZoneOffset.UTC);

        assertThat(assessment.incidents()).singleElement().satisfies(incident -> {
            assertThat(incident.cause()).isEqualTo(cause);
            assertThat(BadDay.secondsIn(incident.start())).isCloseTo(BadDay.BEGINS, within(30.0));
            assertThat(BadDay.secondsIn(incident.end()))
                    .isBetween(BadDay.BEGINS + day.lasts - 30, BadDay.BEGINS + 2 * day.lasts + 10);
        });
        assertThat(assessment.conclusion().state()).isEqualTo(Assessment.State.MISSED);
        assertThat(assessment.conclusion().text())
                .startsWith("Misses its 1 s target")
                .contains(words);
        assertThat(whole.real().status()).isEqualTo(Prediction.Status.OK);
        assertThat(whole.real().queue().servers()).isEqualTo(BadDay.WORKERS);
        assertThat(whole.real().queue().serviceMean()).isCloseTo(0.1, withinPercentage(3));
        assertThat(whole.real().observed().response().mean())
                .isCloseTo(
                        log.stream()
                                .filter(line -> line.fate() == Completion.Fate.SERVED)
                                .mapToDouble(Completion::response)
                                .average()
                                .orElseThrow(),
                        withinPercentage(1e-6));
        assertThat(whole.real().observed().response().p999())
                .isLessThanOrEqualTo(
                        log.stream().mapToDouble(Completion::response).max().orElseThrow());
    }

    @ParameterizedTest
    @EnumSource(names = {"RATE", "BURSTINESS"})
    void serversThatWouldHaveRiddenItOut_doSoInARerun(BadDay day) {
        int advised = analyse(day.log(1), TARGET)
                .assess(TARGET, ZoneOffset.UTC)
                .incidents()
                .get(0)
                .servers();
        IntToDoubleFunction during = workers -> BadDay.p99(day.log(1, workers).stream()
                .filter(line ->
                        Math.abs((line.arrival() - SimulatedServers.ORIGIN) / 1e9 - BadDay.BEGINS - day.lasts / 2)
                                < day.lasts / 2)
                .toList());

        assertThat(during.applyAsDouble(advised)).isLessThan(1);
        assertThat(during.applyAsDouble(advised * 2 / 3)).isGreaterThan(1);
    }

    @Test
    void stall_inALogOfThreeMinutes_isStillKeptOutOfThePool() {
        List<Completion> log = BadDay.STALL.log(1).stream()
                .filter(line -> Math.abs((line.arrival() - SimulatedServers.ORIGIN) / 1e9 - BadDay.BEGINS) < 90)
                .toList();
        RecordingAnalysis whole = analyse(log, TARGET);

        assertThat(whole.assess(TARGET, ZoneOffset.UTC).conclusion().text()).contains("the servers stalled");
        assertThat(whole.real().queue().serviceMean()).isCloseTo(0.1, withinPercentage(4));
    }

    @Test
    void gap_isNamed_andChangesNeitherTheRateNorTheAdvice() {
        RecordingAnalysis calm = analyse(BadDay.CALM.log(1), TARGET);
        RecordingAnalysis holed = analyse(BadDay.GAP.log(1), TARGET);

        assertThat(calm.assess(TARGET, ZoneOffset.UTC).incidents()).isEmpty();
        assertThat(holed.assess(TARGET, ZoneOffset.UTC).incidents())
                .extracting(Assessment.Incident::cause)
                .containsExactly("gap");
        assertThat(holed.real().rate()).isCloseTo(calm.real().rate(), withinPercentage(1));
        assertThat(holed.real().predicted().mean())
                .isCloseTo(calm.real().predicted().mean(), withinPercentage(15));
    }

    @Test
    void failures_useUpTheShareThatAPercentileAllows_unlessTheTargetAllowsALoss() {
        SplittableRandom random = new SplittableRandom(2);
        List<Completion> log = BadDay.CALM.log(1).stream()
                .map(line -> random.nextInt(50) == 0 ? line.with(Completion.Fate.FAILED) : line)
                .toList();
        Function<String, Assessment.Conclusion> under = text -> analyse(log, Target.parse(text))
                .assess(Target.parse(text), ZoneOffset.UTC)
                .conclusion();

        assertThat(under.apply("response-p99=1s")).satisfies(conclusion -> {
            assertThat(conclusion.cause()).isEqualTo("errors");
            assertThat(conclusion.ratio()).isCloseTo(2, withinPercentage(10));
        });
        assertThat(under.apply("response-p95=1s").state()).isEqualTo(Assessment.State.MET);
        assertThat(under.apply("response-p99=1s,loss=3%").state()).isEqualTo(Assessment.State.MET);
    }

    @Test
    void refutedQueue_givesNoAdvice_andTheObservedDecides() {
        List<Completion> log = SimulatedServers.log(
                SimulatedServers.serve(
                        SimulatedServers.bursts(10_000, 30, 2, 1),
                        ServiceTime.exponential(0.1),
                        time -> 4,
                        SimulatedServers.Discipline.NEWEST_FIRST,
                        2),
                0.001,
                true);
        RecordingAnalysis whole = analyse(log, TARGET);
        Assessment.Conclusion conclusion = whole.assess(TARGET, ZoneOffset.UTC).conclusion();

        assertThat(conclusion.trust()).isEqualTo(Assessment.Trust.REFUTED);
        assertThat(conclusion.ratio()).isCloseTo(BadDay.p99(log), withinPercentage(5));
        assertThat(conclusion.servers()).isNull();
        assertThat(whole.real().capacity().requiredServers()).isNull();
        assertThat(whole.real().capacity().headroom()).isNull();
    }

    @Test
    void nights_areNoGaps() {
        GapFinder silences = new GapFinder(Long.MAX_VALUE);
        for (double time : SimulatedServers.bursts(200_000, 1, 10, 1)) {
            silences.accept((long) (1e9 * (time + 50_400 * Math.floor(time / 36_000))), 1);
        }

        assertThat(silences.gaps()).isNotEmpty();
        assertThat(silences.inHindsight()).isEmpty();
    }
}
