package io.burstcast.dashboards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium. An alert box fails whichever command comes next. */
final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    /** Skips the test where there is no browser. */
    Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Programs.require("chromium", "chromium-browser", "google-chrome")
                        .toFile())
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
                .addArguments("--disable-background-networking", "--disable-component-update")
                .addArguments("--disable-dev-shm-usage", "--window-size=1440,1300");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Programs.require("chromedriver").toFile())
                        .build(),
                options);
    }

    void open(String url) {
        driver.get("about:blank");
        driver.get(url);
    }

    /** Shows the page as a phone does, or as wide as the window again. */
    void phone(boolean narrow) {
        if (narrow) {
            driver.executeCdpCommand(
                    "Emulation.setDeviceMetricsOverride",
                    Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
        } else {
            driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }

    /** The value of an expression in the page, as text. */
    String value(String expression) {
        return String.valueOf(driver.executeScript("return " + expression));
    }

    void assertFitsItsWidth() {
        assertThat(value("document.documentElement.scrollWidth <= document.documentElement.clientWidth"))
                .as("no sideways scrolling")
                .isEqualTo("true");
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** The text of each visible match, read in one go so that a refresh cannot come between. */
    List<String> texts(String selector) {
        return strings(
                "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
                        + ".map(e => e.innerText)",
                selector);
    }

    String text(String selector) {
        return String.join("\n", texts(selector));
    }

    List<String> strings(String script, Object... arguments) {
        return ((List<?>) driver.executeScript(script, arguments))
                .stream().map(String::valueOf).toList();
    }

    void choose(String stream) {
        eventually(() -> assertThat(texts("nav b")).contains(stream));
        ((WebElement) driver.executeScript(
                        "return [...document.querySelectorAll('nav a')].find(a => a.firstChild.innerText === arguments[0])",
                        stream))
                .click();
        eventually(() -> assertThat(text("#name")).isEqualTo(stream));
    }

    /** Moves a slider to the right with the keyboard until it reads as given. */
    void slide(String slider, String reading) {
        find("#" + slider).sendKeys(Keys.HOME);
        for (int step = 0; step < 40 && !text("#" + slider + "-value").startsWith(reading); step++) {
            find("#" + slider).sendKeys(Keys.RIGHT);
        }
        assertThat(text("#" + slider + "-value")).startsWith(reading);
    }

    /** Replaces the text of a field, or picks the option of a list, and leaves it. */
    void enter(String field, String text) {
        WebElement element = find("#" + field);
        element.sendKeys(element.getTagName().equals("input") ? Keys.chord(Keys.CONTROL, "a") : Keys.HOME);
        element.sendKeys(text, Keys.TAB);
    }

    /** The what-if table's column, once no question is under way: utilization, mean, p99 and verdict. */
    List<String> outcome() {
        eventually(() -> assertThat(texts("#outcome[aria-busy=false]")).isNotEmpty());
        return texts("#outcome td:last-child");
    }

    /** Asserts the legend of a chart, and that its canvas has coloured lines on it besides the grey grid. */
    void assertChart(String id, String... lines) {
        assertThat(texts("#" + id + " .u-label")).as(id).containsExactly(lines);
        assertThat((Long) driver.executeScript("""
                        const canvas = document.querySelector(`#${arguments[0]} canvas`);
                        const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
                        return pixels.filter((red, at) => at % 4 === 0 && pixels[at + 2] - red > 80).length;
                        """, id))
                .as("coloured pixels in %s", id)
                .isGreaterThan(100);
    }

    /** The addresses that the page has loaded anything from. */
    List<String> requests() {
        return strings("return performance.getEntriesByType('resource').map(entry => entry.name)");
    }

    /** Script errors, failed requests and breaches of the content security policy since the last call. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                // The hint that reading a canvas back, as assertChart does, is slow.
                .filter(message -> !message.contains("willReadFrequently"))
                .toList();
    }

    /** Kept in the build directory, to look at. */
    void screenshot(String name) throws IOException {
        Path directory = Files.createDirectories(Shipped.ROOT.resolve("dashboards/target/screenshots"));
        Files.write(directory.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }

    void eventually(ThrowingRunnable assertions) {
        await().pollInSameThread().atMost(Duration.ofMinutes(2)).untilAsserted(assertions);
    }

    /** A duration as the page writes it. */
    static double seconds(String text) {
        String[] parts = text.split("\\s", -1);
        return Double.parseDouble(parts[0])
                * Map.of("µs", 1e-6, "ms", 1e-3, "s", 1.0, "min", 60.0).get(parts[1]);
    }

    @Override
    public void close() {
        driver.quit();
    }
}
