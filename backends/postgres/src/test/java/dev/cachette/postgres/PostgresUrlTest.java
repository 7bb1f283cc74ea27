package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.Backend.Session;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.PostgresServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresUrlTest {
  private final PostgresServer server = PostgresServer.shared();

  @Test
  void textNamesThePlaceAndNoCredential() {
    assertEquals(
        "postgres://127.0.0.1:5432/app?vault=mail",
        Postgres.at("postgres://me:pw@127.0.0.1/app?sslpassword=pw&vault=mail").toString());
  }

  @Test
  void jdbcUrlAndAVaultNamedInCodeReachTheSameVault() {
    String jdbc =
        "jdbc:postgresql://127.0.0.1:%d/postgres?user=postgres&password=%s&application_name=x&vault=same"
            .formatted(server.port(), PostgresServer.PASSWORD);
    try (Session one = Postgres.at(jdbc).connect(PATIENCE);
        Session other = Postgres.using(server.dataSource()).vault("same").connect(PATIENCE)) {
      put(one, A, "value");
      assertEquals("value", text(other, A));
    }
  }

  @Test
  void unknownOptionAndBadNameAreRefused() {
    fails(
        IllegalArgumentException.class,
        "option",
        () -> Postgres.at(server.url() + "?sslmod=require"));
    fails(IllegalArgumentException.class, "name", () -> Postgres.at(server.url()).vault("a'b"));
  }

  @Test
  void refusalsNameTheirCause() {
    refusal(Postgres.at(server.url() + "x"), "does not exist");
    refusal(Postgres.at(server.url() + "?sslmode=require"), "does not support SSL");
    refusal(Postgres.at("postgresql://127.0.0.1:" + Daemon.freePort()), "refused");
  }

  @Test
  void hostThatIsDownIsPassedOver() {
    useFully(
        Postgres.at(server.newVaultUrl().replace("@", "@127.0.0.1:" + Daemon.freePort() + ",")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "preferQueryMode=simple",
        "autosave=always",
        "binaryTransfer=false",
        "stringtype=unspecified"
      })
  void driversOtherModesWork(String option) {
    useFully(Postgres.at(server.newVaultUrl() + "&" + option));
  }
}
