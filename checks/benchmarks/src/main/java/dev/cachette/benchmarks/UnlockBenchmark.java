package dev.cachette.benchmarks;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.Passphrase;
import dev.cachette.sqlite.Sqlite;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Opening a SQLite vault by passphrase, beside its Argon2 alone. */
@State(Scope.Benchmark)
public class UnlockBenchmark {
  @Param({"cachette", "argon2"})
  public String who = "";

  private final Passphrase passphrase = Passphrase.of("correct horse".toCharArray());
  private final Backend backend = Sqlite.at(SampleData.newFile());

  @Setup
  public void create() {
    Vault.create(backend, passphrase).close();
  }

  @Benchmark
  public Object unlock() {
    if (who.equals("argon2")) {
      return OnlyArgon2.hash();
    }
    try (Vault vault = Vault.open(backend, passphrase)) {
      return vault.id();
    }
  }
}
