package dev.cachette.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.CachePolicy;
import dev.cachette.Codec;
import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Slot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Subscription;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refresher;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.support.ForwardingSession;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;

/** Brings about every kind of failure, with a marker in each name, value and passphrase. */
final class FailureScenarios {
  static final String MARKER = "Qz7MarkerXw4";
  private static final Item<String> TEXT = TextItems.item(MARKER + " text");
  private static final Item<Account> ACCOUNT = Item.of(MARKER + " account", Account.class);

  record Account(String owner, int balance) {}

  private final Set<Class<?>> driven = new HashSet<>();
  private final Passphrase passphrase = Passphrase.of((MARKER + " right").toCharArray());
  private final FakeKeystore keystore = new FakeKeystore();
  private final FaultyBackend faults;
  private final OutputCapture traces;

  FailureScenarios(Backend backend, OutputCapture traces) {
    faults = FaultyBackend.over(backend);
    this.traces = traces;
  }

  /**
   * Returns the classes that were thrown. The last step gets the open vault, with marked items in
   * it.
   */
  Set<Class<?>> drive(Consumer<Vault> atLast) {
    fails(NoVaultException.class, () -> Vault.open(faults, passphrase));
    // With the default handler, so that background failures reach the log.
    try (Vault vault =
        Vault.builder(faults).cache(CachePolicy.ofBytes(1 << 20)).create(keystore, passphrase)) {
      unlocking(vault);
      wrongClock();
      for (Storage storage : List.of(vault.namespace(MARKER), vault.bucket(MARKER))) {
        storage.set(TEXT, MARKER);
        storage.set(ACCOUNT, new Account(MARKER, 1), Duration.ofDays(1));
        Stream.of(
                vault,
                storage,
                TEXT,
                passphrase,
                storage.getAll(),
                storage.get(Item.raw(TEXT.name())),
                vault.keys().slots(),
                Loaded.of(MARKER, Duration.ofDays(1)))
            .forEach(traces::add);
        badValues(storage);
        refusedWrites(storage);
        backendFaults(storage);
        failingCallbacks(storage);
      }
      damage(vault);
      vault.namespace(MARKER).set(TEXT, MARKER);
      atLast.accept(vault);
    }
    return driven;
  }

  private void unlocking(Vault vault) {
    fails(VaultExistsException.class, () -> Vault.create(faults, passphrase));
    fails(VaultExistsException.class, () -> vault.maintenance().copyTo(faults));
    fails(
        WrongSecretException.class, () -> Vault.open(faults, Passphrase.of(MARKER.toCharArray())));
    fails(InvalidValueException.class, () -> Passphrase.of((MARKER + "\ud800").toCharArray()));
    fails(LimitExceededException.class, () -> Passphrase.of(MARKER.repeat(400).toCharArray()));
    fails(InvalidValueException.class, () -> RecoveryKey.parse(MARKER));
    fails(InvalidValueException.class, () -> vault.keys().remove(MARKER));
    fails(KeyMissingException.class, () -> Vault.open(faults, new FakeKeystore()));
    keystore.refuseNext();
    fails(KeystoreUnavailableException.class, () -> Vault.open(faults, keystore));
    RecoveryKey spare = RecoveryKey.generate();
    Slot slot = vault.keys().add(spare);
    try (Vault revoked = Vault.open(faults, spare)) {
      vault.keys().remove(slot.id());
      fails(SlotRevokedException.class, () -> revoked.namespace(MARKER).set(TEXT, MARKER));
    }
  }

  private void wrongClock() {
    Backend dayAhead =
        timeout ->
            new ForwardingSession(faults.connect(timeout)) {
              @Override
              public Optional<Instant> serverTime() {
                return Optional.of(Instant.now().plus(Duration.ofDays(1)));
              }
            };
    Vault.builder(dayAhead)
        .readOnly()
        .onFailure(
            failure -> {
              traces.add(failure);
              driven.add(failure.getClass());
            })
        .open(keystore)
        .close();
  }

