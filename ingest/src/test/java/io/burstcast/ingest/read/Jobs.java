package io.burstcast.ingest.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.burstcast.ingest.Completion;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Jobs on two servers, by Lindley's recursion, to be written in any layout. All times are whole milliseconds. */
final class Jobs {
    static final List<Job> ALL = simulate();

    record Job(int number, long arrival, long start, long end, int noise) {
        long waited() {
            return start - arrival;
        }

        long service() {
            return end - start;
        }

        long response() {
            return end - arrival;
        }

        String id() {
            return new UUID(number * 7919L, number).toString();
        }
    }

    record Line(long time, String text) {}

    private Jobs() {}

    private static List<Job> simulate() {
        SplittableRandom random = new SplittableRandom(5);
        List<Job> jobs = new ArrayList<>();
        long[] free = new long[2];
        long now = ReadResult.T0 / ReadResult.MS;
        for (int i = 0; i < 260; i++) {
            now += 1 + Math.round(200 * random.nextExponential());
            long start = Math.max(now, free[0]);
            free[0] = start + 100 + random.nextInt(400);
            jobs.add(new Job(i, now, start, free[0], random.nextInt(1000)));
            Arrays.sort(free);
        }
        return jobs;
    }

    static String iso(long millis) {
        return Instant.ofEpochMilli(millis).toString();
    }

    static String row(Object... cells) {
        return Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(","));
    }

    /** A line for each job, in the order of their ends. */
    static String table(String header, Function<Job, String> row) {
        return log(header, job -> List.of(new Line(job.end, row.apply(job))));
    }

    static String log(String header, Function<Job, List<Line>> lines) {
        return ALL.stream()
                .flatMap(job -> lines.apply(job).stream())
                .sorted(Comparator.comparingLong(Line::time))
                .map(Line::text)
                .collect(Collectors.joining("\n", header + "\n", "\n"));
    }

    /** Checks every arrival and response time, and that there are either all the true waits or none. */
    static ReadResult assertRead(String text, ReadSettings settings, boolean withWaits) {
        ReadResult read = ReadResult.of(text, settings);
        List<Completion> found = read.completions().stream()
                .sorted(Comparator.comparingLong(Completion::arrival))
                .toList();
        assertThat(read.times())
                .as(read.notes())
                .isEqualTo(ALL.stream().map(job -> job.arrival * ReadResult.MS).toList());
        assertThat(found.stream().map(each -> Math.round(each.response() * 1000)))
                .as(read.notes())
                .isEqualTo(ALL.stream().map(Job::response).toList());
        assertThat(found.stream().filter(each -> each.waited() >= 0).map(each -> Math.round(each.waited() * 1000)))
                .as(read.notes())
                .isEqualTo(withWaits ? ALL.stream().map(Job::waited).toList() : List.of());
        assertThat(read.skipped()).as(read.notes()).isZero();
        return read;
    }

    static String assertRead(String text, boolean withWaits) {
        return assertRead(text, new ReadSettings(), withWaits).notes();
    }

    static void assertAsked(String text, String... parts) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ReadResult.of(text))
                .withMessageContainingAll(parts);
    }
}
