package dev.cachette.hashicorp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import dev.cachette.error.WrongSecretException;
import dev.cachette.fixtures.Certificate;
import dev.cachette.fixtures.Service;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refreshers;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.KeySourceContract;
import dev.cachette.testkit.ManualClock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against HashiCorp Vault itself. */
@Tag("extended")
class TransitTest extends KeySourceContract {
  private static Service server;
  @TempDir static Path folder;
  private final String name = "k" + UUID.randomUUID();
  private final String keyPath = "/v1/transit/keys/" + name;
  private final FaultyBackend backend = FaultyBackend.over(Backend.memory());

  @BeforeAll
  static void start() throws IOException {
    server = Service.vault();
    Files.writeString(folder.resolve("token"), Service.TOKEN + "\n");
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @BeforeEach
  void makeKey() {
    server.call("POST", keyPath, "{}");
  }

  private static String uri(int port, String key) {
    return "hcvault://127.0.0.1:"
        + port
        + "/transit/keys/"
        + key
        + "?tls=false&token-file="
        + folder.resolve("token");
  }

  @Override
  protected KeySource newSource() {
    return KeySource.at(uri(server.port(), name));
  }

  private <T extends CachetteException> T refusal(Class<T> type, KeySource source) {
    UUID header = backend.records().get(0).version();
    T failure = assertThrows(type, () -> Vault.openOrCreate(backend, source));
    assertEquals(header, backend.records().get(0).version());
    assertFalse(failure.getMessage().contains("Secret"));
    return failure;
  }

  @Test
  void vaultOpensInOneCallAfterTheKeyIsRotated() throws IOException {
    Vault.create(backend, newSource()).close();
    server.call("POST", keyPath + "/rotate", "");
    try (TcpProxy proxy = new TcpProxy(server.port());
        Vault vault = Vault.open(backend, KeySource.at(uri(proxy.port(), name)))) {
      vault.keys().rotate();
      assertEquals(1, proxy.roundTrips());
    }
  }

  @Test
  void hintIsTheCiphertextThatTheFormatDescribes() {
    KeySource.Enrolment made =
        newSource().enrol(new KeySource.Binding(new UUID(0, 1), "0123456789abcdef"));
    String context =
        Base64.getEncoder()
            .encodeToString(
                "dev.cachette.Slot/00000000-0000-0000-0000-000000000001/0123456789abcdef"
                    .getBytes(UTF_8));
    assertTrue(
        server
            .call(
                "POST",
                "/v1/transit/decrypt/" + name,
                "{\"ciphertext\": \"%s\", \"associated_data\": \"%s\"}"
                    .formatted(new String(made.hint(), UTF_8), context))
            .contains(Base64.getEncoder().encodeToString(made.secret())));
  }

  @Test
  void deniedThrottledDisabledAndDeletedAreToldApart() {
    Vault.create(backend, newSource()).close();
    assertEquals(
        Reason.DENIED,
        refusal(
                KeystoreUnavailableException.class,
                Transit.at(uri(server.port(), name), HttpClient.newHttpClient(), () -> "Secret"))
            .reason());
    server.call("POST", keyPath + "-other", "{}");
    refusal(WrongSecretException.class, KeySource.at(uri(server.port(), name + "-other")));
    server.call(
        "POST",
        "/v1/sys/quotas/rate-limit/one",
        "{\"path\": \"transit/decrypt/" + name + "\", \"rate\": 1, \"interval\": \"1h\"}");
    Vault.open(backend, newSource()).close();
    assertEquals(
        Reason.THROTTLED, refusal(KeystoreUnavailableException.class, newSource()).reason());
    server.call("DELETE", "/v1/sys/quotas/rate-limit/one", "");
    server.call("POST", keyPath + "/rotate", "");
    server.call(
        "POST", keyPath + "/config", "{\"min_decryption_version\": 2, \"deletion_allowed\": true}");
    assertEquals(
        Reason.DISABLED, refusal(KeystoreUnavailableException.class, newSource()).reason());
    server.call("DELETE", keyPath, "");
    refusal(KeyMissingException.class, newSource());
  }

  @Test
  void serverIsTrustedOnlyByItsCertificate() throws Exception {
    Certificate certificate = Certificate.forLoopback(folder);
    KeyStore keys =
        KeyStore.getInstance(folder.resolve("server.p12").toFile(), "unused".toCharArray());
    KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
    managers.init(keys, "unused".toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(managers.getKeyManagers(), null, null);
    HttpsServer front =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    front.setHttpsConfigurator(new HttpsConfigurator(tls));
    front.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            exchange
                .getResponseBody()
                .write(
                    server
                        .call(
                            "POST",
                            exchange.getRequestURI().getPath(),
                            new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                        .getBytes(UTF_8));
          }
        });
    front.start();
    try {
      String uri = uri(front.getAddress().getPort(), name).replace("tls=false&", "");
      Vault.create(backend, KeySource.at(uri + "&cacert=" + certificate.pem())).close();
      assertTrue(
          refusal(KeystoreUnavailableException.class, KeySource.at(uri))
              .getMessage()
              .contains("SSL"));
    } finally {
      front.stop(0);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hunter2@h/transit/keys/k",
        "h/transit/keys/k?token=hunter2",
        "vault.invalid/transit/keys/k?tls=false",
        "h/transit/k"
      })
  void unsafeOrMalformedUriIsRefusedUnquoted(String rest) {
    assertFalse(
        assertThrows(IllegalArgumentException.class, () -> KeySource.at("hcvault://" + rest))
            .getMessage()
            .contains("hunter2"));
  }

  /** The recipe in docs/kms.md. */
  @Test
  void kvSecretIsCachedThroughRefreshers() {
    server.call("POST", "/v1/secret/data/db", "{\"data\": {\"password\": \"first\"}}");
    HttpClient http = HttpClient.newHttpClient();
    ManualClock clock = new ManualClock();
    try (Vault vault = Vault.builder(backend).clock(clock).create(newSource())) {
      Refreshers<JsonNode> secrets =
          Refreshers.of(
              vault.namespace("kv"),
              JsonNode.class,
              (path, previous) -> {
                HttpResponse<String> answer =
                    http.send(
                        HttpRequest.newBuilder(server.url().resolve("/v1/secret/data/" + path))
                            .header("X-Vault-Token", Service.TOKEN)
                            .build(),
                        HttpResponse.BodyHandlers.ofString());
                return answer.statusCode() == 404
                    ? Loaded.none()
                    : Loaded.of(
                        new ObjectMapper().readTree(answer.body()).requiredAt("/data/data"),
                        Duration.ofMinutes(5));
              });
      assertEquals("first", secrets.get("db").orElseThrow().get("password").asText());
      server.call("POST", "/v1/secret/data/db", "{\"data\": {\"password\": \"second\"}}");
      assertEquals("first", secrets.get("db").orElseThrow().get("password").asText());
      clock.advance(Duration.ofMinutes(5));
      assertEquals("second", secrets.get("db").orElseThrow().get("password").asText());
      assertEquals(Optional.empty(), secrets.get("absent"));
    }
  }
}
