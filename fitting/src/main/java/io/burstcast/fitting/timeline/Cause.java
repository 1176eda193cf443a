package io.burstcast.fitting.timeline;

import java.util.Locale;

/** Why requests were slow or went unanswered. The names in lower case are published. */
public enum Cause {
    RATE,
    BURSTINESS,
    SERVICE,
    SERVERS,
    ERRORS,
    GAP;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether the servers worked as they always do, so that their model explains what happened. */
    public boolean isTraffic() {
        return this == RATE || this == BURSTINESS;
    }
}
