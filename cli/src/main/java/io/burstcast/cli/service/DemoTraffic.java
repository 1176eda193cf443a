package io.burstcast.cli.service;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The demo's streams: a quarter of an hour of history at once, and then live traffic for ever. */
final class DemoTraffic {
    static final String STORY = """
            Seven streams, most keeping their servers 70% busy:
              steady        50 requests/s, at random (Poisson)
              bursty        the same rate and server, in bursts: see what that does to the wait
              turns-bursty  like steady for 30 s, then like bursty: watch for the change
              inference     8 requests/s in slow waves, on 8 workers, with measured service times
              access-log    only response times, as from nginx: watch its 6 workers and 100 ms being inferred
              tenants       six tenants on 6 workers: see who causes the bursts, and the limit that would end them
              billing       a real consumer group: watch its 3 consumers and their 70 ms being found from its commits""";

    static final Map<String, String> SETTINGS = Map.ofEntries(
            Map.entry("service", "exp:14ms"),
            Map.entry("window", "10m"),
            Map.entry("step", "5s"),
            Map.entry("ahead", "15s,5m"),
            Map.entry("target", "p99=500ms"),
            Map.entry("streams.0.match", "inference"),
            Map.entry("streams.0.service", "measured"),
            Map.entry("streams.0.servers", "8"),
            Map.entry("streams.0.timeout", "60s"),
            Map.entry("streams.0.target", "p99=5s"),
            Map.entry("streams.1.match", "access-log"),
            Map.entry("streams.1.service", "measured"),
            Map.entry("streams.1.target", "response-p99=2s"),
            Map.entry("by", "tenant"),
            Map.entry("streams.3.match", "tenants"),
            Map.entry("streams.3.service", "measured"),
            Map.entry("streams.3.target", "response-p99=1s"),
            Map.entry("group", DemoGroup.NAME),
            Map.entry("streams.2.match", DemoGroup.NAME),
            Map.entry("streams.2.service", "measured"),
            Map.entry("streams.2.target", "p99=5s"));

    private static final double HISTORY_SECONDS = 900;
    private static final double TURN_SECONDS = 30;
    private static final double SPELL_SECONDS = 1200;
    private static final Duration TICK = Duration.ofMillis(50);
    private static final ArrivalProcess STEADY = Processes.poisson(50);
    private static final ArrivalProcess BURSTY =
            Processes.mmpp(new double[][] {{-1, 1}, {3, -3}}, new double[] {15, 155});
    private static final ArrivalProcess WAVES =
            Processes.mmpp(new double[][] {{-0.1, 0.1}, {0.2, -0.2}}, new double[] {6, 12});

    private static final ArrivalProcess LOGGED =
            Processes.mmpp(new double[][] {{-0.25, 0.25}, {0.5, -0.5}}, new double[] {30, 66});

    /** Five steady tenants, and t4, which sends 80 requests a second for 2 s in every 12. */
    private static final MarkedProcess TENANTS = MarkedProcess.superpose(List.of(
            Processes.poisson(6),
            Processes.poisson(5),
            Processes.poisson(4),
            Processes.mmpp(new double[][] {{-0.1, 0.1}, {0.5, -0.5}}, new double[] {2, 80}),
            Processes.poisson(3),
            Processes.poisson(2)));

    private DemoTraffic() {}

    /** One process's arrivals, sent while {@code active} holds of the seconds since the start. */
    private static final class Source {
        private final String stream;
        private final Sampler sampler;
        private final DoublePredicate active;
        private final @Nullable ServiceTime service;
        private final SplittableRandom random;
        private double next;

        Source(
                String stream,
                ArrivalProcess process,
                long seed,
                DoublePredicate active,
                @Nullable ServiceTime service) {
            this.stream = stream;
            this.active = active;
            this.service = service;
            sampler = process.sampler(seed);
            random = new SplittableRandom(-seed);
            next = sampler.nextTime() - HISTORY_SECONDS;
        }

