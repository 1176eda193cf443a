package io.burstcast.fitting.recording;

import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.change.Shift;
import io.burstcast.fitting.track.PendingChange;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.ArrivalSink;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The waits around each change in a recording. Unlike a live stream, a recording has the traffic that came after the
 * change was detected, so one more replay gives each side a full stretch that starts or ends exactly at the change.
 */
public final class WaitsAroundChanges implements ArrivalSink {
    private static final long SHORTEST_STRETCH = 900_000_000_000L;
    private static final int STRETCH_PER_DELAY = 4;
    private static final TrackerSettings WHOLE = new TrackerSettings(Long.MAX_VALUE, Long.MAX_VALUE / 1024, null, 1);

    private final List<Shift> shifts;
    private final List<PendingChange> done = new ArrayList<>();

    /** Arrivals now lie between the start of this change and the one before it. */
    private int next;

    private StreamTracker leading = StreamTracker.start(WHOLE);
    private StreamTracker trailing = StreamTracker.start(WHOLE);
    private @Nullable StreamWindow beforePrevious;

    private WaitsAroundChanges(List<Shift> shifts) {
        this.shifts = shifts;
    }

    /** Without a queue, the changes have no waits. */
    public static List<Change> changes(
            List<PendingChange> live,
            Consumer<ArrivalSink> arrivals,
            ModelKind model,
            Prediction.@Nullable Queue queue) {
        if (live.isEmpty()) {
            return List.of();
        }
        WaitsAroundChanges around =
                new WaitsAroundChanges(live.stream().map(PendingChange::shift).toList());
        arrivals.accept(around);
        while (around.next <= live.size()) {
            around.passChange();
        }
        ForecastSettings settings = queue == null
                ? new ForecastSettings(model, null, 1, null)
                : new ForecastSettings(model, queue.serviceTime(), PoolSettings.of(queue), null);
        return around.done.stream()
                .map(change -> WindowPredictor.withWaits(change, settings))
                .toList();
    }

    @Override
    public void accept(long time, double service, int count) {
        while (next < shifts.size() && time >= shifts.get(next).began()) {
            passChange();
        }
        if (next < shifts.size() && shifts.get(next).began() - time <= stretch(shifts.get(next))) {
            leading.accept(time, NO_SERVICE, count);
        }
        if (next > 0 && time - shifts.get(next - 1).began() <= stretch(shifts.get(next - 1))) {
            trailing.accept(time, NO_SERVICE, count);
        }
    }

    private static long stretch(Shift shift) {
        return Math.max(SHORTEST_STRETCH, STRETCH_PER_DELAY * (shift.time() - shift.began()));
    }

    private void passChange() {
        if (next > 0) {
            done.add(new PendingChange(shifts.get(next - 1), beforePrevious, trailing.snapshot()));
        }
        beforePrevious = leading.snapshot();
        leading = StreamTracker.start(WHOLE);
        trailing = StreamTracker.start(WHOLE);
        next++;
    }
}
