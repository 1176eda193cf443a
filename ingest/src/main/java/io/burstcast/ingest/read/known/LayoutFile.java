package io.burstcast.ingest.read.known;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.known.KnownLayout.Rows;
import io.burstcast.ingest.read.known.KnownLayout.Stamps;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCondition;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.unpack.BatchKind;
import io.burstcast.ingest.read.unpack.Batches;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Reads layouts in their YAML form: one, or a list. Every value is text, and an unknown key is refused. */
final class LayoutFile {
    private final Map<String, List<String>> entries;
    private final List<String> asked = new ArrayList<>();

    private LayoutFile(Map<String, List<String>> entries) {
        this.entries = entries;
    }

    static List<KnownLayout> read(Reader text) {
        LoaderOptions options = new LoaderOptions();
        Node root;
        try {
            root = new Composer(new ParserImpl(new StreamReader(text), options), new Resolver(), options)
                    .getSingleNode();
        } catch (YAMLException fault) {
            throw new IllegalArgumentException(
                    "not YAML: "
                            + CellText.clean(String.valueOf(fault.getMessage())).replaceAll(" +", " "),
                    fault);
        }
        List<KnownLayout> layouts = new ArrayList<>();
        for (Node node : items(root)) {
            if (!(node instanceof MappingNode keys)) {
                throw new IllegalArgumentException("a layout is a set of keys, such as 'time: started'");
            }
            Map<String, List<String>> entries = new LinkedHashMap<>();
            for (NodeTuple entry : keys.getValue()) {
                String key = scalar(entry.getKeyNode());
                if (entries.put(
                                key,
                                items(entry.getValueNode()).stream()
                                        .map(LayoutFile::scalar)
                                        .toList())
                        != null) {
                    throw new IllegalArgumentException(CellText.quote(key) + " is given twice");
                }
            }
            layouts.add(new LayoutFile(entries).layout());
        }
        return layouts;
    }

    /** The layout that is nothing but a pattern. */
    static KnownLayout ofPattern(String pattern) {
        return of(Map.of("pattern", pattern, "title", "lines that match --pattern"));
    }

    /** The layout with these keys. */
    static KnownLayout of(Map<String, String> keys) {
        Map<String, List<String>> entries = new LinkedHashMap<>();
        keys.forEach((key, value) -> entries.put(key, List.of(value)));
        return new LayoutFile(entries).layout();
    }

    private static List<Node> items(@Nullable Node node) {
        return node == null ? List.of() : node instanceof SequenceNode list ? list.getValue() : List.of(node);
    }

    private static String scalar(Node node) {
        if (node instanceof ScalarNode text) {
            return text.getValue();
        }
        throw new IllegalArgumentException(
                "line " + (node.getStartMark().getLine() + 1) + " must hold text: put it in single quotes");
    }

    private KnownLayout layout() {
        String name = Objects.requireNonNullElse(text("name"), "own");
        Pattern pattern = parsed("pattern", RowCondition::regex);
        Pattern context = parsed("context", RowCondition::regex);
        BatchKind kind = choice("unpack", BatchKind.class);
        List<String> arrays = list("batches");
        Rows rows = Objects.requireNonNullElse(choice("rows", Rows.class), pattern == null ? Rows.ANY : Rows.PATTERN);
        if ((rows == Rows.PATTERN) != (pattern != null) || (context != null && pattern == null)) {
            throw new IllegalArgumentException("a pattern excludes other kinds of rows, and a context needs a pattern");
        }
        List<String> signature = list("has");
        KnownLayout layout = new KnownLayout(
                name,
                Objects.requireNonNullElse(text("title"), name + " layout"),
                rows,
                pattern,
                context,
                choice("other-lines", OtherLines.class) == OtherLines.IGNORE,
                parsed("contains", RowCondition::regex),
                kind == null ? null : new Batches(kind, arrays),
                signature.stream().filter(part -> !RowCondition.isOne(part)).toList(),
                signature.stream()
                        .filter(RowCondition::isOne)
                        .map(RowCondition::parse)
                        .toList(),
                list("where").stream().map(RowCondition::parse).toList(),
                fields(PatternLog.groups(context, pattern)),
                parsed("time-unit", Unit::parse),
                text("time-format"),
                Objects.requireNonNullElse(choice("stamps", Stamps.class), Stamps.UNKNOWN),
                parsed("unit", Unit::parse),
                text("inner"),
                text("ask"),
                text("steps"),
                text("note"),
                Objects.requireNonNullElse(text("sample"), ""));
        for (String key : entries.keySet()) {
            if (!asked.contains(key)) {
                throw new IllegalArgumentException(
                        CellText.quote(key) + " is not a key of a layout: those are " + String.join(", ", asked));
            }
        }
        if (pattern != null && layout.inner() == null && !layout.fields().containsKey(ColumnRole.TIME)) {
            throw new IllegalArgumentException("the pattern needs a group for the time, as in (?<time>\\S+)");
        }
        return layout;
    }

    /** A group that is named after a role has that role. */
    private Map<ColumnRole, String> fields(List<String> groups) {
        Map<ColumnRole, String> fields = new EnumMap<>(ColumnRole.class);
        for (ColumnRole role : ColumnRole.values()) {
            String field = text(role.field());
            // A pattern may well call its request line "request", so only a key gives that role.
            if (field != null || (groups.contains(role.field()) && role.slot < ColumnRole.REQUEST.slot)) {
                fields.put(role, Objects.requireNonNullElse(field, role.field()));
            }
        }
        return fields;
    }

    private List<String> list(String key) {
        asked.add(key);
        return entries.getOrDefault(key, List.of());
    }

    private @Nullable String text(String key) {
        List<String> values = list(key);
        if (values.size() > 1) {
            throw new IllegalArgumentException(key + " takes one value");
        }
        return values.isEmpty() ? null : values.get(0);
    }

    private <T> @Nullable T parsed(String key, Function<String, T> parser) {
        String text = text(key);
        return text == null ? null : parser.apply(text);
    }

    private <T extends Enum<T>> @Nullable T choice(String key, Class<T> type) {
        List<String> words = Arrays.stream(type.getEnumConstants())
                .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        String text = text(key);
        if (text != null && !words.contains(text)) {
            throw new IllegalArgumentException(key + " must be one of " + String.join(", ", words));
        }
        return text == null ? null : type.getEnumConstants()[words.indexOf(text)];
    }

    private enum OtherLines {
        REPORT,
        IGNORE
    }
}
