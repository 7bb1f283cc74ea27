package dev.cachette.error;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/**
 * The place that holds a slot's secret could not be asked, or refused to answer. The secret may
 * well be there, so a later try can succeed.
 */
public final class KeystoreUnavailableException extends CachetteException {
  private static final long serialVersionUID = 1;

  /**
   * Why a key service refused. Later versions may add reasons. A key that is gone gives {@link
   * KeyMissingException} instead.
   */
  public enum Reason {
    /** The caller lacks the right, or gave a wrong token or PIN. */
    DENIED,
    /** It was asked too often. */
    THROTTLED,
    /** The key is there, but is turned off or about to be deleted. */
    DISABLED,
    /** Anything else, such as no answer. */
    OTHER
  }

  private final Reason reason;

  /** Takes a message that says what happened and what to do, and holds no secret. */
  public KeystoreUnavailableException(String message) {
    this(message, null);
  }

  /** Also takes a cause, which must hold no secret either. */
  public KeystoreUnavailableException(String message, @Nullable Throwable cause) {
    this(Reason.OTHER, message, cause);
  }

  /** Also takes the reason. */
  public KeystoreUnavailableException(Reason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = requireNonNull(reason);
  }

  /** Returns why the place refused. */
  public Reason reason() {
    return requireNonNullElse(reason, Reason.OTHER);
  }
}
