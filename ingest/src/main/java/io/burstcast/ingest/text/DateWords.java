package io.burstcast.ingest.text;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The words that written dates hold, in lower case: months, weekdays, fillers and zones. */
final class DateWords {
    private static final Map<String, Integer> MONTHS = new HashMap<>();
    private static final Set<String> FILLERS = Set.of(
            ("mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday"
                            + " t at of st nd rd th de um uhr à 年 月 日 년 월 일")
                    .split(" "));

    static {
        // English, German, French, Spanish, Italian, Portuguese and Dutch.
        String[] months = {
            "jan january januar jän janv janvier ene enero gen gennaio janeiro januari",
            "feb february februar févr février febrero febbraio fev fevereiro februari",
            "mar march mär märz mrz mars marzo março mrt maart",
            "apr april avr avril abr abril aprile",
            "may mai mayo mag maggio maio mei",
            "jun june juni juin junio giu giugno junho",
            "jul july juli juil juillet julio lug luglio julho",
            "aug august août ago agosto augustus",
            "sep sept september septembre septiembre set settembre setembro",
            "oct october okt oktober octobre octubre ott ottobre out outubro",
            "nov november novembre noviembre novembro",
            "dec december dez dezember déc décembre dic diciembre dicembre dezembro"
        };
        for (int month = 1; month <= months.length; month++) {
            for (String word : months[month - 1].split(" ", -1)) {
                MONTHS.put(word, month);
            }
        }
    }

    private DateWords() {}

    /** The month from 1 to 12, or 0. */
    static int month(String word) {
        return MONTHS.getOrDefault(word, 0);
    }

    static boolean isFiller(String word) {
        return FILLERS.contains(word);
    }

    /** The offset of a zone's abbreviation, or null. CST is taken as North American, and IST as Indian. */
    static @Nullable ZoneOffset offset(String word) {
        return switch (word) {
            case "z", "utc", "gmt", "ut", "wet" -> ZoneOffset.UTC;
            case "cet", "mez", "bst", "west" -> ZoneOffset.ofHours(1);
            case "cest", "mesz", "eet", "sast" -> ZoneOffset.ofHours(2);
            case "eest", "msk" -> ZoneOffset.ofHours(3);
            case "ist" -> ZoneOffset.ofHoursMinutes(5, 30);
            case "sgt", "hkt", "awst" -> ZoneOffset.ofHours(8);
            case "jst", "kst" -> ZoneOffset.ofHours(9);
            case "aest" -> ZoneOffset.ofHours(10);
            case "aedt" -> ZoneOffset.ofHours(11);
            case "nzst" -> ZoneOffset.ofHours(12);
            case "nzdt" -> ZoneOffset.ofHours(13);
            case "brt" -> ZoneOffset.ofHours(-3);
            case "edt" -> ZoneOffset.ofHours(-4);
            case "est", "cdt" -> ZoneOffset.ofHours(-5);
            case "cst", "mdt" -> ZoneOffset.ofHours(-6);
            case "mst", "pdt" -> ZoneOffset.ofHours(-7);
            case "pst", "akdt" -> ZoneOffset.ofHours(-8);
            case "akst" -> ZoneOffset.ofHours(-9);
            case "hst" -> ZoneOffset.ofHours(-10);
            default -> null;
        };
    }

    /** A zone such as {@code Europe/Berlin}, or null. */
    static @Nullable ZoneId region(String name) {
        try {
            return ZoneId.of(name);
        } catch (DateTimeException e) {
            return null;
        }
    }
}
