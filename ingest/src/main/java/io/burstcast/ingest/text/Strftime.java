package io.burstcast.ingest.text;

import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;

/** Translates the strftime patterns of C, Python and web servers for {@code java.time}. */
final class Strftime {
    private Strftime() {}

    static void append(String pattern, DateTimeFormatterBuilder builder) {
        int at = 0;
        while (at < pattern.length()) {
            char next = pattern.charAt(at++);
            if (next != '%' || at == pattern.length()) {
                builder.appendLiteral(next);
                continue;
            }
            char code = pattern.charAt(at++);
            if (code == 'f' || code == 'N' || code == 'L') {
                builder.appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, false);
            } else {
                // Numbers may lack their leading zero, unless only their width tells them apart.
                boolean packed = pattern.startsWith("%", at) || pattern.startsWith("%", at - 4);
                builder.appendPattern(translate(code, packed));
            }
        }
    }

    private static String translate(char code, boolean packed) {
        return switch (code) {
            case 'Y' -> "uuuu";
            case 'y' -> "uu";
            case 'm' -> packed ? "MM" : "M";
            case 'd' -> packed ? "dd" : "d";
            case 'e' -> "ppd";
            case 'j' -> "DDD";
            case 'H' -> packed ? "HH" : "H";
            case 'I' -> packed ? "hh" : "h";
            case 'M' -> "mm";
            case 'S' -> "ss";
            case 'p' -> "a";
            case 'b', 'h' -> "MMM";
            case 'B' -> "MMMM";
            case 'a' -> "EEE";
            case 'A' -> "EEEE";
            case 'z' -> "[XXX][XX]";
            case 'Z' -> "z";
            case 'F' -> "uuuu-MM-dd";
            case 'T' -> "HH:mm:ss";
            case '%' -> "'%'";
            default -> throw new IllegalArgumentException("unknown code %" + code);
        };
    }
}
