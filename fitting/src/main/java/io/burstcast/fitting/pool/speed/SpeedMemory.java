package io.burstcast.fitting.pool.speed;

import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.fitting.pool.commits.GroupWindow;
import org.jspecify.annotations.Nullable;

/**
 * A group's {@link CommitFindings} from step to step. They are worked out again only when enough commits are new, and a speed
 * outlives the commits that showed it: through a quiet night, a restart or a handover.
 */
public final class SpeedMemory {
    /** This share of new intervals can move the result by about its own error. */
    private static final double NEW_SHARE = 0.1;

    /** However few are new, the observed wait is never older than this. */
    private static final long OLDEST_MILLIS = 30_000;

    private @Nullable CommitFindings findings;
    private GroupReport.@Nullable Speed speed;
    private long foundAt;
    private long lastEnd;

    public SpeedMemory(GroupReport.@Nullable Speed earlier) {
        speed = earlier;
    }

    public void update(GroupWindow window) {
        long fresh =
                window.intervals().stream().filter(each -> each.end() > lastEnd).count();
        boolean due = findings == null
                || fresh > NEW_SHARE * window.intervals().size()
                || window.asOf() - foundAt >= OLDEST_MILLIS;
        if (window.problem() != null || !due) {
            return;
        }
        findings = CommitFindings.of(window, speed);
        foundAt = window.asOf();
        lastEnd =
                window.intervals().stream().mapToLong(CommitInterval::end).max().orElse(0);
        if (findings != null && (speed == null || supersedes(findings.speed(), speed))) {
            speed = findings.speed();
        }
    }

    /** What was measured stands until new commits contradict it, or measure it about as well. */
    private static boolean supersedes(GroupReport.Speed found, GroupReport.Speed known) {
        if (found.style() != null || known.style() != null) {
            // A doubt overturns nothing that was clear, and a quiet spell says nothing of how the consumers work.
            boolean doubtful = found.upperBound() && !StyleSearch.isClear(found.style());
            boolean lessSure = found.upperBound()
                    && !known.upperBound()
                    && known.style() != null
                    && known.style().threads() > 1;
            return doubtful ? known.upperBound() && !StyleSearch.isClear(known.style()) : !lessSure;
        } else if (known.upperBound()) {
            return true;
        }
        return found.upperBound()
                ? found.mean() < known.mean()
                : found.error() < 2 * known.error() || Math.abs(Math.log(found.mean() / known.mean())) > found.error();
    }

    /** How the consumers work on several records at once, or null if they do not. */
    public GroupReport.@Nullable Style style() {
        return speed == null ? null : speed.style();
    }

    /** Whether they may do so in a way that is not known, so that not even a given time per record tells their waits. */
    public boolean isObscure() {
        return speed != null && speed.upperBound() && speed.style() != null;
    }

    public @Nullable CommitFindings findings() {
        return findings;
    }

    public GroupReport.@Nullable Speed speed() {
        return speed;
    }

    /** The speed, unless only a bound is known. */
    public GroupReport.@Nullable Speed measured() {
        return speed == null || speed.upperBound() ? null : speed;
    }
}
