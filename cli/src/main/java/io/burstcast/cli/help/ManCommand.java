package io.burstcast.cli.help;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes man pages from the same descriptions as {@code --help}. */
@Command(name = "man", description = "Write a man page for each command.")
public final class ManCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "DIRECTORY", description = "Such as /usr/local/share/man/man1.")
    private Path directory;

    @Override
    public Integer call() throws IOException {
        Files.createDirectories(directory);
        write(spec.root());
        for (CommandLine command : spec.root().subcommands().values()) {
            write(command.getCommandSpec());
        }
        return 0;
    }

    private void write(CommandSpec command) throws IOException {
        String name = command.qualifiedName("-");
        List<String> description = lines(command.usageMessage().description());
        StringBuilder page = new StringBuilder(".TH " + name.toUpperCase(Locale.ROOT) + " 1\n.SH NAME\n")
                .append(text(name + " - " + description.get(0)))
                .append(".SH SYNOPSIS\n")
                .append(text(
                        new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                                .abbreviatedSynopsis()));
        if (description.size() > 1) {
            page.append(".SH DESCRIPTION\n.nf\n");
            description.stream().skip(1).dropWhile(String::isBlank).forEach(line -> page.append(text(line)));
            page.append(".fi\n");
        }
        command.positionalParameters().forEach(each -> page.append(entry(each.paramLabel(), each)));
        OptionGroups.of(command).forEach((heading, options) -> {
            page.append(".SH ").append(text(heading.toUpperCase(Locale.ROOT)));
            options.forEach(each -> page.append(entry(
                    String.join(", ", each.names()) + (each.arity().max() > 0 ? " " + each.paramLabel() : ""), each)));
        });
        page.append(".SH SEE ALSO\n")
                .append(text(
                        command.subcommands().isEmpty()
                                ? "burstcast(1)"
                                : command.subcommands().keySet().stream()
                                        .map(each -> name + "-" + each + "(1)")
                                        .collect(Collectors.joining(", "))));
        Files.writeString(directory.resolve(name + ".1"), page);
    }

    private static String entry(String label, ArgSpec argument) {
        return ".TP\n.B " + text(label) + text(String.join(" ", lines(argument.description())));
    }

    /** Picocli's descriptions write a percent sign twice. */
    private static List<String> lines(String[] description) {
        return String.join("\n", description).replace("%%", "%").lines().toList();
    }

    /** One line that roff takes as it stands, even if it begins with a dot. */
    private static String text(String line) {
        return "\\&"
                + line.stripTrailing().replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq") + "\n";
    }
}
