package io.burstcast.cli.input;

import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.recording.RecoveredRequests;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.model.internal.Require;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** {@code --what-if}, and the files that its changes name. */
public final class WhatIfOption {
    @Option(
            names = "--what-if",
            paramLabel = "CHANGES",
            description =
                    "Also answer under changes that commas join, such as traffic=2,hosts=5. They are traffic, arrivals, servers, hosts, batch, memory, routing, speed, timeout and retry, and with --by also traffic[uri=/a]=2, limit[uri=/a]=20/s, split[uri=/a]=4 and first[uri=/a]. May be repeated.")
    private List<String> texts = new ArrayList<>();

    /** Refuses a change that is unknown, before any work is done. */
    public List<WhatIf> parse() {
        return texts.stream().map(WhatIf::parse).toList();
    }

    /** Reads a file that {@code arrivals=} names. It has a layout of its own, and the same sources. */
    public static WhatIf.OtherArrivals files(InputOptions input, PrintWriter err) {
        return (file, then) -> {
            Require.that(Files.isRegularFile(Path.of(file)), "there is no file " + file);
            try (SortedArrivals sorted = input.other(file, err)) {
                return RecoveredRequests.other(sorted, then.queue(), then.log());
            }
        };
    }
}
