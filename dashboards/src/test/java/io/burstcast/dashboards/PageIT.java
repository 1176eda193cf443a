package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** The page of the packaged service, on the demo's live traffic. */
@Order(1)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PageIT {
    @AutoClose
    private Browser browser;

    private Stack stack;
    private String origin;

    @BeforeEach
    void open() throws Exception {
        browser = browser == null ? new Browser() : browser;
        stack = Stack.shared();
        origin = "http://" + stack.address(8080) + "/";
        browser.open(origin);
        browser.eventually(() -> assertThat(browser.texts("nav small"))
                .filteredOn(line -> line.endsWith("busy"))
                .hasSizeGreaterThanOrEqualTo(4));
    }

    @AfterEach
    void page_asksOnlyItsServiceAndLogsNoError() {
        if (browser != null) {
            assertThat(browser.requests()).isNotEmpty().allMatch(url -> url.startsWith(origin));
            assertThat(browser.complaints()).isEmpty();
        }
    }

    @Test
    void page_ranksTheStreamsAndFollowsOneLive() {
        browser.eventually(() -> {
            assertThat(browser.texts("nav b")).containsSubsequence("bursty", "steady");
            assertThat(browser.texts("nav .badge")).containsSubsequence("Over target", "Within target");
        });
        browser.choose("bursty");
        String first = browser.text("#state");

        browser.eventually(() -> {
            assertThat(browser.text("#state")).startsWith("Live").isNotEqualTo(first);
            browser.assertChart("wait-chart", "Predicted", "Replayed", "M/M/1", "Target");
        });
        browser.assertChart("forecast-chart", "So far", "Forecast", "High", "Low");
        assertThat(browser.texts("#stretches tr")).hasSize(3);
        browser.assertChart("traffic-chart", "Arrival rate");
        browser.assertChart("dispersion-chart", "Fitted", "Measured", "Random");
        assertThat(browser.texts("#phases tr")).hasSizeGreaterThan(2);
    }

    @Test
    void whatIf_onPoissonTraffic_agreesWithTheClosedForms() {
        browser.choose("steady");
        // 50 arrivals a second at 14 ms each. M/M/2 at load r has the mean wait s r^2 / (1 - r^2).
        browser.slide("servers", "2");
        browser.eventually(() -> assertThat(Browser.seconds(browser.outcome().get(1)))
                .isCloseTo(0.014 * 0.35 * 0.35 / (1 - 0.35 * 0.35), withinPercentage(15)));

        browser.slide("service", "7 ms");
        browser.slide("growth", "3×");
        assertThat(Browser.seconds(browser.outcome().get(1)))
                .isCloseTo(0.007 * 0.525 * 0.525 / (1 - 0.525 * 0.525), withinPercentage(15));

        browser.slide("servers", "1");
        assertThat(browser.outcome()).endsWith("Overloaded");
        assertThat(browser.text("#outcome-note")).contains("keeps growing");
    }

    @Test
    void whatIf_withRoutingOrLimits_agreesWithTheClosedForms() {
        browser.choose("steady");
        // The load is 0.7. M/M/1/2 drops r^2 / (1 + r + r^2).
        browser.enter("capacity", "2");
        assertThat(dropped()).isCloseTo(0.49 / 2.19, withinPercentage(15));
        assertThat(browser.text("#capacity-value")).isEqualTo("2");

        // With a timeout of one service, M/M/1 drops (1 - r) r e / (1 - r^2 e), where e = exp(r - 1).
        browser.enter("capacity", "none");
        browser.enter("timeout", "14ms");
        double e = Math.exp(-0.3);
        assertThat(dropped()).isCloseTo(0.21 * e / (1 - 0.49 * e), withinPercentage(15));

        // Two servers picked at random are two M/M/1 queues at half the load.
        browser.enter("timeout", "none");
        browser.slide("servers", "2");
        browser.enter("routing", "random");
        assertThat(Browser.seconds(browser.outcome().get(1))).isCloseTo(0.014 * 0.35 / 0.65, withinPercentage(15));

        browser.choose("bursty");
        assertThat(browser.find("#timeout").getDomProperty("value")).isEmpty();
    }

    /** The demo's tenant t4 sends all the bursts. Without it, 20 requests a second of 100 ms keep a third of six workers busy. */
    @Test
    void sources_nameTheTenantBehindTheBursts_andAWhatIfRemovesIt() throws IOException {
        browser.choose("tenants");
        browser.eventually(() -> assertThat(browser.text("#conclusion"))
                .contains("of the bursts come from tenant t4", "limit[tenant=t4]="));
        assertThat(browser.texts("#sender-list td:first-child, #sender-list tbody th"))
                .contains("tenant=t4", "tenant=t6");
        assertThat(browser.text("#remedy-list")).contains("servers=", "limit[tenant=t4]=");

        browser.enter("change", "traffic[tenant=t4]=0");
        browser.eventually(
                () -> assertThat(Double.parseDouble(browser.outcome().get(0).replace("%", "")))
                        .isCloseTo(33.3, withinPercentage(15)));
        browser.screenshot("sources");
    }

    private double dropped() {
        List<String> column = browser.outcome();
        assertThat(browser.text("#outcome")).contains("Dropped");
        return Double.parseDouble(column.get(column.size() - 2).replace("%", "")) / 100;
    }

    @Test
    void consumerGroup_showsItsMembersAndLag_andOtherSizes() {
        // A young group may withhold its window between the page's reading of it and its first question.
        stack.eventually(
                () -> assertThat(stack.get(8080, "/api/v1/stream?name=billing")).contains("\"queue\":"));
        browser.choose("billing");

        stack.eventually(() -> assertThat(browser.texts("#sizes tr")).anyMatch(row -> row.startsWith("3 (now)")));
        assertThat(browser.text("#group-hint")).startsWith("3 members on 12 partitions of orders");
        assertThat(browser.texts("#consumers tr"))
                .filteredOn(row -> row.startsWith("billing-"))
                .hasSize(3);
        assertThat(browser.text("#figures")).contains("from the commits", "Lag", "3 consumers", "Consumers needed");

        browser.choose("steady");
        browser.eventually(
                () -> assertThat(browser.find("#group").isDisplayed()).isFalse());
    }

    @Test
    void oddNames_stayText() throws Exception {
        Arrivals.send(stack, Arrivals.ODD_NAMES);
        for (String name : Arrivals.ODD_NAMES) {
            browser.choose(name);
            browser.eventually(() -> assertThat(browser.texts("#servers")).isNotEmpty());
            browser.slide("servers", "2");
            assertThat(browser.outcome()).endsWith("Within target");
        }
        assertThat(stack.get(8080, "/metrics"))
                .contains(List.of("stream=\"<script>alert(1)</script>\"", "stream=\"a\\\"b\\\\c\""));
    }
}
