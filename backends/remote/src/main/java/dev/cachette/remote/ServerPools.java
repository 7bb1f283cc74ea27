package dev.cachette.remote;

import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** The connections that all sessions on one server share, and the watch on their calls. */
public final class ServerPools<L extends ServerConnection> implements AutoCloseable {
  final Set<ServerCall<L>> running = ConcurrentHashMap.newKeySet();
  private final Scheduler scheduler = new Scheduler(System::currentTimeMillis, Scheduler::log);
  private final Map<String, ConnectionPool<L>> pools = new ConcurrentHashMap<>();
  private final AtomicBoolean looking = new AtomicBoolean();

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

  void watch(ServerCall<L> call) {
    running.add(call);
    look();
  }

  /** Socket calls ignore interrupts, and sends have no timeout, so another thread keeps watch. */
  void look() {
    if (!looking.get() && looking.compareAndSet(false, true)) {
      scheduler.punctuallyAfter(ServerCall.LOOK, this::sweep);
    }
  }

  private void sweep() {
    running.forEach(call -> call.cutIfDue(false));
    looking.set(false);
    if (!running.isEmpty()) {
      look();
    }
    for (ConnectionPool<L> pool : pools.values()) {
      if (pool.sweep()) {
        look();
      }
    }
  }

  @Override
  public void close() {
    pools.values().forEach(ConnectionPool::close);
    Deadline.despiteInterrupt(scheduler::close);
  }
}
