package dev.cachette.remote;

import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** The connections that all sessions on one server share, and the watch on their calls. */
public final class ServerPools<L extends ServerConnection> implements AutoCloseable {
  private static final Duration TIDY = Duration.ofMillis(250);

  final Set<ServerCall<L>> running = ConcurrentHashMap.newKeySet();
  private final Scheduler scheduler = new Scheduler(System::currentTimeMillis, Scheduler::log);
  private final Map<String, ConnectionPool<L>> pools = new ConcurrentHashMap<>();
  private final AtomicBoolean looking = new AtomicBoolean();
  private final AtomicBoolean tidying = new AtomicBoolean();

  public Scheduler scheduler() {
    return scheduler;
  }

  ConnectionPool<L> pool(Route<L> route) {
    return pools.computeIfAbsent(
        route.node(), node -> new ConnectionPool<>(route.ownership(node), scheduler));
  }

  void wake(Route<L> route) {
    pools.values().forEach(pool -> pool.wake(route));
  }

  /** Socket calls ignore interrupts, and sends have no timeout, so a timer keeps watch. */
  void watch(ServerCall<L> call) {
    running.add(call);
    tidySoon();
    if (!call.patient()) {
      lookSoon();
    }
  }

  private void lookSoon() {
    if (!looking.get() && looking.compareAndSet(false, true)) {
      scheduler.tick(ServerCall.LOOK, this::look);
    }
  }

  private void look() {
    running.forEach(call -> call.cutIfDue(false));
    looking.set(false);
    if (running.stream().anyMatch(call -> !call.patient())) {
      lookSoon();
    }
  }

  /** A slower timer serves the pools and the listener, which are there even when nobody calls. */
  void tidySoon() {
    if (!tidying.get() && tidying.compareAndSet(false, true)) {
      scheduler.tick(TIDY, this::tidy);
    }
  }

  private void tidy() {
    running.forEach(call -> call.cutIfDue(false));
    tidying.set(false);
    if (!running.isEmpty()) {
      tidySoon();
    }
    for (ConnectionPool<L> pool : pools.values()) {
      if (pool.sweep()) {
        tidySoon();
      }
    }
  }

  @Override
  public void close() {
    pools.values().forEach(ConnectionPool::close);
    Deadline.despiteInterrupt(scheduler::close);
  }
}
