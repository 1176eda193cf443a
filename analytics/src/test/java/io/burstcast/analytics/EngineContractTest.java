package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.engine.Backend;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.AtRandom;
import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Discipline;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.LeastConnections;
import io.burstcast.analytics.engine.pool.Polling;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.pool.Sharing;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.analytics.engine.traffic.RequestSink;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every backend must give each case's known figures, in every form of its traffic that it takes. The figures are closed forms, or come from
 * simulations that share no code with the engine. A new discipline or balancer adds its cases here.
 */
class EngineContractTest {
    private static final ServiceTime EXPONENTIAL = ServiceTime.exponential(1);
    private static final int REQUESTS = 600_000;

    /** A figure that is NaN is not known. Each source sends Poisson requests at its rate, unless there is a process. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Case(
            String name, double[] rates, ArrivalProcess process, ServiceTime work, Pool pool, Figures known) {
        @Override
        public String toString() {
            return name;
        }
    }

    private record Figures(double waitMean, double p99, double response, double responseP99, double loss) {}

    private static Case poisson(String name, double rate, ServiceTime work, Pool pool, Figures known) {
        return new Case(name, new double[] {rate}, null, work, pool, known);
    }

    private static Pool servers(int servers, Routing routing) {
        return Pool.of(servers, routing, QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT);
    }

    private static Pool oneHost(int slots, Discipline discipline) {
        return new Pool(
                List.of(new Host(slots, 1, discipline, QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT)), new SharedLine());
    }

    /** A share waits, for an exponential time that ends at some rate. On one server the response is exponential at that rate too. */
    private static Figures exponentialWait(double share, double rate, boolean oneServer) {
        return new Figures(
                share / rate,
                Math.log(100 * share) / rate,
                1 + share / rate,
                oneServer ? Math.log(100) / rate : Double.NaN,
                0);
    }

    private static Figures erlangC(int servers, double offered) {
        double blocked = 1;
        for (int n = 1; n <= servers; n++) {
            blocked = offered * blocked / (n + offered * blocked);
        }
        return exponentialWait(blocked / (1 - offered / servers * (1 - blocked)), servers - offered, servers == 1);
    }

    /** E_k/M/1, in which the share that waits is the root of σ = (kρ / (kρ + 1 − σ))^k. */
    private static Figures roundRobin(int hosts, double load) {
        double share = 0;
        for (int step = 0; step < 1000; step++) {
            share = Math.pow(hosts * load / (hosts * load + 1 - share), hosts);
        }
        return exponentialWait(share, 1 - share, true);
    }

    private static Figures mean(double wait, double response, double loss) {
        return new Figures(wait, Double.NaN, response, Double.NaN, loss);
    }

    private static Case simulated(String name, ArrivalProcess arrivals, QueueSpec queue) {
        Simulation run = new Simulation(arrivals.sampler(7), queue, REQUESTS);
        Figures figures = new Figures(
                Simulation.mean(run.waits),
                Simulation.quantile(run.waits, 0.99),
                Simulation.mean(run.responses),
                Simulation.quantile(run.responses, 0.99),
                run.loss);
        return new Case(name, new double[] {arrivals.rate()}, arrivals, queue.service(), Pool.of(queue), figures);
    }

    /** Two exponential servers behind the shorter line are a Markov chain, whose mean size gives the response by Little's law. */
    private static double shorterOfTwo(double rate) {
        SplittableRandom random = new SplittableRandom(7);
        int[] sizes = new int[2];
        double sum = 0;
        int steps = 8 * REQUESTS;
        for (int step = 0; step < steps; step++) {
            double event = random.nextDouble(rate + 2);
            int line = event >= 2 ? (sizes[0] <= sizes[1] ? 0 : 1) : (int) event;
            sizes[line] = Math.max(0, sizes[line] + (event >= 2 ? 1 : -1));
            sum += sizes[0] + sizes[1];
        }
        return sum / steps / rate;
    }

