package dev.cachette.redis;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import redis.clients.jedis.Protocol.Command;

/** What a server tells of itself. What a session is refused once, it does not ask for again. */
final class ServerInfo {
  /** The commands that put other data in a key's place, and publish nothing. */
  private static final Pattern REPLACING =
      Pattern.compile(
          "^cmdstat_(restore|swapdb|flushall|flushdb|debug|replicaof|slaveof):calls=\\d+",
          Pattern.MULTILINE);

  private volatile boolean infoRefused;
  private volatile boolean timeRefused;

  /** INFO comes first, since the documented rights allow it. */
  Optional<Instant> time(RedisConnection connection) {
    Optional<Instant> told =
        field(section(connection, "server"), "server_time_usec")
            .map(micros -> Instant.EPOCH.plus(Long.parseLong(micros), ChronoUnit.MICROS));
    if (told.isPresent() || timeRefused) {
      return told;
    }
    Optional<Object> reply = connection.tryAsk(Command.TIME);
    timeRefused = reply.isEmpty();
    return reply.map(
        parts ->
            Instant.ofEpochSecond(Long.parseLong(RedisConnection.text(((List<?>) parts).get(0)))));
  }

  /** Returns text that changes whenever the server's data may have been replaced or emptied. */
  List<String> replacements(RedisConnection connection) {
    return REPLACING
        .matcher(section(connection, "commandstats"))
        .results()
        .map(MatchResult::group)
        .sorted()
        .toList();
  }

  private String section(RedisConnection connection, String name) {
    if (infoRefused) {
      return "";
    }
    Optional<Object> reply = connection.tryAsk(Command.INFO, name);
    infoRefused = reply.isEmpty();
    return reply.map(RedisConnection::text).orElse("");
  }

  static Optional<String> field(String info, String name) {
    return info.lines()
        .filter(line -> line.startsWith(name + ":"))
        .map(line -> line.substring(name.length() + 1))
        .findFirst();
  }
}
