package dev.cachette.msal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.microsoft.aad.msal4j.AuthorizationCodeParameters;
import com.microsoft.aad.msal4j.IAccount;
import com.microsoft.aad.msal4j.PublicClientApplication;
import com.microsoft.aad.msal4j.SilentParameters;
import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.error.InvalidValueException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.TokenIssuer;
import dev.cachette.sqlite.Sqlite;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real MSAL4J, against an issuer on loopback. */
class VaultTokenCacheTest {
  private static final Set<String> MAIL = Set.of("mail");

  @TempDir Path folder;

  private TokenIssuer issuer;
  private Vault vault;

  @BeforeEach
  void start() throws Exception {

    issuer = new TokenIssuer();
    vault =
        Vault.create(
            Sqlite.at(folder.resolve("vault.db")), KeyFile.generate(folder.resolve("key")));
  }

  @AfterEach
  void stop() {
    vault.close();
    issuer.close();
  }

  /**
   * MSAL insists on HTTPS and drops the port, so every request is sent to the issuer, whatever its
   * URL.
   */
  private static PublicClientApplication application(Vault vault, String url) throws Exception {
    HttpClient http = HttpClient.newHttpClient();
    return PublicClientApplication.builder("client")
        .authority("https://issuer.invalid/tenant/")
        .validateAuthority(false)
        .instanceDiscovery(false)
        .httpClient(
            request -> {
              HttpResponse<String> answer =
                  http.send(
                      HttpRequest.newBuilder(URI.create(url))
                          .POST(HttpRequest.BodyPublishers.ofString(request.body()))
                          .build(),
                      HttpResponse.BodyHandlers.ofString());
              return new com.microsoft.aad.msal4j.HttpResponse()
                  .statusCode(answer.statusCode())
                  .body(answer.body());
            })
        .setTokenCacheAccessAspect(new VaultTokenCache(vault.namespace("auth"), "msal"))
        .build();
  }

  private PublicClientApplication application() throws Exception {
    return application(vault, issuer.url());
  }

  private static CompletableFuture<?> signIn(PublicClientApplication application, String user) {
    return application.acquireToken(
        AuthorizationCodeParameters.builder(user, URI.create("http://127.0.0.1/"))
            .scopes(MAIL)
            .build());
  }

  private static List<String> users(PublicClientApplication application) {
    return application.getAccounts().join().stream().map(IAccount::username).sorted().toList();
  }

  @Test
  void anotherApplicationUsesAndRefreshesTheStoredTokens() throws Exception {
    signIn(application(), "ann").join();
    PublicClientApplication restarted = application();
    IAccount ann = restarted.getAccounts().join().iterator().next();
    assertEquals(
        "access-0-ann",
        restarted
            .acquireTokenSilently(SilentParameters.builder(MAIL, ann).build())
            .join()
            .accessToken());
    for (int round = 1; round <= 2; round++) {
      assertEquals(
          "access-" + round + "-ann",
          application()
              .acquireTokenSilently(SilentParameters.builder(MAIL, ann).forceRefresh(true).build())
              .join()
              .accessToken());
    }
  }

  @Test
  void removedAccountStaysRemovedWhenAnotherApplicationWrites() throws Exception {
    PublicClientApplication one = application();
    PublicClientApplication other = application();
    signIn(one, "ann").join();
    other.removeAccount(other.getAccounts().join().iterator().next()).join();
    signIn(one, "bob").join();
    assertEquals(List.of("bob"), users(other));
    assertFalse(
        vault.namespace("auth").get(Item.of("msal", String.class)).orElseThrow().contains("-ann"));
    vault.namespace("auth").clear();
    assertEquals(List.of(), users(one));
  }

  @Test
  void itemOfAnotherKindIsRefusedAndKept() throws Exception {
    vault.namespace("auth").set(Item.of("msal", String.class), "hunter2");
    PublicClientApplication application = application();
    for (int round = 0; round < 2; round++) {
      assertInstanceOf(
          InvalidValueException.class,
          assertThrows(CompletionException.class, () -> users(application)).getCause());
    }
  }

  @Test
  void twoProcessesThatSignInAtOnceKeepEveryAccount() throws Exception {
    List<ChildProcess> children =
        Stream.of("a", "b")
            .map(
                prefix ->
                    ChildProcess.java(VaultTokenCacheTest.class, folder, issuer.url(), prefix))
            .toList();
    children.forEach(ChildProcess::line);
    children.forEach(child -> child.tell("go"));
    children.forEach(ChildProcess::finish);
    assertEquals(42, users(application()).size());
  }

  public static void main(String[] arguments) throws Exception {
    Path folder = Path.of(arguments[0]);
    try (Vault vault =
        Vault.open(Sqlite.at(folder.resolve("vault.db")), KeyFile.at(folder.resolve("key")))) {
      PublicClientApplication application = application(vault, arguments[1]);
      signIn(application, arguments[2]).join();
      System.out.println("ready");
      assertTrue(System.in.read() > 0);
      IntStream.range(0, 20)
          .mapToObj(n -> signIn(application, arguments[2] + n))
          .toList()
          .forEach(CompletableFuture::join);
    }
  }
}
