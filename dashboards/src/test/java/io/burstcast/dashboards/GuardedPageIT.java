package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import io.burstcast.pipeline.config.HttpSettings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.History;
import io.burstcast.pipeline.web.WebServer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;

/** The page behind a token, on a board whose streams the test decides. */
class GuardedPageIT {
    private static final long NOW = 1_760_000_000;
    private static final History NO_CHANGES = new History(0, 0, List.of());

    private final Board board = new Board();
    private volatile Optional<String> unready = Optional.empty();

    @AutoClose
    private Browser browser;

    @AutoClose
    private WebServer server;

    private WebServer serve(int port) {
        return WebServer.start(
                new HttpSettings("127.0.0.1", port, "s3cret"),
                board,
                new PrometheusMeterRegistry(PrometheusConfig.DEFAULT),
                new WebServer.Probes(Optional::empty, () -> unready));
    }

    @BeforeEach
    void logIn() {
        browser = new Browser();
        board.markLoaded();
        server = serve(0);
        browser.open("http://127.0.0.1:" + server.port() + "/");
        browser.eventually(() -> assertThat(browser.text("#login")).contains("http.token"));
        browser.find("#token").sendKeys("wrong", Keys.ENTER);
        browser.eventually(() -> assertThat(browser.text("#login")).contains("refused"));
        browser.find("#token").sendKeys("s3cret", Keys.ENTER);
        browser.eventually(() -> assertThat(browser.text("#notice")).startsWith("No streams yet"));
    }

