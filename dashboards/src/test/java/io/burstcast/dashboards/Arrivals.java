package io.burstcast.dashboards;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Made-up input, as JSON lines. */
final class Arrivals {
    /** Names that would break out of markup, a script element, a JSON string or a PromQL string. */
    static final List<String> ODD_NAMES = List.of("<script>alert(1)</script>", "a\"b\\c");

    private static final int SENT_SECONDS = 120;

    private Arrivals() {}

    static List<String> lines(String stream, ArrivalProcess process, double from, double to) {
        List<String> lines = new ArrayList<>();
        Sampler sampler = process.sampler(stream.hashCode() + (long) (to - from));
        for (double time = from + sampler.nextTime(); time < to; time = from + sampler.nextTime()) {
            lines.add(Shipped.JSON
                    .createObjectNode()
                    .put("time", BigDecimal.valueOf(Math.round(time * 1e6), 6))
                    .put("stream", stream)
                    .toString());
        }
        return lines;
    }

    /** Sends the last two minutes of random traffic at 20 a second, for those streams that the stack lacks. */
    static synchronized void send(Stack stack, List<String> streams) throws IOException, InterruptedException {

        double now = (double) Instant.now().getEpochSecond();
        List<String> lines = streams.stream()
                .filter(stack.added::add)
                .flatMap(stream -> lines(stream, Processes.poisson(20), now - SENT_SECONDS, now).stream())
                .toList();
        if (!lines.isEmpty()) {
            Path directory = Shipped.ROOT.resolve("dashboards/target");
            Path file = Files.write(directory.resolve("sent.jsonl"), lines);
            Programs.run(directory, Programs.BURSTCAST, "send", file, "--bootstrap", stack.address(9092))
                    .succeeded();
        }
    }
}
