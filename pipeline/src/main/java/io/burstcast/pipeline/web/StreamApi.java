package io.burstcast.pipeline.web;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.Prediction;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.Report;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/v1}. */
record StreamApi(Board board) {
    private record Listing(List<Brief> streams) {}

    /** A report without its model and series, which would make a list of thousands slow. */
    private record Brief(
            String stream,
            String status,
            String verdict,
            BigDecimal asOf,
            long total,
            @Nullable Double rate,
            @Nullable Double utilization,
            @JsonProperty("wait") @Nullable Wait predicted,
            @Nullable Wait replayed,
            @Nullable Wait mm1,
            Prediction.@Nullable Capacity capacity,
            @Nullable Change lastChange) {

        static Brief of(Report report) {
            Prediction prediction = report.current();
            Prediction.Queue queue = prediction == null ? null : prediction.queue();
            List<Change> changes = report.changes().recent();
            return new Brief(
                    report.stream(),
                    report.status(),
                    report.verdict(),
                    report.asOf(),
                    report.total(),
                    report.rate(),
                    queue == null ? null : queue.utilization(),
                    prediction == null ? null : prediction.predicted(),
                    prediction == null ? null : prediction.replayed(),
                    prediction == null ? null : prediction.mm1(),
                    prediction == null ? null : prediction.capacity(),
                    changes.isEmpty() ? null : changes.get(changes.size() - 1));
        }
    }

    private record Detail(@JsonUnwrapped Report report, List<Board.Point> past) {}

    void addTo(RoutesConfig routes) {
        routes.get(
                "/api/v1/streams",
                context -> Replies.json(
                        context,
                        new Listing(board.reports().stream().map(Brief::of).toList())));
        routes.get("/api/v1/streams/<name>", context -> detail(context, context.pathParam("name")));
        // Clients resolve the path segments "." and ".." before they send them, so such a name needs a query.
        routes.get("/api/v1/stream", context -> detail(context, named(context)));
    }

    private void detail(Context context, String stream) throws IOException {
        Replies.json(context, new Detail(report(stream), board.past(stream)));
    }

    private static String named(Context context) {
        String name = context.queryParam("name");
        if (name == null) {
            throw new IllegalArgumentException("give the stream as ?name=NAME");
        }
        return name;
    }

    private Report report(String stream) {
        return board.find(stream).orElseThrow(() -> new NotFoundResponse("there is no stream of that name"));
    }
}
