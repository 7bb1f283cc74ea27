package dev.cachette;

import dev.cachette.backend.Backend;
import dev.cachette.cache.RecordCache;
import dev.cachette.codec.JsonSupport;
import dev.cachette.context.VaultContext;
import dev.cachette.context.VaultParts;
import dev.cachette.lease.LeaseCancellingLayer;
import dev.cachette.record.Limits;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Puts the layers together. */
final class OpenVault implements Vault, VaultParts {
  private final VaultContext context;
  private final Backend backend;
  private final ValuePipeline pipeline;
  private final @Nullable RecordCache cache;
  private final AtomicBoolean closed = new AtomicBoolean();

  OpenVault(VaultContext context, Backend backend, JsonSupport json, @Nullable RecordCache cache) {
    this.context = context;
    this.backend = backend;
    this.cache = cache;
    pipeline = new ValuePipeline(json, List.of(), Expiry.NEVER);
  }

  @Override
  public VaultContext context() {
    return context;
  }

  @Override
  public Storage namespace(String name) {
    return storage(ScopeKind.NAMESPACE, name);
  }

  @Override
  public Storage bucket(String name) {
    return storage(ScopeKind.BUCKET, name);
  }

  private Storage storage(ScopeKind kind, String name) {
    context.scheduler().requireOpen();
    StoredScope stored = context.scope(new ScopeLayout(kind, Limits.name(name)));
    Scope scope = context.scopes().forUsers(new LeaseCancellingLayer(stored));
    return new TypedStorage(
        context, cache == null ? scope : cache.over(scope), pipeline, context.timeout());
  }

  @Override
  public SortedSet<String> namespaces() {
    return context.scanner().names(ScopeKind.NAMESPACE);
  }

  @Override
  public SortedSet<String> buckets() {
    return context.scanner().names(ScopeKind.BUCKET);
  }

  @Override
  public Keys keys() {
    return new Keys(context.records(), context.clock(), context.timeout());
  }

  @Override
  public Maintenance maintenance() {
    return new Maintenance(context);
  }

  @Override
  public Optional<Cache> cache() {
    return Optional.ofNullable(cache).map(Cache::new);
  }

  @Override
  public Statistics statistics() {
    return new Statistics(context.scheduler().meters());
  }

  @Override
  public UUID id() {
    return context.records().header().keyring().header().vaultId();
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      context.close();
      cache().ifPresent(Cache::invalidateAll);
    }
  }

  @Override
  public String toString() {
    return "Vault[" + backend + "]";
  }
}
