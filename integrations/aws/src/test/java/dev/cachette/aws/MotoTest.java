package dev.cachette.aws;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.fixtures.Service;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refreshers;
import dev.cachette.testkit.KeySourceContract;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.services.kms.KmsClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClient;
import software.amazon.awssdk.services.secretsmanager.model.ResourceNotFoundException;

/**
 * S3, KMS and Secrets Manager against moto, an emulator of AWS. The failures that it lacks are put
 * in by a stand-in. Moto checks a PUT's condition and then writes without a lock, so writers race
 * only in S3Test.
 */
@Tag("extended")
class MotoTest {
  private static final Item<Integer> COUNT = Item.of("count", Integer.class);
  private static Service moto;
  private final RecoveryKey recovery = RecoveryKey.generate();

  @BeforeAll
  static void start() {
    moto = Service.moto();
    moto.call("PUT", "/vaults", "");
    System.setProperty("aws.endpointUrl", moto.url().toString());
  }

  @AfterAll
  static void stop() {
    System.clearProperty("aws.endpointUrl");
    if (moto != null) {
      moto.close();
    }
  }

  private static String newAddress(int port) {
    return "s3://vaults/" + UUID.randomUUID() + "?endpoint=http://127.0.0.1:" + port;
  }

  @ParameterizedTest
  @ValueSource(strings = {"If-Match", "If-None-Match"})
  void storeThatIgnoresAConditionIsRefusedAndLosesNothing(String header) {
    String key = UUID.randomUUID().toString();
    ExecutionInterceptor dropping =
        new ExecutionInterceptor() {
          @Override
          public SdkHttpRequest modifyHttpRequest(
              Context.ModifyHttpRequest request, ExecutionAttributes attributes) {
            return request.httpRequest().toBuilder().removeHeader(header).build();
          }
        };
    try (S3Client careless =
        S3Client.builder()
            .overrideConfiguration(client -> client.addExecutionInterceptor(dropping))
            .build()) {
      Backend backend = S3.using(careless, "vaults", key);
      assertTrue(
          assertThrows(BackendUnavailableException.class, () -> Vault.create(backend, recovery))
              .getMessage()
              .contains("ignores If-Match"));
      try (Vault sound = Vault.create(Backend.at("s3://vaults/" + key), recovery);
          Vault vault = Vault.open(backend, recovery)) {
        sound.namespace("a").set(COUNT, 1);
        assertThrows(BackendUnavailableException.class, () -> vault.namespace("a").set(COUNT, 2));
        assertEquals(Optional.of(1), sound.namespace("a").get(COUNT));
      }
    }
  }

  @Test
  void writeThatTheSdkRepeatsAfterALostAnswerAppliesOnce() throws IOException {
    try (TcpProxy proxy = new TcpProxy(moto.port());
        Vault vault = Vault.create(Backend.at(newAddress(proxy.port())), recovery)) {
      proxy.onRequest("CACHFILE", TcpProxy.Mode.CUT_ANSWERS);
      vault.namespace("a").update(COUNT, count -> count.orElse(0) + 1);
      assertTrue(proxy.triggered());
      assertEquals(Optional.of(1), vault.namespace("a").get(COUNT));
    }
  }

  @Test
  void missingBucketIsNoFirstRun() {
    assertTrue(
        assertThrows(
                BackendUnavailableException.class,
                () -> Vault.open(Backend.at("s3://absent/key"), recovery))
            .getMessage()
            .contains("NoSuchBucket"));
    assertFalse(
        assertThrows(IllegalArgumentException.class, () -> Backend.at("s3://id:hunter2@vaults/key"))
            .getMessage()
            .contains("hunter2"));
  }

  @Nested
  final class Kms extends KeySourceContract {
    private final KmsClient kms = KmsClient.create();
    private final String arn = kms.createKey().keyMetadata().arn();
    private final Backend backend = Backend.memory();

    @Override
    protected KeySource newSource() {
      return KeySource.at("aws-kms://" + arn);
    }

    @Test
    void vaultOpensAfterTheKeyIsRotated() {
      Vault.create(backend, newSource()).close();
      kms.rotateKeyOnDemand(request -> request.keyId(arn));
      Vault.open(backend, AwsKms.using(kms, arn)).close();
    }

    @Test
    void hintIsTheCiphertextThatTheFormatDescribes() {
      KeySource.Enrolment made =
          newSource().enrol(new KeySource.Binding(new UUID(0, 1), "0123456789abcdef"));
      assertArrayEquals(
          made.secret(),
          kms.decrypt(
                  request ->
                      request
                          .ciphertextBlob(SdkBytes.fromByteArray(made.hint()))
                          .encryptionContext(
                              Map.of(
                                  "cachette",
                                  "dev.cachette.Slot/00000000-0000-0000-0000-000000000001/0123456789abcdef")))
              .plaintext()
              .asByteArray());
    }

    /** The codes are those of Decrypt in the API's reference. */
    @ParameterizedTest
    @CsvSource({
      "AccessDeniedException, DENIED",
      "ThrottlingException, THROTTLED",
      "DisabledException, DISABLED",
      "KMSInvalidStateException, DISABLED",
      "KeyUnavailableException, OTHER",
      "NotFoundException, KeyMissingException",
      "IncorrectKeyException, WrongSecretException"
    })
    void refusalsAreToldApart(String code, String expected) throws IOException {
      Vault.create(backend, newSource()).close();
      Set<String> requests = ConcurrentHashMap.newKeySet();
      HttpServer refusing =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
      refusing.createContext(
          "/",
          exchange -> {
            try (exchange) {
              requests.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
              exchange.sendResponseHeaders(400, 0);
              exchange.getResponseBody().write(("{\"__type\": \"" + code + "\"}").getBytes(UTF_8));
            }
          });
      refusing.start();
      try (KmsClient client =
          KmsClient.builder()
              .endpointOverride(URI.create("http://127.0.0.1:" + refusing.getAddress().getPort()))
              .build()) {
        CachetteException failure =
            assertThrows(
                CachetteException.class,
                () -> Vault.openOrCreate(backend, AwsKms.using(client, arn)));
        assertEquals(
            expected,
            failure instanceof KeystoreUnavailableException refusal
                ? refusal.reason().name()
                : failure.getClass().getSimpleName());
        assertEquals(
            List.of(true), requests.stream().map(request -> request.contains(arn)).toList());
      } finally {
        refusing.stop(0);
      }
      Vault.open(backend, newSource()).close();
    }
  }

  /** The recipe in docs/kms.md. */
  @Test
  void secretIsCachedThroughRefreshers() {
    try (SecretsManagerClient manager = SecretsManagerClient.create();
        Vault vault = Vault.inMemory()) {
      manager.createSecret(request -> request.name("db").secretString("first"));
      Refreshers<String> secrets =
          Refreshers.of(
              vault.namespace("aws"),
              String.class,
              (id, previous) -> {
                try {
                  return Loaded.of(
                      manager.getSecretValue(request -> request.secretId(id)).secretString(),
                      Duration.ofHours(1));
                } catch (ResourceNotFoundException deleted) {
                  return Loaded.none();
                }
              });
      assertEquals(Optional.of("first"), secrets.get("db"));
      manager.putSecretValue(request -> request.secretId("db").secretString("second"));
      assertEquals(Optional.of("first"), secrets.get("db"));
      assertEquals(Optional.of("second"), secrets.refresh("db", "first"));
      assertEquals(Optional.empty(), secrets.get("absent"));
    }
  }
}
