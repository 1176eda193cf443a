package io.burstcast.pipeline.web;

import io.burstcast.pipeline.config.HttpSettings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.web.page.PageFiles;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.jetty.http.UriCompliance;
import org.jspecify.annotations.Nullable;

/** Serves the metrics, the probes, the API and the page. */
public final class WebServer implements AutoCloseable {
    private final Javalin server;

    /** Why the service is not healthy, or not ready; empty when it is. */
    public record Probes(Supplier<Optional<String>> health, Supplier<Optional<String>> readiness) {}

    private record Problem(String error) {}

    private WebServer(Javalin server) {
        this.server = server;
    }

    /** Starts listening, or throws an {@link IllegalArgumentException} that says why it cannot. */
    public static WebServer start(HttpSettings settings, Board board, PrometheusMeterRegistry meters, Probes probes) {
        return start(settings, board, meters, probes, routes -> {});
    }

    /** The same with further routes, which need the token as the API does. */
    public static WebServer start(
            HttpSettings settings,
            Board board,
            PrometheusMeterRegistry meters,
            Probes probes,
            Consumer<RoutesConfig> more) {
        requireFree(settings.host(), settings.port(), "--port");
        Javalin server = Javalin.create(config -> {
            configure(config);
            config.routes.before(context -> guard(context, settings.token()));
            config.routes.get("/health", context -> probe(context, probes.health));
            config.routes.get("/ready", context -> probe(context, probes.readiness));
            config.routes.get(
                    "/metrics",
                    context -> Replies.send(context, "text/plain; version=0.0.4; charset=utf-8", meters::scrape));
            new StreamApi(board, probes.readiness()).addTo(config.routes);
            more.accept(config.routes);
            serve(config, "/", "text/html", PageFiles.live());
            serve(config, "/assets/page.js", "text/javascript", PageFiles.SCRIPT);
            serve(config, "/assets/page.css", "text/css", PageFiles.STYLE);
        });
        return new WebServer(server.start(settings.host(), settings.port()));
    }

    /** Throws an {@link IllegalArgumentException} that names the flag to change, unless the port can be listened on. */
    public static void requireFree(String host, int port, String flag) {
        try {
            new ServerSocket(port, 1, InetAddress.getByName(host)).close();
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot listen on " + host + ":" + port + " (" + e.getMessage() + "): choose another port with "
                            + flag,
                    e);
        }
    }

    private static void serve(JavalinConfig config, String path, String type, String text) {
        byte[] body = text.getBytes(StandardCharsets.UTF_8);
        config.routes.get(path, context -> Replies.send(context, type + "; charset=utf-8", out -> out.write(body)));
    }

    private static void configure(JavalinConfig config) {
        config.startup.showJavalinBanner = false;
        config.startup.showOldJavalinVersionWarning = false;
        config.startup.startupWatcherEnabled = false;
        Replies.compress(config);
        // A stream's name may hold any character, such as an encoded slash. No route maps a path to a file.
        config.jetty.modifyHttpConfiguration(http -> http.setUriCompliance(UriCompliance.UNSAFE));
        config.routes.exception(
                IllegalArgumentException.class,
                (fault, context) -> refuse(context, HttpStatus.BAD_REQUEST.getCode(), fault));
        config.routes.exception(
                HttpResponseException.class, (fault, context) -> refuse(context, fault.getStatus(), fault));
    }

    private static void refuse(Context context, int status, Exception fault) {
        context.status(status)
                .contentType(Replies.JSON)
                .result(Json.write(new Problem(String.valueOf(fault.getMessage()))));
    }

    /** The probes and the page's own files tell nothing of any stream, so they need no token. */
    private static void guard(Context context, @Nullable String token) {
        context.header("X-Content-Type-Options", "nosniff")
                .header("Cache-Control", "no-store")
                .header("Content-Security-Policy", PageFiles.POLICY);
        String path = context.path();
        boolean open =
                path.equals("/") || path.equals("/health") || path.equals("/ready") || path.matches("/assets/[\\w.-]+");
        if (token == null || open) {
            return;
        }
        String given = String.valueOf(context.header("Authorization")).replaceFirst("(?i)^bearer +", "Bearer ");
        if (!MessageDigest.isEqual(
                given.getBytes(StandardCharsets.UTF_8), ("Bearer " + token).getBytes(StandardCharsets.UTF_8))) {
            context.header("WWW-Authenticate", "Bearer");
            throw new UnauthorizedResponse(
                    "this needs the header 'Authorization: Bearer TOKEN' with the service's token");
        }
    }

    private static void probe(Context context, Supplier<Optional<String>> probe) {
        Optional<String> problem = probe.get();
        context.status(problem.isPresent() ? HttpStatus.SERVICE_UNAVAILABLE : HttpStatus.OK)
                .contentType("text/plain; charset=utf-8")
                .result(problem.orElse("ok") + "\n");
    }

    /** The port in use, which differs from the configured one when that is 0. */
    public int port() {
        return server.port();
    }

    @Override
    public void close() {
        server.stop();
    }
}
