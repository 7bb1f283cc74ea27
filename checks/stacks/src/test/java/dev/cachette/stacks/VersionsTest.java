package dev.cachette.stacks;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.fixtures.Certificate;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.OutsideProject;
import dev.cachette.fixtures.RedisCluster;
import dev.cachette.fixtures.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same jars, on the library versions that other projects bring. */
class VersionsTest {
  /** This build runs them on Boot 3.5, and SpringFleetTest starts the versions between. */
  @Test
  void starterPassesItsTestsOnTheNewestBoot() throws IOException {
    assertTrue(
        new OutsideProject("checks/stacks/src/test/projects/starter")
            .maven("test", "-Dboot.version=4.2.0")
            .contains("in dev.cachette.spring.OAuth2Test"));
  }

  @Test
  void fakesLeaveAProjectsOwnJunitAlone() throws IOException {
    assertTrue(
        new OutsideProject("checks/stacks/src/test/projects/fakes")
            .maven("test")
            .contains("Tests run: 1, Failures: 0"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"6.0.0", "7.0.0", "7.4.1"})
  void redisWorksOnJedis(String version, @TempDir Path folder) throws Exception {
    String classPath =
        System.getProperty("java.class.path")
            .replaceAll("[^:]*/jedis-[^:]*", "target/dependency/jedis-" + version + ".jar");
    Certificate certificate = Certificate.forLoopback(folder);
    int tls = Daemon.freePort();
    try (RedisServer server =
            RedisServer.start(
                "tls-port " + tls,
                "tls-auth-clients no",
                "tls-cert-file " + certificate.pem(),
                "tls-key-file " + certificate.key());
        RedisServer sentinel = RedisServer.sentinel("main", server);
        RedisCluster cluster = new RedisCluster();
        ChildProcess child =
            ChildProcess.start(
                new ProcessBuilder(
                    ChildProcess.command(
                        List.of("-cp", classPath),
                        JedisProbe.class,
                        server.port(),
                        tls,
                        sentinel.port(),
                        cluster.nodes().get(0).port(),
                        certificate.pem())))) {
      assertTrue(
          child.finish().stream().anyMatch(line -> line.endsWith("jedis-" + version + ".jar")));
    }
  }
}
