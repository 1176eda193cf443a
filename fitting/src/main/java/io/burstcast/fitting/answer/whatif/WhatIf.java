package io.burstcast.fitting.answer.whatif;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Require;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some changes to a stream, as {@code --what-if} writes them. They are made in their order. */
public record WhatIf(String text, List<Step> steps) {
    private static final String KNOWN =
            "traffic, arrivals, servers, hosts, batch, memory, routing, speed, timeout, retry, and for a source traffic[uri=/a], limit[uri=/a], split[uri=/a] and first[uri=/a]";

    private static final int MOST_RETRIES = 10;

    /** A comma within brackets belongs to a source's value. */
    private static final Pattern COMMA = Pattern.compile(",(?![^\\[\\]]*+\\])");

    private static final Pattern CHANGE = Pattern.compile("([a-z-]++)(?:\\[(.+=.*)])?(?:=(.*))?");

    /** Reads the requests of another file, for a scenario to serve. */
    @FunctionalInterface
    public interface OtherArrivals {
        LoggedRequests read(String file, Scenario now);
    }

    /** One change, as it was written and as what it does. */
    public record Step(String text, UnaryOperator<Scenario> change) {}

    /**
     * What a what-if changes.
     *
     * @param growth the factor by which the same clients send more: bursts get higher, and last as long
     * @param log the requests to replay, or null for the model's
     * @param single gives single requests where there is no log and a change needs them, or null if there are none
     * @param files reads the requests of another file; null where no file may be read
     */
    public record Scenario(
            ChosenQueue queue,
            double growth,
            @Nullable LoggedRequests log,
            Supplier<@Nullable LoggedRequests> single,
            @Nullable OtherArrivals files) {
        /** One of a model alone. */
        public Scenario(ChosenQueue queue, double growth) {
            this(queue, growth, null, () -> null, null);
        }

        LoggedRequests requests() {
            LoggedRequests found = log == null ? single.get() : log;
            if (found == null) {
                throw new IllegalArgumentException(
                        "it needs single requests: those of a log, or of a live stream whose sources are told apart by the setting 'by'");
            }
            return found;
        }

        Scenario with(ChosenQueue other) {
            return new Scenario(other, growth, log, single, files);
        }

        Scenario with(LoggedRequests other) {
            return new Scenario(queue, growth, other, single, files);
        }
    }

    /** Reads changes that commas join, and refuses one that is unknown or malformed by its name. */
    public static WhatIf parse(String text) {
        return new WhatIf(
                text,
                Stream.of(COMMA.split(text, -1))
                        .map(String::strip)
                        .map(change -> new Step(change, naming(change, () -> parseOne(change))))
                        .toList());
    }

    /** Refuses a change that this scenario makes impossible, by its name. */
    public Scenario applyTo(Scenario now) {
        Scenario then = now;
        for (Step step : steps) {
            Scenario before = then;
            then = naming(step.text, () -> step.change.apply(before));
        }
        Front front = then.log == null ? Front.NONE : then.log.front();
        Require.that(
                front.retries() == 0
                        || !front.limits().isEmpty()
                        || then.queue.pool().canLose(),
                "the what-if '" + text
                        + "' cannot be made: nothing is refused or times out, so nobody retries. Add a timeout, as in timeout=2s,retry=2");
        Require.that(
                front.first() == null || then.queue.anyShape().slotsLimited(),
                "the what-if '" + text
                        + "' cannot be made: these hosts take any number of requests at once, so there is no line to pass");
        return then;
    }

    private static <T> T naming(String change, Supplier<T> action) {
        try {
            return action.get();
        } catch (IllegalArgumentException fault) {
            throw new IllegalArgumentException(
                    "the what-if '" + change + "' cannot be made: " + fault.getMessage(), fault);
        }
    }

