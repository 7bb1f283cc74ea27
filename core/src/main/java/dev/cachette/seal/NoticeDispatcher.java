package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Fans a backend's notices, and this vault's own commits, out to its caches and watchers. */
public final class NoticeDispatcher implements Backend.Listener {
  private final Backend.Session session;
  private final List<Backend.Listener> listeners = new CopyOnWriteArrayList<>();
  private boolean subscribed;

  NoticeDispatcher(Backend.Session session) {
    this.session = session;
  }

  /** On return the listener hears of every later commit. Running the result removes it. */
  public synchronized Runnable listen(Backend.Listener listener) {
    listeners.add(listener);
    try {
      if (!subscribed) {
        session.subscribe(this);
        subscribed = true;
      }
    } catch (RuntimeException e) {
      listeners.remove(listener);
      throw e;
    }
    return () -> listeners.remove(listener);
  }

  public boolean anyoneListening() {
    return !listeners.isEmpty();
  }

  @Override
  public void changed(Collection<RecordId> ids) {
    listeners.forEach(listener -> listener.changed(ids));
  }

  @Override
  public void lost() {
    listeners.forEach(Backend.Listener::lost);
  }

  @Override
  public void reset() {
    listeners.forEach(Backend.Listener::reset);
  }
}
