package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code analyze --report} of the packaged product, opened as a file. */
class ReportIT {
    private static final double START = 1_760_000_000;

    @TempDir
    static Path directory;

    @BeforeAll
    static void analyze() throws Exception {
        ArrivalProcess bursts = Processes.mmpp(new double[][] {{-1, 1}, {3, -3}}, new double[] {15, 155});
        List<String> lines = new ArrayList<>(Arrivals.lines("checkout", Processes.poisson(50), START, START + 1200));
        lines.addAll(Arrivals.lines("checkout", bursts, START + 1200, START + 1800));
        lines.addAll(Arrivals.lines("few", Processes.poisson(1), START, START + 10));
        for (String name : Arrivals.ODD_NAMES) {
            lines.addAll(Arrivals.lines(name, Processes.poisson(25), START, START + 600));
        }
        // Every request of this stream takes 14 ms, but for two minutes in which all fail.
        for (int request = 0; request < 12_000; request++) {
            boolean down = request >= 6000 && request < 8400;
            lines.add(String.format(
                    Locale.ROOT,
                    "{\"time\":%.3f,\"stream\":\"shop\",\"response\":0.014,\"status\":%d,\"tenant\":\"<img src=x>\"}",
                    START + request / 20.0,
                    down ? 502 : 200));
        }
        Collections.rotate(lines, 12_000);
        Files.write(directory.resolve("<b>in.jsonl"), lines);
        ProcessBuilder analyze = Programs.command(
                directory,
                Programs.BURSTCAST,
                "analyze",
                "<b>in.jsonl",
                "--service=exp:14ms",
                "--target=p99=500ms",
                "--by=tenant",
                "--what-if=speed=2",
                "--report=report.html");
        analyze.environment().put("JAVA_OPTS", "-Xlog:class+load:file=classes.log");
        Programs.run(analyze).succeeded();
    }

    @Test
    void report_withoutAServiceTime_saysThatItsLoadIsAssumed() throws Exception {
        Files.write(directory.resolve("bare.jsonl"), Arrivals.lines("bare", Processes.poisson(5), START, START + 400));
        Programs.run(Programs.command(directory, Programs.BURSTCAST, "analyze", "bare.jsonl", "--report=bare.html"))
                .succeeded();

        try (Browser browser = new Browser()) {
            browser.phone(true);
            browser.open(directory.resolve("bare.html").toUri().toString());

            browser.eventually(
                    () -> assertThat(browser.texts(".badge")).isNotEmpty().containsOnly("Load assumed"));
            assertThat(browser.text("#figures")).contains("Assumed p99 wait", "Assumed utilization");
            browser.assertFitsItsWidth();
        }
    }

    @Test
    void report_loadsNoKafkaOrJettyClass() throws Exception {
        assertThat(Files.readAllLines(directory.resolve("classes.log")))
                .anyMatch(line -> line.contains("ReportPage"))
                .noneMatch(line ->
                        line.matches(".* (org\\.apache\\.kafka|kafka|org\\.eclipse\\.jetty|io\\.javalin)\\..*"));
    }

    @Test
    void report_showsEveryViewWithoutAnyRequest() throws Exception {
        try (Browser browser = new Browser()) {
            browser.open(directory.resolve("report.html").toUri().toString());
            browser.eventually(() -> assertThat(browser.text("#name")).isEqualTo("shop"));
            assertThat(browser.text("#conclusion")).startsWith("Misses its 500 ms target: 20% of the requests failed");
            assertThat(browser.text("#badge")).isEqualTo("Over target");
            assertThat(browser.text("#verdict")).doesNotContain("Good fit");
            assertThat(browser.text("#incident-list")).contains("Errors", "2 min", "100% of the requests failed");
            assertThat(browser.texts("#failures-chart .u-label")).containsExactly("Failed");
            assertThat(browser.text("#sender-list")).contains("tenant=<img src=x>");
            assertThat(browser.text("#asked-list")).contains("speed=2");
            browser.assertChart("durations-chart", "Response", "Service", "Wait");
            browser.choose("checkout");
            assertThat(browser.text("#state")).startsWith("<b>in.jsonl · times in ");
            browser.eventually(() -> browser.assertChart("wait-chart", "Predicted", "Replayed", "M/M/1", "Target"));
            browser.assertChart("traffic-chart", "Arrival rate");
            browser.assertChart("dispersion-chart", "Fitted", "Measured", "Random");
            browser.assertChart("load-chart", "Predicted", "Replayed", "M/M/1", "Target");
            browser.screenshot("report");
            assertThat(browser.text("#changes")).contains("burstier");

            for (String name : Arrivals.ODD_NAMES) {
                browser.choose(name);
                // M/M/2 at 1.5 times 25 arrivals a second and 10.5 ms each: a load of 0.197.
                browser.slide("servers", "2");
                browser.slide("service", "10.5 ms");
                browser.slide("growth", "1.5×");
                assertThat(Browser.seconds(browser.outcome().get(1)))
                        .isCloseTo(0.0105 * 0.197 * 0.197 / (1 - 0.197 * 0.197), withinPercentage(10));
            }
            browser.choose("few");
            assertThat(browser.text("#conclusion")).contains("Too little data");
            assertThat(browser.requests()).isEmpty();
            assertThat(browser.complaints()).isEmpty();
        }
    }
}
