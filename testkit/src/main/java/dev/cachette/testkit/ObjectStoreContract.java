package dev.cachette.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.ObjectStore;
import dev.cachette.error.CachetteException;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/**
 * What an {@link ObjectStore} must do, and the whole kit over it. Extend it and supply {@link
 * #newStore}.
 */
public abstract class ObjectStoreContract extends BackendSuite {
  /** For subclasses. */
  protected ObjectStoreContract() {}

  /** Returns a store whose object does not exist, and is apart from every one returned before. */
  protected abstract ObjectStore newStore();

  @Override
  protected Backend newBackend() {
    return Backend.inObject(newStore(), Duration.ofMillis(50));
  }

  private static byte[] content(int number) {
    return ("content " + number).getBytes(UTF_8);
  }

  private static ObjectStore.Version read(ObjectStore store, ObjectStore.@Nullable Version known)
      throws IOException {
    return store.read(known, Await.PATIENCE).orElseThrow();
  }

  @Test
  final void objectIsReplacedOnlyUnderItsLatestTag() throws IOException {
    ObjectStore store = newStore();
    assertEquals(Optional.empty(), store.read(null, Await.PATIENCE));
    assertTrue(store.replace(null, content(1), Await.PATIENCE));
    ObjectStore.Version first = read(store, null);
    assertFalse(store.replace(null, content(2), Await.PATIENCE), "It made an object that exists");
    assertArrayEquals(content(1), read(store, first).bytes());
    assertTrue(store.replace(first.tag(), content(3), Await.PATIENCE));
    assertFalse(store.replace(first.tag(), content(4), Await.PATIENCE), "It took an old tag");
    assertArrayEquals(content(3), read(store, first).bytes());
    assertNotEquals(first.tag(), read(store, null).tag());
  }

  @Test
  final void ofWritersUnderOneTagExactlyOneSucceeds() throws IOException {
    ObjectStore store = newStore();
    for (int round = 0; round < 20; round++) {
      String tag = round == 0 ? null : read(store, null).tag();
      int first = 4 * round;
      Queue<Integer> winners = new ConcurrentLinkedQueue<>();
      // A client that repeats a request cannot tell whether the earlier one applied.
      Queue<Integer> unsure = new ConcurrentLinkedQueue<>();
      Await.together(
          4,
          thread -> {
            try {
              if (store.replace(tag, content(first + thread), Await.PATIENCE)) {
                winners.add(first + thread);
              }
            } catch (CachetteException e) {
              throw e;
            } catch (IOException | RuntimeException e) {
              unsure.add(first + thread);
            }
          });
      assertTrue(winners.size() <= 1, "Several writers were told that they succeeded");
      byte[] kept = read(store, null).bytes();
      assertTrue(
          (winners.isEmpty() ? unsure : winners)
              .stream().anyMatch(writer -> Arrays.equals(content(writer), kept)),
          "It does not hold the bytes of a writer that may have succeeded");
    }
  }
}
