package io.burstcast.cli.rig;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** An OAuth issuer on loopback that knows one client. It signs real tokens, and serves the key that checks them. */
public final class LoopbackIssuer implements AutoCloseable {
    public static final String AUDIENCE = "kafka";

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final ECKey key = new ECKeyGenerator(Curve.P_256)
            .keyID("only")
            .keyUse(KeyUse.SIGNATURE)
            .generate();
    private final AtomicInteger issued = new AtomicInteger();

    public LoopbackIssuer(String client, String secret) throws IOException, JOSEException {
        String credentials =
                "Basic " + Base64.getEncoder().encodeToString((client + ":" + secret).getBytes(StandardCharsets.UTF_8));
        server.createContext("/keys", exchange -> reply(exchange, 200, new JWKSet(key.toPublicJWK()).toString()));
        server.createContext("/token", exchange -> {
            if (credentials.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                issued.incrementAndGet();
                reply(
                        exchange,
                        200,
                        "{\"token_type\": \"Bearer\", \"expires_in\": 3600, \"access_token\": \"" + token(client)
                                + "\"}");
            } else {
                reply(exchange, 401, "{\"error\": \"invalid_client\"}");
            }
        });
        server.start();
    }

    private String token(String client) throws IOException {
        long now = Instant.now().getEpochSecond();
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(key.getKeyID()).build(),
                new Payload(Map.of("sub", client, "aud", AUDIENCE, "iss", url(""), "iat", now, "exp", now + 3600)));
        try {
            token.sign(new ECDSASigner(key));
        } catch (JOSEException e) {
            throw new IOException(e);
        }
        return token.serialize();
    }

    private static void reply(HttpExchange exchange, int status, String json) throws IOException {
        byte[] body = json.getBytes(StandardCharsets.UTF_8);
        exchange.getResponseHeaders().add("Content-Type", "application/json");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    public String url(String path) {
        return "http://127.0.0.1:" + server.getAddress().getPort() + path;
    }

    public int issued() {
        return issued.get();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
