package dev.cachette.mysql;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.remote.CallRunner;
import dev.cachette.remote.NoticeSource;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Polls for the commits of all the vaults of a database, on one connection. */
final class MySqlChangeLog implements NoticeSource {
  private static final Duration POLL = Duration.ofMillis(100);
  final Set<MySqlFollower> followers = ConcurrentHashMap.newKeySet();
  private final MySqlTables tables;
  private final MySqlConnection connection;

  MySqlChangeLog(CallRunner<MySqlConnection> calls, MySqlTables tables, Deadline deadline) {
    this.tables = tables;
    connection =
        calls.dedicate(
            deadline,
            kept -> {
              kept.limitSilence(Duration.ofNanos(CallRunner.promptly().nanosLeft()));
              kept.ping();
              return kept;
            });
  }

  static Map<String, MySqlFollower.Position> positions(
      MySqlConnection connection, MySqlTables tables, List<MySqlFollower> some) {
    if (some.isEmpty() || !tables.allExist(connection)) {
      return Map.of();
    }
    return connection
        .rows(
            "SELECT vault, seq, stamp FROM cachette_vaults WHERE vault IN (?"
                + ",?".repeat(some.size() - 1)
                + ")",
            row ->
                Map.entry(
                    new String(row.getBytes(1), US_ASCII),
                    new MySqlFollower.Position(row.getLong(2), row.getLong(3))),
            some.stream().map(follower -> follower.vault.getBytes(US_ASCII)).toArray())
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  @Override
  public void deliver() {
    while (true) {
      Deadline.after(POLL).pause(Long.MAX_VALUE);
      List<MySqlFollower> all = List.copyOf(followers);
      Map<String, MySqlFollower.Position> now = positions(connection, tables, all);
      all.forEach(
          follower ->
              follower.advance(
                  connection, now.getOrDefault(follower.vault, MySqlFollower.Position.START)));
    }
  }

  @Override
  public void close() {
    connection.close();
  }
}
