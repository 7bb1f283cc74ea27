package dev.cachette.mysql;

import dev.cachette.fixtures.MySqlServer;
import org.junit.jupiter.api.Tag;

@Tag("extended")
class MariaDbSuiteTest extends MySqlCases {
  @Override
  MySqlServer server() {
    return MySqlServer.shared(true);
  }
}
