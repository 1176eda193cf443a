package io.burstcast.pipeline.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.model.Durations;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.web.page.StreamBrief;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/v1}. */
final class StreamApi {
    private final WhatIfLane lane = new WhatIfLane(Duration.ofSeconds(5));
    private final Board board;

    private final Supplier<Optional<String>> readiness;

    /** While the service is {@code unready}, for the reason given, streams may be missing or out of date. */
    private record Listing(
            List<StreamBrief> streams,
            int total,
            int matched,
            @Nullable String unready) {}

    private record Detail(@JsonUnwrapped Report report, List<Board.Point> past) {}

    StreamApi(Board board, Supplier<Optional<String>> readiness) {
        this.readiness = readiness;
        this.board = board;
    }

    void addTo(RoutesConfig routes) {
        routes.get("/api/v1/streams", this::list);
        routes.get("/api/v1/streams/<name>", context -> detail(context, context.pathParam("name")));
        // Clients resolve the path segments "." and ".." before they send them, so such a name needs a query.
        routes.get("/api/v1/stream", context -> detail(context, named(context)));
        routes.get("/api/v1/what-if", this::whatIf);
    }

    private void list(Context context) throws IOException {
        String search =
                Optional.ofNullable(context.queryParam("search")).orElse("").toLowerCase(Locale.ROOT);
        Comparator<StreamBrief> order =
                parameter(context, "order", "name or risk", StreamApi::order).orElse(order("name"));
        long limit = parameter(
                        context,
                        "limit",
                        "a whole number",
                        text -> Integer.toUnsignedLong(Integer.parseUnsignedInt(text)))
                .orElse(Long.MAX_VALUE);
        List<Report> all = board.reports();
        List<StreamBrief> matched = all.stream()
                .filter(report -> report.stream().toLowerCase(Locale.ROOT).contains(search))
                .map(StreamBrief::of)
                .sorted(order)
                .toList();
        Replies.json(
                context,
                new Listing(
                        matched.stream().limit(limit).toList(),
                        all.size(),
                        matched.size(),
                        readiness.get().orElse(null)));
    }

    private static Comparator<StreamBrief> order(String name) {
        return switch (name) {
            case "name" -> Comparator.comparing(StreamBrief::stream);
            case "risk" -> StreamBrief.RISKIEST_FIRST;
            default -> throw new IllegalArgumentException(name);
        };
    }

    private void detail(Context context, String stream) throws IOException {
        Replies.json(context, new Detail(report(stream).withoutRequests(), board.past(stream)));
    }

    private void whatIf(Context context) throws IOException, InterruptedException {
        Report report = report(named(context));
        Prediction now = report.current();
        if (now == null || now.model() == null) {
            throw new ConflictResponse("the stream has no current model. " + report.verdict());
        }
        Optional<Prediction.Queue> queue = Optional.ofNullable(now.queue());
        int servers = parameter(context, "servers", "a whole number", Integer::valueOf)
                .or(() -> queue.map(Prediction.Queue::servers))
                .orElse(1);
        double service = parameter(context, "service", "a duration such as 10ms", Durations::parseSeconds)
                .or(() -> queue.map(Prediction.Queue::serviceMean))
                .orElseThrow(() ->
                        new IllegalArgumentException("the stream has no service time: give one, as in service=10ms"));
        double growth = parameter(context, "growth", "a factor such as 1.5", Double::valueOf)
                .orElse(1.0);
        PoolSettings own =
                report.group() == null ? ChosenQueue.of(now).settings() : new PoolSettings(1, Routing.RANDOM);
        PoolSettings pool = askedPool(context, own.resized(servers));
        String change = context.queryParam("change");
        WhatIf more = change == null ? null : WhatIf.parse(change);
        Replies.json(
                context,
                lane.answer(() -> WhatIfAnswer.of(
                        now,
                        report.group(),
                        pool,
                        service,
                        growth,
                        more,
                        report.requests() == null
                                ? null
                                : SplitRequests.fromBytes(Base64.getDecoder().decode(report.requests())))));
    }

    /** A capacity that is not asked for is rounded to suit another routing, and one that is must suit it. */
    private static PoolSettings askedPool(Context context, PoolSettings own) {
        Routing routing = parameter(context, "routing", "shared, round-robin or random", Routing::parse)
                .orElse(own.routing());
        PoolSettings room = new PoolSettings(null, routing, own.capacity(), null);
        Integer rounded = GivenPool.completed(room, Objects.requireNonNull(own.servers()), Routing.SHARED)
                .capacity();
        return new PoolSettings(
                own.servers(),
                routing,
                limit(context, "capacity", "a whole number", Integer::valueOf, rounded),
                limit(context, "timeout", "a duration such as 2s", Durations::parseSeconds, own.timeout()));
    }

    private static <T> @Nullable T limit(
            Context context, String name, String kind, Function<String, T> parser, @Nullable T own) {
        return "none".equals(context.queryParam(name))
                ? null
                : parameter(context, name, kind + " or none", parser).orElse(own);
    }

    private static <T> Optional<T> parameter(Context context, String name, String kind, Function<String, T> parser) {
        String text = context.queryParam(name);
        try {
            return Optional.ofNullable(text).map(parser);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + " must be " + kind + ", not '" + text + "'", e);
        }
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
