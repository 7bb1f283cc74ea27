package dev.cachette.google;

import static java.util.Objects.requireNonNull;

import com.google.api.client.util.store.AbstractDataStore;
import com.google.api.client.util.store.AbstractDataStoreFactory;
import com.google.api.client.util.store.DataStore;
import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.Serializable;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The data stores of google-oauth-client, each a namespace named {@code google/} and its id. A
 * {@code StoredCredential} is stored as JSON and a string as text. Any other value is refused,
 * unless a filter allows its classes through Java serialization.
 */
public final class VaultDataStoreFactory extends AbstractDataStoreFactory {
  private final Vault vault;
  private final GoogleValues values;

  /** Stores credentials and strings only. */
  public VaultDataStoreFactory(Vault vault) {
    this(vault, info -> ObjectInputFilter.Status.REJECTED);
  }

  /**
   * Also stores values whose every class the filter allows. A class that it leaves undecided is
   * refused.
   */
  public VaultDataStoreFactory(Vault vault, ObjectInputFilter allowed) {
    this.vault = requireNonNull(vault);
    values = new GoogleValues(ObjectInputFilter.rejectUndecidedClass(allowed));
  }

  @Override
  protected <V extends Serializable> DataStore<V> createDataStore(String id) {
    return new VaultDataStore<>(id);
  }

  private final class VaultDataStore<V extends Serializable> extends AbstractDataStore<V> {
    private final Storage storage;

    VaultDataStore(String id) {
      super(VaultDataStoreFactory.this, id);
      storage = vault.namespace("google/" + id);
    }

    @Override
    public Set<String> keySet() throws IOException {
      return CheckedCalls.call(storage::names);
    }

    @Override
    public Collection<V> values() throws IOException {
      return CheckedCalls.call(
          () -> {
            Snapshot all = storage.getAll();
            return all.names().stream()
                .flatMap(name -> all.get(Item.raw(name)).stream())
                .map(this::decode)
                .toList();
          });
    }

    @Override
    public @Nullable V get(@Nullable String key) throws IOException {
      return key == null
          ? null
          : CheckedCalls.call(() -> storage.get(Item.raw(key)).map(this::decode)).orElse(null);
    }

    @SuppressWarnings("unchecked") // As in Google's own stores, the caller vouches for the type.
    private V decode(StoredValue stored) {
      return (V) values.decode(stored);
    }

    @Override
    public DataStore<V> set(String key, V value) throws IOException {
      CheckedCalls.run(() -> storage.set(Item.raw(key), values.encode(requireNonNull(value))));
      return this;
    }

    @Override
    public DataStore<V> clear() throws IOException {
      CheckedCalls.run(storage::clear);
      return this;
    }

    @Override
    public DataStore<V> delete(@Nullable String key) throws IOException {
      if (key != null) {
        CheckedCalls.run(() -> storage.remove(Item.raw(key)));
      }
      return this;
    }
  }
}
