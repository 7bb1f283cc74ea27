package dev.cachette.sync;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.TypeRef;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.ManualClock;
import dev.cachette.testkit.support.Await;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A local vault and its sync, which runs only when told. Its calls to the remote can be made to
 * fail.
 */
final class Device implements AutoCloseable {
  static final RecoveryKey KEY = RecoveryKey.generate();
  static final Item<Set<String>> TAGS = Item.of("tags", new TypeRef<Set<String>>() {});
  final FaultyBackend disk = FaultyBackend.over(Backend.memory());
  final ManualClock clock = new ManualClock();
  final FaultyBackend network;
  final List<Throwable> failures = new CopyOnWriteArrayList<>();
  Vault vault;
  Sync sync;
  Storage bucket;
  Storage items;

  Device(Backend remote) {
    network = FaultyBackend.over(remote);
    restart();
  }

  /** Forgets all that was in memory, as a kill does. */
  void restart() {
    close();
    vault =
        Vault.builder(disk).clock(clock).onFailure(failures::add).withoutSweeps().openOrCreate(KEY);
    bucket = vault.bucket("settings");
    items = vault.namespace("logins");
    sync = builder().manual().start();
  }

  Sync.Builder builder() {
    return Sync.builder(vault, () -> Vault.builder(network).withoutSweeps().openOrCreate(KEY))
        .include(bucket)
        .include(items)
        .merge(
            TAGS,
            (mine, theirs) ->
                Stream.concat(mine.stream(), theirs.stream()).collect(Collectors.toSet()));
  }

  static Item<String> item(String name) {
    return Item.of(name, String.class);
  }

  /** Takes edits such as {@code a=1}, and a bare name for a removal, in one transaction. */
  static void edit(Storage storage, String... edits) {
    storage.transact(
        tx -> {
          for (String edit : edits) {
            String[] parts = edit.split("=", 2);
            if (parts.length == 1) {
              tx.remove(item(edit));
            } else {
              tx.set(item(parts[0]), parts[1]);
            }
          }
        });
  }

  static SortedMap<String, String> contents(Storage storage) {
    Snapshot all = storage.getAll();
    SortedMap<String, String> texts = new TreeMap<>();
    all.names()
        .forEach(
            name -> texts.put(name, all.get(Item.raw(name)).orElseThrow().text().orElseThrow()));
    return texts;
  }

  static SortedSet<String> conflicts(Storage storage) {
    return Conflict.in(storage).stream()
        .map(
            conflict ->
                conflict.name() + "=" + conflict.value(Item.raw("any")).text().orElseThrow())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Puts a backend back as it was. */
  static void restore(Backend backend, List<StoredRecord> backup) {
    Set<RecordId> kept = backup.stream().map(StoredRecord::id).collect(Collectors.toSet());
    try (Backend.Session session = backend.connect(Await.PATIENCE)) {
      assertTrue(
          session.commit(
              new Batch(
                  List.of(),
                  backup,
                  FaultyBackend.over(backend).records().stream()
                      .map(StoredRecord::id)
                      .filter(id -> !kept.contains(id))
                      .toList()),
              Await.PATIENCE));
    }
  }

  @Override
  public void close() {
    if (vault != null) {
      vault.close();
    }
  }
}
