package io.burstcast.ingest.read.sort;

import io.burstcast.ingest.Traits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Numbers the hosts and the sources of a file in bounded memory. The first names get a number at once. A later one gets its own only
 * once it has proved frequent, and until then shares one with the other rare values of its field.
 */
final class NameNumbers {
    static final int BITS = 16;

    /** Far more than any table shows, so that a rare value is all that the rest can be. */
    private static final int AT_ONCE = 8192;

    private static final int MOST = 4 * AT_ONCE;

    /** A name is frequent if it comes this often before as many other new ones as {@link #AT_ONCE}. */
    private static final int FREQUENT = 8;

    private final List<String> names = new ArrayList<>(List.of(""));
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Map<String, Integer> candidates = new HashMap<>();

    /** No name has the number 0. */
    int numberOf(String name) {
        Integer known = numbers.get(name);
        if (known != null) {
            return known;
        }
        if (candidates.size() == AT_ONCE) {
            candidates.clear();
        }
        boolean own =
                names.size() < AT_ONCE || (names.size() < MOST && candidates.merge(name, 1, Integer::sum) >= FREQUENT);
        return numbers.computeIfAbsent(own ? name : name.substring(0, name.indexOf('=') + 1) + Traits.OTHERS, added -> {
            names.add(added);
            return names.size() - 1;
        });
    }

    String nameOf(int number) {
        return names.get(number);
    }
}
