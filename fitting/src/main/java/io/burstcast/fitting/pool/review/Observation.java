package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.responses.Bypass;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.EpisodeSearch;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What the requests of one window really met, and the pool that they show. Immutable. */
public final class Observation {
    /** A mean wait below this share of the service time is lost in the error of the latter. */
    private static final double NOTICEABLE = 0.1;

    /** The service time of an incident that still lasts is read from its last so many slots. */
    private static final int LATEST_SLOTS = 6;

    /** From every request, as the log states it. */
    private final DurationSums stated;

    /** From the requests that a review has split into a wait and a service time. */
    private final DurationSums inferred;

    private final @Nullable PoolReview review;
    private final Course course;
    private final List<Episode> episodes;

    /**
     * How the window went.
     *
     * @param lately what the log states of the short window at its end, which lasts {@code shortNanos}
     * @param leftOut the requests that never reached the pool, if any are known to
     * @param countedSince the time from which those have been left out of the arrivals too
     * @param recent a live stream's latest requests as {@link SplitRequests}, if they have sources; else empty
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Course(
            Timeline timeline,
            DurationSums lately,
            long shortNanos,
            StreamArrivals.@Nullable LeftOut leftOut,
            long countedSince,
            boolean hasSources,
            byte[] recent) {}

    Observation(DurationSums stated, DurationSums inferred, @Nullable PoolReview review, Course course) {
        this.stated = stated;
        this.inferred = inferred;
        this.review = review;
        this.course = course;
        episodes = EpisodeSearch.find(course.timeline);
    }

    /** Null until there have been enough requests. */
    public @Nullable PoolReview review() {
        return review;
    }

    /** The arrival from which the traffic is that of the present pool, or {@link PoolReview#ALWAYS}. */
    public long since() {
        return Math.max(course.countedSince, review == null ? PoolReview.ALWAYS : review.since());
    }

    public Timeline timeline() {
        return course.timeline;
    }

    public List<Episode> episodes() {
        return episodes;
    }

    public StreamArrivals.@Nullable LeftOut leftOut() {
        return course.leftOut;
    }

    /** Whether any request named its source. */
    public boolean hasSources() {
        return course.hasSources;
    }

    /** A live stream's latest requests, if they have sources. */
    public @Nullable SplitRequests recent() {
        return course.recent.length == 0 ? null : SplitRequests.fromBytes(course.recent);
    }

    /** Whether a request came outside the incidents in which the pool did not work as it usually does. */
    public boolean isUsual(Completion request) {
        return episodes.stream()
                .noneMatch(episode ->
                        episode.distortsThePool() && episode.touches(course.timeline.numberOf(request.arrival())));
    }

    /** The fewest servers that any stretch of the window without waits needed. */
    public int provenServers() {
        return inferred.provenServers;
    }

    /** The inferred service time, or null if the log states it or shows none above zero. */
    public @Nullable ServiceTime service() {
        Histogram services = inferred.services;
        if (review == null || review.statesServices() || !(services.mean() > 0x1p-31)) {
            return null;
        }
        ServiceTime usual = ServiceTime.measured(services.values(), services.weights());
        double now = serviceNow();
        return now > usual.mean() ? usual.withMean(now) : usual;
    }

    /** The mean service time of a live stream whose service is slow at this moment, or NaN. Its pool is as slow as that. */
    public double serviceNow() {
        Episode last = episodes.isEmpty() ? null : episodes.get(episodes.size() - 1);
        return last == null || !last.ongoing() || last.cause() != Cause.SERVICE || !course.timeline.isSliding()
                ? Double.NaN
                : course.timeline
                        .sum(Math.max(last.first(), last.last() - LATEST_SLOTS + 1), last.last())
                        .service();
    }

    /** A quantile of the usual service time, as it was inferred. */
    public double serviceQuantile(double p) {
        return inferred.services.quantile(p);
    }

    /** How many service times that rests on. */
    public long services() {
        return inferred.services.count();
    }

    /** One of the times of the whole window, or null if the log does not show it. */
    public @Nullable SeenTimes times(Target.Time time) {
        return time == Target.Time.WAIT && !statesWaits() ? inferredWaits() : stated.stated(time);
    }

    /** What the log states of it in the short window, or null. */
    public @Nullable SeenTimes lately(Target.Time time) {
        return course.lately.stated(time);
    }

    /** The number of the first slot of the short window. */
    public long firstLateSlot() {
        return course.timeline.slots().lastKey() - course.shortNanos / course.timeline.width();
    }

    private boolean statesWaits() {
        return 2 * stated.waits.count() > stated.responses.count();
    }

    /** The published figures, or null if the log states neither response times nor waits. */
    public Prediction.@Nullable Observed figures() {
        return figures(
                Math.max(stated.responses.count(), stated.waits.count()),
                times(Target.Time.RESPONSE),
                times(Target.Time.WAIT));
    }