    private static UnaryOperator<Scenario> parseOne(String change) {
        Matcher parts = CHANGE.matcher(change);
        Require.that(parts.matches(), "write a change like traffic=1.5. The changes are " + KNOWN);
        String value = Objects.requireNonNullElse(parts.group(3), "").strip();
        String source = Objects.requireNonNullElse(parts.group(2), "");
        return switch (parts.group(1) + (parts.group(2) == null ? "" : "[]")) {
            case "traffic" -> traffic(factor(value));
            case "arrivals" -> now -> now.with(files(now).read(value, now));
            case "servers" -> pool(count(value, ServerLimit.MOST), PoolChanges::servers);
            case "hosts" -> pool(count(value, ServerLimit.MOST), ChosenQueue::withHosts);
            case "batch" -> pool(count(value, ServerLimit.MOST), PoolChanges::slots);
            case "memory" -> pool(count(value, Integer.MAX_VALUE), PoolChanges::memory);
            case "routing" -> pool(PoolChanges.balancer(value), PoolChanges::routing);
            case "speed" -> pool(factor(value), PoolChanges::speed);
            case "timeout" ->
                pool(value.equals("none") ? QueueSpec.NO_TIMEOUT : Durations.parseSeconds(value), PoolChanges::timeout);
            case "retry" ->
                front(count(value, MOST_RETRIES), (log, times) -> log.front().withRetries(times));
            case "traffic[]" -> scaled(source, value.matches("0+(\\.0+)?") ? 0 : factor(value));
            case "limit[]" ->
                front(perSecond(value), (log, rate) -> log.front().with(new Front.Limit(log.of(source), rate)));
            case "split[]" ->
                front(
                        count(value, ServerLimit.MOST),
                        (log, servers) -> log.front().with(new Front.Apart(log.of(source), servers)));
            case "first[]" -> {
                Require.that(value.isEmpty(), "it takes no value");
                yield front(source, (log, whose) -> log.front().withFirst(log.of(whose)));
            }
            default -> throw new IllegalArgumentException("no such change is known. The changes are " + KNOWN);
        };
    }

    private static <T> UnaryOperator<Scenario> pool(T value, BiFunction<ChosenQueue, T, ChosenQueue> change) {
        return now -> now.with(change.apply(now.queue, value));
    }

    private static <T> UnaryOperator<Scenario> front(T value, BiFunction<LoggedRequests, T, Front> change) {
        return now -> {
            LoggedRequests log = now.requests();
            return now.with(log.behind(change.apply(log, value)));
        };
    }

    private static UnaryOperator<Scenario> scaled(String source, double factor) {
        return now -> {
            LoggedRequests log = now.requests();
            IntPredicate whose = log.of(source);
            Require.that(factor > 0 || !IntStream.range(0, log.size()).allMatch(whose), "no request would be left");
            return now.with(log.scaled(whose, factor));
        };
    }

    private static double perSecond(String value) {
        Matcher rate = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?)/([smh])").matcher(value);
        Require.that(
                rate.matches() && Double.parseDouble(rate.group(1)) > 0,
                "it needs a rate above 0, such as 20/s or 100/m");
        return Double.parseDouble(rate.group(1)) / Durations.parseSeconds("1" + rate.group(2));
    }

    private static UnaryOperator<Scenario> traffic(double factor) {
        return now -> {
            WhatIfAnswer.checkGrowth(now.growth * factor);
            return new Scenario(now.queue, now.growth * factor, now.log, now.single, now.files);
        };
    }

    private static OtherArrivals files(Scenario now) {
        if (now.files == null) {
            throw new IllegalArgumentException(
                    "only analyze and plan read another file's arrivals, and only for a recording");
        }
        return now.files;
    }

    private static double factor(String value) {
        double factor = value.matches("\\d{1,9}(\\.\\d{1,9})?|\\.\\d{1,9}") ? Double.parseDouble(value) : Double.NaN;
        Require.that(factor >= 0.001 && factor <= 1000, "it needs a factor from 0.001 to 1000");
        return factor;
    }

    private static int count(String value, int most) {
        int count = value.matches("\\d{1,9}") ? Integer.parseInt(value) : 0;
        Require.that(count >= 1 && count <= most, "it needs a whole number from 1 to " + Math.min(most, 999_999_999));
        return count;
    }
}
