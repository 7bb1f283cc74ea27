package dev.cachette.cli.shell;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;

/** The exit codes. Scripts depend on them, so they never change. */
public final class Exit {
  public static final int DONE = 0;
  public static final int OTHER = 1;
  public static final int BAD_INPUT = 2;
  public static final int ABSENT = 3;
  public static final int LOCKED = 4;
  public static final int DAMAGED = 5;
  public static final int UNAVAILABLE = 6;

  private Exit() {}

  /** Returns the code for a failure. */
  public static int of(Throwable e) {
    if (e instanceof CommandFailure failure) {
      return failure.exit();
    }
    if (e instanceof InvalidValueException || e instanceof LimitExceededException) {
      return BAD_INPUT;
    }
    if (e instanceof NoVaultException) {
      return ABSENT;
    }
    if (e instanceof WrongSecretException
        || e instanceof KeyMissingException
        || e instanceof KeystoreUnavailableException
        || e instanceof SlotRevokedException) {
      return LOCKED;
    }
    if (e instanceof DamagedException) {
      return DAMAGED;
    }
    return e instanceof BackendUnavailableException || e instanceof OperationTimeoutException
        ? UNAVAILABLE
        : OTHER;
  }
}
