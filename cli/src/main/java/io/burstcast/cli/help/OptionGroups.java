package io.burstcast.cli.help;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lists a command's options in groups. A mixin starts a group by giving an {@code optionListHeading}. */
public final class OptionGroups {
    private static final String OWN = "Options";

    private OptionGroups() {}

    /** Lays out the help of a command and of all its subcommands. */
    public static void applyTo(CommandLine line) {
        Map<String, CommandLine.IHelpSectionRenderer> sections = new LinkedHashMap<>(line.getHelpSectionMap());
        sections.put(UsageMessageSpec.SECTION_KEY_OPTION_LIST_HEADING, help -> "");
        sections.put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, OptionGroups::render);
        line.setHelpSectionMap(sections);
    }

    private static String render(Help help) {
        StringBuilder text = new StringBuilder();
        of(help.commandSpec())
                .forEach((heading, options) -> text.append("%n%s:%n".formatted(heading))
                        .append(help.optionListExcludingGroups(
                                options, help.createDefaultLayout(), null, help.parameterLabelRenderer())));
        return text.toString();
    }

    /** The visible options by their headings, the command's own first. */
    static Map<String, List<OptionSpec>> of(CommandSpec command) {
        Map<String, String> headings = new HashMap<>();
        collect(command, headings);
        Map<String, List<OptionSpec>> groups = new LinkedHashMap<>(Map.of(OWN, new ArrayList<>()));
        command.options().stream()
                .filter(option -> !option.hidden())
                .forEach(option -> groups.computeIfAbsent(
                                headings.getOrDefault(option.longestName(), OWN), key -> new ArrayList<>())
                        .add(option));
        return groups;
    }

    /** A mixin within a mixin has the last word on its own options. */
    private static void collect(CommandSpec owner, Map<String, String> headings) {
        for (CommandSpec mixin : owner.mixins().values()) {
            Command declared = mixin.userObject().getClass().getAnnotation(Command.class);
            if (declared != null && !declared.optionListHeading().isEmpty()) {
                mixin.options().forEach(option -> headings.put(option.longestName(), declared.optionListHeading()));
            }
            collect(mixin, headings);
        }
    }
}