    private static Stream<Case> cases() {
        double shorter = shorterOfTwo(1.5);
        double atTimeout = Math.exp(-0.1 * 6);
        List<Integer> owners = List.of(0, 1, 0);
        return Stream.of(
                poisson("M/M/1", 0.7, EXPONENTIAL, servers(1, Routing.SHARED), erlangC(1, 0.7)),
                poisson("M/M/1, lightly loaded", 0.3, EXPONENTIAL, servers(1, Routing.SHARED), erlangC(1, 0.3)),
                poisson("M/M/8", 6.4, EXPONENTIAL, servers(8, Routing.SHARED), erlangC(8, 6.4)),
                poisson("M/M/16", 12.8, EXPONENTIAL, servers(16, Routing.SHARED), erlangC(16, 12.8)),
                poisson(
                        "M/D/1, by Pollaczek and Khinchine",
                        0.8,
                        ServiceTime.deterministic(1),
                        servers(1, Routing.SHARED),
                        mean(2, 3, 0)),
                // After a poll of 1 s comes another, or with probability 1/e² a pause of 0.5 s.
                poisson(
                        "polls of a fixed length",
                        2,
                        ServiceTime.deterministic(1),
                        oneHost(Host.ANY, new Polling(1, 1000, false)),
                        mean(0.5 / (1 + Math.exp(-2) / 2), 1 + 0.5 / (1 + Math.exp(-2) / 2), 0)),
                poisson(
                        "polls of one record, which is M/M/1",
                        0.7,
                        EXPONENTIAL,
                        oneHost(Host.ANY, new Polling(0.5, 1, true)),
                        erlangC(1, 0.7)),
                poisson("random, which is M/M/1", 2.8, EXPONENTIAL, servers(4, Routing.RANDOM), erlangC(1, 0.7)),
                poisson("round-robin", 2.8, EXPONENTIAL, servers(4, Routing.ROUND_ROBIN), roundRobin(4, 0.7)),
                poisson(
                        "hosts of two slots",
                        4.5,
                        EXPONENTIAL,
                        new Pool(Collections.nCopies(3, Host.inOrder(2, 1)), new AtRandom()),
                        erlangC(2, 1.5)),
                poisson(
                        "M/M/1/K in overload",
                        1.5,
                        EXPONENTIAL,
                        Pool.of(1, Routing.SHARED, 10, QueueSpec.NO_TIMEOUT),
                        mean(Double.NaN, Double.NaN, -0.5 * Math.pow(1.5, 10) / (1 - Math.pow(1.5, 11)))),
                poisson(
                        "a timeout, by Barrer",
                        0.9,
                        EXPONENTIAL,
                        Pool.of(1, Routing.SHARED, QueueSpec.UNLIMITED, 6),
                        mean(Double.NaN, Double.NaN, 0.9 * atTimeout / (1 + 9 * (1 - atTimeout) + 0.9 * atTimeout))),
                simulated(
                        "spells on constant work",
                        Models.named("spells"),
                        Models.queue(Models.named("spells"), "det:1s", 4, 0.7)),
                new Case(
                        "partitions on a fast and a slow consumer",
                        new double[] {0.4, 0.25, 0.2},
                        null,
                        EXPONENTIAL,
                        new Pool(
                                List.of(Host.inOrder(1, 1), Host.inOrder(1, 0.5)),
                                new ByPartition(owners, any -> owners, 2)),
                        mean((0.6 * 1.5 + 0.25 * 2) / 0.85, (0.6 * 2.5 + 0.25 * 4) / 0.85, 0)),
                poisson(
                        "one shared core, whatever the work",
                        0.7,
                        ServiceTime.gamma(1, 0.25),
                        oneHost(1000, new Sharing(1, 1)),
                        mean(Double.NaN, 1 / 0.3, 0)),
                poisson(
                        "sixteen workers on four cores, which respond like M/M/4",
                        3.2,
                        EXPONENTIAL,
                        oneHost(16, new Sharing(4, 1)),
                        mean(Double.NaN, erlangC(4, 3.2).response, 0)),
                poisson(
                        "least connections",
                        1.5,
                        EXPONENTIAL,
                        new Pool(servers(2, Routing.RANDOM).hosts(), new LeastConnections()),
                        mean(shorter - 1, shorter, 0)));
    }

    private static Stream<Arguments> questions() {
        return cases().flatMap(each -> forms(each).entrySet().stream()
                .flatMap(form -> Arrays.stream(Backend.values())
                        .filter(backend -> backend.takes(form.getValue(), each.pool))
                        .map(backend -> Arguments.of(each, Named.of(form.getKey(), form.getValue()), backend))));
    }

    private static Map<String, Traffic> forms(Case each) {
        MarkedProcess sources = MarkedProcess.superpose(
                each.process != null
                        ? List.of(each.process)
                        : Arrays.stream(each.rates).mapToObj(Processes::poisson).toList());
        Consumer<RequestSink> requests = sink -> {
            Sampler sampler = sources.sampler(3);
            for (int i = 0; i < REQUESTS; i++) {
                sink.arrive(sampler.nextTime(), Double.NaN, 1, sampler.mark());
            }
        };
        // Bins of 30 requests are what the engine gives to the fluid. Those of the spells are far shorter than a spell.
        double width = (each.process != null ? 8 : 30) / sources.total().rate();
        double[][] counts = new double[each.rates.length]
                [(int) (0.95 * REQUESTS / sources.total().rate() / width)];
        requests.accept((time, work, count, source) -> {
            if (time / width < counts[source].length) {
                counts[source][(int) (time / width)]++;
            }
        });
        BinModel bins = new BinModel(width, within -> 1, each.work);
        Map<String, Traffic> forms = new LinkedHashMap<>();
        forms.put("model", new ModelledTraffic(sources.total(), each.work, QueueSpec.STEADY_STATE, sources, null));
        forms.put("requests", new RecordedTraffic(requests, each.work, each.rates, 1, 1));
        forms.put("window", CountedTraffic.window(bins, counts));
        forms.put(
                "future",
                new CountedTraffic(
                        bins, counts, 1, each.rates, new CountedTraffic.Future(1, new double[counts.length], 0, 1)));
        return forms;
    }

