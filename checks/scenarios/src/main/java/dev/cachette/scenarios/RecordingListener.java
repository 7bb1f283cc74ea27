package dev.cachette.scenarios;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import java.util.Collection;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/** A listener that queues what it is told: an id, {@link #LOST} or {@link #RESET}. */
public final class RecordingListener implements Backend.Listener {
  public static final String LOST = "lost";
  public static final String RESET = "reset";

  private final Queue<Object> events = new ConcurrentLinkedQueue<>();

  private RecordingListener() {}

  public static RecordingListener from(Backend.Session session) {
    RecordingListener heard = new RecordingListener();
    session.subscribe(heard);
    return heard;
  }

  @Override
  public void changed(Collection<RecordId> ids) {
    events.addAll(ids);
  }

  @Override
  public void lost() {
    events.add(LOST);
  }

  @Override
  public void reset() {
    events.add(RESET);
  }

  public Object next() {
    BackendSteps.until("the listener is told", () -> !events.isEmpty());
    return events.remove();
  }

  /** Skips whatever comes before the event. */
  public void await(Object event) {
    BackendSteps.until(
        "the listener is told of " + event,
        () -> Stream.generate(events::poll).takeWhile(Objects::nonNull).anyMatch(event::equals));
  }
}
