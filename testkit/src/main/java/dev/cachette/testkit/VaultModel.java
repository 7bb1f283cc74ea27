package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Slot;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.WrongSecretException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A vault, and the plain maps that say what it should hold. Each step is done to both. */
final class VaultModel implements AutoCloseable {
  static final List<String> NAMES = List.of("a", "A", "a/b");
  private static final int MOST_SLOTS = 6;

  enum ModelStorage {
    NAMESPACE,
    OTHER_NAMESPACE,
    BUCKET;

    String scope() {
      return this == OTHER_NAMESPACE ? "other" : "main";
    }

    Storage in(Vault vault) {
      return this == BUCKET ? vault.bucket(scope()) : vault.namespace(scope());
    }
  }

  record Write(Verb verb, String name, String text, int seconds) {
    enum Verb {
      SET,
      SET_EXPIRING,
      APPEND,
      REMOVE
    }
  }

  private record ModelValue(String text, Optional<Instant> expiry) {}

  private record Way(String slotId, RecoveryKey key) {}

  private final ManualClock clock = new ManualClock();
  private final Map<ModelStorage, Map<String, ModelValue>> maps = new EnumMap<>(ModelStorage.class);
  private final List<Way> ways = new ArrayList<>();
  private final Backend backend;

  /** Stays open through the first slot, which no step removes, and follows every change of keys. */
  private final Vault bystander;

  private Vault vault;
  private int epoch = 1;

  VaultModel(Backend backend) {
    this.backend = backend;
    RecoveryKey key = RecoveryKey.generate();
    bystander = builder().create(key);
    vault = builder().open(key);
    ways.add(new Way(vault.keys().slots().get(0).id(), key));
  }

  void write(ModelStorage place, Write write) {
    apply(write, place.in(vault), map(place));
  }

  void transact(ModelStorage place, List<Write> writes, boolean aborts) {
    Function<Items, Map<String, ModelValue>> body =
        items -> {
          Map<String, ModelValue> draft = new HashMap<>(map(place));
          writes.forEach(write -> apply(write, items, draft));
          compareItems(draft, items);
          if (aborts) {
            throw new CancellationException();
          }
          return draft;
        };
    if (aborts) {
      assertThrows(CancellationException.class, () -> place.in(vault).transactAndGet(body));
    } else {
      maps.put(place, place.in(vault).transactAndGet(body));
    }
  }

  private void apply(Write write, Items items, Map<String, ModelValue> map) {
    Item<String> item = item(write.name());
    switch (write.verb()) {
      case SET -> {
        items.set(item, write.text());
        map.put(write.name(), new ModelValue(write.text(), Optional.empty()));
      }
      case SET_EXPIRING -> {
        items.set(item, write.text(), Duration.ofSeconds(write.seconds()));
        map.put(
            write.name(),
            new ModelValue(
                write.text(), Optional.of(clock.instant().plusSeconds(write.seconds()))));
      }
      case APPEND -> {
        items.update(item, old -> old.orElse("") + write.text());
        map.merge(
            write.name(),
            new ModelValue(write.text(), Optional.empty()),
            (old, added) -> new ModelValue(old.text() + added.text(), old.expiry()));
      }
      case REMOVE -> assertEquals(map.remove(write.name()) != null, items.remove(item));
    }
  }

  void clear(ModelStorage place) {
    place.in(vault).clear();
    map(place).clear();
  }

  void pass(Duration time) {
    clock.advance(time);
    maps.values()
        .forEach(
            map ->
                map.values()
                    .removeIf(
                        held ->
                            held.expiry()
                                .filter(end -> !end.isAfter(clock.instant()))
                                .isPresent()));
  }

  void purge() {
    vault.maintenance().purge();
  }

  void rotate() {
    vault.keys().rotate();
    epoch++;
  }

  void addSlot() {
    if (ways.size() < MOST_SLOTS) {
      RecoveryKey key = RecoveryKey.generate();
      ways.add(new Way(vault.keys().add(key).id(), key));
    }
  }

  void removeSlot(int choice) {
    revoke(choice, vault.keys()::remove);
    if (vault.keys().openedBy().isEmpty()) {
      reopen(choice, vault.cache().isPresent());
    }
  }

  void replaceSlot(int choice) {
    RecoveryKey key = RecoveryKey.generate();
    revoke(choice, slotId -> ways.add(new Way(vault.keys().replace(slotId, key).id(), key)));
  }

  private void revoke(int choice, Consumer<String> how) {
    if (ways.size() == 1) {
      addSlot();
    }
    Way revoked = ways.remove(1 + choice % (ways.size() - 1));
    how.accept(revoked.slotId());
    epoch++;
    assertThrows(WrongSecretException.class, () -> builder().open(revoked.key()).close());
  }

  void reopen(int choice, boolean cached) {
    vault.close();
    VaultBuilder builder = cached ? builder().cache(CachePolicy.ofBytes(1 << 20)) : builder();
    vault = builder.open(ways.get(choice % ways.size()).key());
  }

  /** Reads items through the vault that wrote them, and listings through the other. */
  void compare() {
    for (ModelStorage place : ModelStorage.values()) {
      compareItems(map(place), place.in(vault));
      Snapshot all = place.in(bystander).getAll();
      Map<String, ModelValue> found = new HashMap<>();
      all.names()
          .forEach(
              name ->
                  found.put(
                      name,
                      new ModelValue(all.get(item(name)).orElseThrow(), all.expiry(item(name)))));
      assertEquals(map(place), found, place.name());
      assertEquals(List.of(), all.damaged());
    }
    assertEquals(
        inUse(ModelStorage.NAMESPACE, ModelStorage.OTHER_NAMESPACE), bystander.namespaces());
    assertEquals(inUse(ModelStorage.BUCKET), bystander.buckets());
    assertEquals(
        ways.stream().map(Way::slotId).toList(),
        bystander.keys().slots().stream().map(Slot::id).toList());
    assertEquals(epoch, bystander.keys().epoch());
    assertFalse(bystander.keys().rotationUnfinished());
  }

  private static void compareItems(Map<String, ModelValue> map, Items items) {
    for (String name : NAMES) {
      assertEquals(
          Optional.ofNullable(map.get(name)).map(ModelValue::text), items.get(item(name)), name);
    }
  }

  private Set<String> inUse(ModelStorage... places) {
    return Arrays.stream(places)
        .filter(place -> !map(place).isEmpty())
        .map(ModelStorage::scope)
        .collect(Collectors.toSet());
  }

  private Map<String, ModelValue> map(ModelStorage place) {
    return maps.computeIfAbsent(place, empty -> new HashMap<>());
  }

  private VaultBuilder builder() {
    return Vault.builder(backend).clock(clock);
  }

  private static Item<String> item(String name) {
    return Item.of(name, String.class);
  }

  @Override
  public void close() {
    try (bystander) {
      vault.close();
    }
  }
}
