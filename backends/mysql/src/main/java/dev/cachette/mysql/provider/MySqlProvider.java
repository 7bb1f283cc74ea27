package dev.cachette.mysql.provider;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendProvider;
import dev.cachette.mysql.MySql;
import java.util.Set;

/** Takes the URLs that {@link MySql#at} does. */
public final class MySqlProvider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("mysql", "mariadb", "jdbc:mysql", "jdbc:mariadb");
  }

  @Override
  public Backend at(String address) {
    return MySql.at(address);
  }
}
