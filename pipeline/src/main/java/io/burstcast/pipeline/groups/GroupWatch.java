package io.burstcast.pipeline.groups;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.group.GroupPredictor;
import io.burstcast.fitting.pool.commits.CommitLedger;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionLog;
import io.burstcast.pipeline.clients.Timers;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.predict.GroupFigures;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.GroupInputs;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link GroupDirectory} current, and a {@link CommitLedger} for each group whose stream this instance reports. The
 * more groups there are, the less often each is asked about, so that the cluster sees a bounded rate.
 */
public final class GroupWatch implements GroupFigures, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GroupWatch.class);

    /** Looking more often would gain little, since a record's own way to the consumer takes some of this. */
    private static final long SHORTEST_LOOK_MILLIS = 100;

    private static final long SHORTEST_SURVEY_MILLIS = 2_000;

    /** Surveys get a tenth of the looks' rate. */
    private static final int LOOKS_PER_SURVEY = 10;

    private static final long PROBE_MILLIS = 5_000;

    private final ScheduledExecutorService surveys = Timers.daemon("group-survey");
    private final ScheduledExecutorService looks = Timers.daemon("group-offsets");
    private final ScheduledExecutorService probes = Timers.daemon("group-backlog");
    private final Map<String, CommitLedger> ledgers = new ConcurrentHashMap<>();
    private final Map<String, GroupPredictor> predictors = new ConcurrentHashMap<>();
    private final Set<String> unanswered = ConcurrentHashMap.newKeySet();
    private final Map<String, Set<String>> sealed = new HashMap<>();
    private final Map<String, Map<PartitionId, Long>> probed = new HashMap<>();
    private final Settings settings;
    private final Admin admin;
    private final GroupQueries queries;
    private final GroupDirectory directory;
    private final OffsetTap ends;
    private final Supplier<RecordTap> taps;
    private final BacklogProbe probe;
    private final Counter requests;
    private volatile RecordTap tap;
    private volatile Supplier<Predicate<String>> owned = () -> group -> false;

    /** Surveys the groups once before it returns, so that no record of theirs is read without being counted. */
    public GroupWatch(Settings settings, Properties client, MeterRegistry meters) {
        this.settings = settings;
        Map<String, Object> config = new HashMap<>(Utils.propsToMap(client));
        taps = () ->
                new RecordTap(Utils.propsToMap(client), settings.longestWindow().toMillis());
        tap = taps.get();
        probe = new BacklogProbe(config);
        int timeout = (int) settings.kafka().timeout().toMillis();
        config.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, timeout);
        config.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, timeout);
        admin = Admin.create(config);
        ends = new OffsetTap(admin);
        queries = new GroupQueries(admin);
        directory = new GroupDirectory(queries, settings);
        requests = Counter.builder("burstcast.group.looks")
                .description("Times that a consumer group's offsets were asked for")
                .register(meters);
        survey();
        repeat(
                surveys,
                this::survey,
                () -> period(
                        SHORTEST_SURVEY_MILLIS,
                        LOOKS_PER_SURVEY * directory.entries().size()));
        repeat(looks, this::look, this::lookPeriod);
        repeat(probes, this::probe, () -> PROBE_MILLIS);
    }

    @Override
    public void follow(Supplier<Predicate<String>> streams) {
        owned = streams;
    }

    /** What the groups read. */
    public GroupInputs inputs() {
        return directory.inputs();
    }

    @Override
    public Optional<Figures> of(
            String stream, Supplier<Prediction> traffic, ForecastSettings wanted, Supplier<Optional<Report>> last) {
        return window(stream).map(window -> {
            GroupPredictor predictor = predictors.computeIfAbsent(
                    stream,
                    key -> last.get()
                            .map(report -> new GroupPredictor(report.prediction(), report.group()))
                            .orElseGet(() -> new GroupPredictor(null, null)));
            GroupPredictor.Outcome outcome = predictor.predict(traffic.get(), wanted, window);
            return new Figures(outcome.prediction(), outcome.group(), outcome.lines());
        });
    }

    /** What is known of a stream's group, or empty if the stream is no group. */
    public Optional<GroupWindow> window(String stream) {
        GroupDirectory.Entry entry = directory.entries().get(stream);
        CommitLedger ledger = ledgers.get(stream);
        long now = System.currentTimeMillis();
        if (entry == null) {
            return Optional.empty();
        } else if (entry.problem() != null || ledger == null) {
            String problem = Objects.requireNonNullElse(entry.problem(), "its offsets have not been read yet");
            return Optional.of(GroupWindow.unknown(now, entry.membership(), problem));
        }
        return Optional.of(ledger.window(now));
    }

    private long period(long shortest, int lookups) {
        return Math.max(shortest, 1_000L * lookups / settings.groups().looksPerSecond());
    }

    private long lookPeriod() {
        return period(SHORTEST_LOOK_MILLIS, ledgers.size());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The work lets no exception out.
    private static void repeat(ScheduledExecutorService timer, Runnable work, LongSupplier millis) {
        Runnable round = () -> {
            try {
                work.run();
            } catch (RuntimeException e) {
                if (!timer.isShutdown()) {
                    LOG.warn("Watching the consumer groups failed, and will be tried again", e);
                }
            }
            if (!timer.isShutdown()) {
                repeat(timer, work, millis);
            }
        };
        timer.schedule(round, millis.getAsLong(), TimeUnit.MILLISECONDS);
    }

    private void survey() {
        directory.renew(System.currentTimeMillis());
        requests.increment(directory.entries().size());
    }

    private void look() {
        Predicate<String> mine = owned.get();
        Map<String, GroupDirectory.Entry> entries = directory.entries();
        ledgers.keySet().removeIf(group -> !entries.containsKey(group) || !mine.test(group));
        predictors.keySet().removeIf(group -> !entries.containsKey(group) || !mine.test(group));
        sealed.keySet().retainAll(ledgers.keySet());
        if (settings.longestWindow().toMillis() > tap.windowMillis()) {
            // A longer window is read again from the topics, as after a handover.
            tap.close();
            tap = taps.get();
            ledgers.clear();
        }
        Set<String> readable = directory.inputs().topics();
        Set<PartitionId> read = new HashSet<>();
        Set<PartitionId> counted = new HashSet<>();
        Map<String, GroupDirectory.Entry> own = new HashMap<>(entries);
        own.keySet().removeIf(mine.negate());
        own.values()
                .forEach(entry -> entry.membership().partitions().forEach(partition -> {
                    if (entry.sealed().contains(partition.topic())) {
                        counted.add(partition);
                    } else if (readable.contains(partition.topic())) {
                        read.add(partition);
                    }
                }));
        tap.follow(read);
        ends.look(counted, tap.windowMillis());
        Set<String> due = new HashSet<>();
        own.forEach((group, entry) -> {
            if (entry.problem() != null
                    && !entry.membership().partitions().stream()
                            .allMatch(each -> read.contains(each) || counted.contains(each))) {
                ledgers.remove(group);
                return;
            }
            CommitLedger ledger = ledgerOf(group, entry);
            ledger.describe(entry.membership(), entry.askedAt());
            if (entry.membership().partitions().isEmpty()) {
                ledger.look(Map.of(), System.currentTimeMillis(), lookPeriod());
            } else if (unanswered.add(group)) {
                due.add(group);
            }
        });
        requests.increment(due.size());
        // A coordinator that is slow holds up only its own groups, and is not asked again meanwhile.
        queries.offsets(due, (group, answer) -> {
            CommitLedger ledger = ledgers.get(group);
            unanswered.remove(group);
            if (ledger != null && answer.value() != null) {
                ledger.look(answer.value(), System.currentTimeMillis(), lookPeriod());
            }
        });
    }

    /** A ledger holds for one length of the window, and for one source of each partition's log. */
    private CommitLedger ledgerOf(String group, GroupDirectory.Entry entry) {
        long window = settings.stream(group).window().toMillis();
        CommitLedger ledger = ledgers.get(group);
        if (!entry.sealed().equals(sealed.put(group, entry.sealed()))
                || ledger == null
                || ledger.windowMillis() != window) {
            ledger = new CommitLedger(this::log, window);
            ledgers.put(group, ledger);
        }
        return ledger;
    }

    private PartitionLog log(PartitionId partition) {
        PartitionLog counted = ends.log(partition);
        return counted != null ? counted : tap.log(partition);
    }

    private void probe() {
        probed.keySet().retainAll(ledgers.keySet());
        ledgers.forEach((group, ledger) -> {
            Map<PartitionId, Long> unread = ledger.unreadOffsets();
            unread.keySet().removeIf(partition -> ends.log(partition) != null);
            if (!unread.isEmpty() && !unread.equals(probed.get(group)) && probe.sample(unread, tap::log)) {
                probed.put(group, unread);
            }
        });
    }

    @Override
    public void close() {
        surveys.shutdownNow();
        looks.shutdownNow();
        probes.shutdownNow();
        tap.close();
        admin.close(Duration.ZERO);
        try {
            if (probes.awaitTermination(2, TimeUnit.SECONDS)) {
                probe.close();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
