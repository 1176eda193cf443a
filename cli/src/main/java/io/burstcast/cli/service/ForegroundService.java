package io.burstcast.cli.service;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.pipeline.Cluster;
import io.burstcast.pipeline.Service;
import io.burstcast.pipeline.config.HttpSettings;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.function.Consumer;

/** Runs the service until Ctrl-C or SIGTERM, and then stops it cleanly and exits with 0. */
final class ForegroundService {
    private static final long POLL_MILLIS = 100;

    private ForegroundService() {}

    /**
     * Returns only by throwing, if the service cannot start.
     *
     * @param started told of the cluster once the topics exist
     * @param stopped run last, however the service ends
     */
    static void run(Service service, Settings settings, PrintWriter err, Consumer<Cluster> started, Runnable stopped)
            throws IOException, InterruptedException {

        Thread hook = new Thread(() -> {
            err.println("Stopping.");
            service.close();
            stopped.run();
            Runtime.getRuntime().halt(0);
        });
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            started.accept(service.start(EmbeddedBroker::start));
            while (service.delay().isPresent()) {
                Optional<String> death = service.death();
                if (death.isPresent()) {
                    throw new IllegalStateException(death.get());
                }
                Thread.sleep(POLL_MILLIS);
            }
            announce(settings, service.port(), err);
            // From here on a failure shows on /health, where the last predictions and the metrics stay in view.
            while (service.death().isEmpty()) {
                Thread.sleep(POLL_MILLIS);
            }
            err.println("burstcast: " + service.death().orElseThrow());
            Thread.currentThread().join();
        } finally {
            service.close();
            stopped.run();
            Runtime.getRuntime().removeShutdownHook(hook);
        }
    }

    private static void announce(Settings settings, int port, PrintWriter err) {
        String bootstrap = settings.kafka().bootstrap();
        err.println("Burstcast is ready at http://"
                + new HttpSettings(settings.http().host(), port, null)
                + "/ (metrics at /metrics). It reads topic " + settings.kafka().arrivals() + " on "
                + (bootstrap == null
                        ? "the embedded broker, 127.0.0.1:" + settings.kafka().port()
                        : bootstrap)
                + (settings.groups().isEmpty() ? "" : ", and watches consumer groups") + ". Ctrl-C stops it.");
        if (settings.receives()) {
            err.println("It takes OTLP traces at /v1/traces, and JSON lines at /api/v1/arrivals"
                    + (settings.http().token() == null
                            ? ", from anyone who can reach that address: http.token would guard it."
                            : "."));
        }
        settings.followed().forEach(file -> err.println("It follows " + file + "."));
        settings.prometheus().ifPresent(server -> err.println("It polls " + server + "."));
    }
}