    /** Those that the present pool has to explain: without incidents of its own or an earlier size. Null while one lasts. */
    public Prediction.@Nullable Observed ofThePool() {
        if (inferred.otherResponses.count() == 0
                && since() == PoolReview.ALWAYS
                && episodes.stream().noneMatch(Episode::distortsThePool)) {
            return figures();
        }
        return serviceNow() > 0
                ? null
                : figures(
                        inferred.responses.count(),
                        stated.responses.count() == 0 ? null : SeenTimes.of(inferred.responses, stated.longestResponse),
                        hidesWaits() ? null : SeenTimes.of(inferred.waits, Double.POSITIVE_INFINITY));
    }

    private Prediction.@Nullable Observed figures(
            long requests, @Nullable SeenTimes responses, @Nullable SeenTimes waits) {
        SeenTimes first = times(Target.Time.FIRST_TOKEN);
        SeenTimes next = times(Target.Time.NEXT_TOKEN);
        return requests == 0
                ? null
                : new Prediction.Observed(
                        requests,
                        responses == null ? null : responses.summary(),
                        waits == null ? null : waits.summary(),
                        waits != null && !statesWaits(),
                        stated.displaced,
                        first == null || next == null ? null : new Prediction.Tokens(first.summary(), next.summary()));
    }

    /**
     * The newest requests have not been split yet, and at high rates only some ever are. The split ones give the shape of the
     * wait, and its mean is that of all responses less that of the service. A wait that none of them shows has no shape yet.
     */
    private @Nullable SeenTimes inferredWaits() {
        if (review == null || inferred.waits.count() == 0 || hidesWaits()) {
            return null;
        }
        Histogram sampled = new Histogram().add(inferred.waits).add(inferred.otherWaits);
        double unseen = stated.responses.mean()
                - new Histogram()
                        .add(inferred.responses)
                        .add(inferred.otherResponses)
                        .mean();
        double noticeable = NOTICEABLE * inferred.services.mean();
        if (sampled.mean() < noticeable) {
            return unseen < 3 * noticeable ? new SeenTimes(sampled, 1, stated.longestResponse) : null;
        }
        return new SeenTimes(sampled, Math.max(0, 1 + unseen / sampled.mean()), stated.longestResponse);
    }

    /** In a queue that is not served in order, a response time says nothing of when its service began. */
    public boolean hidesWaits() {
        Misfit misfit = review == null ? null : review.finding().misfit();
        return misfit != null
                && Set.of(Misfit.Cause.PROCESSOR_SHARING, Misfit.Cause.NEWEST_FIRST, Misfit.Cause.OUT_OF_ORDER)
                        .contains(misfit.cause());
    }

    /** Writes the parts that version 2 of a window has. */
    public void write(Packer out) {
        stated.write(out);
        inferred.write(out);
        out.flag(review != null);
        if (review != null) {
            review.write(out);
        }
    }

    /** Writes the other parts. */
    public void writeRest(Packer out) {
        stated.writeRest(out);
        inferred.writeRest(out);
        course.timeline.write(out);
        out.bytes(course.lately.toBytes()).count(course.shortNanos).signed(course.countedSince);
        out.number(course.leftOut == null ? Bypass.NONE : course.leftOut.seconds())
                .flag(course.hasSources)
                .bytes(course.recent);
        if (review != null) {
            review.writeRest(out);
        }
    }

    /** Reads what {@link #write} wrote, and then what {@link #writeRest} did if {@code toRest} gets there and says that it is there. */
    public static Observation read(Unpacker in, BooleanSupplier toRest) {
        DurationSums stated = new DurationSums().addFrom(in);
        DurationSums inferred = new DurationSums().addFrom(in);
        PoolReview review = in.flag() ? PoolReview.read(in) : null;
        boolean rest = toRest.getAsBoolean();
        stated.addRestFrom(in, rest);
        inferred.addRestFrom(in, rest);
        if (!rest) {
            return new Observation(
                    stated,
                    inferred,
                    review,
                    new Course(
                            Timeline.sliding(0), new DurationSums(), 0, null, PoolReview.ALWAYS, false, new byte[0]));
        }
        Timeline timeline = Timeline.read(in);
        DurationSums lately = new DurationSums().addAllFrom(new Unpacker(in.bytes()));
        long shortNanos = in.count();
        long countedSince = in.signed();
        Course course = new Course(
                timeline, lately, shortNanos, leftOut(stated, in.number()), countedSince, in.flag(), in.bytes());
        return new Observation(stated, inferred, review == null ? null : review.withRest(in), course);
    }

    static StreamArrivals.@Nullable LeftOut leftOut(DurationSums stated, double seconds) {
        return stated.bypassed == 0 || seconds == Bypass.NONE
                ? null
                : new StreamArrivals.LeftOut(stated.bypassed, seconds, List.of());
    }
}
