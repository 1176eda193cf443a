package io.burstcast.cli.live;

import static org.junit.jupiter.api.Assertions.assertAll;

import io.burstcast.cli.live.CrashRig.Fault;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills brokers and instances in the middle of commits, and compares the end state with an undisturbed run's. The faults
 * are shared among rigs that run side by side, on an external and the embedded broker in turn. After a failure, every
 * process's log and the brokers' data stay in the directory that the test prints.
 */
@Tag("long")
class CrashIT {
    private static final int FAULTS = Integer.getInteger("burstcast.faults", 12);
    private static final int RIGS = Integer.getInteger("burstcast.rigs", 2);
    private static final int LONGEST_OUTAGE = Integer.getInteger("burstcast.outage", 90);
    private static final long SEED = Long.getLong("burstcast.seed", 1);
    private static final List<Fault> TURNS =
            List.of(Fault.BROKER, Fault.BROKER_AND_INSTANCE, Fault.BROKER, Fault.INSTANCE, Fault.BROKER);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path directory;

    /** Outages are spread evenly from none to the longest. A lone instance's is over once the other has taken its work. */
    private static List<Map.Entry<Fault, Integer>> plan(int faults, Random random) {
        List<Integer> outages = new ArrayList<>();
        for (int i = 0; i < faults; i++) {
            outages.add(LONGEST_OUTAGE - LONGEST_OUTAGE * i / Math.max(1, faults - 1));
        }
        Collections.shuffle(outages, random);
        List<Map.Entry<Fault, Integer>> plan = new ArrayList<>();
        for (int i = 0; i < faults; i++) {
            Fault fault = TURNS.get(i % TURNS.size());
            plan.add(Map.entry(fault, fault == Fault.INSTANCE ? outages.get(i) / 3 : outages.get(i)));
        }
        return plan;
    }

    @Test
    void killedBrokersAndInstances_changeNoSummary() {
        System.out.println("Logs are under " + directory);
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Executable> results = new ArrayList<>();
        for (int number = 0; number < RIGS; number++) {
            boolean embedded = (SEED + number) % 2 == 0;
            long seed = SEED * RIGS + number;
            int faults = (FAULTS + RIGS - 1 - number) / RIGS;
            Path place = directory.resolve((embedded ? "embedded-" : "external-") + number);
            Future<?> run = threads.submit(() -> {
                try (CrashRig rig = new CrashRig(place, embedded, seed)) {
                    System.out.println(rig.survive(plan(faults, new Random(seed))));
                } catch (Exception | AssertionError e) {
                    System.out.println(
                            place + " failed: " + e.toString().lines().limit(8).toList());
                    throw e;
                }
                return null;
            });
            results.add(run::get);
        }
        threads.shutdown();
        assertAll(results);
    }
}
