package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Entries by name. Whoever is given an entry may release its value, or keep it. */
public interface Scope {
  /** Returns the entry if it has not expired, perhaps from a cache. */
  @Nullable Entry get(String name);

  /** Returns the entry if it has not expired, from the backend. */
  @Nullable Entry read(String name);

  /** Visits the entries that have not expired, and the records that do not open. */
  void forEach(Consumer<Entry> entries, Consumer<RecordId> damaged);

  /** Runs the body until its reads and writes commit as one. Its entries are wiped afterwards. */
  <R> R transact(Duration timeout, Function<Draft, R> body);

  /** Returns false if no write of a name can succeed, as far as is known without a transaction. */
  default boolean mayWrite(String name) {
    return true;
  }

  /** Returns where the entries come from. Writes go to the first. */
  List<StoredScope> sources();

  default StoredScope base() {
    return sources().get(0);
  }

  /** Visits the names in use, and reports the records that do not open. */
  default void forEachName(Consumer<? super String> action) {
    forEach(
        entry -> {
          entry.value().release();
          action.accept(entry.name());
        },
        base()::reportDamage);
  }

  default SortedSet<String> names() {
    SortedSet<String> names = new TreeSet<>();
    forEachName(name -> names.add(name));
    return Collections.unmodifiableSortedSet(names);
  }

  default void edit(Duration timeout, Consumer<Draft> body) {
    transact(
        timeout,
        draft -> {
          body.accept(draft);
          return true;
        });
  }
}
