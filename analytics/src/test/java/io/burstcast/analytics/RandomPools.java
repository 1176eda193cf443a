package io.burstcast.analytics;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.SplittableRandom;

/** Seeded pools of 2 to 1,000 servers on one line, with a mean service time of 1 s, in which 3% to 80% wait. */
final class RandomPools {
    private RandomPools() {}

    static LargePools.Case number(int number) {
        SplittableRandom random = new SplittableRandom(number).split();
        int servers = (int) Math.round(between(random, 2, 1000));
        ArrivalProcess traffic = traffic(random, servers);
        return LargePools.of("random " + number, traffic, service(random), servers, between(random, 0.03, 0.8));
    }

    private static ArrivalProcess traffic(SplittableRandom random, int servers) {
        int kind = random.nextInt(10);
        if (kind < 2) {
            return Processes.poisson(1);
        } else if (kind < 3) {
            return Processes.renewal(PhaseType.erlang(2 + random.nextInt(3), 1));
        } else if (kind < 5) {
            double[] sizes = new double[2 + random.nextInt(5)];
            sizes[sizes.length - 1] = random.nextDouble(0.1, 0.9);
            sizes[0] = 1 - sizes[sizes.length - 1];
            return Processes.compoundPoisson(1, sizes);
        }
        // A pool of c servers has noise of its own of 1/√c, so bursts are drawn from about that size upwards.
        double calming = between(random, 0.03, 10);
        return Models.twoPhase(
                calming * between(random, 0.1, 1.5), calming, 1, 1 + between(random, 1 / Math.sqrt(servers), 4));
    }

    private static ServiceTime service(SplittableRandom random) {
        int kind = random.nextInt(10);
        if (kind < 2) {
            return ServiceTime.deterministic(1);
        } else if (kind < 5) {
            return ServiceTime.gamma(1, between(random, 0.2, 6));
        } else if (kind < 9) {
            return ServiceTime.lognormal(1, between(random, 0.3, 6));
        }
        double[] values = {1, between(random, 3, 30)};
        return ServiceTime.measured(values, new double[] {1, between(random, 0.02, 0.3)})
                .withMean(1);
    }

    /** Uniform in the logarithm. */
    private static double between(SplittableRandom random, double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }
}
