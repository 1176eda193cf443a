package io.burstcast.dashboards;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The programs that the tests drive, none of which a build may count on. */
final class Programs {
    static final Path HOME = Path.of(System.getProperty("burstcast.home", "."));
    static final Path BURSTCAST = HOME.resolve("bin/burstcast");

    private Programs() {}

    /** How a program ended, with both of its outputs. */
    record Result(int status, String output) {
        String succeeded() {
            assertThat(status).as(output).isZero();
            return output;
        }
    }

    /** The first of these names that is on the path. */
    static Optional<Path> find(String... names) {
        return Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .map(directory -> Path.of(directory, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Skips the test if there is none. */
    static Path require(String... names) {
        Optional<Path> found = find(names);
        assumeTrue(found.isPresent(), names[0] + " is not installed");
        return found.orElseThrow();
    }

    static ProcessBuilder command(Path directory, Object... words) {
        ProcessBuilder builder =
                new ProcessBuilder(Stream.of(words).map(String::valueOf).toList());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder.directory(directory.toFile()).redirectErrorStream(true);
    }

    static Result run(Path directory, Object... words) throws IOException, InterruptedException {
        return run(command(directory, words));
    }

    static Result run(ProcessBuilder command) throws IOException, InterruptedException {
        Process process = command.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Result(process.waitFor(), output);
    }
}
