package io.burstcast.pipeline.config;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.reader.UnicodeReader;

/** Reads a YAML file as dotted keys, with {@code ${NAME}} taken from the environment. Errors never quote a value. */
final class YamlFile {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Za-z_][A-Za-z0-9_]*)}");

    private YamlFile() {}

    static void read(Path file, byte[] content, Map<String, String> environment, SettingEntries entries)
            throws IOException {

        Set<String> seen = new HashSet<>();
        try (Reader text = new UnicodeReader(new ByteArrayInputStream(content));
                YAMLParser parser = new YAMLFactory().createParser(text)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (!token.isScalarValue()
                        || token == JsonToken.VALUE_NULL
                        || parser.getText().isEmpty()) {
                    continue;
                }
                String key = parser.getParsingContext().pathAsPointer().toString();
                key = key.replaceFirst("^/", "").replace('/', '.');
                String origin = file + " line " + parser.currentTokenLocation().getLineNr();
                if (key.isEmpty()) {
                    throw new IllegalArgumentException(origin + ": expected settings such as 'window: 15m'");
                }
                origin += ", " + key;
                if (parser.isCurrentAlias()) {
                    throw new IllegalArgumentException(
                            origin + ": YAML aliases are not supported; put a value that starts with * in quotes");
                }
                if (!seen.add(key)) {
                    throw new IllegalArgumentException(origin + ": given twice");
                }
                entries.add(key, substitute(parser.getText(), environment, origin), origin);
            }
        } catch (JsonProcessingException e) {
            // The library's own message shows the offending line, which may hold a password.
            throw new IllegalArgumentException(file + " is not valid YAML" + place(e));
        }
    }

    private static String place(JsonProcessingException fault) {
        if (fault.getCause() instanceof MarkedYAMLException marked && marked.getProblemMark() != null) {
            return " at line " + (marked.getProblemMark().getLine() + 1) + ", column "
                    + (marked.getProblemMark().getColumn() + 1);
        }
        JsonLocation location = fault.getLocation();
        return location == null ? "" : " near line " + location.getLineNr();
    }

    private static String substitute(String text, Map<String, String> environment, String origin) {
        return VARIABLE.matcher(text).replaceAll(found -> {
            String value = environment.get(found.group(1));
            if (value == null) {
                throw new IllegalArgumentException(origin + ": the variable " + found.group(1) + " is not set");
            }
            return Matcher.quoteReplacement(value);
        });
    }
}
