package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.failsWhenInterrupted;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.until;
import static dev.cachette.scenarios.BackendSteps.useFully;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.fixtures.Certificate;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.TcpProxy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

class TlsTest {
  @TempDir static Path folder;
  private static RedisServer server;
  private static int port;
  private static String url;
  private static String trust;

  @BeforeAll
  static void startWithACertificateForOneAddress() throws Exception {
    Certificate certificate = Certificate.forLoopback(folder);
    port = Daemon.freePort();
    server =
        RedisServer.start(
            "tls-port " + port,
            "tls-auth-clients no",
            "tls-cert-file " + certificate.pem(),
            "tls-key-file " + certificate.key());
    url = "rediss://:" + RedisServer.PASSWORD + "@127.0.0.1:" + port;
    trust = "?cacert=" + certificate.pem();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void trustedServerIsUsed() {
    useFully(Redis.at(url + trust));
  }

  @Test
  void writeThatStallsIsBounded() throws IOException {
    try (TcpProxy relay = new TcpProxy(port);
        Backend.Session session = Redis.at(relay.reroute(url) + trust).connect(PATIENCE)) {
      Batch large = putting(A, "x".repeat(8 << 20));
      relay.stallAfter(100_000);
      failsWhenInterrupted(
          OutcomeUnknownException.class, relay::stalled, () -> session.commit(large, PATIENCE));
    }
  }

  @Test
  void unknownAuthorityIsRefused() {
    refusal(Redis.at(url), "TLS failed");
  }

  @Test
  void certificateForAnotherNameIsRefused() {
    refusal(Redis.at(url.replace("127.0.0.1", "localhost") + trust), "matching localhost");
  }

  @Test
  void missingAuthorityFileIsNamed() {
    refusal(Redis.at(url + trust + ".gone"), "cacert");
  }

  @Test
  void clusterThatAnnouncesAddressesIsCheckedAgainstTheGivenName(@TempDir Path own)
      throws Exception {
    Certificate named = Certificate.forName(own, "dns:localhost");
    int tlsPort = Daemon.freePort();
    try (RedisServer node =
        RedisServer.start(
            "cluster-enabled yes",
            "tls-cluster yes",
            "tls-port " + tlsPort,
            "cluster-announce-ip 127.0.0.1",
            "tls-auth-clients no",
            "tls-cert-file " + named.pem(),
            "tls-key-file " + named.key(),
            "tls-ca-cert-file " + named.pem())) {
      node.ask(jedis -> jedis.clusterAddSlots(IntStream.range(0, 16_384).toArray()));
      until("the cluster is up", () -> node.ask(Jedis::clusterInfo).contains("state:ok"));
      String cluster =
          "rediss://:%s@localhost:%d?cluster=true&cacert=%s"
              .formatted(RedisServer.PASSWORD, tlsPort, named.pem());
      refusal(Redis.at(cluster), "TLS failed");
      refusal(Redis.at(cluster + "&tls_name=other.invalid"), "TLS failed");
      useFully(Redis.at(cluster + "&tls_name=localhost"));
    }
  }
}
