package io.burstcast.pipeline.predict;

import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.ObservedQueue;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import io.burstcast.pipeline.config.StreamSettings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.summarise.Reading;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns one stream's readings into reports. It fits again only when the window has changed. */
final class Reporter {
    private static final int IDLE_GAPS = 20;

    /** These states of a group say more than anything about its traffic. */
    private static final Set<GroupReport.State> GRAVE = EnumSet.of(
            GroupReport.State.STOPPED, GroupReport.State.STUCK, GroupReport.State.ABSENT, GroupReport.State.UNKNOWN);

    private final String stream;
    private final Supplier<StreamSettings> settings;
    private final Duration idle;
    private final Fit fit;
    private final GroupFigures groups;
    private final StreamForecast forecasts;
    private final Supplier<Optional<Report>> last;
    private @Nullable Prediction previous;
    private @Nullable ByteBuffer fitted;
    private @Nullable ForecastSettings fittedFor;

    /** {@link io.burstcast.fitting.Predictor#predict}, or a test's stand-in. */
    @FunctionalInterface
    interface Fit {
        Prediction predict(Snapshot snapshot, ForecastSettings settings, @Nullable Prediction previous);
    }

    /** The supplier gives what was last published of the stream, by any instance. */
    Reporter(
            String stream,
            Supplier<StreamSettings> settings,
            Duration idle,
            Fit fit,
            GroupFigures groups,
            Supplier<Optional<Report>> last) {
        this.groups = groups;
        this.last = last;
        this.stream = stream;
        this.settings = settings;
        this.idle = idle;
        this.fit = fit;
        forecasts = new StreamForecast(last.get().map(Report::forecast).orElse(null));
        previous = last.get().map(Report::prediction).orElse(null);
    }

    Report report(Reading reading) {
        Snapshot snapshot = Snapshot.fromBytes(reading.snapshotBytes());
        StreamSettings own = settings.get();
        ForecastSettings current = own.forecast();
        ForecastSettings trafficOnly = new ForecastSettings(current.model(), null, PoolSettings.UNKNOWN, null);
        Optional<GroupFigures.Figures> figures =
                groups.of(stream, () -> fit(reading, snapshot, trafficOnly), current, last);
        Prediction prediction =
                figures.map(GroupFigures.Figures::prediction).orElseGet(() -> fit(reading, snapshot, current));
        GroupReport group = figures.map(GroupFigures.Figures::group).orElse(null);
        Double busyRate = prediction.rate();
        Double rate = busyRate == null ? null : snapshot.rateAfter(reading.silence() * 1_000_000);
        double silence = reading.silence() / 1e3;
        String status = prediction.status().label();
        String verdict = prediction.verdict();
        Assessment assessment = group == null
                ? Assessment.of(snapshot, prediction, current, own.zone(), reading.silence() * 1_000_000)
                : new Assessor(prediction, null, current.target(), own.zone()).ofGroup();
        boolean held = assessment.conclusion().held();
        boolean behind = group != null && group.lag() != null && group.lag().records() > 0;
        if (group != null && GRAVE.contains(group.state())) {
            status = group.state().label();
        } else if (reading.lateShare() > 0.5) {
            status = Report.LATE;
            verdict = Numbers.roughPercent(reading.lateShare()) + " of recent records are older than the grace period"
                    + " allows, and are rejected. Raise grace, check the producers' clocks, or send older data under"
                    + " another stream name.";
        } else if (!behind
                && reading.silence() >= idle.toMillis()
                && (busyRate == null || silence * busyRate >= IDLE_GAPS)) {
            status = Report.IDLE;
            verdict = "No arrivals for " + Durations.format(silence) + ".";
        } else if (assessment.incidents().stream()
                .anyMatch(incident -> incident.ongoing() && incident.cause().equals(Cause.ERRORS.label()))) {
            status = Report.FAILING;
        }
        if (status.equals(Report.LATE)
                || (status.equals(Report.IDLE) && !held)
                || (group != null && GRAVE.contains(group.state()))) {
            assessment = new Assessment(
                    Assessment.Conclusion.unknown(verdict), assessment.incidents(), assessment.timeline());
        }
        ObservedQueue seen = figures.map(GroupFigures.Figures::queue).orElse(null);
        ForecastReport forecast = group != null && (seen == null || GRAVE.contains(group.state()))
                ? forecasts.withdrawn(
                        "A group is forecast while its consumers work, once their time per record is known.")
                : forecasts.update(
                        reading,
                        snapshot,
                        prediction,
                        own,
                        seen,
                        held ? prediction.status().label() : status,
                        verdict);
        return report(
                reading,
                status,
                verdict,
                rate,
                prediction,
                group,
                forecast,
                assessment,
                assessment.sources().isEmpty()
                        ? null
                        : StreamSnapshot.fromBytes(reading.snapshotBytes())
                                .window()
                                .recent());
    }

    private Prediction fit(Reading reading, Snapshot snapshot, ForecastSettings wanted) {
        Prediction prediction = previous;
        if (prediction == null || !reading.snapshot().equals(fitted) || !wanted.equals(fittedFor)) {
            prediction = fit.predict(snapshot, wanted, previous);
            previous = prediction;
            fitted = prediction.status() == Prediction.Status.FAILED ? null : reading.snapshot();
            fittedFor = wanted;
        }
        return prediction;
    }

    /** Safe to call while another thread is stuck in {@link #report(Reading)}. */
    Report failure(Reading reading, String cause) {
        String verdict = "No prediction: " + cause + ".";
        return report(
                reading,
                Prediction.Status.FAILED.label(),
                verdict,
                null,
                null,
                null,
                forecasts.withdrawn(verdict),
                new Assessment(Assessment.Conclusion.unknown(verdict), List.of(), List.of()),
                null);
    }

    private Report report(
            Reading reading,
            String status,
            String verdict,
            @Nullable Double rate,
            @Nullable Prediction prediction,
            @Nullable GroupReport group,
            @Nullable ForecastReport forecast,
            Assessment assessment,
            @Nullable SplitRequests requests) {
        return new Report(
                Report.VERSION,
                stream,
                status,
                verdict,
                Json.seconds(reading.asOf()),
                reading.total(),
                rate,
                reading.silence() / 1e3,
                reading.lateShare(),
                reading.restarted().isEmpty() ? null : reading.restarted(),
                reading.changes(),
                prediction,
                group,
                forecast,
                assessment.conclusion(),
                assessment.incidents(),
                assessment.timeline(),
                assessment.sources(),
                assessment.remedies(),
                requests == null ? null : Base64.getEncoder().encodeToString(requests.toBytes()));
    }
}