    /** Poisson traffic at 10 a second. */
    private static Prediction predict(int arrivals, ServiceTime service) {
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, service, 1, Target.parse("p99=1s"));
        return Analysis.of(
                        sink -> {
                            Sampler sampler = Processes.poisson(10).sampler(1);
                            for (int i = 0; i < arrivals; i++) {
                                sink.accept((long) (sampler.nextTime() * 1e9), ArrivalSink.NO_SERVICE, 1);
                            }
                        },
                        settings,
                        10_000_000_000L,
                        List.of(),
                        false)
                .predictions()
                .get(0);
    }

    private void put(String stream, String status, History changes, Prediction prediction) {
        BigDecimal asOf = BigDecimal.valueOf(NOW);
        board.update(
                stream,
                Json.write(new Report(1, stream, status, "Why.", asOf, 1, 10.0, 0, 0, null, changes, prediction)));
    }

    @Test
    void thousandsOfStreams_showTheRiskiestAndCanBeSearched() {
        Prediction calm = predict(5000, ServiceTime.exponential(0.01));
        for (int i = 0; i < 5000; i++) {
            put("tenant-" + i, "ok", NO_CHANGES, calm);
        }
        put("zebra", "overloaded", NO_CHANGES, predict(5000, ServiceTime.exponential(0.2)));

        browser.eventually(() -> assertThat(browser.text("#count")).isEqualTo("5,001 streams: the 100 riskiest"));
        assertThat(browser.texts("nav b")).hasSize(100).startsWith("zebra");
        browser.find("#search").sendKeys("ANT-4999");
        browser.eventually(() -> assertThat(browser.text("#count")).isEqualTo("1 of 5,001 streams"));
        browser.choose("tenant-4999");
        assertThat(browser.requests()).noneMatch(url -> url.contains("s3cret"));
    }

    @Test
    void eachState_saysWhatIsKnownAndNoMore() {
        Prediction calm = predict(5000, ServiceTime.exponential(0.01));
        Change rise = new Change(
                BigDecimal.valueOf(NOW - 60), BigDecimal.valueOf(NOW - 100), Change.Direction.UP, 0.5, 12, 0.02, 0.75);
        put("changed", "ok", new History(1, 0, List.of(rise)), calm);
        put("quiet", Report.IDLE, NO_CHANGES, calm);
        put("new", "warming_up", NO_CHANGES, predict(1, null));
        put("broken", "failed", NO_CHANGES, null);
        put("..", "no_service_time", NO_CHANGES, predict(5000, null));

        browser.choose("changed");
        assertThat(browser.text("#badge")).isEqualTo("Burstier");
        assertThat(browser.texts("#changes td")).endsWith("40 s", "12× burstier", "500 ms", "20 ms → 750 ms");
        for (String stream : List.of("quiet", "new", "broken")) {
            browser.choose(stream);
            assertThat(browser.texts("#figures dd").get(0)).isEqualTo("–");
            assertThat(browser.texts("#servers")).isEmpty();
            assertThat(browser.text("main")).doesNotContain("NaN", "undefined", "null");
        }
        browser.choose("..");
        assertThat(browser.outcome()).startsWith("70%");

        board.update("..", null);
        browser.eventually(() -> assertThat(browser.text("#notice")).contains("no stream named “..”"));
        assertThat(browser.complaints()).allMatch(message -> message.matches(".*status of 40[14].*"));
    }

    @Test
    void groupWithoutATimePerRecord_offersWhatIfsOnlyWithItsWindow() throws IOException {
        Prediction traffic = predict(5000, null);
        putGroup("doubted", traffic, null);
        // Two minutes of 30 records a second, on four partitions and two consumers.
        putGroup(
                "quick",
                traffic,
                Files.readString(Shipped.ROOT.resolve(
                                "fitting/src/test/resources/io/burstcast/fitting/answer/group/window-v1.txt"))
                        .strip());

        browser.choose("doubted");
        assertThat(browser.text("#what-if-hint")).startsWith("Too little is known of this group");
        assertThat(browser.texts("#servers")).isEmpty();

        browser.choose("quick");
        assertThat(browser.outcome().get(1)).endsWith("s");
        assertThat(browser.text("#servers-value")).isEqualTo("2");
        assertThat(browser.complaints()).allMatch(message -> message.contains("status of 401"));
    }

    private void putGroup(String name, Prediction traffic, String window) {
        GroupReport group = new GroupReport(
                GroupReport.State.ACTIVE,
                List.of("orders"),
                4,
                2,
                1.0,
                null,
                null,
                null,
                List.of(),
                null,
                null,
                List.of(),
                window);
        board.update(
                name,
                Json.write(new Report(
                        1,
                        name,
                        "no_service_time",
                        "Why.",
                        BigDecimal.valueOf(NOW),
                        1,
                        10.0,
                        0,
                        0,
                        null,
                        NO_CHANGES,
                        traffic,
                        group,
                        null)));
    }

    /** The values run through every order of magnitude that a double has. */
    @Test
    void anyNumber_isWrittenInAFewCharacters_andReadsBackCloseToItself() throws IOException {
        String formats = Files.readString(
                Shipped.ROOT.resolve("pipeline/src/main/resources/io/burstcast/pipeline/web/page/format.js"));
        List<String> faults = browser.strings(formats + """
        const units = { "": 1, "%": 0.01, "×": 1, "/s": 1, "/min": 1 / 60, "/h": 1 / 3600,
          "µs": 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 };
        const faults = [];
        for (let power = -320; power < 300; power += 0.0137) {
          const value = 10 ** power;
          for (const write of [number, factor, percent, rate, duration]) {
            const text = write(value);
            const [, below, digits, unit] = /^(<?)([\\d.,E]+) ?(.*)$/.exec(text) ?? [];
            const read = Number(digits?.replaceAll(",", "")) * units[unit];
            const right = below ? value < read : Math.abs(read - value) <= 0.05 * value + (unit === "%" ? 0.005 : 0);
            if (!right || text.length > 16) faults.push(`${value}: ${text}`);
          }
        }
        return faults.slice(0, 5);
        """);

        assertThat(faults).isEmpty();
        assertThat(browser.strings(formats + "return [percent(7e-49), duration(1.2e-12), duration(Infinity)]"))
                .containsExactly("<0.01%", "<1 µs", "–");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void address_keepsTheView_andTheListKeepsTheFocus(boolean phone) {
        browser.phone(phone);
        Prediction calm = predict(5000, ServiceTime.exponential(0.01));
        put("web-a", "ok", NO_CHANGES, calm);
        put("web-b", "ok", NO_CHANGES, calm);
        put("other", "ok", NO_CHANGES, calm);
        browser.find("#search").sendKeys("web");
        browser.choose("web-b");
        browser.enter("stat", "Mean");
        browser.slide("servers", "3");
        browser.enter("routing", "random");
        browser.enter(
                "capacity",
                browser.find("#capacity").getDomProperty("placeholder").replaceAll("\\D", ""));
        List<String> outcome = browser.outcome();
        assertThat(browser.text("#capacity-value")).isEqualTo("30");

        browser.open(browser.value("location.href"));
        browser.eventually(() -> assertThat(browser.outcome()).isEqualTo(outcome));
        assertThat(browser.texts("nav b")).containsExactly("web-a", "web-b");
        assertThat(browser.text("#figures")).contains("Predicted mean wait");
        browser.find("#terms summary").click();
        assertThat(browser.text("#terms"))
                .contains("99 requests in 100", "textbook formula", "nine times in ten", "Times are in");
        browser.assertFitsItsWidth();

        browser.value("document.querySelector('nav a:last-child').focus()");
        put("web-b", "overloaded", NO_CHANGES, predict(5000, ServiceTime.exponential(0.2)));
        browser.eventually(() -> assertThat(browser.texts("nav b")).startsWith("web-b"));
        assertThat(browser.value("document.activeElement.firstChild.innerText")).isEqualTo("web-b");
        assertThat(browser.text("#figures")).contains("the target holds only up to");

        browser.value("scrollTo(0, 1e6)");
        browser.value("document.querySelector('nav a:last-child').click()");
        browser.eventually(() -> assertThat(browser.text("#name")).isEqualTo("web-a"));
        assertThat(Double.parseDouble(browser.value("document.getElementById('name').getBoundingClientRect().top")))
                .isBetween(48.0, 100.0);
        assertThat(browser.value("location.hash")).isEqualTo("#stream=web-a&search=web&stat=mean");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void serviceAwayOrStarting_isSaidAndRecoveredFrom(boolean phone) {
        browser.phone(phone);
        Prediction calm = predict(5000, ServiceTime.exponential(0.01));
        put("first", "ok", NO_CHANGES, calm);
        put("second", "ok", NO_CHANGES, calm);
        browser.choose("first");
        String green = browser.find("nav .badge").getCssValue("color");
        int port = server.port();

        server.close();
        browser.eventually(() -> assertThat(browser.text("#state")).startsWith("No answer from the service"));
        assertThat(browser.find("nav .badge").getCssValue("color")).isNotEqualTo(green);
        browser.find("nav a:last-child").click();
        browser.eventually(() ->
                assertThat(browser.text("main")).isEqualTo("“second” will be shown when the service answers again."));

        board.update("second", null);
        unready = Optional.of("reading earlier predictions");
        server = serve(port);
        browser.eventually(() -> assertThat(browser.text("#state")).isEqualTo("Not live: reading earlier predictions"));
        assertThat(browser.text("main")).contains("not ready yet").doesNotContain("expired");
        browser.assertFitsItsWidth();

        put("second", "ok", NO_CHANGES, calm);
        unready = Optional.empty();
        browser.eventually(() -> assertThat(browser.text("#state")).startsWith("Live"));
        assertThat(browser.text("#name")).isEqualTo("second");
    }
}
