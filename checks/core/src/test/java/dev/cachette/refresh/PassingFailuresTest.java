package dev.cachette.refresh;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import dev.cachette.Storage;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import dev.cachette.testkit.support.ForwardingSession;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Failures that pass must cost neither a refresh token nor a background loop. */
class PassingFailuresTest extends MemoryVaultCases {
  private final AtomicReference<Throwable> commitsFail = new AtomicReference<>();
  private final List<String> spent = new CopyOnWriteArrayList<>();

  static Stream<Throwable> failures() {
    return Stream.of(
        new ReadOnlyException("read-only"),
        new BackendUnavailableException("down"),
        new OutcomeUnknownException("unknown"),
        new OperationTimeoutException("locked"),
        new DamagedException("being restored"),
        new IllegalStateException("a backend's bug"),
        new OutOfMemoryError());
  }

  private Storage failing() {
    Backend place =
        timeout ->
            new ForwardingSession(backend.connect(timeout)) {
              @Override
              public boolean commit(Batch batch, Duration wait) {
                Throwable failure = batch.written().isEmpty() ? null : commitsFail.get();
                if (failure instanceof Error error) {
                  throw error;
                }
                if (failure instanceof RuntimeException exception) {
                  throw exception;
                }
                return super.commit(batch, wait);
              }
            };
    return open(builder(place)).namespace("main");
  }

  private Loaded<String> trade(Optional<String> previous) {
    spent.add(previous.orElseThrow());
    return Loaded.of(previous.orElseThrow() + "+", HOUR);
  }

  private Refresher<String> failingWhileTheIssuerAnswers(Throwable failure) {
    Refresher<String> refresher =
        Refresher.builder(
                failing(),
                TOKEN,
                previous -> {
                  commitsFail.set(failure);
                  return trade(previous);
                })
            .lease(Duration.ofMillis(800))
            .start();
    refresher.set("old", HOUR);
    return refresher;
  }

  @ParameterizedTest
  @MethodSource("failures")
  void answerIsStoredWhenWritesReturn(Throwable failure) {
    Refresher<String> refresher = failingWhileTheIssuerAnswers(failure);
    Future<Optional<String>> result = Await.inThread(() -> refresher.refresh("old"));
    assertEquals(failure.getClass(), Await.next(failures).getClass());
    commitsFail.set(null);
    assertEquals(Optional.of("old+"), Await.result(result));
    assertEquals(List.of("old"), spent);
  }

  @Test
  void readOnlySpellLongerThanTheLeaseLetsNoRivalSpendTheOldToken() {
    Refresher<String> holder = failingWhileTheIssuerAnswers(new ReadOnlyException("read-only"));
    Refresher<String> rival = Refresher.of(failing(), TOKEN, this::trade);
    Future<Optional<String>> result = Await.inThread(() -> holder.refresh("old"));
    Await.until("the issuer has answered", () -> !spent.isEmpty());
    Deadline spell = Deadline.after(Duration.ofSeconds(2));
    Await.until(
        "the rival is served",
        () -> {
          if (spell.passed()) {
            commitsFail.set(null);
          }
          try {
            return rival.refresh("old").equals(Optional.of("old+"));
          } catch (ReadOnlyException e) {
            return false;
          }
        });
    assertEquals(Optional.of("old+"), Await.result(result));
    assertEquals(List.of("old"), spent);
  }

  @Test
  void errorInOneRenewalDoesNotEndALease() {
    Storage storage = failing();
    Refresher<String> slow =
        Refresher.builder(
                storage,
                TOKEN,
                previous -> {
                  commitsFail.set(new OutOfMemoryError());
                  assertInstanceOf(OutOfMemoryError.class, Await.next(failures));
                  Set<UUID> before = versions();
                  commitsFail.set(null);
                  Await.until("the lease is renewed", () -> !versions().equals(before));
                  return trade(previous);
                })
            .lease(Duration.ofMillis(200))
            .start();
    slow.set("old", HOUR);
    assertEquals(Optional.of("old+"), slow.refresh("old"));
  }

  private Set<UUID> versions() {
    return faults.records().stream().map(StoredRecord::version).collect(Collectors.toSet());
  }
}