  private void badValues(Storage storage) {
    for (String json :
        List.of(
            MARKER,
            "\"" + MARKER + "\"",
            "{\"" + MARKER + "\":1}",
            "{\"balance\":\"" + MARKER + "\"}",
            "{\"owner\":\"" + MARKER)) {
      storage.set(TextItems.item(ACCOUNT.name()), json);
      fails(InvalidValueException.class, () -> storage.get(ACCOUNT));
    }
    fails(
        InvalidValueException.class,
        () -> storage.set(Item.raw(MARKER), StoredValue.ofJson("{" + MARKER)));
    fails(InvalidValueException.class, () -> storage.set(TEXT, MARKER + "\ud800"));
    fails(
        InvalidValueException.class,
        () -> storage.get(TEXT.validatedBy(String::isEmpty, "must be empty")));
    fails(
        InvalidValueException.class, () -> storage.get(TEXT.normalisedBy(FailureScenarios::quote)));
    fails(
        InvalidValueException.class,
        () -> storage.get(TEXT.migrateTo(Integer.class, Integer::valueOf)));
    fails(
        InvalidValueException.class,
        () ->
            storage.set(
                Item.of(
                    MARKER,
                    Codec.<String>of(text -> quote(text).getBytes(UTF_8), FailureScenarios::quote)),
                MARKER));
    storage.set(TextItems.item(MARKER).migrateTo(String.class, text -> text), MARKER);
    fails(NewerFormatException.class, () -> storage.get(TextItems.item(MARKER)));
  }

  private void refusedWrites(Storage storage) {
    fails(LimitExceededException.class, () -> TextItems.item(MARKER.repeat(100)));
    fails(LimitExceededException.class, () -> storage.set(TEXT, MARKER.repeat(1_500_000)));
    fails(
        LimitExceededException.class,
        () ->
            storage.set(
                Item.raw(MARKER), StoredValue.ofJson(("{\"" + MARKER + "\":").repeat(300))));
    fails(
        LimitExceededException.class,
        () -> storage.withQuota(Quota.NONE.maxItemBytes(1)).set(TEXT, MARKER));
    fails(
        LimitExceededException.class,
        () -> storage.withQuota(Quota.NONE.maxItems(1)).set(TextItems.item(MARKER + 2), MARKER));
    fails(ReadOnlyException.class, () -> storage.readOnly().set(TEXT, MARKER));
    fails(ReadOnlyException.class, () -> storage.withManaged(storage).remove(TEXT));
  }

  private void backendFaults(Storage storage) {
    faults.failAfter(0);
    fails(BackendUnavailableException.class, () -> storage.set(TEXT, MARKER));
    faults.beforeNext(
        FaultyBackend.Call.COMMIT,
        () -> {
          throw new OutcomeUnknownException("The test lost a commit.");
        });
    fails(OutcomeUnknownException.class, () -> storage.set(TEXT, MARKER));
    faults.delay(Duration.ofMillis(20));
    fails(
        OperationTimeoutException.class,
        () -> storage.withTimeout(Duration.ofMillis(1)).set(TEXT, MARKER));
    faults.heal();
    Thread.currentThread().interrupt();
    fails(OperationInterruptedException.class, () -> storage.set(TEXT, MARKER));
    assertTrue(Thread.interrupted());
  }

  private void failingCallbacks(Storage storage) {
    CompletableFuture<Object> second = new CompletableFuture<>();
    AtomicBoolean thrown = new AtomicBoolean();
    try (Subscription watch =
        storage.watch(
            TEXT,
            change -> {
              traces.add(change);
              if (!thrown.getAndSet(true)) {
                storage.set(TEXT, MARKER + " again");
                quote(change.newValue());
              }
              second.complete(change);
            })) {
      storage.set(TEXT, MARKER + " watched");
      second.join();
    }
    try (Refresher<String> refresher =
        Refresher.of(
            storage,
            TextItems.item(MARKER + " token"),
            old -> Loaded.of(quote(MARKER), Duration.ofDays(1)))) {
      fails(RefreshFailedException.class, refresher::get);
    }
  }

  private void damage(Vault vault) {
    faults.records().stream().skip(1).forEach(record -> faults.damage(record.id()));
    vault.cache().orElseThrow().invalidateAll();
    fails(DamagedException.class, () -> vault.namespace(MARKER).get(TEXT));
    fails(DamagedException.class, () -> vault.bucket(MARKER).set(TEXT, MARKER));
    fails(DamagedException.class, vault.keys()::rotate);
    assertEquals(Set.of(), vault.namespace(MARKER).names());
    vault.namespace(MARKER).clear();
  }

  /** Fails as careless user code does. */
  private static String quote(Object value) {
    throw new IllegalArgumentException(
        "Cannot use " + (value instanceof Optional<?> some ? some.orElseThrow() : value));
  }

  void fails(Class<? extends CachetteException> expected, Executable call) {
    traces.add(assertThrows(expected, call));
    driven.add(expected);
  }
}
