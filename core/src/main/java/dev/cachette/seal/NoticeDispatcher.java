package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import java.util.Collection;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Fans a backend's notices, and this vault's own commits, out to its cache and then to its other
 * listeners.
 */
public final class NoticeDispatcher implements Backend.Listener {
  private final Backend.Session session;
  private final CopyOnWriteArrayList<Backend.Listener> listeners = new CopyOnWriteArrayList<>();

  NoticeDispatcher(Backend.Session session) {
    this.session = session;
  }

  /** On return the listener hears of every later commit. Giving one again does nothing. */
  public synchronized void listen(Backend.Listener listener) {
    if (listeners.addIfAbsent(listener) && listeners.size() == 1) {
      try {
        session.subscribe(this);
      } catch (RuntimeException | Error e) {
        listeners.clear();
        throw e;
      }
    }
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
