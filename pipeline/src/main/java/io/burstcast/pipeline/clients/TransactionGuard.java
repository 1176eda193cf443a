package io.burstcast.pipeline.clients;

import static io.burstcast.pipeline.clients.Answers.unlessRefused;

import io.burstcast.pipeline.config.KafkaSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.LeaderNotAvailableException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends hanging transactions as their coordinator decided, or says how to. One that is left stops every reader of its
 * partition, and the producer's next commit there would commit its records even if they were aborted.
 *
 * <p>On the embedded broker it looks after every partition. On a user's cluster it touches only this deployment's own
 * transactions.
 */
public final class TransactionGuard implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TransactionGuard.class);
    private static final String OFFSETS = "__consumer_offsets";
    /** A look costs a few small requests. This often, a hang is over before an alert on lag could start. */
    private static final Duration PATROL = Duration.ofSeconds(10);

    private static final Duration RETRY = Duration.ofSeconds(1);

    /** Writing the markers of a commit takes about this long. */
    private static final Duration MARKING = Duration.ofMillis(3);

    private final ScheduledExecutorService timer = Timers.daemon("transactions");
    private final Admin admin;
    private final KafkaSettings kafka;
    private final List<String> applications;
    private final Predicate<String> ownTopics;
    private final HangingTransactionFinder finder;
    private final MarkerWriter markers;
    /** Commits that could not be ended. A new producer makes the coordinator forget that they were commits. */
    private final Set<String> unendedCommits = new HashSet<>();

    private final Map<String, String> waiting = new ConcurrentHashMap<>();
    private volatile @Nullable String problem;

    /** The applications are this deployment's Streams applications, whose names start its transactional ids. */
    public TransactionGuard(Admin admin, Properties client, KafkaSettings kafka, List<String> applications) {
        this.admin = admin;
        this.kafka = kafka;
        this.applications = applications;
        ownTopics = Pattern.compile(Pattern.quote(kafka.prefix())
                        + "-(routed|summaries|predictions|changes|rejected|(summarise|predict)-.*-changelog)")
                .asMatchPredicate();
        finder = new HangingTransactionFinder(admin, this::isOwnId);
        markers = new MarkerWriter(client, kafka.timeout());
    }

    private boolean isOwnId(String id) {
        return applications.stream().anyMatch(application -> id.startsWith(application + "-"));
    }

    /** Looks once now, and from then on in the background. */
    @SuppressWarnings("FutureReturnValueIgnored") // patrol lets no exception out.
    public void start() {
        patrol();
        timer.scheduleWithFixedDelay(this::patrol, PATROL.toMillis(), PATROL.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void patrol() {
        try {
            mend(kafka.prefix() + "-patrol");
        } catch (RuntimeException e) {
            LOG.debug("Hanging transactions will be looked for again", e);
        }
    }

    /** The hanging transaction that stops the service, with its remedy, if there is one that it may not end itself. */
    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    /**
     * Whether the coordinator says, before a deadline in {@link System#nanoTime}, that it has written the markers of this producer's
     * commit. It confirms a commit before it does that.
     */
    boolean isMarked(String transactionalId, long deadline) {
        try {
            for (long left = deadline - System.nanoTime(); left > 0; left = deadline - System.nanoTime()) {
                TransactionState state = admin.describeTransactions(List.of(transactionalId))
                        .description(transactionalId)
                        .get(left, TimeUnit.NANOSECONDS)
                        .state();
                if (state != TransactionState.PREPARE_COMMIT) {
                    return true;
                }
                Thread.sleep(MARKING.toMillis());
            }
            return false;
        } catch (ExecutionException | java.util.concurrent.TimeoutException e) {
            return false;
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** Waits until the producer with this id can go on without committing aborted records. */
    void awaitSafe(String transactionalId) {
        try {
            while (!isSafe(transactionalId)) {
                if (timer.isShutdown()) {
                    throw new TimeoutException("the service is stopping");
                }
                Thread.sleep(RETRY.toMillis());
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } finally {
            waiting.remove(transactionalId);
        }
    }

    private boolean isSafe(String transactionalId) {
        try {
            return mend(transactionalId);
        } catch (RetriableException | InvalidProducerEpochException e) {
            waiting.put(transactionalId, String.valueOf(e.getMessage()));
            return false;
        }
    }

    /** Why a producer waits for a look at the transactions, if one does. */
    public Optional<String> delay() {
        return waiting.values().stream().findAny().map(cause -> "open transactions cannot be checked: " + cause);
    }

    /** Tells whether no aborted transaction is left open. */
    private synchronized boolean mend(String awaited) {
        List<String> refusals = new ArrayList<>();
        for (HangingTransaction found : finder.find(leaders(), awaited)) {
            String id = found.transactionalId();
            boolean own = id == null ? ownTopics.test(found.partition().topic()) : isOwnId(id);
            if ((own || kafka.bootstrap() == null) && !unendedCommits.contains(found.toString())) {
                end(found).ifPresent(refusals::add);
            }
        }
        String now = refusals.isEmpty() ? null : String.join(". Also, ", refusals);
        if (now != null && !now.equals(problem)) {
            LOG.error("Nothing can be counted, because {}", now);
        }
        problem = now;
        return now == null;
    }

    private Optional<String> end(HangingTransaction found) {
        try {
            markers.end(found);
            LOG.warn(
                    "The broker had left a transaction open on {}. It is now {} there, as everywhere else",
                    found,
                    found.committed() ? "committed" : "aborted");
            return Optional.empty();
        } catch (RetriableException | InvalidProducerEpochException e) {
            // The second means that the producer has moved on, which calls for a fresh look.
            throw e;
        } catch (KafkaException e) {
            String refusal = found + ", and does not let Burstcast end it (" + e.getMessage() + ")";
            if (!found.committed()) {
                return Optional.of("the broker has left an aborted transaction open on " + refusal + ". Run: "
                        + found.abortCommand(kafka.address()));
            }
            unendedCommits.add(found.toString());
            LOG.warn(
                    "The broker has left a committed transaction open on {}. The next commit there ends it. If the"
                            + " service stays unready, grant it Alter on the cluster and start it again, or give up that"
                            + " commit's records with: {}",
                    refusal,
                    found.abortCommand(kafka.address()));
            return Optional.empty();
        }
    }

    /** The partitions to look after, with their leaders. */
    private Map<TopicPartition, Node> leaders() {
        boolean embedded = kafka.bootstrap() == null;
        // The list leaves out what an ACL hides, where asking after it would fill the cluster's audit log.
        List<String> topics =
                unlessRefused(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                .names())
                        .orElse(Set.of())
                        .stream()
                        .filter(topic -> embedded || ownTopics.test(topic) || topic.equals(OFFSETS))
                        .toList();
        Map<TopicPartition, Node> leaders = new HashMap<>();
        for (KafkaFuture<TopicDescription> answer :
                admin.describeTopics(topics).topicNameValues().values()) {
            unlessRefused(answer).ifPresent(topic -> {
                for (TopicPartitionInfo info : topic.partitions()) {
                    if (embedded || !topic.name().equals(OFFSETS) || holdsOwnOffsets(info, topic)) {
                        if (info.leader() == null || info.leader().isEmpty()) {
                            throw new LeaderNotAvailableException(topic.name() + " has a partition without a leader");
                        }
                        leaders.put(new TopicPartition(topic.name(), info.partition()), info.leader());
                    }
                }
            });
        }
        return leaders;
    }

    /** Kafka places a group by the hash of its name. */
    private boolean holdsOwnOffsets(TopicPartitionInfo info, TopicDescription offsets) {
        return applications.stream()
                .anyMatch(group ->
                        Math.abs((long) group.hashCode()) % offsets.partitions().size() == info.partition());
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
