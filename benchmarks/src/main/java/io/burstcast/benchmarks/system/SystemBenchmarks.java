package io.burstcast.benchmarks.system;

import java.util.List;

/** Runs one benchmark by name. A number after it sets the rounds, for the fleet its streams, or for spans the minutes. */
final class SystemBenchmarks {
    private SystemBenchmarks() {}

    public static void main(String[] args) throws Exception {
        int size = args.length > 1 ? Integer.parseInt(args[1]) : 0;
        try (Bench bench = new Bench()) {
            switch (args[0]) {
                case "pipeline" -> new Race(bench).against(List.of("nothing"), Load.Detail.NONE, size == 0 ? 3 : size);
                case "responses" ->
                    new Race(bench).against(List.of("nothing"), Load.Detail.RESPONSE, size == 0 ? 3 : size);
                case "counting" ->
                    new Race(bench).against(List.of("textbook", "tuned"), Load.Detail.NONE, size == 0 ? 3 : size);
                case "scaling" -> new Race(bench).scaling(size == 0 ? 1 : size);
                case "fleet" -> new Fleet(bench, size == 0 ? 5_000 : size).run();
                case "spans" -> new SpanLoad(bench).run(size == 0 ? 8 : size);
                case "analyze" -> AnalyzeSpeed.run(bench, size == 0 ? 5 : size);
                case "logs" -> LogSpeed.run(bench, size == 0 ? 3 : size);
                default -> throw new IllegalArgumentException("no such benchmark: " + args[0]);
            }
        }
    }
}
