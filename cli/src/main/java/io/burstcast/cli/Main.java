package io.burstcast.cli;

import io.burstcast.cli.analyze.AnalyzeCommand;
import io.burstcast.cli.analyze.BacktestCommand;
import io.burstcast.cli.analyze.CompareCommand;
import io.burstcast.cli.forecast.ForecastCommand;
import io.burstcast.cli.help.ManCommand;
import io.burstcast.cli.help.OptionGroups;
import io.burstcast.cli.models.DescribeCommand;
import io.burstcast.cli.models.SimulateCommand;
import io.burstcast.cli.models.SolveCommand;
import io.burstcast.cli.plan.PlanCommand;
import io.burstcast.cli.print.Heartbeat;
import io.burstcast.cli.service.DemoCommand;
import io.burstcast.cli.service.RunCommand;
import io.burstcast.cli.service.SendCommand;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The entry point. Exit status is 0 when done, 2 for bad input or usage, 3 where a {@code --fail-if} holds, and 1 otherwise. A command reports bad input
 * by throwing {@link IllegalArgumentException}, whose message becomes the one line that the user sees.
 */
@Command(
        name = "burstcast",
        description = "Predicts how long work will queue under the traffic that you really get.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpAutoWidth = true,
        versionProvider = Main.Version.class)
public final class Main {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;

    private static final Set<String> ABOUT_ALL = Set.of("help", "completion", "man");

    /** These run until they are stopped, and keep a log instead of showing that they work. */
    private static final Set<String> LASTING = Set.of("demo", "run", "send");

    private Main() {}

    /** Runs one command and exits with its status. */
    public static void main(String[] args) {
        StandardOutput stdout = new StandardOutput();
        PrintWriter out = new PrintWriter(stdout, true, StandardCharsets.UTF_8);
        PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        int status;
        try (Heartbeat heartbeat = Heartbeat.on(err, args.length > 0 && !LASTING.contains(args[0]))) {
            status = execute(heartbeat.watch(out), heartbeat.watch(err), args);
        }
        IOException fault = stdout.fault;
        // A reader that has seen enough, such as head, closes the pipe, and that is no failure.
        boolean lost = fault != null && !String.valueOf(fault.getMessage()).contains("pipe");
        System.exit(
                fault != null && lost
                        ? refuse(err, "cannot write to standard output: " + fault.getMessage(), FAILED)
                        : status);
    }

    private static Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("demo", DemoCommand::new);
        commands.put("run", RunCommand::new);
        commands.put("send", SendCommand::new);
        commands.put("analyze", AnalyzeCommand::new);
        commands.put("forecast", ForecastCommand::new);
        commands.put("backtest", BacktestCommand::new);
        commands.put("plan", PlanCommand::new);
        commands.put("compare", CompareCommand::new);
        commands.put("solve", SolveCommand::new);
        commands.put("describe", DescribeCommand::new);
        commands.put("simulate", SimulateCommand::new);
        commands.put("help", CommandLine.HelpCommand::new);
        commands.put("completion", AutoComplete.GenerateCompletion::new);
        commands.put("man", ManCommand::new);
        return commands;
    }

    static int execute(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = new CommandLine(new Main());
        // Only the command that runs is loaded: a file command starts faster and never touches a Kafka class.
        Map<String, Supplier<Object>> commands = commands();
        boolean named = args.length > 0 && commands.containsKey(args[0]) && !ABOUT_ALL.contains(args[0]);
        commands.forEach((name, command) -> {
            if (!named || name.equals(args[0])) {
                line.addSubcommand(name, command.get());
            }
        });
        OptionGroups.applyTo(line);
        line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((fault, given) -> refuse(err, describe(fault), BAD_INPUT))
                .setExecutionExceptionHandler((fault, command, parsed) -> report(err, fault));
        int status = line.execute(args.length == 0 ? new String[] {"--help"} : args);
        out.flush();
        err.flush();
        return status;
    }

    private static String describe(ParameterException fault) {
        if (fault instanceof UnmatchedArgumentException unmatched
                && !unmatched.getSuggestions().isEmpty()) {
            return fault.getMessage() + ". Did you mean "
                    + unmatched.getSuggestions().get(0) + "?";
        }
        return fault.getMessage() + " (see --help)";
    }

    private static int report(PrintWriter err, Exception thrown) {
        Exception fault = thrown instanceof UncheckedIOException wrapper && wrapper.getCause() != null
                ? wrapper.getCause()
                : thrown;
        String message = Objects.requireNonNullElse(fault.getMessage(), fault.toString());
        if (fault instanceof NoSuchFileException) {
            return refuse(err, "no such file: " + message, BAD_INPUT);
        }
        if (fault instanceof AccessDeniedException) {
            return refuse(err, "permission denied: " + message, BAD_INPUT);
        }
        if (fault instanceof IllegalArgumentException || fault instanceof FileNotFoundException) {
            return refuse(err, message, BAD_INPUT);
        }
        if (!(fault instanceof IOException || fault instanceof IllegalStateException)) {
            fault.printStackTrace(err);
        }
        return refuse(err, message, FAILED);
    }

    private static int refuse(PrintWriter err, String cause, int status) {
        err.println("burstcast: " + cause.strip().replaceAll("\\s*\\R\\s*", " "));
        return status;
    }

    /** Keeps the cause of a failed write, which a {@link PrintWriter} would swallow. */
    private static final class StandardOutput extends FileOutputStream {
        private volatile @Nullable IOException fault;

        StandardOutput() {
            super(FileDescriptor.out);
        }

        @Override
        public void write(byte[] bytes, int from, int length) throws IOException {
            try {
                super.write(bytes, from, length);
            } catch (IOException e) {
                fault = e;
                throw e;
            }
        }
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"burstcast " + Objects.requireNonNullElse(version, "(unpackaged)")};
        }
    }
}
