package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A scope that passes on whatever a subclass does not change. */
public abstract class ForwardingScope implements Scope {
  protected final Scope below;

  protected ForwardingScope(Scope below) {
    this.below = below;
  }

  @Override
  public @Nullable Entry get(String name) {
    return below.get(name);
  }

  @Override
  public @Nullable Entry read(String name) {
    return below.read(name);
  }

  @Override
  public void forEach(Consumer<Entry> entries, Consumer<RecordId> damaged) {
    below.forEach(entries, damaged);
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(timeout, body);
  }

  @Override
  public List<StoredScope> sources() {
    return below.sources();
  }

  @Override
  public boolean mayWrite(String name) {
    return below.mayWrite(name);
  }
}
