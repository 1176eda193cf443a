package io.burstcast.pipeline.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.burstcast.analytics.Target;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final Path REFERENCE = Path.of("..", "burstcast.reference.yml");

    @TempDir
    Path directory;

    private Settings load(String yaml, Map<String, String> environment, Map<String, String> flags) throws IOException {
        return Settings.load(Map.of(), Files.writeString(directory.resolve("settings.yml"), yaml), environment, flags);
    }

    private Settings load(String yaml) throws IOException {
        return load(yaml, Map.of(), Map.of());
    }

    @Test
    void referenceFile_statesTheDefaults() throws IOException {
        Settings stated = Settings.load(Map.of(), REFERENCE, Map.of(), Map.of());
        Settings defaults = load("");
        assertThat(stated.kafka()).isEqualTo(defaults.kafka());
        assertThat(stated.http()).isEqualTo(defaults.http());
        assertThat(stated.onlyAlertSeries())
                .isEqualTo(defaults.onlyAlertSeries())
                .isFalse();
        assertThat(stated.bounds()).isEqualTo(defaults.bounds());
        assertThat(stated.stream("any")).isEqualTo(defaults.stream("any"));
        assertThat(stated.dataDir()).isEqualTo(defaults.dataDir());
        assertThat(stated.mapping()).isEqualTo(defaults.mapping()).isEqualTo(RecordMapping.STANDARD);
    }

    @Test
    void receiving_changesTwoDefaults_butNotWhatIsGiven() throws IOException {
        Settings usual = Settings.load(Map.of(), null, Map.of("BURSTCAST_RECEIVE", "true"), Map.of());
        Settings given =
                Settings.load(Map.of(), null, Map.of("BURSTCAST_GRACE", "2s"), Map.of("receive", "true", "by", "none"));

        assertThat(usual.stream("any").grace()).hasSeconds(30);
        assertThat(usual.mapping().traits().by()).containsExactly("http.route");
        assertThat(given.stream("any").grace()).hasSeconds(2);
        assertThat(given.mapping().traits().by()).isEmpty();
    }

    @Test
    void serversThatASourceCounts_standInOnlyWhereNoneAreGiven() throws IOException {
        Settings settings =
                Settings.load(Map.of(), null, Map.of(), Map.of("streams.0.match", "fixed", "streams.0.servers", "2"));
        SourceFacts eight = new SourceFacts(8, List.of(), 0);

        List.of("open", "fixed", "open").forEach(stream -> settings.learn(stream, eight));

        assertThat(settings.stream("open").servers()).isEqualTo(8);
        assertThat(settings.stream("fixed").servers()).isEqualTo(2);
        assertThat(settings.revision()).isEqualTo(2);
    }

    @Test
    void referenceFile_examplesAreValid() throws IOException {
        String uncommented = Files.readString(REFERENCE).replaceAll("(?m)^( *)# ( *(- )?[a-z.-]+:( .*)?)$", "$1$2");
        Settings settings = load(uncommented, Map.of("KAFKA_PASSWORD", "p$1", "HTTP_TOKEN", "t"), Map.of());
        assertThat(settings.stream("checkout-eu").servers()).isEqualTo(8);
        assertThat(settings.watches()).hasSize(3);
        assertThat(settings.mapping().sizePath()).isEqualTo("usage.tokens");
        assertThat(settings.kafka().properties().get("sasl.jaas.config")).endsWith("password=\"p$1\";");
        assertThat(settings.kafka() + " " + settings.http()).doesNotContain("p$1", "token");
    }

    @Test
    void forecast_takesItsStretchesAndFollowsTheRecordsZoneUnlessToldAnother() throws IOException {
        Settings settings = load(
                "ahead: 2h, 90s\nrecord: {zone: Asia/Tokyo}\nstreams: [{match: eu, zone: Europe/Berlin, ahead: none}]");

        assertThat(settings.stream("any").ahead()).containsExactly(Duration.ofSeconds(90), Duration.ofHours(2));
        assertThat(settings.stream("any").tracker().zone())
                .isEqualTo(settings.mapping().zone())
                .hasToString("Asia/Tokyo");
        assertThat(settings.stream("eu").ahead()).isEmpty();
        assertThat(settings.stream("eu").tracker().zone()).hasToString("Europe/Berlin");
    }

    @Test
    void load_flagBeatsVariableBeatsFile() throws IOException {
        Settings settings = load(
                "window: 1m\nstep: 1s\nservers: 2\nkafka: {properties: {client.rack: a, linger.ms: 5}}",
                Map.of("BURSTCAST_STEP", "2s", "BURSTCAST_SERVERS", "3", "BURSTCAST_KAFKA_PROPERTIES_CLIENT_RACK", "b"),
                Map.of("servers", "4"));
        assertThat(settings.stream("any").window()).isEqualTo(Duration.ofMinutes(1));
        assertThat(settings.stream("any").step()).isEqualTo(Duration.ofSeconds(2));
        assertThat(settings.stream("any").servers()).isEqualTo(4);
        assertThat(settings.kafka().properties()).isEqualTo(Map.of("client.rack", "b", "linger.ms", "5"));
    }

    @Test
    void stream_firstMatchingRuleOverridesTheGeneralSettings() throws IOException {
        Settings settings = load("""
                service: det:1ms
                target: p99=1s
                streams:
                  - {match: "api.*", servers: 8, window: 1h, service: measured, target: mean=5ms}
                  - {match: "*", servers: 2}
                """);
        StreamSettings api = settings.stream("api.users");
        assertThat(api.servers()).isEqualTo(8);
        assertThat(api.service()).isNull();
        assertThat(api.target()).isEqualTo(new Target("mean", 0.005));
        assertThat(settings.stream("apixusers").servers()).isEqualTo(2);
        assertThat(settings.stream("apixusers").service()).isEqualTo(ServiceTime.deterministic(0.001));
        assertThat(settings.longestWindow()).isEqualTo(Duration.ofHours(1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            windw: 1m                               | line 1, windw: unknown setting. Did you mean window?
            kafka: {bootstrap-servers: 'a:1'}       | Did you mean kafka.bootstrap?
            token: abc                              | Did you mean http.token?
            streams: [{match: a, sever: 2}]         | Did you mean streams.0.servers?
            streams: [{mach: a}]                    | Did you mean streams.0.match?
            streams: [{servers: 2}]                 | 'match' must say
            watch: [{topic: a, stream: header}]     | go together
            watch: [{stream: key}]                  | one of topic, pattern and group
            watch: [{pattern: '('}]                 | a regular expression
            servers: 0                              | servers: expected a whole number from 1 to 1000
            window: 5s                              | must not be longer than the window
            record: {size: bytes}                   | go together
            kafka: {properties: {group.id: mine}}   | is set by Burstcast itself
            http: {token: '${ABSENT}'}              | the variable ABSENT is not set
            {step: 1s, step: 2s}                    | given twice
            just words                              | expected settings such as
            """)
    void load_mistake_isNamed(String yaml, String message) {
        assertThatIllegalArgumentException().isThrownBy(() -> load(yaml)).withMessageContaining(message);
    }

    @Test
    void load_unknownVariable_suggestsAVariable() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> load("", Map.of("BURSTCAST_HTTP_PROT", "1"), Map.of()))
                .withMessage("BURSTCAST_HTTP_PROT: unknown setting. Did you mean BURSTCAST_HTTP_PORT?");
    }

    @Test
    void load_kubernetesServiceLinks_areNoSettings() throws IOException {
        Map<String, String> links = Map.of(
                "BURSTCAST_PORT", "tcp://192.0.2.1:8080",
                "BURSTCAST_SERVICE_HOST", "192.0.2.1",
                "BURSTCAST_SERVICE_PORT_HTTP", "8080",
                "BURSTCAST_PORT_8080_TCP_PROTO", "tcp",
                "BURSTCAST_KAFKA_PORT", "tcp://192.0.2.2:9092");
        assertThat(load("", links, Map.of()).kafka().port()).isEqualTo(9092);
    }

    @Test
    void load_brokenYaml_doesNotQuoteTheLine() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> load("http:\n  token: hunter2: x"))
                .withMessageContaining("line 2")
                .withMessageNotContaining("hunter2");
    }

    @Test
    void load_savedAsUtf16_isRead() throws IOException {
        Path file = Files.writeString(directory.resolve("wide.yml"), "servers: 7\r\n", StandardCharsets.UTF_16);
        assertThat(Settings.load(Map.of(), file, Map.of(), Map.of()).stream("any")
                        .servers())
                .isEqualTo(7);
    }

    @Test
    void watched_neverMatchesTheServicesOwnTopics() throws IOException {
        assertThat(load("watch: [{pattern: '.*'}]").watched().asMatchPredicate())
                .accepts("orders", "arrivals-2")
                .rejects("arrivals", "burstcast-routed", "burstcast-summarise-streams-changelog", "__consumer_offsets");
    }

    @Test
    void groups_areNamesOrPatterns_fromTheFileAndTheFlag() throws IOException {
        WatchedGroups groups = load(
                        "watch: [{group: billing.eu}, {group: 'search-*'}, {group: 'etl-[0-9]+'}]",
                        Map.of(),
                        Map.of("group", "a, b"))
                .groups();

        assertThat(groups.names()).containsExactlyInAnyOrder("billing.eu", "a", "b");
        assertThat(Stream.of("search-eu", "etl-12", "etl-x", "research-eu")
                        .filter(name -> groups.patterns().stream()
                                .anyMatch(pattern -> pattern.matcher(name).matches())))
                .containsExactly("search-eu", "etl-12");
        assertThatThrownBy(() -> load("group: a,,b")).hasMessageContaining("give the name of a consumer group");
        assertThatThrownBy(() -> load("watch: [{group: 'etl-[0-9'}]")).hasMessageContaining("group");
    }
}
