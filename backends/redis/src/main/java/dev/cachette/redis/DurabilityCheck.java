package dev.cachette.redis;

import dev.cachette.backend.BackendUnavailableException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import redis.clients.jedis.Protocol.Command;

/** Looks for settings under which a server would lose a vault. Hosted servers may forbid CONFIG. */
final class DurabilityCheck {

  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  void check(RedisConnection connection, String place, AcceptedRisks accepted) {
    String info = connection.tryAsk(Command.INFO).map(RedisConnection::text).orElse("");
    Optional<String> policy =
        ServerInfo.field(info, "maxmemory_policy")
            .or(() -> setting(connection, "maxmemory-policy"));
    if (!accepted.eviction() && policy.orElse("").startsWith("allkeys-")) {
      throw new BackendUnavailableException(
          place
              + " is on a server whose maxmemory-policy is "
              + policy.orElseThrow()
              + ", so it could delete the vault to make room. Set noeviction or a volatile-* policy,"
              + " or accept the risk with eviction=accept in the URL or acceptingEviction().");
    }
    if (accepted.noPersistence() && (policy.isPresent() || accepted.eviction())) {
      return;
    }
    Optional<String> logging =
        ServerInfo.field(info, "aof_enabled").or(() -> setting(connection, "appendonly"));
    if (policy.isEmpty() || logging.isEmpty()) {
      warn(
          place,
          "does not tell its settings through INFO or CONFIG. Make sure that it persists data and"
              + " that its maxmemory-policy is not allkeys-*");
    } else if (Set.of("0", "no").contains(logging.orElseThrow())) {
      warn(
          place,
          (setting(connection, "save").filter(String::isEmpty).isPresent()
                  ? "has no persistence, so a restart loses the vault"
                  : "has no append-only file, so a crash loses every write since its last snapshot, if it takes any")
              + ". Set appendonly yes. If a managed service has no such setting, turn on its replicas and backups, and"
              + " end this warning with persistence=accept in the URL or acceptingPersistence()");
    }
  }

  private static Optional<String> setting(RedisConnection connection, String name) {
    return connection
        .tryAsk(Command.CONFIG, "GET", name)
        .map(reply -> RedisConnection.fields(reply).get(name));
  }

  private void warn(String place, String problem) {
    if (warned.add(problem)) {
      System.getLogger("dev.cachette")
          .log(System.Logger.Level.WARNING, place + " is on a server that " + problem + ".");
    }
  }
}
