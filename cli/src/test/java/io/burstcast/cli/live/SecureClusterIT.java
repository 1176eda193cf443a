package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.LoopbackIssuer;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Tools;
import io.burstcast.cli.rig.Wiretap;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SASL over TLS, on a real listener, with only the ACLs that the operations page lists. */
class SecureClusterIT {
    private static final String PASSWORD = "right-horse-battery";
    private static final String STORE_PASSWORD = "store-horse-battery";
    private static final String TOKEN = "token-horse-battery";
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final String OAUTH_LOGIN =
            "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required ";

    @TempDir
    static Path directory;

    private static EmbeddedBroker broker;
    private static LoopbackIssuer issuer;
    private static int securePort;
    private static int plainPort;

    @BeforeAll
    static void startBroker() throws Exception {
        Path store = directory.resolve("broker.p12");
        Tools.run(
                "",
                Tools.ofJdk("keytool"),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=broker",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                store,
                "-storepass",
                STORE_PASSWORD);
        securePort = Ports.next();
        plainPort = Ports.next();
        issuer = new LoopbackIssuer("burstcast", PASSWORD);
        System.setProperty("org.apache.kafka.sasl.oauthbearer.allowed.urls", issuer.url("/keys"));
        String oauth = "listener.name.sasl_ssl.oauthbearer.";
        broker = EmbeddedBroker.start(
                directory.resolve("broker"),
                plainPort,
                Map.ofEntries(
                        Map.entry("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer"),
                        Map.entry("super.users", "User:ANONYMOUS"),
                        Map.entry("listeners", "SASL_SSL://127.0.0.1:" + securePort),
                        Map.entry("ssl.keystore.location", store.toString()),
                        Map.entry("ssl.keystore.password", STORE_PASSWORD),
                        Map.entry("sasl.enabled.mechanisms", "PLAIN,OAUTHBEARER"),
                        Map.entry(
                                "listener.name.sasl_ssl.plain.sasl.jaas.config",
                                LOGIN + "user_burstcast=\"" + PASSWORD + "\";"),
                        Map.entry(oauth + "sasl.jaas.config", OAUTH_LOGIN + ";"),
                        Map.entry(
                                oauth + "sasl.server.callback.handler.class",
                                OAuthBearerValidatorCallbackHandler.class.getName()),
                        Map.entry("sasl.oauthbearer.jwks.endpoint.url", issuer.url("/keys")),
                        Map.entry("sasl.oauthbearer.expected.issuer", issuer.url("")),
                        Map.entry("sasl.oauthbearer.expected.audience", LoopbackIssuer.AUDIENCE)));
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", "127.0.0.1:" + plainPort))) {
            List<AclBinding> acls = new ArrayList<>();
            allow(acls, ResourceType.TOPIC, "arrivals", "READ DESCRIBE CREATE WRITE");
            allow(acls, ResourceType.TOPIC, "burstcast-", "CREATE READ WRITE DESCRIBE DESCRIBE_CONFIGS");
            allow(acls, ResourceType.GROUP, "burstcast-", "READ DESCRIBE");
            allow(acls, ResourceType.TRANSACTIONAL_ID, "burstcast-", "WRITE DESCRIBE");
            allow(acls, ResourceType.GROUP, "billing", "DESCRIBE");
            allow(acls, ResourceType.TOPIC, "orders", "READ DESCRIBE");
            allow(acls, ResourceType.GROUP, "audit-", "DESCRIBE");
            allow(acls, ResourceType.TOPIC, "sealed", "DESCRIBE");
            allow(acls, ResourceType.TOPIC, "revoked", "READ DESCRIBE");
            admin.createAcls(acls).all().get();
            leaveABacklog(admin, plainPort);
        }
        Files.writeString(directory.resolve("settings.yml"), """
                step: 1s
                kafka:
                  bootstrap: 127.0.0.1:%d
                  properties:
                    security.protocol: SASL_SSL
                    sasl.mechanism: PLAIN
                    sasl.jaas.config: %s username="burstcast" password="${KAFKA_PASSWORD}";
                    ssl.truststore.location: broker.p12
                """.formatted(securePort, LOGIN));
    }

    /** Two groups are five records behind, and only one of them may be described. */
    private static void leaveABacklog(Admin admin, int port) throws Exception {
        try (Wiretap tap = new Wiretap("127.0.0.1:" + port);
                KafkaProducer<String, byte[]> producer = tap.producer(Map.of())) {
            tap.create("orders", 1, Map.of());
            for (int i = 0; i < 7; i++) {
                producer.send(new ProducerRecord<>("orders", null)).get();
            }
        }
        for (String group : List.of("billing", "private")) {
            admin.alterConsumerGroupOffsets(group, Map.of(new TopicPartition("orders", 0), new OffsetAndMetadata(2)))
                    .all()
                    .get();
        }
    }

    private static void allow(List<AclBinding> acls, ResourceType type, String name, String operations) {
        PatternType pattern = name.endsWith("-") ? PatternType.PREFIXED : PatternType.LITERAL;
        for (String operation : operations.split(" ", -1)) {
            acls.add(new AclBinding(
                    new ResourcePattern(type, name, pattern),
                    new AccessControlEntry(
                            "User:burstcast", "*", AclOperation.valueOf(operation), AclPermissionType.ALLOW)));
        }
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
        issuer.close();
    }

    private static Instance instance(String password, Object... arguments) throws IOException {
        Instance instance = new Instance(directory, arguments);
        instance.environment.putAll(Map.of(
                "BURSTCAST_CONFIG", "settings.yml",
                "KAFKA_PASSWORD", password,
                "BURSTCAST_KAFKA_PROPERTIES_SSL_TRUSTSTORE_PASSWORD", STORE_PASSWORD,
                "BURSTCAST_HTTP_TOKEN", TOKEN));
        return instance;
    }

    /** The plug-in and its dependencies are in a folder that the product's own class path lacks. */
    private static Instance withOauth(String secret, Object... arguments) throws IOException {
        Path plugins = Files.createDirectories(directory.resolve("login plug-ins"));
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.matches(".*/(kafka-oauth|nimbus-jose|json-path|json-smart|accessors-smart)[^/]*\\.jar")) {
                Files.copy(
                        Path.of(entry),
                        plugins.resolve(Path.of(entry).getFileName()),
                        StandardCopyOption.REPLACE_EXISTING);
            }
        }
        Instance instance = instance("unused", arguments);
        instance.environment.putAll(Map.of(
                "BURSTCAST_CLASSPATH",
                plugins.toString(),
                "BURSTCAST_KAFKA_PROPERTIES_SASL_MECHANISM",
                "OAUTHBEARER",
                "BURSTCAST_KAFKA_PROPERTIES_SASL_LOGIN_CALLBACK_HANDLER_CLASS",
                "io.strimzi.kafka.oauth.client.JaasClientOauthLoginCallbackHandler",
                "BURSTCAST_KAFKA_PROPERTIES_SASL_JAAS_CONFIG",
                OAUTH_LOGIN
                        + "oauth.token.endpoint.uri=\"%s\" oauth.client.id=\"burstcast\" oauth.client.secret=\"%s\";"
                                .formatted(issuer.url("/token"), secret)));
        return instance;
    }

    private static void assertRefused(Instance instance, String cause) throws Exception {
        try (instance) {
            assertThat(instance.launch().exit()).isEqualTo(2);
            assertThat(instance.log()).hasLineCount(1).contains(cause).doesNotContain("horse", "battery");
        }
    }

    @Test
    void passwordOrOauthPlugIn_carriesArrivalsAndGroupsToMetrics_andShowsNoSecret() throws Exception {
        Files.writeString(directory.resolve("few.txt"), "1760000000.1\n1760000000.5\n1760000001.2\n");
        try (Instance send = instance(PASSWORD, "send", "few.txt", "--stream", "web")) {
            assertThat(send.launch().exit()).as(send.log()).isZero();
        }
        try (Instance service = withOauth(PASSWORD, "run", "--group", "billing,private")) {
            service.start();
            service.eventually(() -> {
                assertThat(service.metric("arrivals_total", "web")).isEqualTo(3);
                assertThat(service.series("group_lag_records", "stream")).isEqualTo(Map.of("billing", 5.0));
                assertThat(service.get("/api/v1/streams/private")).contains("needs the ACL Describe on the group");
            });
            assertThat(service.log() + service.get("/metrics") + service.get("/api/v1/streams/web"))
                    .doesNotContain("horse");
            assertThat(issuer.issued()).isPositive();
        }
    }

    @Test
    void topicThatMayNotBeRead_costsOnlyItsGroupTheRecords() throws Exception {
        try (Wiretap tap = new Wiretap("127.0.0.1:" + plainPort);
                Admin admin = tap.admin();
                Instance service = instance(PASSWORD, "run", "--group", "audit-*")) {
            for (String topic : List.of("sealed", "revoked", "hidden")) {
                tap.create(topic, 1, Map.of());
                write(tap, topic, 7);
                admin.alterConsumerGroupOffsets(
                                "audit-" + topic, Map.of(new TopicPartition(topic, 0), new OffsetAndMetadata(2)))
                        .all()
                        .get();
            }
            service.start();
            service.eventually(() -> {
                assertThat(service.series("group_lag_records", "stream", "audit-"))
                        .isEqualTo(Map.of("audit-sealed", 5.0, "audit-revoked", 5.0));
                assertThat(service.series("group_state", "state", "audit-hidden"))
                        .containsOnlyKeys("unknown");
            });

            List<AclBinding> read = new ArrayList<>();
            allow(read, ResourceType.TOPIC, "revoked", "READ");
            write(tap, "revoked", 1);
            admin.deleteAcls(List.of(read.get(0).toFilter())).all().get();
            write(tap, "revoked", 3);
            write(tap, "sealed", 4);
            tap.keyed("arrivals", "other", System.currentTimeMillis() * 1_000_000);

            service.eventually(() -> {
                assertThat(service.series("group_lag_records", "stream", "audit-"))
                        .isEqualTo(Map.of("audit-sealed", 9.0, "audit-revoked", 9.0));
                assertThat(service.get("/api/v1/streams/audit-revoked")).contains("offsets_only");
                assertThat(service.metric("arrivals_total", "other")).isEqualTo(1);
            });
            assertThat(service.metric("group_lag_estimated", "audit-sealed")).isEqualTo(1);
        }
    }

    private static void write(Wiretap tap, String topic, int records) {
        IntStream.range(0, records).forEach(i -> tap.send(topic, 0, null, new byte[0]));
        tap.flush();
    }

    @Test
    void wrongClientSecret_isOneClearLine() throws Exception {
        assertRefused(withOauth("wrong-horse-battery", "run"), "401");
    }

    @Test
    void missingPlugIn_isOneClearLine() throws Exception {
        for (String path : List.of("", "no-such-folder")) {
            Instance service = withOauth(PASSWORD, "run");
            service.environment.put("BURSTCAST_CLASSPATH", path);
            assertRefused(service, "BURSTCAST_CLASSPATH");
        }
    }

    @Test
    void wrongPassword_isOneClearLine() throws Exception {
        assertRefused(instance("wrong-horse-battery", "run"), "Invalid username or password");
    }

    @Test
    void missingAcl_isOneClearLine() throws Exception {
        Instance elsewhere = instance(PASSWORD, "run");
        elsewhere.environment.put("BURSTCAST_KAFKA_PREFIX", "other");
        assertRefused(elsewhere, "denies access");
    }

    @Test
    void loginThatCannotBeParsed_isNotQuoted() throws Exception {
        assertRefused(instance("a\" horse \"battery", "run"), "sasl.jaas.config cannot be parsed");
    }
}
