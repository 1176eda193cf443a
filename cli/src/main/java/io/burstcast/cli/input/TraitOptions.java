package io.burstcast.cli.input;

import io.burstcast.ingest.Traits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The flags that say where a request's host and tokens are. */
@Command(optionListHeading = "Sources, hosts and tokens")
final class TraitOptions {
    @Option(
            names = "--host-field",
            paramLabel = "FIELD",
            description = "The host that served each request, or none. Default: found, such as upstream_addr.")
    private @Nullable String host;

    @Option(
            names = "--input-tokens-field",
            paramLabel = "FIELD",
            description = "The tokens of each prompt. Default: found, such as prompt_tokens.")
    private @Nullable String inputTokens;

    @Option(
            names = "--output-tokens-field",
            paramLabel = "FIELD",
            description = "The tokens of each answer, or none. Default: found, such as completion_tokens.")
    private @Nullable String outputTokens;

    @Option(
            names = "--first-token-field",
            paramLabel = "FIELD",
            description = "The time to each first token. Default: found, such as ttft.")
    private @Nullable String firstToken;

    @Option(
            names = "--by",
            split = ",",
            paramLabel = "FIELD",
            description = "Tell sources apart within a stream by up to three fields, such as uri,tenant.")
    private List<String> by = new ArrayList<>();

    Traits.Fields fields() {
        return new Traits.Fields(host, inputTokens, outputTokens, firstToken, by);
    }
}
