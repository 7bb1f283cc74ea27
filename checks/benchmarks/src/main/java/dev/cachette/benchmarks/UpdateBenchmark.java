package dev.cachette.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Every thread updates the same item. */
@State(Scope.Benchmark)
public class UpdateBenchmark {
  private static final Item<Long> COUNT = Item.of("count", Long.class);

  @Param({"sqlite"})
  public String who = "";

  private @Nullable Storage storage;

  @Setup
  public void open() {
    storage =
        Vault.create(Backend.at(SampleData.newAddress(who)), RecoveryKey.generate())
            .namespace("main");
  }

  @Benchmark
  public long update() {
    return requireNonNull(storage).update(COUNT, n -> n.orElse(0L) + 1);
  }
}
