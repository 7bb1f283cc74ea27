package dev.cachette.mysql;

import dev.cachette.fixtures.MySqlServer;

class MariaDbSuiteTest extends MySqlCases {
  @Override
  MySqlServer server() {
    return MySqlServer.shared(true);
  }
}
