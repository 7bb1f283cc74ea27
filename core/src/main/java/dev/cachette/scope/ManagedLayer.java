package dev.cachette.scope;

import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lays another scope's entries, read-only, over those below. */
public final class ManagedLayer extends ForwardingScope {
  private final Scope managed;

  public ManagedLayer(Scope below, Scope managed) {
    super(below);
    this.managed = managed;
  }

  @Override
  public @Nullable Entry get(String name) {
    Entry entry = managed.get(name);
    return entry == null ? below.get(name) : entry;
  }

  @Override
  public @Nullable Entry read(String name) {
    Entry entry = managed.read(name);
    return entry == null ? below.read(name) : entry;
  }

  @Override
  public void forEach(Consumer<Entry> entries, Consumer<RecordId> damaged) {
    Set<String> hidden = new HashSet<>();
    Set<RecordId> unreadable = new HashSet<>();
    managed.forEach(
        entry -> {
          hidden.add(entry.name());
          entries.accept(entry);
        },
        unreadable::add);
    unreadable.forEach(damaged);
    below.forEach(
        entry -> {
          // Damage to a managed value must not let the user's own show through.
          boolean unknown =
              !unreadable.isEmpty()
                  && managed.sources().stream()
                      .anyMatch(source -> unreadable.contains(source.id(entry.name())));
          if (!unknown && !hidden.contains(entry.name())) {
            entries.accept(entry);
          }
        },
        damaged);
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(timeout, draft -> body.apply(new ManagedDraft(draft)));
  }

  @Override
  public boolean mayWrite(String name) {
    Entry entry = managed.get(name);
    if (entry != null) {
      entry.value().release();
    }
    return entry == null && below.mayWrite(name);
  }

  @Override
  public List<StoredScope> sources() {
    return Stream.concat(below.sources().stream(), managed.sources().stream()).toList();
  }

  private final class ManagedDraft extends ForwardingDraft {
    ManagedDraft(Draft below) {
      super(below);
    }

    @Override
    public @Nullable Entry get(String name) {
      Entry entry = managed.read(name);
      return entry == null ? super.get(name) : entry;
    }

    @Override
    public void put(String name, EncodedValue value, long expires) {
      requireWritable(name);
      super.put(name, value, expires);
    }

    @Override
    public boolean writable(String name) {
      return super.writable(name) && managed.read(name) == null;
    }

    @Override
    public void requireWritable(String name) {
      super.requireWritable(name);
      if (managed.read(name) != null) {
        throw new ReadOnlyException(
            "The item is managed, so only its administrator can change it.");
      }
    }
  }
}
