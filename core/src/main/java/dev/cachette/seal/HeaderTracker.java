package dev.cachette.seal;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.crypto.keyring.HeaderRevision;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.timing.Deadline;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps an open vault's keys in step with the header in its backend. */
public final class HeaderTracker {
  private final Backend.Session session;
  private final Keyring keyring;
  private final HeaderGuard guard;
  private final Object revising = new Object();
  private volatile Runnable onRefusal = () -> {};

  /** Set after the keyring has moved, so what is sealed after reading it is at least as new. */
  private volatile UUID version;

  HeaderTracker(Backend.Session session, Keyring keyring, UUID version, HeaderGuard guard) {
    this.session = session;
    this.keyring = keyring;
    this.version = version;
    this.guard = guard;
  }

  public Keyring keyring() {
    return keyring;
  }

  public UUID version() {
    return version;
  }

  /** Sets who is told whenever the header turns out to be gone, or cannot be followed. */
  public void onRefusal(Runnable listener) {
    onRefusal = listener;
  }

  /** Follows the stored header if it has changed, and returns it. */
  public StoredRecord reload() {
    return load(false);
  }

  /** Checks the stored bytes, even if their version is the known one. */
  public void authenticate() {
    load(true);
  }

  private StoredRecord load(boolean evenIfKnown) {
    try {
      while (true) {
        UUID before = version;
        StoredRecord stored = read();
        if (stored.version().equals(before) && !evenIfKnown) {
          return stored;
        }
        Checkpoint seen = guard.witnessed();
        stored = seen == null ? stored : read();
        if (follow(before, stored, seen)) {
          return stored;
        }
      }
    } catch (DamagedException | SlotRevokedException | NewerFormatException e) {
      onRefusal.run();
      throw e;
    }
  }

  private StoredRecord read() {
    return session.read(IdRange.HEADER).orElseThrow(VaultOpener::headerGone);
  }

  /** Declines if another thread has moved on since: its header may be the newer of the two. */
  private synchronized boolean follow(UUID before, StoredRecord stored, @Nullable Checkpoint seen) {
    if (!version.equals(before)) {
      return false;
    }
    if (!keyring.follow(stored.bytes(), seen)) {
      throw guard.refusal(requireNonNull(seen), Keyring.peek(stored.bytes()));
    }
    guard.record(keyring);
    version = stored.version();
    return true;
  }

  /** Applies an edit to the latest header, again if someone else changes it first. */
  public void revise(Deadline deadline, Consumer<HeaderRevision> edit, Runnable stored) {
    synchronized (revising) {
      guard.requireWritable();
      for (int conflicts = 0; ; deadline.backOff(conflicts++)) {
        Checkpoint seen = guard.witnessed();
        UUID base = reload().version();
        guard.require(keyring, seen);
        StoredRecord next = Commits.header(keyring.propose(edit));
        if (deadline.within(left -> Commits.commit(session, Commits.replacing(base, next), left))) {
          stored.run();
          HeaderGuard.afterCommit(() -> follow(base, next, null));
          return;
        }
      }
    }
  }
}
