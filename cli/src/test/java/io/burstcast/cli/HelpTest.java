package io.burstcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HelpTest {
    @Test
    void helpOfACommand_leadsWithExamples_andGroupsEveryOptionOnce() {
        String help = Invocation.of("help", "analyze").out();

        assertThat(help)
                .isEqualTo(Invocation.of("analyze", "--help").out())
                .containsSubsequence(
                        "burstcast analyze access.log",
                        "Options:",
                        "--target",
                        "The servers:",
                        "--routing",
                        "Reading the files:",
                        "--time-field");
        assertThat(help.lines().filter(line -> line.matches(" +--time-field.*")))
                .hasSize(1);
    }

    @Test
    void completion_knowsTheCommandsAndTheirOptions() {
        assertThat(Invocation.of("completion").out())
                .contains("_picocli_burstcast_analyze", "--what-if", "complete -F");
    }

    @Test
    void manPages_areWrittenForEachCommand(@TempDir Path folder) throws IOException {
        Invocation.of("man", folder);

        assertThat(Files.readString(folder.resolve("burstcast.1"))).contains("burstcast\\-plan(1)");
        assertThat(Files.readString(folder.resolve("burstcast-analyze.1")))
                .startsWith(".TH BURSTCAST-ANALYZE 1")
                .contains("\\-\\-what\\-if", "loss=1% ");
    }
}
