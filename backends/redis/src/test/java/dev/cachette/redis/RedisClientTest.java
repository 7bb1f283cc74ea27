package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.BRIEF;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.trace;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.fixtures.RedisServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.Connection;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisProtocol;

class RedisClientTest {
  private static RedisClient client(RedisProtocol protocol) {
    return RedisClient.builder()
        .hostAndPort(RedisServer.shared().address())
        .clientConfig(Clients.builder().protocol(protocol).build())
        .build();
  }

  @ParameterizedTest
  @EnumSource(RedisProtocol.class)
  void connectionsGoBackAsTheyCame(RedisProtocol protocol) {
    try (RedisClient client = client(protocol)) {
      useFully(Redis.using(client).vault(protocol.name()));
      assertEquals(0, client.getPool().getNumActive());
      try (Connection connection = client.getPool().getResource()) {
        assertEquals(54_321, connection.getSoTimeout());
        assertTrue(connection.ping());
      }
    }
  }

  @Test
  void waitForAnExhaustedPoolIsBounded() {
    try (RedisClient client = client(RedisProtocol.RESP3);
        Session session = Redis.using(client).vault("exhausted").connect(PATIENCE)) {
      client.getPool().setMaxTotal(1);
      put(session, A, "old");
      try (Connection owners = client.getPool().getResource()) {
        assertThrows(
            BackendUnavailableException.class, () -> session.commit(putting(A, "no"), BRIEF));
      }
      assertEquals("old", text(session, A));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /first                   | must be a number
          ?hunter2=1               | the options are
          ,127.0.0.2               | several hosts
          /1?cluster=true          | only database 0
          ?cluster=true&sentinel=a | exclude each other
          ?cacert=ca.pem           | needs rediss://
          ?sentinel_password=x     | sentinel must be
          ?eviction=yes            | accept or refuse
          """)
  void urlThatMakesNoSenseIsRefused(String tail, String words) {
    Exception failure =
        fails(
            IllegalArgumentException.class,
            words,
            () -> Redis.at("redis://:hunter2@127.0.0.1" + tail));
    assertFalse(trace(failure).contains("hunter2"));
  }

  @Test
  void textNamesThePlaceAndNoCredential() {
    assertEquals(
        "rediss://127.0.0.1:6379/2?sentinel=main&vault=mail",
        Redis.at("rediss://pw@127.0.0.1/2?sentinel=main&sentinel_password=pw&vault=mail")
            .toString());
  }

  @Test
  void databasesAreApartAndOneWordIsAPassword() {
    String url = RedisServer.shared().url().replace("//:", "//");
    try (Session one = Redis.at(url + "/1").connect(PATIENCE);
        Session other = Redis.at(url + "/2").connect(PATIENCE)) {
      put(one, A, "value");
      assertEquals("absent", text(other, A));
    }
    refusal(Redis.at(url + "/99"), "no database of that number");
    refusal(Redis.at(url + "?cluster=true"), "not part of a cluster");
    refusal(Redis.at("redis://" + RedisServer.shared().address()), "asks for a password");
  }
}
