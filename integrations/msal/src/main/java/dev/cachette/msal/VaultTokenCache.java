package dev.cachette.msal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.microsoft.aad.msal4j.ITokenCache;
import com.microsoft.aad.msal4j.ITokenCacheAccessAspect;
import com.microsoft.aad.msal4j.ITokenCacheAccessContext;
import com.microsoft.aad.msal4j.TokenCache;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.error.InvalidValueException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps an MSAL application's token cache in one item. Give it to the application's builder as its
 * {@code setTokenCacheAccessAspect}. Each change is merged into what is stored, entry by entry, so
 * processes that sign in different accounts at once keep them all.
 */
public final class VaultTokenCache implements ITokenCacheAccessAspect {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Storage storage;
  private final Item<String> item;

  /**
   * An application's threads share its cache, and loading it would undo another's unsaved change.
   */
  private final ReentrantLock access = new ReentrantLock();

  private String loaded = "{}";

  /** Takes the name of the item, which holds the cache as MSAL's own JSON text. */
  public VaultTokenCache(Storage storage, String name) {
    this.storage = requireNonNull(storage);
    item = Item.of(name, String.class);
  }

  @Override
  public void beforeCacheAccess(ITokenCacheAccessContext context) {
    access.lock();
    try {
      String stored = parse(storage.get(item).orElse("{}")).toString();
      forget(context.tokenCache());
      context.tokenCache().deserialize(stored);
      loaded = context.tokenCache().serialize();
    } catch (RuntimeException | Error e) {
      access.unlock();
      throw e;
    }
  }

  /**
   * MSAL's loading only adds entries and has no way to drop them, so an account that another
   * process removed would stay usable here. Where its maps are closed to us, that is so until a
   * restart.
   */
  private static void forget(ITokenCache cache) {
    for (Field field : TokenCache.class.getDeclaredFields()) {
      try {
        if (cache instanceof TokenCache
            && !Modifier.isStatic(field.getModifiers())
            && field.trySetAccessible()
            && field.get(cache) instanceof Map<?, ?> entries) {
          entries.clear();
        }
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  @Override
  public void afterCacheAccess(ITokenCacheAccessContext context) {
    try {
      if (context.hasCacheChanged()) {
        ObjectNode before = parse(loaded);
        ObjectNode after = parse(context.tokenCache().serialize());
        storage.update(item, stored -> merge(before, after, parse(stored.orElse("{}"))).toString());
      }
    } finally {
      loaded = "{}";
      access.unlock();
    }
  }

  private static ObjectNode merge(ObjectNode before, ObjectNode after, ObjectNode stored) {
    for (Map.Entry<String, JsonNode> section : before.properties()) {
      section.getValue().properties().stream()
          .map(Map.Entry::getKey)
          .filter(key -> !after.path(section.getKey()).has(key))
          .forEach(key -> stored.withObjectProperty(section.getKey()).remove(key));
    }
    for (Map.Entry<String, JsonNode> section : after.properties()) {
      section.getValue().properties().stream()
          .filter(
              entry -> !entry.getValue().equals(before.path(section.getKey()).get(entry.getKey())))
          .forEach(
              entry ->
                  stored
                      .withObjectProperty(section.getKey())
                      .set(entry.getKey(), entry.getValue()));
    }
    return stored;
  }

  private static ObjectNode parse(String text) {
    try {
      if (JSON.readTree(text) instanceof ObjectNode cache) {
        return cache;
      }
    } catch (JsonProcessingException quotesItsInput) {
      throw notACache();
    }
    throw notACache();
  }

  private static InvalidValueException notACache() {
    return new InvalidValueException(
        "The item does not hold an MSAL token cache, and was left as it is. Use another name, or remove the item.");
  }
}
