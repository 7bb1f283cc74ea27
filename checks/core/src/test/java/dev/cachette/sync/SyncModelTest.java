package dev.cachette.sync;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.FaultyBackend.Call;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;

/**
 * Five devices under random edits and faults. Every value is written once, so what became of it can
 * be told.
 */
class SyncModelTest {
  private static final int DEVICES = 5;
  private static final List<String> NAMES = List.of("a", "b", "c", "d");

  enum Kind {
    EDIT,
    EDIT_ITEM,
    REMOVE,
    REMOVE_ITEM,
    TAG,
    SYNC,
    SYNC_AGAIN,
    FAIL,
    LOSE_ANSWER,
    KILL,
    OVERLAP,
    PARTITION,
    SKEW,
    DISMISS,
    BACK_UP,
    RESTORE_REMOTE,
    RESTORE_LOCAL,
    CLONE
  }

  record Step(Kind kind, int device, int number) {}

  @Provide
  Arbitrary<List<Step>> steps() {
    return Combinators.combine(
            Arbitraries.of(Kind.class),
            Arbitraries.integers().between(0, DEVICES - 1),
            Arbitraries.integers().between(0, 47).withDistribution(RandomDistribution.uniform()))
        .as(Step::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(120)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(seed = "18", tries = 100)
  void everyPromiseHoldsWithoutRestores(@ForAll("steps") List<Step> steps) {
    new World(false)
        .run(steps.stream().filter(step -> step.kind().compareTo(Kind.BACK_UP) < 0).toList());
  }

  @Property(seed = "81", tries = 100)
  void devicesAgreeAndLoseNothingThroughRestoresAndClones(@ForAll("steps") List<Step> steps) {
    new World(true).run(steps);
  }

  private static final class World {
    private final boolean restores;
    private final FaultyBackend remote = FaultyBackend.over(Backend.memory());
    private final List<Device> devices =
        Stream.generate(() -> new Device(remote)).limit(DEVICES).toList();
    private final Map<FaultyBackend, List<StoredRecord>> backups = new HashMap<>();

    /** Values that nobody has knowingly replaced, removed or dismissed, as {@code name=value}. */
    private final Set<String> owed = new HashSet<>();

    private final Set<String> removed = new HashSet<>();
    private final Set<String> dismissed = new HashSet<>();
    private final Set<String> tags = new HashSet<>();
    private final Set<String> cloned = new HashSet<>();
    private int count;

    World(boolean restores) {
      this.restores = restores;
      Vault.create(remote, Device.KEY).close();
    }

    void run(List<Step> steps) {
      try {
        for (Step step : steps) {
          take(step);
          if (!restores) {
            devices.forEach(World::assertPairIsWhole);
          }
        }
        for (Device device : devices) {
          device.network.heal();
          device.restart();
        }
        for (int pass = 0; pass < 2; pass++) {
          devices.forEach(device -> device.sync.now());
        }
        assertSettled();
      } finally {
        devices.forEach(Device::close);
      }
    }

    private void take(Step step) {
      Device device = devices.get(step.device());
      Device other = devices.get(step.number() % DEVICES);
      int number = step.number();
      switch (step.kind()) {
        case EDIT ->
            change(
                device.bucket,
                true,
                number % 2 == 0
                    ? List.of("left", "right")
                    : List.of("left", "right", NAMES.get(number / 2 % 4))
                        .subList(number % 3 == 0 ? 0 : 2, 3));
        case EDIT_ITEM -> change(device.items, true, List.of(NAMES.get(number % 4)));
        case REMOVE ->
            change(
                device.bucket,
                false,
                number % 5 == 0 ? List.of("left", "right") : List.of(NAMES.get(number % 4)));
        case REMOVE_ITEM -> change(device.items, false, List.of(NAMES.get(number % 4)));
        case TAG -> {
          String tag = "t" + ++count;
          tags.add(tag);
          device.items.update(
              Device.TAGS,
              old ->
                  Stream.concat(old.orElse(Set.of()).stream(), Stream.of(tag))
                      .collect(Collectors.toSet()));
        }
        case SYNC, SYNC_AGAIN -> sync(device);
        case FAIL -> {
          device.network.failAfter(number % 12);
          sync(device);
        }
        case LOSE_ANSWER -> {
          device.network.afterNext(Call.COMMIT, () -> device.network.loseAnswerAfter(number % 6));
          if (number % 2 == 0) {
            device.network.loseAnswerAfter(number % 12);
          }
          sync(device);
        }
        case KILL -> {
          device.disk.failAfter(number);
          sync(device);
          device.restart();
        }
        case OVERLAP -> {
          // Between this round's capture and its apply, the user edits and another device syncs.
          device.network.beforeNext(
              Call.COMMIT,
              () -> {
                take(new Step(List.of(Kind.values()).get(number % 5), step.device(), number / 5));
                if (!other.equals(device)) {
                  sync(other);
                }
              });
          sync(device);
        }
        case PARTITION -> device.network.goDown();
        case SKEW -> device.clock.advance(Duration.ofDays(number));
        case DISMISS ->
            device.sync.conflicts().stream()
                .filter(conflict -> !conflict.name().equals("tags"))
                .skip(number % 2)
                .limit(1)
                .forEach(
                    conflict -> {
                      String value = conflict.name() + "=" + conflict.value(Device.item("any"));
                      owed.remove(value);
                      dismissed.add(value);
                      conflict.dismiss();
                    });
        case BACK_UP ->
            List.of(remote, device.disk).forEach(place -> backups.put(place, place.records()));
        case RESTORE_REMOTE ->
            Optional.ofNullable(backups.get(remote))
                .ifPresent(backup -> Device.restore(remote, backup));
        case RESTORE_LOCAL -> replaceDisk(device, backups.get(device.disk));
        case CLONE -> replaceDisk(device, other.disk.records());
      }
    }

    /** What only that disk had is lost with it, so it is shared first. */
    private void replaceDisk(Device device, List<StoredRecord> records) {
      if (records != null) {
        for (Device each : List.of(device, devices.get((devices.indexOf(device) + 1) % DEVICES))) {
          each.network.heal();
          each.restart();
          each.sync.now();
        }
        device.close();
        Device.restore(device.disk, records);
        device.restart();
        // A value that was copied before it had a base can outlive its removal, since a lost base
        // removes nothing.
        List.of(device.bucket, device.items)
            .forEach(
                storage ->
                    Device.contents(storage)
                        .forEach((name, value) -> cloned.add(name + "=" + value)));
      }
    }

    private void change(Storage storage, boolean set, List<String> names) {
      String value = "v" + ++count;
      SortedMap<String, String> before = Device.contents(storage);
      for (String name : names) {
        if (before.containsKey(name)) {
          owed.remove(name + "=" + before.get(name));
          if (!set) {
            removed.add(name + "=" + before.get(name));
          }
        }
        if (set) {
          owed.add(name + "=" + value);
        }
      }
      Device.edit(
          storage,
          names.stream().map(name -> set ? name + "=" + value : name).toArray(String[]::new));
    }

    private static void sync(Device device) {
      try {
        device.sync.now();
      } catch (BackendUnavailableException | OutcomeUnknownException meant) {
        assertTrue(meant.getMessage().contains("test") || meant.getCause() != null);
      }
      device.network.heal();
      device.disk.heal();
    }

    /** The two are only ever written together. */
    private static void assertPairIsWhole(Device device) {
      SortedMap<String, String> now = Device.contents(device.bucket);
      assertEquals(now.get("left"), now.get("right"));
    }

    private void assertSettled() {
      Device first = devices.get(0);
      Set<String> values = new HashSet<>();
      Set<String> copies = new HashSet<>();
      for (Function<Device, Storage> storage :
          List.<Function<Device, Storage>>of(device -> device.bucket, device -> device.items)) {
        Device.contents(storage.apply(first))
            .forEach((name, value) -> values.add(name + "=" + value));
        copies.addAll(Device.conflicts(storage.apply(first)));
        for (Device device : devices) {
          assertEquals(
              Device.contents(storage.apply(first)), Device.contents(storage.apply(device)));
          assertEquals(
              Device.conflicts(storage.apply(first)), Device.conflicts(storage.apply(device)));
          assertEquals(0, device.sync.status().pending());
        }
      }
      assertEquals(
          List.of(),
          owed.stream()
              .filter(value -> !values.contains(value) && !copies.contains(value))
              .toList(),
          "These were lost");
      assertEquals(
          List.of(),
          values.stream()
              .filter(value -> removed.contains(value) && !cloned.contains(value))
              .toList(),
          "These came back");
      assertEquals(
          List.of(), copies.stream().filter(dismissed::contains).toList(), "These were dismissed");
      assertEquals(tags, first.items.get(Device.TAGS).orElse(Set.of()));
    }
  }
}
