package io.burstcast.ingest.read.known;

import io.burstcast.ingest.Unit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns nginx's {@code log_format} or Apache's {@code LogFormat} into a layout. Each variable is a field under nginx's name for it. */
final class LogFormat {
    private static final String COMMON = "%h %l %u %t \"%r\" %>s %b";
    private static final Map<String, String> NAMED =
            Map.of("common", COMMON, "combined", COMMON + " \"%{Referer}i\" \"%{User-Agent}i\"");
    private static final Pattern DIRECTIVE =
            Pattern.compile("\\s*(?:log_format\\s+\\S+(?:\\s+escape=\\w+)?|LogFormat)\\s+");
    private static final Pattern QUOTED =
            Pattern.compile("\\s*(?:'((?:[^'\\\\]++|\\\\.)*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\")");
    private static final Pattern NGINX = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");
    private static final Pattern APACHE =
            Pattern.compile("%[<>]?(?:!?\\d{3}(?:,\\d{3})*)?(?:\\{([^}]*)})?[<>]?(\\^t[io]|[A-Za-z%])");

    private static final Map<String, String> LETTERS = Map.ofEntries(
            Map.entry("a", "client"),
            Map.entry("h", "remote_addr"),
            Map.entry("u", "remote_user"),
            Map.entry("r", "request"),
            Map.entry("s", "status"),
            Map.entry("b", "body_bytes_sent"),
            Map.entry("B", "body_bytes_sent"),
            Map.entry("O", "bytes_sent"),
            Map.entry("I", "request_length"),
            Map.entry("m", "request_method"),
            Map.entry("U", "uri"),
            Map.entry("q", "query_string"),
            Map.entry("v", "server_name"),
            Map.entry("V", "host"),
            Map.entry("p", "server_port"),
            Map.entry("P", "pid"));

    /** The variables whose values have a form of their own. After a retry, nginx lists upstreams with commas and colons. */
    private static final Map<String, String> FORMS = Map.of(
            "time_local", "\\d\\d/\\w{3}/\\d{4}:[\\d:]{8} [+-]\\d{4}",
            "time_iso8601", "\\d{4}-[\\d-]{5}T[\\d:]{8}(?:Z|[+-][\\d:]{5})",
            "msec", "\\d++\\.\\d++",
            "request_time", "[\\d.]++|-",
            "status", "\\d{1,3}|-",
            "query_string", "[^\\s\"]*?");

    private final StringBuilder pattern = new StringBuilder("^");
    private final Map<String, String> keys = new HashMap<>(Map.of("title", "lines in the --log-format"));
    private final Set<String> groups = new HashSet<>();
    private final String format;

    private LogFormat(String format) {
        // Apache needs a directive each for a time, its fraction and its zone. Together they are one time.
        this.format = format.replaceAll("}t([.,])%\\{(?:begin:|end:)?[mu]sec_frac}t", "$1%f}t")
                .replaceAll("}t( ?)%\\{(?:begin:|end:)?%z}t", "$1%z}t")
                .replaceAll("\\{((?:begin:|end:)?)sec\\.%f}t", "{$1msec}t");
    }

    /** Takes the string alone, the whole directive, or the name common or combined. */
    static KnownLayout parse(String text) {
        LogFormat format = new LogFormat(unquoted(NAMED.getOrDefault(text.strip(), text))
                .replace("\\\"", "\"")
                .replace("\\t", "\t")
                .strip());
        boolean nginx = NGINX.matcher(format.format).find();
        format.translate(nginx);
        if (!format.keys.containsKey("time")) {
            throw new IllegalArgumentException(
                    "--log-format has no time: it needs $time_local, $time_iso8601, $msec or %t. In a shell, put it in single quotes");
        }
        format.keys.putIfAbsent("stamps", nginx ? "end" : "start");
        format.keys.put("pattern", format.pattern + "$");
        return LayoutFile.of(format.keys);
    }

    private static String unquoted(String text) {
        Matcher directive = DIRECTIVE.matcher(text);
        boolean whole = directive.lookingAt();
        StringBuilder joined = new StringBuilder();
        Matcher piece = QUOTED.matcher(text);
        int at = whole ? directive.end() : 0;
        for (;
                (whole || text.strip().startsWith("'"))
                        && piece.region(at, text.length()).lookingAt();
                at = piece.end()) {
            joined.append(piece.group(1) == null ? piece.group(2) : piece.group(1));
        }
        return joined.isEmpty() ? text.substring(at) : joined.toString();
    }

