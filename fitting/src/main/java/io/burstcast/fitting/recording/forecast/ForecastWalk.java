package io.burstcast.fitting.recording.forecast;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.answer.forecast.MetWaits;
import io.burstcast.fitting.answer.forecast.PresentBacklog;
import io.burstcast.fitting.answer.forecast.StretchForecaster;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.track.LoggedWaits;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.traffic.future.Clue;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Takes a recording through a live stream's tracker, and stops along the way with only what came before. */
public final class ForecastWalk {
    /** What the log's requests showed at each stop is held in memory, at about a kilobyte each. */
    public static final int MOST_STOPS = 200_000;

    /** Changes are looked for this often in a window, as they are with the service's default window and step. */
    private static final int STEPS = 90;

    private final TrackerSettings tracking;
    private final ForecastSettings settings;
    private final Stops stops;
    private final List<Logged> logged = new ArrayList<>();
    private int visited;
    private Prediction.@Nullable Model model;

    /**
     * Where to stop, in nanoseconds.
     *
     * @param times rising
     * @param every how often the pool is reviewed, as a live stream's is at each step
     * @param endAtPresent whether the last is the last arrival, and stands for the present: all that the log holds has ended by then
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Stops(long[] times, long every, boolean endAtPresent) {
        /** Even steps, as many as there are up to a last time. */
        public static Stops until(long first, long every, long last) {
            long count = last < first ? 0 : (last - first) / every + 1;
            if (count > MOST_STOPS) {
                throw new IllegalArgumentException("that makes " + count + " forecasts, and " + MOST_STOPS
                        + " are the most: space them further apart");
            }
            return new Stops(
                    LongStream.range(0, count).map(step -> first + step * every).toArray(), every, false);
        }

        /** With further stops. */
        Stops and(LongStream more) {
            return new Stops(
                    LongStream.concat(Arrays.stream(times), more)
                            .sorted()
                            .distinct()
                            .toArray(),
                    every,
                    endAtPresent);
        }

        boolean has(long time) {
            return Arrays.binarySearch(times, time) >= 0;
        }

        long time(int index) {
            return index < times.length ? times[index] : Long.MAX_VALUE;
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Logged(byte @Nullable [] observation, LoggedWaits waits) {}

    /** One stop. */
    public final class Stop {
        private final long time;
        private final StreamSnapshot snapshot;
        private final ChosenQueue queue;
        private boolean fitted;

        private Stop(long time, StreamSnapshot snapshot) {
            this.time = time;
            this.snapshot = snapshot;
            queue = WindowPredictor.choose(snapshot.window(), settings);
        }

        public long time() {
            return time;
        }

        public StreamSnapshot snapshot() {
            return snapshot;
        }

        public ChosenQueue queue() {
            return queue;
        }

        /** Why nothing can be forecast from here, or null. */
        public @Nullable String obstacle() {
            return StretchForecaster.obstacle(snapshot, queue);
        }

        public PresentBacklog backlog() {
            return PresentBacklog.of(snapshot, queue, null, silence() / 1e9);
        }

        /** The waits met so far, if the queue has a service time. */
        @Nullable
        MetWaits met() {
            ServiceTime service = queue.service();
            return service == null ? null : MetWaits.of(snapshot.present(), service);
        }

        public StretchForecaster forecaster() {
            return forecaster(queue, backlog(), Clue.ALL);
        }

        /** For another queue or backlog, or with fewer clues. The model is fitted at the first call, from the last stop's. */
        public StretchForecaster forecaster(ChosenQueue other, PresentBacklog backlog, Set<Clue> clues) {
            if (!fitted) {
                // The answer for the present must not depend on where the walk happened to stop before.
                boolean present = stops.endAtPresent && time == stops.time(stops.times.length - 1);
                model = WindowPredictor.describe(snapshot.window(), settings.model(), present ? null : model)
                        .model();
                fitted = true;
            }
            return new StretchForecaster(
                    snapshot, model, other, queue.isRefuted() ? null : settings.target(), backlog, silence(), clues);
        }

        /** A coarse clock's last arrivals are spread over its tick, and so may lie just past the stop. */
        private long silence() {
            return time - snapshot.window().summary().end();
        }
    }

    private ForecastWalk(ForecastSettings settings, long window, ZoneId zone, Stops stops) {
        this.settings = settings;
        this.stops = stops;
        long step = Math.min(window, Math.max(1_000_000, window / STEPS));
        tracking = new TrackerSettings(window, step, settings.service(), settings.pool(), zone);
    }

    /** Visits the stops in order. A stop is of use only during its visit. The first must not lie before the first arrival. */
    public static void run(
            RecordedStream stream,
            ForecastSettings settings,
            long windowNanos,
            ZoneId zone,
            Stops stops,
            Consumer<Stop> visitor) {
        ForecastWalk walk = new ForecastWalk(settings, windowNanos, zone, stops);
        walk.observe(stream);
        StreamTracker tracker = StreamTracker.start(walk.tracking);
        stream.arrivals().accept((time, service, count) -> {
            walk.visitBefore(time, tracker, visitor);
            tracker.accept(time, service, count);
        });
        walk.visitBefore(Long.MAX_VALUE, tracker, visitor);
    }

    private void observe(RecordedStream stream) {
        long window = tracking.windowNanos();
        long reviewEvery = Math.max(1_000_000, Math.min(window, stops.every));
        long present = stops.endAtPresent ? stops.time(stops.times.length - 1) : Long.MAX_VALUE;
        QueueObserver observer = new QueueObserver(window, reviewEvery, tracking.pool());
        LoggedWaits waits = new LoggedWaits();
        boolean[] any = {false};
        LongConsumer passTo = time -> {
            while (time > stops.time(logged.size())) {
                if (stops.time(logged.size()) == present) {
                    observer.review();
                }
                Observation seen = any[0] ? observer.observation(stops.time(logged.size())) : null;
                Packer packed = new Packer();
                if (seen != null) {
                    seen.write(packed);
                    // The rest holds the episodes and the shape, and would otherwise only triple the memory.
                    PoolReview review = seen.review();
                    if (!seen.episodes().isEmpty()
                            || (review != null && review.finding().shape() != null)) {
                        seen.writeRest(packed);
                    }
                }
                logged.add(new Logged(seen == null ? null : packed.toBytes(), waits.copy()));
            }
        };

        stream.completions().accept(request -> {
            passTo.accept(Math.min(present, request.stamp()));
            any[0] = true;
            observer.accept(request, false);
            waits.accept(request);
        });
        passTo.accept(Long.MAX_VALUE);
    }

    private void visitBefore(long time, StreamTracker tracker, Consumer<Stop> visitor) {
        for (; time > stops.time(visited); visited++) {
            Logged seen = logged.get(visited);
            Unpacker in = seen.observation == null ? null : new Unpacker(seen.observation);
            Observation observation = in == null ? null : Observation.read(in, in::hasMore);
            tracker.drainPending();
            visitor.accept(new Stop(stops.time(visited), tracker.present(observation, seen.waits)));
        }
    }
}
