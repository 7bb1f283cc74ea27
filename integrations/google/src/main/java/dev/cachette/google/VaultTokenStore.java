package dev.cachette.google;

import static java.util.Objects.requireNonNull;

import com.google.auth.oauth2.TokenStore;
import dev.cachette.Item;
import dev.cachette.Storage;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The token store of google-auth-library's {@code UserAuthorizer}, with a text item for each user.
 */
public final class VaultTokenStore implements TokenStore {
  private final Storage storage;

  /** Takes a storage that holds nothing else. */
  public VaultTokenStore(Storage storage) {
    this.storage = requireNonNull(storage);
  }

  @Override
  public @Nullable String load(String id) throws IOException {
    return CheckedCalls.call(() -> storage.get(Item.of(id, String.class))).orElse(null);
  }

  @Override
  public void store(String id, String tokens) throws IOException {
    CheckedCalls.run(() -> storage.set(Item.of(id, String.class), tokens));
  }

  @Override
  public void delete(String id) throws IOException {
    CheckedCalls.run(() -> storage.remove(Item.raw(id)));
  }
}
