package dev.cachette.scope;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.VaultClock;
import java.util.function.Function;

/** Runs one vault's transactions, each again and again until it commits or its time is up. */
final class TransactionRunner {
  private final SealedRecords records;
  private final VaultClock clock;
  private final LocalWrites localWrites;
  private final KnownRecords known;
  private final WriteQueue writeQueue = new WriteQueue();

  TransactionRunner(
      SealedRecords records, VaultClock clock, LocalWrites localWrites, KnownRecords known) {
    this.records = records;
    this.clock = clock;
    this.localWrites = localWrites;
    this.known = known;
  }

  <R> R run(StoredScope scope, Deadline deadline, Function<Draft, R> body) {
    Admission admission = new Admission(writeQueue, deadline);
    try (admission) {
      for (int conflicts = 0; ; deadline.backOff(conflicts++)) {
        deadline.left();
        long correction = clock.confirm();
        try (Transaction transaction =
            new Transaction(records, clock, localWrites, known, admission)) {
          R result;
          try {
            result = body.apply(transaction.draft(scope));
          } catch (RuntimeException e) {
            rethrowIfItStands(transaction, e);
            continue;
          }
          // The body has not seen what was guessed, so a wrong guess is no reason to run it again.
          if (commit(transaction, correction)
              || (transaction.dropGuesses() && commit(transaction, correction))) {
            return result;
          }
        }
      }
    } catch (OutOfMemoryError e) {
      throw admission.memory.explain(e);
    }
  }

  private boolean commit(Transaction transaction, long correction) {
    WriteSet writes;
    try {
      writes = transaction.prepare();
    } catch (RuntimeException e) {
      rethrowIfItStands(transaction, e);
      return false;
    }
    // If the system clock was set meanwhile, the body may have gone by the wrong time.
    return clock.confirm() == correction && transaction.commit(writes);
  }

  /** A failure that the data caused counts only if that state of the data existed. */
  private static void rethrowIfItStands(Transaction transaction, RuntimeException failure) {
    if (failure instanceof BackendUnavailableException
        || failure instanceof OperationTimeoutException
        || failure instanceof OperationInterruptedException
        || transaction.readsHold()) {
      throw failure;
    }
  }
}
