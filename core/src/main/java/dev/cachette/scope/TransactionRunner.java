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
  private final WriteQueue writeQueue = new WriteQueue();

  TransactionRunner(SealedRecords records, VaultClock clock, LocalWrites localWrites) {
    this.records = records;
    this.clock = clock;
    this.localWrites = localWrites;
  }

  <R> R run(StoredScope scope, Deadline deadline, Function<Draft, R> body) {

    Admission admission = new Admission(writeQueue, deadline);
    try (admission) {
      for (int conflicts = 0; ; deadline.backOff(conflicts++)) {
        deadline.left();
        long correction = clock.confirm();
        try (Transaction transaction = new Transaction(records, clock, localWrites, admission)) {
          R result;
          WriteSet writes;
          try {
            result = body.apply(transaction.draft(scope));
            writes = transaction.prepare();
          } catch (BackendUnavailableException
              | OperationTimeoutException
              | OperationInterruptedException e) {
            throw e;
          } catch (RuntimeException e) {
            if (transaction.readsHold()) {
              throw e;
            }
            continue;
          }
          // If the system clock was set meanwhile, the body may have gone by the wrong time.
          if (clock.confirm() == correction && transaction.commit(writes)) {
            return result;
          }
        }
      }
    } catch (OutOfMemoryError e) {
      throw admission.memory.explain(e);
    }
  }
}
