package io.burstcast.pipeline.web.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.burstcast.pipeline.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The page's markup, script and style, put together from the jars: as three files to serve, or as one to keep. */
public final class PageFiles {
    private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final String ASSETS = "<!-- assets -->";

    /** Nothing loads from elsewhere, and no script can turn text into markup. */
    private static final String STRICT = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none';"
            + " require-trusted-types-for 'script'";

    public static final String POLICY =
            STRICT + "; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'";

    public static final String STYLE = read(CHARTS + "dist/uPlot.min.css") + "\n" + read("page.css");

    public static final String SCRIPT = "/*! uPlot\n" + read(CHARTS + "LICENSE") + "*/\n"
            + read(CHARTS + "dist/uPlot.iife.min.js")
            + Stream.of(
                            "format",
                            "dom",
                            "verdict",
                            "chart",
                            "group",
                            "list",
                            "forecast",
                            "incidents",
                            "senders",
                            "stream",
                            "what-if",
                            "sources",
                            "main")
                    .map(name -> read(name + ".js"))
                    .collect(Collectors.joining("\n", "\n(() => {\n\"use strict\";\n", "})();\n"));

    private PageFiles() {}

    /** The page that asks the service for its data. */
    public static String live() {
        return page("<link rel=\"stylesheet\" href=\"assets/page.css\">\n<script src=\"assets/page.js\"></script>");
    }

    /** The page with its script, its style and its data inside. */
    static String standalone(Record document) {
        // In JSON a '<' can only be inside a string. Escaped, it cannot end the element.
        String data = new String(Json.write(document), UTF_8).replace("<", "\\u003c");
        return page("<meta http-equiv=\"Content-Security-Policy\" content=\"" + STRICT + "; script-src " + hash(SCRIPT)
                + "; style-src " + hash(STYLE) + "\">\n<style>" + STYLE + "</style>\n<script>" + SCRIPT
                + "</script>\n<script type=\"application/json\" id=\"report\">" + data + "</script>");
    }

    private static String page(String assets) {
        return read("page.html").replace(ASSETS, assets);
    }

    private static String hash(String text) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A browser drops carriage returns before it hashes a script, so they go here too. */
    private static String read(String resource) {
        try (InputStream in = Objects.requireNonNull(PageFiles.class.getResourceAsStream(resource), resource)) {
            return new String(in.readAllBytes(), UTF_8).replace("\r", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
