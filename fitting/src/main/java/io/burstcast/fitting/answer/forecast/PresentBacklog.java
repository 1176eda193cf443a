package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.track.Present;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.ServiceTime;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The wait that an arrival would have now.
 *
 * @param observed whether it comes from the real system, and not from a replay of the arrivals
 */
public record PresentBacklog(double seconds, boolean observed) {
    /**
     * The first that is known of: the count of those waiting, what the latest logged requests met, the shadow queue if it has this
     * queue's servers and service time, and the window's bins served by this queue.
     */
    public static PresentBacklog of(
            StreamSnapshot snapshot, ChosenQueue queue, @Nullable Double waiting, double silence) {
        ServiceTime service = Objects.requireNonNull(queue.service());
        double each = service.mean() / queue.throughput();
        if (waiting != null) {
            return new PresentBacklog(Math.max(0, waiting) * each, true);
        }
        Present present = snapshot.present();
        boolean shadowed = !Double.isNaN(present.shadowBacklog())
                && queue.shape() == null
                && present.shadowServers() == queue.servers()
                && (queue.inferred() == null || !queue.inferred().service());
        double logged = present.loggedBacklog(service);
        double last = !Double.isNaN(logged)
                ? logged
                : shadowed
                        ? present.shadowBacklog()
                        : fromBins(snapshot.window().summary(), each);
        return new PresentBacklog(
                Math.min(
                        Objects.requireNonNullElse(queue.settings().timeout(), QueueSpec.NO_TIMEOUT),
                        Math.max(0, last - silence)),
                !Double.isNaN(logged));
    }

    /**
     * The requests that wait, by the number of servers. An observed backlog is there for any pool to clear. A replayed one belongs to
     * the pool that was replayed, which under an autoscaler is not the real one, so each other pool gets its own.
     */
    IntToDoubleFunction waiting(Summary summary, double serviceMean, int ownServers, double silence) {
        return servers -> observed || servers == ownServers
                ? seconds * ownServers / serviceMean
                : Math.max(0, fromBins(summary, serviceMean / servers) - silence) * servers / serviceMean;
    }

    /** Lindley's recursion on the bins. It misses the short waits within a bin, which are soon forgotten. */
    private static double fromBins(Summary summary, double each) {
        long[] bins = summary.bins();
        double backlog = 0;
        double binWidth = summary.binWidth();
        double span = summary.span();
        for (int i = 0; i < bins.length; i++) {
            double width = i < bins.length - 1 ? binWidth : span - i * binWidth;
            backlog = Math.max(0, backlog + (double) bins[i] * each - width);
        }
        return backlog;
    }
}
