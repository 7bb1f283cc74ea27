package dev.cachette.stacks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.OutsideProject;
import dev.cachette.fixtures.PostgresServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Instances of the example application, each run from its fat jar, and the browsers of their users.
 */
final class MailFleet implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final Map<String, Path> JARS = new HashMap<>();

  final List<ChildProcess> instances = new ArrayList<>();
  private final List<String> urls = new ArrayList<>();

  MailFleet(int size, String boot, Path folder, String vault, String issuer, String... more)
      throws IOException {
    Path key = folder.resolve("key");
    try (Vault made = Vault.create(Backend.at(vault), KeyFile.generate(key))) {
      made.namespace("app")
          .set(Item.of("mail.client-secret", String.class), AuthorizationServer.CLIENT_SECRET);
      made.namespace("app").set(Item.of("demo.password", String.class), "pa${ss}#{word}");
    }
    for (int n = 0; n < size; n++) {
      int port = Daemon.freePort();
      urls.add("http://127.0.0.1:" + port);
      ProcessBuilder builder =
          new ProcessBuilder(
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-jar",
              jar(boot).toString(),
              "--server.address=127.0.0.1",
              "--server.port=" + port,
              "--cachette.key-file=" + key,
              "--mail.url=" + issuer);
      builder.command().addAll(List.of(more));
      builder.environment().put("CACHETTE_VAULT", vault);
      builder.environment().put("SPRING_DATASOURCE_PASSWORD", PostgresServer.PASSWORD);
      instances.add(ChildProcess.start(builder));
    }
    instances.forEach(instance -> instance.lineWith("Started MailApplication"));
  }

  private static Path jar(String boot) throws IOException {
    if (!JARS.containsKey(boot)) {
      OutsideProject project = new OutsideProject("examples/spring");
      project.maven("package", "-Dboot.version=" + boot);
      JARS.put(boot, project.folder().resolve("target/mail.jar"));
    }
    return JARS.get(boot);
  }

  private static CompletableFuture<HttpResponse<String>> get(
      String url, String user, String cookie) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url)).header("X-User", user).header("Cookie", cookie);
    if (!url.contains("/oauth2/authorize")) {
      request.header(
          "Authorization",
          "Basic "
              + Base64.getEncoder().encodeToString((user + ":pa${ss}#{word}").getBytes(UTF_8)));
    }
    return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  CompletableFuture<HttpResponse<String>> get(int instance, String path, String user) {
    return get(urls.get(instance) + path, user, "none=1");
  }

  /** Follows the redirects to the issuer and back, to the inbox. */
  void signIn(int instance, String user) {
    HttpResponse<String> answer = get(instance, "/inbox", user).join();
    String cookie = answer.headers().firstValue("Set-Cookie").orElseThrow().split(";", 2)[0];
    for (int hops = 0; answer.statusCode() == 302 && hops < 5; hops++) {
      answer = get(answer.headers().firstValue("Location").orElseThrow(), user, cookie).join();
    }
    assertEquals(user, answer.body(), answer::toString);
  }

  @Override
  public void close() {
    instances.forEach(ChildProcess::close);
  }
}
