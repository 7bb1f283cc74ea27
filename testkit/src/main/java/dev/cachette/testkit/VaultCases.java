package dev.cachette.testkit;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.RecoveryKey;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A fresh backend for each test, and vaults on it that are closed afterwards. */
abstract class VaultCases {
  protected static final Item<String> TOKEN = Item.of("token", String.class);
  protected static final Item<String> OTHER = Item.of("other", String.class);
  protected static final Item<Integer> COUNT = Item.of("count", Integer.class);
  protected static final Duration HOUR = Duration.ofHours(1);

  protected final ManualClock clock = new ManualClock();
  protected final RecoveryKey key = RecoveryKey.generate();
  protected final BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
  protected final Supplier<Backend> backends;
  protected Backend backend;

  /** The backend, with faults. Only a vault that is opened on this meets them. */
  protected FaultyBackend faults;

  private final List<Vault> vaults = new CopyOnWriteArrayList<>();

  protected VaultCases(Supplier<Backend> backends) {
    this.backends = backends;
  }

  @BeforeEach
  protected final void makeBackend() {
    backend = backends.get();
    faults = FaultyBackend.over(backend);
  }

  @AfterEach
  protected final void closeVaults() {
    faults.heal();
    vaults.forEach(Vault::close);
  }

  protected final VaultBuilder builder(Backend place) {
    return Vault.builder(place).clock(clock).onFailure(failures::add);
  }

  protected final Vault open(VaultBuilder builder) {
    Vault opened = builder.openOrCreate(key);
    vaults.add(opened);
    return opened;
  }

  /** Opens the vault without a cache or faults, as another process would. */
  protected final Vault reopen() {
    return open(builder(backend));
  }

  /** Returns the ids of everything stored but the header. */
  protected final List<RecordId> recordIds() {
    return faults.records().stream().skip(1).map(StoredRecord::id).toList();
  }
}
