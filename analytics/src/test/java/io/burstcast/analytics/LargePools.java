package io.burstcast.analytics;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;

/** Pools of hundreds of servers with a mean service time of 1 s, under traffic at which a given share would wait for exponential service. */
final class LargePools {
    record Case(String name, ArrivalProcess arrivals, QueueSpec queue) {}

    private LargePools() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>();
        for (String shape : List.of("lognormal:1s,scv=4", "gamma:1s,scv=4", "det:1s")) {
            for (String traffic : List.of("poisson", "ripples", "surges", "batches")) {
                cases.add(of(traffic, shape, 1000, traffic.equals("poisson") ? 0.3 : 0.1));
                cases.add(of(traffic, shape, 200, traffic.equals("poisson") ? 0.04 : 0.3));
            }
        }
        cases.add(of("poisson", "lognormal:1s,scv=4", 1000, 0.04));
        return cases;
    }

    static Case of(String traffic, String shape, int servers, double share) {
        ArrivalProcess unit = switch (traffic) {
            case "ripples" -> Models.twoPhase(1, 1, 0.9, 1.1);
            case "surges" -> Models.twoPhase(0.1, 0.4, 1, 1.5);
            case "batches" -> ArrivalProcess.of(new double[][][] {{{-2}}, {{1}}, {{0}}, {{0}}, {{1}}});
            default -> Processes.poisson(1);
        };
        return of(traffic + " " + shape + " " + servers + " " + share, unit, ServiceTime.parse(shape), servers, share);
    }

    /** The traffic is made as much busier as it takes for the share to wait. */
    static Case of(String name, ArrivalProcess unit, ServiceTime service, int servers, double share) {
        QueueSpec exponential = QueueSpec.of(ServiceTime.exponential(1)).withServers(servers);
        double load = 0.5;
        for (double step = 0.25; step > 1e-4; step /= 2) {
            Solution trial = exponential.solve(unit.busier(load * servers / unit.rate()));
            load += trial.waiting().probability() < share ? step : -step;
        }
        return new Case(name, unit.busier(load * servers / unit.rate()), exponential.withService(service));
    }
}
