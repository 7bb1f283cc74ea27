package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.RecordId;
import dev.cachette.codec.ItemValues;
import dev.cachette.context.StorageParts;
import dev.cachette.context.VaultContext;
import dev.cachette.record.Entry;
import dev.cachette.scope.BulkRemoval;
import dev.cachette.scope.Draft;
import dev.cachette.scope.ManagedLayer;
import dev.cachette.scope.ReadOnlyLayer;
import dev.cachette.scope.Scope;
import dev.cachette.scope.Usage;
import dev.cachette.timing.Deadline;
import dev.cachette.watch.ChangePublisher;
import dev.cachette.watch.Watcher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A scope, with types. */
final class TypedStorage extends TypedItems implements Storage, StorageParts<Item<?>, Items> {
  private final VaultContext context;
  private final Scope scope;
  private final Duration timeout;

  TypedStorage(VaultContext context, Scope scope, ValuePipeline pipeline, Duration timeout) {
    super(pipeline);
    this.context = context;
    this.scope = scope;
    this.timeout = timeout;
  }

  @Override
  public Scope scope() {
    return scope;
  }

  @Override
  public Duration timeout() {
    return timeout;
  }

  @Override
  public VaultContext context() {
    return context;
  }

  @Override
  public ItemValues<?> valuesOf(Item<?> item) {
    return new ItemValues<>(item.schema(), pipeline.json());
  }

  @Override
  public Optional<?> get(Item<?> item, Consumer<Entry> observer) {
    return observe(item, observer);
  }

  private <T> Optional<T> observe(Item<T> item, Consumer<Entry> observer) {
    return pipeline.get(
        item,
        () ->
            look(
                item.name(),
                entry -> {
                  if (entry != null) {
                    observer.accept(entry);
                  }
                  return decode(item, entry);
                }));
  }

  @Override
  public Items itemsOver(Draft draft) {
    return new TypedTransaction(draft, pipeline);
  }

  @Override
  long now() {
    return context.clock().millis();
  }

  @Override
  <R> R look(String name, Function<@Nullable Entry, R> function) {
    Entry entry = scope.get(name);
    try {
      return function.apply(entry);
    } finally {
      if (entry != null) {
        entry.value().release();
      }
    }
  }

  @Override
  <R> R inDraft(Function<Draft, R> function) {
    return scope.transact(timeout, function);
  }

  @Override
  public <R extends @Nullable Object> R transactAndGet(Function<Items, R> body) {
    return inDraft(draft -> body.apply(itemsOver(draft)));
  }

  @Override
  public SortedSet<String> names() {
    return scope.names();
  }

  @Override
  public void forEachName(Consumer<? super String> action) {
    scope.forEachName(requireNonNull(action));
  }

  @Override
  public void forEachPage(Consumer<? super Snapshot> action) {
    new SnapshotPages(pipeline, requireNonNull(action)).visit(scope);
  }

  @Override
  public Snapshot getAll() {
    NavigableMap<String, Entry> entries = new TreeMap<>();
    List<RecordId> damaged = new ArrayList<>();
    scope.forEach(entry -> entries.put(entry.name(), entry), damaged::add);
    return new Snapshot(entries, damaged, pipeline);
  }

  @Override
  public Snapshot getAll(Collection<? extends Item<?>> items) {
    Set<String> names = namesOf(items);
    return inDraft(
        draft -> {
          draft.fetch(names);
          NavigableMap<String, Entry> entries = new TreeMap<>();
          for (String name : names) {
            Entry entry = draft.get(name);
            if (entry != null) {
              entries.put(name, entry.withValue(entry.value().copy()));
            }
          }
          return new Snapshot(entries, List.of(), pipeline);
        });
  }

  @Override
  public void clear() {
    new BulkRemoval(scope, timeout, Set.of(), true, this::drop).run();
  }

  @Override
  public void retainOnly(Collection<? extends Item<?>> items) {
    new BulkRemoval(scope, timeout, namesOf(items), false, this::drop).run();
  }

  private void drop(Draft draft, String name) {
    pipeline.remove(name, () -> draft.take(name));
  }

  private static Set<String> namesOf(Collection<? extends Item<?>> items) {
    return items.stream().map(Item::name).collect(Collectors.toSet());
  }

  @Override
  public long bytesInUse() {
    return Usage.of(scope.base()).bytes();
  }

  @Override
  public <T> Subscription watch(
      Item<T> item, Executor executor, Consumer<? super Change<T>> listener) {
    return watchers().item(item, executor, listener, false)::close;
  }

  @Override
  public Subscription watch(Executor executor, Consumer<? super Change<StoredValue>> listener) {
    return watchers().all(executor, listener)::close;
  }

  @Override
  public Subscription watchNames(Consumer<? super String> listener) {
    Watcher watcher = context.watchers().ofNames(scope, Runnable::run, listener::accept);
    watcher.start(false);
    return watcher::close;
  }

  @Override
  public <T> Flow.Publisher<Change<T>> changes(Item<T> item) {
    return publisher((executor, sink) -> watchers().item(item, executor, sink, false));
  }

  @Override
  public Flow.Publisher<Change<StoredValue>> changes() {
    return publisher(watchers()::all);
  }

  @Override
  public <T> Flow.Publisher<Optional<T>> values(Item<T> item) {
    return publisher(
        (executor, sink) ->
            watchers().item(item, executor, change -> sink.accept(change.newValue()), true));
  }

  private TypedWatchers watchers() {
    return new TypedWatchers(context.watchers(), scope, pipeline);
  }

  private <T> ChangePublisher<T> publisher(ChangePublisher.WatcherStarter<T> starter) {
    return new ChangePublisher<>(context.scheduler(), starter);
  }

  @Override
  public Storage withTimeout(Duration timeout) {
    return new TypedStorage(context, scope, pipeline, Deadline.positive(timeout, "A timeout"));
  }

  @Override
  public Storage withTtl(Duration ttl) {
    return new TypedStorage(context, scope, pipeline.withTtl(ttl), timeout);
  }

  @Override
  public Storage withQuota(Quota quota) {
    return new TypedStorage(context, quota.over(scope), pipeline, timeout);
  }

  @Override
  public Storage withInterceptors(Interceptor... interceptors) {
    return new TypedStorage(
        context, scope, pipeline.withInterceptors(List.of(interceptors)), timeout);
  }

  @Override
  public Storage withManaged(Storage managed) {
    return new TypedStorage(
        context, new ManagedLayer(scope, ((TypedStorage) managed).scope), pipeline, timeout);
  }

  @Override
  public Storage readOnly() {
    return new TypedStorage(context, new ReadOnlyLayer(scope), pipeline, timeout);
  }

  @Override
  public String toString() {
    return "Storage[" + scope.base().layout() + "]";
  }
}
