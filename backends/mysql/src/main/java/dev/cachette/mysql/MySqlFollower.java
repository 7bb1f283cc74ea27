package dev.cachette.mysql;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.Follower;
import dev.cachette.remote.WireFormat;
import dev.cachette.timing.Deadline;
import java.util.List;
import java.util.stream.Collectors;

/** One vault's position in {@code cachette_changes}, a ring of its recent commits. */
final class MySqlFollower implements Follower<MySqlChangeLog> {
  /**
   * The stamp is random for each commit, so a restore or a failover cannot pass for the same
   * history.
   */
  record Position(long seq, long stamp) {
    static final Position START = new Position(0, 0);
  }

  private record Commit(Position position, List<RecordId> ids) {}

  final String vault;
  private final CallRunner<MySqlConnection> calls;
  private final MySqlTables tables;
  private final Backend.Listener listener;
  private volatile Position position = Position.START;

  MySqlFollower(
      CallRunner<MySqlConnection> calls,
      MySqlTables tables,
      String vault,
      Backend.Listener listener) {
    this.calls = calls;
    this.tables = tables;
    this.vault = vault;
    this.listener = listener;
  }

  @Override
  public Backend.Listener listener() {
    return listener;
  }

  @Override
  public String locate(Deadline deadline) {
    position =
        MySqlSession.run(
                calls,
                deadline,
                call -> MySqlChangeLog.positions(call.connection(), tables, List.of(this)))
            .getOrDefault(vault, Position.START);
    return "";
  }

  @Override
  public MySqlChangeLog openSource(Deadline deadline) {
    return new MySqlChangeLog(calls.detached(), tables, deadline);
  }

  @Override
  public void join(MySqlChangeLog log, Deadline deadline) {
    log.followers.add(this);
  }

  @Override
  public void leave(MySqlChangeLog log) {
    log.followers.remove(this);
  }

  /** Tells the listener what has happened up to a position. */
  void advance(MySqlConnection connection, Position reached) {
    Position from = position;
    if (reached.equals(from)) {
      return;
    }
    List<Commit> commits =
        connection.rows(
            "SELECT seq, stamp, ids FROM cachette_changes WHERE vault = ? AND seq BETWEEN ? AND ?",
            row ->
                new Commit(
                    new Position(row.getLong(1), row.getLong(2)), WireFormat.ids(row.getBytes(3))),
            vault.getBytes(US_ASCII),
            from.seq(),
            reached.seq());
    List<Commit> news =
        commits.stream().filter(commit -> commit.position().seq() > from.seq()).toList();
    boolean complete =
        !news.isEmpty()
            && news.size() == reached.seq() - from.seq()
            && news.stream().noneMatch(commit -> commit.ids().isEmpty())
            && (from.equals(Position.START)
                || commits.stream().anyMatch(commit -> commit.position().equals(from)));
    position = reached;
    if (complete) {
      listener.changed(
          news.stream().flatMap(commit -> commit.ids().stream()).collect(Collectors.toSet()));
    } else {
      listener.reset();
    }
  }
}
