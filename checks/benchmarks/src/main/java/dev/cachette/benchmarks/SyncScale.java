package dev.cachette.benchmarks;

import dev.cachette.Item;
import dev.cachette.Statistics;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.sync.Sync;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What sync costs as a namespace grows, between two devices on SQLite and a remote on PostgreSQL.
 */
final class SyncScale {
  private SyncScale() {}

  static void table() {
    Figure.heading(
        "Items of 1 KiB, in 128 MiB",
        "First send, each",
        "First receipt, each",
        "Remote calls when idle",
        "Remote calls for one edit, sent and received",
        "Local calls for it");
    for (int items : List.of(100, 100_000)) {
      try (ChildProcess child =
          SampleData.child(
              "128m",
              SyncScale.class,
              items,
              SampleData.newAddress("postgres"),
              SampleData.newFile(),
              SampleData.newFile())) {
        child.lineWith("sent");
        Figure.row(items, child.line());
        child.finish();
      }
    }
  }

  private static long calls(List<Vault> vaults) {
    return vaults.stream()
        .map(Vault::statistics)
        .mapToLong(
            made -> made.count(Statistics.Activity.READ) + made.count(Statistics.Activity.COMMIT))
        .sum();
  }

  public static void main(String[] arguments) throws Exception {
    int items = Integer.parseInt(arguments[0]);
    RecoveryKey key = RecoveryKey.generate();
    Function<String, Vault> open =
        address -> Vault.builder(Backend.at(address)).withoutSweeps().openOrCreate(key);
    List<Vault> remotes = List.of(open.apply(arguments[1]), open.apply(arguments[1]));
    List<Vault> devices = List.of(open.apply(arguments[2]), open.apply(arguments[3]));
    Storage edited = devices.get(0).namespace("main");
    for (int first = 0; first < items; first += 100) {
      int from = first;
      edited.transact(
          tx ->
              IntStream.range(from, from + 100)
                  .forEach(n -> tx.set(Item.of("item-" + n, String.class), SampleData.text(1024))));
    }
    List<Sync> syncs =
        IntStream.range(0, 2)
            .mapToObj(
                n ->
                    Sync.builder(devices.get(n), () -> remotes.get(n))
                        .include(devices.get(n).namespace("main"))
                        .manual()
                        .start())
            .toList();
    double send = Figure.time(syncs.get(0)::now);
    System.out.println("sent");
    double receipt = Figure.time(syncs.get(1)::now);
    Item<String> item = Item.of("item-0", String.class);
    long remote = 0;
    long local = 0;
    for (String value : List.of("first", "second")) {
      // Until the notices of earlier writes have come, they would be counted too.
      Thread.sleep(1000);
      syncs.forEach(Sync::now);
      remote = calls(remotes);
      local = calls(devices);
      edited.set(item, value);
      syncs.forEach(Sync::now);
      remote = calls(remotes) - remote;
      local = calls(devices) - local;
      SampleData.present(devices.get(1).namespace("main").get(item).filter(value::equals));
    }
    long idle = calls(remotes);
    syncs.get(1).now();
    System.out.printf(
        "%s | %s | %d | %d | %d%n",
        Figure.duration(send / items),
        Figure.duration(receipt / items),
        calls(remotes) - idle,
        remote,
        local);
    devices.forEach(Vault::close);
  }
}
