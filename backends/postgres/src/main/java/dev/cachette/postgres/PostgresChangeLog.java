package dev.cachette.postgres;

import dev.cachette.remote.CallRunner;
import dev.cachette.remote.NoticeSource;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides when to read which vaults' rings, for all the vaults of a database. A notification only
 * says "look now", and every vault is also read in its turn. So one that is swallowed costs time
 * and loses nothing.
 */
final class PostgresChangeLog implements NoticeSource {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration FAREWELL = Duration.ofSeconds(1);

  /** A wait for notifications cannot be interrupted, so it is short while vaults come and go. */
  private static final int BUSY_SLICE_MILLIS = 50;

  private static final int QUIET_SLICE_MILLIS = 200;
  private static final Duration BUSY = Duration.ofSeconds(5);

  /** How many vaults one query reads, and so how many have their turn at each poll or heartbeat. */
  private static final int BATCH = 100;

  /** Under a stream of commits, looks are this far apart. */
  private static final long SPACING_NANOS = 10_000_000;

  private final CallRunner<PostgresConnection> calls;
  private final PostgresTables tables;
  private final @Nullable PostgresConnection listening;

  // Guarded by this. Both sets start with the vault that has waited longest.
  private final Set<RingFollower> followers = new LinkedHashSet<>();
  private final Set<RingFollower> due = new LinkedHashSet<>();
  private final Map<String, Set<RingFollower>> byChannel = new HashMap<>();
  private final Set<String> unsettledChannels = new HashSet<>();
  private Deadline busy = Deadline.after(BUSY);

  PostgresChangeLog(
      CallRunner<PostgresConnection> calls,
      PostgresTables tables,
      boolean polling,
      Deadline deadline) {
    this.calls = calls;
    this.tables = tables;
    // Through a pooler, LISTEN would stick to a server process that other clients then get.
    listening =
        polling || !calls.run(deadline, call -> call.connection().isDirect())
            ? null
            : calls.dedicate(
                deadline,
                connection -> {
                  connection.ping();
                  return connection;
                });
  }

  static String channel(String vault) {
    return "cachette_" + HexFormat.of().toHexDigits(AdvisoryLocks.key(vault, new byte[0]));
  }

  synchronized void add(RingFollower follower) {
    followers.add(follower);
    byChannel.computeIfAbsent(follower.channel, channel -> new HashSet<>()).add(follower);
    unsettledChannels.add(follower.channel);
  }

  synchronized void remove(RingFollower follower) {
    followers.remove(follower);
    due.remove(follower);
    byChannel.computeIfPresent(
        follower.channel, (channel, all) -> all.remove(follower) && all.isEmpty() ? null : all);
    unsettledChannels.add(follower.channel);
  }

  @Override
  public void deliver() {
    boolean announced = true;
    Deadline turn = Deadline.after(Duration.ZERO);
    while (true) {
      settleChannels();
      announced |= await();
      Set<RingFollower> expected = take(due);
      Set<RingFollower> batch = new HashSet<>(expected);
      boolean inTurn = turn.passed();
      if (inTurn) {
        batch.addAll(takeTurns());
      }
      if (!batch.isEmpty()) {
        // A commit that came unannounced means polling, until a notification gets through again.
        announced &= expected.containsAll(read(List.copyOf(batch)));
        Deadline.after(POLL).pause(SPACING_NANOS);
      }
      if (inTurn) {
        turn = Deadline.after(announced && listening != null ? HEARTBEAT : POLL);
      }
    }
  }

  /** Returns the vaults that had news. */
  private List<RingFollower> read(List<RingFollower> batch) {
    Function<PostgresConnection, Collection<RingFollower.Tail>> query =
        connection ->
            tables.exist(connection) ? RingFollower.readTails(connection, batch) : List.of();
    List<RingFollower> changed = new ArrayList<>();
    boolean replaced = false;
    for (RingFollower.Tail tail :
        listening == null
            ? calls.askPromptly(query)
            : calls.askOn(listening, CallRunner.promptly(), query)) {
      replaced |= tail.replaced();
      if (tail.deliver()) {
        changed.add(tail.follower);
      }
    }
    if (replaced) {
      synchronized (this) {
        due.addAll(followers);
      }
    }
    return changed;
  }

  private synchronized Set<RingFollower> take(Set<RingFollower> from) {
    Set<RingFollower> first = new LinkedHashSet<>(from.stream().limit(BATCH).toList());
    first.forEach(from::remove);
    return first;
  }

  private synchronized Set<RingFollower> takeTurns() {
    Set<RingFollower> first = take(followers);
    followers.addAll(first);
    return first;
  }

  /**
   * Listens for the vaults that have joined, and then reads what they may have missed before that.
   */
  private void settleChannels() {
    StringBuilder sql = new StringBuilder();
    synchronized (this) {
      for (String channel : unsettledChannels) {
        sql.append(byChannel.containsKey(channel) ? "LISTEN " : "UNLISTEN ")
            .append(channel)
            .append(';');
        markDue(channel);
        busy = Deadline.after(BUSY);
      }
      unsettledChannels.clear();
    }
    if (listening != null && !sql.isEmpty()) {
      calls.askOn(
          listening, CallRunner.promptly(), connection -> connection.execute(sql.toString()));
    }
  }

  private synchronized void markDue(String channel) {
    due.addAll(byChannel.getOrDefault(channel, Set.of()));
  }

  /** A negative time only collects what has come. */
  private synchronized int sliceMillis() {
    return !due.isEmpty() ? -1 : busy.passed() ? QUIET_SLICE_MILLIS : BUSY_SLICE_MILLIS;
  }

  /** Waits a little unless there is work, and returns whether a notification came. */
  private boolean await() {
    Deadline.checkInterrupt();
    int millis = sliceMillis();
    if (listening == null) {
      Deadline.after(Duration.ofMillis(millis)).pause(Long.MAX_VALUE);
      return false;
    }
    List<String> channels =
        calls.askOn(
            listening, CallRunner.promptly(), connection -> connection.awaitNotifications(millis));
    channels.forEach(this::markDue);
    return !channels.isEmpty();
  }

  /** The connection may go back to the user's pool, so it must stop listening. */
  @Override
  public void close() {
    if (listening == null) {
      return;
    }
    Deadline.despiteInterrupt(
        () -> {
          try (listening) {
            calls.askOn(
                listening,
                Deadline.after(FAREWELL),
                connection ->
                    connection.execute("UNLISTEN *")
                        && connection.awaitNotifications(-1).isEmpty());
          }
        });
  }
}
