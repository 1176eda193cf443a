package io.burstcast.fitting.answer.whatif;

/**
 * Some changes to a stream, as {@code --what-if} writes them.
 *
 * @param traffic the factor by which the same clients send more: bursts get higher, and last as long
 */
public record WhatIf(String text, double traffic) {
    /** Reads changes that commas join, and refuses one that is unknown or impossible by its name. */
    public static WhatIf parse(String text) {
        double traffic = 1;
        for (String change : text.split(",", -1)) {
            String[] parts = change.strip().split("=", 2);
            if (parts.length < 2 || !parts[0].equals("traffic")) {
                throw new IllegalArgumentException(
                        "--what-if does not know the change '" + change.strip() + "': write one like traffic=1.5");
            }
            traffic *= factor(change, parts[1].strip());
        }
        return new WhatIf(text, traffic);
    }

    private static double factor(String change, String value) {
        double factor = value.matches("\\d{1,9}(\\.\\d{1,9})?|\\.\\d{1,9}") ? Double.parseDouble(value) : Double.NaN;
        if (!(factor >= 0.001 && factor <= 1000)) {
            throw new IllegalArgumentException("--what-if " + change.strip() + " needs a factor from 0.001 to 1000");
        }
        return factor;
    }
}