    @ParameterizedTest(name = "{0}: {1} by {2}")
    @MethodSource("questions")
    void everyBackend_givesTheKnownFigures(Case each, Traffic traffic, Backend backend) {
        Outcome outcome = backend.run(traffic, each.pool, Effort.COMMAND);

        boolean exact = outcome.method() == Solution.Method.EXACT;
        Percentage close = withinPercentage(backend == Backend.FLUID ? 25 : exact ? 0.1 : 8);
        Figures found = new Figures(
                outcome.waiting().mean(),
                outcome.waiting().quantile(0.99),
                outcome.response().mean(),
                outcome.response().quantile(0.99),
                outcome.loss());

        for (ToDoubleFunction<Figures> figure : List.<ToDoubleFunction<Figures>>of(
                Figures::waitMean, Figures::p99, Figures::response, Figures::responseP99, Figures::loss)) {
            if (!Double.isNaN(figure.applyAsDouble(each.known))) {
                assertThat(figure.applyAsDouble(found))
                        .as("%s against %s", found, each.known)
                        .isCloseTo(figure.applyAsDouble(each.known), close);
            }
        }
    }

    @ParameterizedTest(name = "{0}: {1} by {2}")
    @MethodSource("questions")
    void everyBackend_endsOnAnInterrupt(Case each, Traffic traffic, Backend backend) {
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> backend.run(traffic, each.pool, Effort.FULL)
                            .waiting()
                            .summary())
                    .isInstanceOf(CancellationException.class);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    /** Given the same work, the quick way and the reference must agree on every request, and not just on average. */
    @ParameterizedTest
    @CsvSource({"shared, 12, 1.5", "round-robin, 8, 2", "random, 12, 1e9"})
    void inOrderAndEvents_serveTheSameRequestsAlike(String routing, int capacity, double timeout) {
        Consumer<RequestSink> requests = sink -> {
            Sampler sampler = Models.BMAP.sampler(5);
            SplittableRandom random = new SplittableRandom(5);
            for (int i = 0; i < 20_000; i++) {
                sink.arrive(sampler.nextTime(), random.nextExponential(), sampler.batch(), 0);
            }
        };
        Traffic traffic = new RecordedTraffic(requests, EXPONENTIAL, new double[] {Models.BMAP.rate()}, 1, 1);
        Pool pool = Pool.of(4, Routing.parse(routing), capacity, timeout);

        Outcome quick = Backend.IN_ORDER.run(traffic, pool, Effort.LIVE);
        Outcome reference = Backend.EVENTS.run(traffic, pool, Effort.LIVE);

        assertThat(quick.loss()).isPositive().isEqualTo(reference.loss());
        assertThat(quick.waiting().mean()).isCloseTo(reference.waiting().mean(), withinPercentage(1e-6));
        assertThat(quick.response().mean()).isCloseTo(reference.response().mean(), withinPercentage(1e-6));
    }

    /** Work that comes twice as fast as it is done for 100 s meets a backlog that rises evenly to 100 s, which 1,000 requests make. */
    @ParameterizedTest
    @EnumSource(names = "SOLVER", mode = EnumSource.Mode.EXCLUDE)
    void aRush_buildsUpTheBacklogOfAFluid_onTopOfThatAtTheStart(Backend backend) {
        double[] counts = new double[100];
        Arrays.fill(counts, 20);
        BinModel bins = new BinModel(1, within -> 1, ServiceTime.deterministic(0.1));
        Traffic rush = new CountedTraffic(
                bins,
                new double[][] {counts},
                1,
                new double[] {20},
                new CountedTraffic.Future(0, new double[] {300}, 1, 1));

        FiniteOutcome outcome = (FiniteOutcome) backend.run(rush, servers(1, Routing.SHARED), Effort.LIVE);

        assertThat(outcome.waiting().mean()).isCloseTo(30 + 50, withinPercentage(1));
        assertThat(outcome.leftWaiting()).isCloseTo(300 + 1_000, withinPercentage(1));
        assertThat(outcome.load()).isCloseTo(2, withinPercentage(1e-6));
    }
}
