package dev.cachette.proofs;

import dev.cachette.fixtures.MySqlServer;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import java.nio.file.Path;
import java.util.UUID;

/** The backends that outlast a process, each named by an address that a child can be given. */
enum BackendKind {
  SQLITE,
  FILE,
  POSTGRES,
  REDIS,
  MARIADB;

  /** Returns an address that holds nothing yet. */
  String newAddress(Path folder) {
    return switch (this) {
      case SQLITE -> folder.resolve(UUID.randomUUID() + ".db").toString();
      case FILE -> "file:" + folder.resolve(UUID.randomUUID() + ".vault");
      case MARIADB -> MySqlServer.shared(true).newVaultUrl();
      case POSTGRES -> PostgresServer.shared().newVaultUrl();
      case REDIS -> RedisServer.shared().newVaultUrl();
    };
  }
}
