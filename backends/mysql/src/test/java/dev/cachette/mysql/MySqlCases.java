package dev.cachette.mysql;

import dev.cachette.backend.Backend;
import dev.cachette.fixtures.MySqlServer;
import dev.cachette.scenarios.NetworkScenarios;
import dev.cachette.scenarios.ServerScenarios;
import dev.cachette.testkit.BackendSuite;
import org.junit.jupiter.api.Nested;

/** The kit and the fault scenarios, for one server and its own driver. */
abstract class MySqlCases extends BackendSuite {
  abstract MySqlServer server();

  /** The proxy finds requests by their text, so it is given plain connections. */
  private static Backend plainly(String url) {
    return Backend.at(
        url.startsWith("mariadb")
            ? url
            : url
                + (url.contains("?") ? "&" : "?")
                + "sslMode=DISABLED&allowPublicKeyRetrieval=true");
  }

  @Override
  protected Backend newBackend() {
    return Backend.at(server().newVaultUrl());
  }

  @Nested
  final class OverABadNetwork extends NetworkScenarios {
    OverABadNetwork() {
      super(server(), MySqlCases::plainly);
    }

    @Override
    protected int commitRoundTrips() {
      return 7;
    }
  }

  @Nested
  final class OnItsServer extends ServerScenarios {
    OnItsServer() {
      super(server(), Backend::at);
    }
  }
}