        void sendUntil(double elapsed, double from, long origin, ArrivalPublisher publisher) {
            for (; next <= elapsed; next = sampler.nextTime() - HISTORY_SECONDS) {
                if (next >= from && active.test(next)) {
                    double work = service == null ? ArrivalSink.NO_SERVICE : service.sample(random);
                    publisher.accept(stream, origin + (long) (next * 1e9), work, 1);
                }
            }
        }
    }

    /** A pool of workers behind a proxy, which logs each request when it ends. The service is told nothing else of it. */
    private static final class LoggedPool {

        private static final ServiceTime WORK = ServiceTime.lognormal(0.1, 0.8);
        private static final int WORKERS = 6;

        private record Request(double arrival, double end, int sender) {}

        private final String stream;
        private final Sampler sampler;
        private final IntFunction<Traits> traits;
        private final SplittableRandom random = new SplittableRandom(6);
        private final PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(WORKERS, -HISTORY_SECONDS));
        private final PriorityQueue<Request> unlogged = new PriorityQueue<>(Comparator.comparingDouble(Request::end));
        private double next;

        /** {@code traits} are those of a request with some mark of the sampler. */
        LoggedPool(String stream, Sampler sampler, IntFunction<Traits> traits) {
            this.stream = stream;
            this.sampler = sampler;
            this.traits = traits;
            next = sampler.nextTime() - HISTORY_SECONDS;
        }

        void sendUntil(double elapsed, double from, long origin, ArrivalPublisher publisher) {
            for (; next <= elapsed; next = sampler.nextTime() - HISTORY_SECONDS) {
                double end = Math.max(next, free.remove()) + WORK.sample(random);
                free.add(end);
                unlogged.add(new Request(next, end, sampler.mark()));
            }
            while (!unlogged.isEmpty() && unlogged.element().end <= elapsed) {
                Request request = unlogged.remove();
                long end = Math.round(request.end * 1e3);
                double response = (end - Math.round(request.arrival * 1e3)) / 1e3;
                if (request.arrival >= from) {
                    publisher.accept(
                            stream,
                            Completion.endingAt(origin + end * 1_000_000, false, response, Double.NaN, Double.NaN, 1)
                                    .with(traits.apply(request.sender)));
                }
            }
        }
    }

    private static boolean turned(double elapsed) {
        return elapsed >= TURN_SECONDS && (elapsed - TURN_SECONDS) % (2 * SPELL_SECONDS) < SPELL_SECONDS;
    }

    /** Returns when the thread is interrupted. */
    static void send(ArrivalPublisher publisher, boolean withHistory) {
        List<Source> sources = List.of(
                new Source("steady", STEADY, 1, elapsed -> true, null),
                new Source("bursty", BURSTY, 2, elapsed -> true, null),
                new Source("turns-bursty", STEADY, 3, elapsed -> !turned(elapsed), null),
                new Source("turns-bursty", BURSTY, 4, DemoTraffic::turned, null),
                new Source("inference", WAVES, 5, elapsed -> true, ServiceTime.lognormal(0.7, 1.5)));
        List<LoggedPool> pools = List.of(
                new LoggedPool("access-log", LOGGED.sampler(6), any -> Traits.NONE),
                new LoggedPool(
                        "tenants",
                        TENANTS.sampler(7),
                        mark -> new Traits(null, 0, 0, Double.NaN, List.of("tenant=t" + (mark + 1)))));
        long start = System.currentTimeMillis();
        double from = withHistory ? -HISTORY_SECONDS : 0;
        double sent = -HISTORY_SECONDS;
        while (!Thread.currentThread().isInterrupted()) {
            double elapsed = (System.currentTimeMillis() - start) / 1e3;
            // A second at a time keeps a stream's two sources in order, even after the machine has slept.
            sent = Math.min(elapsed, sent + 1);
            for (Source source : sources) {
                source.sendUntil(sent, from, start * 1_000_000, publisher);
            }
            for (LoggedPool pool : pools) {
                pool.sendUntil(sent, from, start * 1_000_000, publisher);
            }
            if (sent >= elapsed) {
                LockSupport.parkNanos(TICK.toNanos());
            }
        }
    }
}
