package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import dev.cachette.fixtures.Prerequisites;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real git, against a server on loopback that asks for a password. */
class GitIT extends InstalledCase {
  private final List<String> passwords = new CopyOnWriteArrayList<>();
  private volatile String accepted = "first";
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    Path newer = Prerequisites.installed("services").resolve("bin");
    variables.put("PATH", root.resolve("bin") + ":" + newer + ":" + System.getenv("PATH"));
    Prerequisites.working(
        "git 2.41 or later, which .ci/run installs",
        "env",
        "PATH=" + variables.get("PATH"),
        "sh",
        "-c",
        "git --version | grep -Ev ' 2[.]([1-3][0-9]|40)[.]'");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String header = exchange.getRequestHeaders().getFirst("Authorization");
            String password =
                header == null
                    ? ""
                    : new String(Base64.getDecoder().decode(header.substring(6)), UTF_8)
                        .replace("ann:", "");
            passwords.add(password);
            exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"test\"");
            exchange.sendResponseHeaders(
                !password.equals(accepted)
                    ? 401
                    : exchange.getRequestURI().getPath().endsWith("refs") ? 200 : 404,
                -1);
          }
        });
    server.start();
    store(Map.of());
    variables.putAll(
        Map.of(
            "CACHETTE_VAULT",
            folder.resolve("vault.db").toString(),
            "CACHETTE_KEY_FILE",
            folder.resolve("key").toString(),
            "GIT_CONFIG_NOSYSTEM",
            "1",
            "GIT_TERMINAL_PROMPT",
            "0",
            "URL",
            "http://127.0.0.1:" + server.getAddress().getPort() + "/repo"));
    // The second helper stands for the person, or for one that does OAuth.
    Files.writeString(
        folder.resolve(".gitconfig"),
        "[credential]\nhelper = !cachette git-credential\nhelper = !sh issuer\n");
    Files.writeString(folder.resolve("issuer"), "[ $1 = get ] || exit 0; cat >> asked; cat answer");
  }

  @AfterEach
  void stop() {
    if (server != null) {
      server.stop(0);
    }
  }

  private void issue(String answer) throws IOException {
    Files.writeString(folder.resolve("answer"), "username=ann\n" + answer);
    Files.writeString(folder.resolve("asked"), "");
    passwords.clear();
  }

  @Test
  void passwordIsAskedForOnceAndForgottenWhenItIsRefused() throws Exception {
    issue("password=first\n");
    sh("git ls-remote $URL").ok();
    issue("");
    sh("git ls-remote $URL").ok();
    assertEquals("", Files.readString(folder.resolve("asked")));
    accepted = "second";
    assertEquals("", sh("git ls-remote $URL; cachette list -n git").ok());
  }

  @Test
  void expiredTokenIsNotSentAndItsRefreshTokenGoesToTheNextHelper() throws Exception {
    sh("cachette list").ok();
    long end = Instant.now().getEpochSecond() + 10;
    issue("password=first\noauth_refresh_token=again\npassword_expiry_utc=" + end + "\n");
    sh("git ls-remote $URL").ok();
    Await.until("it has expired", () -> Instant.now().getEpochSecond() > end);
    accepted = "second";
    issue("password=second\n");
    sh("git ls-remote $URL").ok();
    assertTrue(Files.readString(folder.resolve("asked")).contains("oauth_refresh_token=again"));
    assertFalse(passwords.contains("first"));
  }
}
