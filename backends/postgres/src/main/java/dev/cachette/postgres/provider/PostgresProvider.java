package dev.cachette.postgres.provider;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendProvider;
import dev.cachette.postgres.Postgres;
import java.util.Set;

/** Takes the URLs that {@link Postgres#at} does. */
public final class PostgresProvider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("postgresql", "postgres", "jdbc:postgresql");
  }

  @Override
  public Backend at(String address) {
    return Postgres.at(address);
  }
}
