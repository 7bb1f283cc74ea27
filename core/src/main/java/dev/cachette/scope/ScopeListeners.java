package dev.cachette.scope;

import static java.util.Objects.requireNonNullElse;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.record.RecordContent;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.MemoryReservation;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Finds by id who follows the records that a notice names. When many are concerned at once, as
 * after a gap or a rotation, it reads their records in batches and wakes only those whose entry has
 * changed.
 */
final class ScopeListeners implements Backend.Listener {
  /** Up to this many are simply woken, which saves them the delay of a second read. */
  private static final int FEW = 8;

  private static final int BATCH = 200;
  private static final Duration RETRY = Duration.ofSeconds(1);

  private record OfEntry(StoredScope source, EntrySubscription subscription) {}

  private record OfScope(Consumer<RecordId> changed, Runnable gap) {}

  private final SealedRecords records;
  private final Scheduler scheduler;
  private final Map<RecordId, Set<OfEntry>> byRecord = new ConcurrentHashMap<>();
  private final Map<IdRange, Set<OfScope>> byGroup = new ConcurrentHashMap<>();
  private final Set<RecordId> suspects = new LinkedHashSet<>();
  private boolean checking;

  ScopeListeners(SealedRecords records, Scheduler scheduler) {
    this.records = records;
    this.scheduler = scheduler;
  }

  Runnable listen(StoredScope source, EntrySubscription subscription) {
    return register(byRecord, source.id(subscription.name), new OfEntry(source, subscription));
  }

  Runnable listen(IdRange group, Consumer<RecordId> changed, Runnable gap) {
    return register(byGroup, group, new OfScope(changed, gap));
  }

  private <K, V> Runnable register(Map<K, Set<V>> index, K key, V listener) {
    records.notices().listen(this);
    index.compute(
        key,
        (same, found) -> {
          Set<V> listeners = found == null ? ConcurrentHashMap.newKeySet(1) : found;
          listeners.add(listener);
          return listeners;
        });
    return () ->
        index.computeIfPresent(
            key,
            (same, listeners) ->
                listeners.remove(listener) && listeners.isEmpty() ? null : listeners);
  }

  @Override
  public void changed(Collection<RecordId> ids) {
    if (!byGroup.isEmpty()) {
      for (RecordId id : ids) {
        byGroup
            .getOrDefault(IdRange.groupOf(id), Set.of())
            .forEach(listener -> listener.changed().accept(id));
      }
    }
    touch(ids);
  }

  @Override
  public void lost() {}

  @Override
  public void reset() {
    byGroup.values().forEach(listeners -> listeners.forEach(listener -> listener.gap().run()));
    touch(byRecord.keySet());
  }

  private void touch(Collection<RecordId> ids) {
    List<RecordId> followed = new ArrayList<>(0);
    int concerned = 0;
    for (RecordId id : ids) {
      Set<OfEntry> listeners = listenersOf(id);
      if (!listeners.isEmpty()) {
        listeners.forEach(listener -> listener.subscription().touched.run());
        concerned += listeners.size();
        followed.add(id);
      }
    }
    if (concerned <= FEW) {
      followed.forEach(this::wake);
    } else {
      suspect(followed);
    }
  }

  private Set<OfEntry> listenersOf(RecordId id) {
    return byRecord.getOrDefault(id, Set.of());
  }

  private void wake(RecordId id) {
    listenersOf(id).forEach(listener -> listener.subscription().changed.run());
  }

  private synchronized void suspect(List<RecordId> ids) {
    suspects.addAll(ids);
    if (!checking) {
      checking = true;
      scheduler.execute(this::checkSuspects);
    }
  }

  private synchronized List<RecordId> nextBatch() {
    List<RecordId> batch = new ArrayList<>();
    for (Iterator<RecordId> ids = suspects.iterator();
        ids.hasNext() && batch.size() < BATCH;
        ids.remove()) {
      RecordId id = ids.next();
      batch.add(id);
      if (records.isLarge(id)) {
        ids.remove();
        break;
      }
    }
    checking = !batch.isEmpty();
    return batch;
  }

  private void checkSuspects() {
    for (List<RecordId> batch = nextBatch(); !batch.isEmpty(); batch = nextBatch()) {
      try (MemoryReservation memory =
          new MemoryReservation(() -> Deadline.after(Deadline.FOREVER))) {
        scheduler.requireOpen();
        List<OpenedRecord> found = records.readAll(batch, memory);
        // A backend that has lost the whole vault must not pass for one that lacks an item.
        records.header().reload();
        found.forEach(this::compare);
      } catch (BackendUnavailableException | OperationTimeoutException e) {
        suspect(batch);
        scheduler.after(RETRY, this::checkSuspects);
        scheduler.report(e);
        return;
      } catch (RuntimeException | Error e) {
        // Each of them meets the failure in its own read, and reports it in its own way.
        batch.forEach(this::wake);
      }
    }
  }

  private void compare(OpenedRecord record) {
    List<OfEntry> listeners = List.copyOf(listenersOf(record.id()));
    if (listeners.isEmpty()) {
      record.wipe();
      return;
    }
    StoredScope source = listeners.get(0).source();
    ParsedRecord parsed = ParsedRecord.of(record, source.layout(), source::id);
    RecordContent content =
        requireNonNullElse(parsed.content(), RecordContent.empty(source.layout()));
    content.release();
    for (OfEntry listener : listeners) {
      EntrySubscription subscription = listener.subscription();
      if (parsed.damaged() || !subscription.knows(content.entries().get(subscription.name))) {
        subscription.changed.run();
      }
    }
  }
}
