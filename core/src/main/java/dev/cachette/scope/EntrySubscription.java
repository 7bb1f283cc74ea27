package dev.cachette.scope;

import dev.cachette.record.Entry;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Follows one name of a scope. A subscriber that says what it last read is spared the notices that
 * turn out not to concern it.
 */
public final class EntrySubscription implements AutoCloseable {
  private record Stamp(@Nullable UUID writeId, int schema) {
    static Stamp of(@Nullable Entry entry) {
      return entry == null
          ? new Stamp(null, 0)
          : new Stamp(entry.writeId(), entry.value().schema());
    }
  }

  final String name;
  final Runnable touched;
  final Runnable changed;
  private final List<Runnable> registrations = new CopyOnWriteArrayList<>();
  private volatile @Nullable Stamp known;

  private EntrySubscription(String name, Runnable touched, Runnable changed) {
    this.name = name;
    this.touched = touched;
    this.changed = changed;
  }

  /**
   * Starts following. Both callbacks must return at once.
   *
   * @param touched is run without delay whenever the entry may have changed
   * @param changed is run after that, unless the entry is found to be what was last read
   */
  public static EntrySubscription start(
      Scope scope, String name, Runnable touched, Runnable changed) {
    EntrySubscription subscription = new EntrySubscription(name, touched, changed);
    try {
      scope
          .sources()
          .forEach(source -> subscription.registrations.add(source.listen(subscription)));
    } catch (RuntimeException e) {
      subscription.close();
      throw e;
    }
    return subscription;
  }

  /** Comes before each read, whose result may be older than a notice that overlaps it. */
  public void reading() {
    known = null;
  }

  /** Comes after a read. Of several sources, it is not known which one the entry came from. */
  public void saw(@Nullable Entry entry) {
    known = registrations.size() == 1 ? Stamp.of(entry) : null;
  }

  boolean knows(@Nullable Entry entry) {
    return Stamp.of(entry).equals(known);
  }

  @Override
  public void close() {
    registrations.forEach(Runnable::run);
  }
}