    private void translate(boolean nginx) {
        Matcher variable = (nginx ? NGINX : APACHE).matcher(format);
        int at = 0;
        while (variable.find()) {
            pattern.append(Pattern.quote(format.substring(at, variable.start())));
            at = variable.end();
            // A value runs up to the next character of the format, which a server escapes or does not write within it.
            String next = at == format.length() ? "" : "\\x{" + Integer.toHexString(format.charAt(at)) + "}";
            String any = next.isEmpty()
                    ? ".*"
                    : "$%".indexOf(format.charAt(at)) >= 0 ? "[^\\s?]*" : "(?:[^\\\\" + next + "]++|\\\\.)*+";
            if (nginx) {
                nginx(variable.group(1) == null ? variable.group(2) : variable.group(1), any);
            } else {
                apache(variable.group(2), Objects.requireNonNullElse(variable.group(1), ""), any);
            }
        }
        pattern.append(Pattern.quote(format.substring(at)));
    }

    private void nginx(String name, String any) {
        boolean list = name.matches("upstream_(addr|status|\\w+_time|response_length|bytes_\\w+)");
        String group =
                group(name, list ? "[^\\s,\"\\]|]*+(?:(?:, | : )[^\\s,\"\\]|]++)*+" : FORMS.getOrDefault(name, any));
        switch (name) {
            case "msec" -> keys.put("time", group);
            case "time_local", "time_iso8601" -> keys.putIfAbsent("time", group);
            case "request_time" -> keys.put("response", group);
            case "upstream_response_time" -> keys.putIfAbsent("response", group);
            case "body_bytes_sent" -> keys.put("size", group);
            case "bytes_sent" -> keys.putIfAbsent("size", group);
            default -> {} // The others are found by their names.
        }
    }

    private void apache(String letter, String argument, String any) {
        switch (letter) {
            case "%" -> pattern.append('%');
            case "t" -> apacheTime(argument);
            case "D", "T" -> {
                String unit = letter.equals("D") ? "us" : argument.isEmpty() ? "s" : argument;
                String group = group("request_time_" + unit, "[\\d.]++|-");
                if (!keys.containsKey("unit")
                        || Unit.parse(unit).nanos()
                                < Unit.parse(keys.get("unit")).nanos()) {
                    keys.put("response", group);
                    keys.put("unit", unit);
                }
            }
            case "i" -> group("http_" + argument, any);
            default -> nginx(LETTERS.getOrDefault(letter, argument.isEmpty() ? "field_" + letter : argument), any);
        }
    }

    /** Apache stamps the arrival unless the format says "end:".  */
    private void apacheTime(String argument) {
        String form = argument.replaceFirst("^(begin|end):?", "");

        boolean epoch = form.matches("[mu]?sec");
        pattern.append(form.isEmpty() ? "\\[" : "");
        String written = form.isEmpty()
                ? "[^\\]]++"
                : epoch
                        ? "[\\d.]++"
                        : Pattern.compile("%.|[^%]+")
                                .matcher(form)
                                .replaceAll(part -> Matcher.quoteReplacement(
                                        part.group().startsWith("%")
                                                ? "\\s?[\\w:/+-]+?"
                                                : Pattern.quote(part.group())));
        String group = group("time", written);
        pattern.append(form.isEmpty() ? "\\]" : "");
        if (!keys.containsKey("time") || form.matches("[mu]sec")) {
            keys.put("time", group);
            keys.put("stamps", argument.startsWith("end") ? "end" : "start");
            keys.remove("time-format");
            if (!form.isEmpty() && !epoch) {
                keys.put("time-format", form);
            }
        }
    }

    /** Adds a field. A group's name can have only letters and digits, so the words of a variable are told apart by capitals. */
    private String group(String name, String form) {
        String camel = Pattern.compile("[^A-Za-z0-9]+(\\w?)")
                .matcher(name)
                .replaceAll(part -> part.group(1).toUpperCase(Locale.ROOT))
                .replaceFirst("^(?![A-Za-z])", "field");
        String group = camel;
        for (int number = 2; !groups.add(group); number++) {
            group = camel + number;
        }
        pattern.append("(?<").append(group).append('>').append(form).append(')');
        return group;
    }
}
