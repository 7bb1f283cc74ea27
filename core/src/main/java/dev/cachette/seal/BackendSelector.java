package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.StoredRecord;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.timing.Meters;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Opens or makes a vault on the first suitable backend of a list. */
public record BackendSelector(
    List<KeySource> sources,
    boolean mayOpen,
    boolean mayCreate,
    boolean readOnly,
    HeaderGuard guard,
    VaultClock clock,
    Duration timeout,
    Consumer<Throwable> report,
    Meters meters,
    Executor threads) {
  public record Taken(Backend backend, SealedRecords records) {}

  private record Candidate(Backend backend, Backend.Session session) {}

  /** Reports why, if a later backend is taken because an earlier one failed. */
  @SuppressWarnings("ReferenceEquality") // A proxy that forwards every call does not equal itself.
  public Taken take(List<Backend> backends) {
    List<Candidate> connected = new ArrayList<>();
    List<BackendUnavailableException> failures = new ArrayList<>();
    try {
      Taken taken = take(backends, connected, failures);
      connected.removeIf(candidate -> candidate.session() == taken.records().session());
      failures.forEach(report);
      return taken;
    } finally {
      connected.forEach(candidate -> candidate.session().close());
    }
  }

  private Taken take(
      List<Backend> backends,
      List<Candidate> connected,
      List<BackendUnavailableException> failures) {
    Checkpoint seen = guard.witnessed();
    List<Candidate> empty = new ArrayList<>();
    for (Backend backend : backends) {
      Candidate candidate;
      Optional<StoredRecord> header;
      try {
        candidate = new Candidate(backend, new MeteredSession(backend.connect(timeout), meters));
        connected.add(candidate);
        header = VaultOpener.findHeader(candidate.session());
      } catch (BackendUnavailableException e) {
        failures.add(e);
        continue;
      }
      if (header.isPresent()) {
        return open(candidate, header.get(), seen);
      }
      empty.add(candidate);
    }
    for (Candidate candidate :
        mayCreate && !guard.expectsVault(seen) ? empty : List.<Candidate>of()) {
      guard.requireWritable();
      Optional<HeaderTracker> created;
      try {
        created = create(candidate);
      } catch (BackendUnavailableException e) {
        failures.add(e);
        continue;
      }
      return created.isPresent()
          ? taken(candidate, created.get())
          : open(
              candidate,
              VaultOpener.findHeader(candidate.session()).orElseThrow(VaultOpener::headerGone),
              seen);
    }
    // A backend that did not answer may hold the vault, so "no vault" would be a guess.
    if (!failures.isEmpty()) {
      BackendUnavailableException first = failures.get(0);
      failures.stream().filter(failure -> !failure.equals(first)).forEach(first::addSuppressed);
      throw first;
    }
    String places = backends.stream().map(Backend::toString).collect(Collectors.joining(" or "));
    if (guard.expectsVault(seen)) {
      throw guard.missing(seen, places);
    }
    throw new NoVaultException(
        "There is no vault at " + places + ". Check the place, or create one.");
  }

  private Optional<HeaderTracker> create(Candidate candidate) {
    if (readOnly) {
      throw new ReadOnlyException(
          "There is no vault at "
              + candidate.backend()
              + ", and a read-only open cannot make one.");
    }
    clock.follow(candidate.session()::serverTime, report);
    return VaultOpener.create(candidate.session(), sources, guard, clock.millis(), timeout);
  }

  private Taken open(Candidate candidate, StoredRecord header, @Nullable Checkpoint seen) {
    if (!mayOpen) {
      throw new VaultExistsException(
          "There is a vault at "
              + candidate.backend()
              + " already. Open it, or choose another place.");
    }
    clock.follow(candidate.session()::serverTime, report);
    return taken(candidate, VaultOpener.unlock(candidate.session(), header, sources, guard, seen));
  }

  private Taken taken(Candidate candidate, HeaderTracker header) {
    return new Taken(
        candidate.backend(), new SealedRecords(candidate.session(), header, readOnly, threads));
  }
}
