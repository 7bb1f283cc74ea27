package dev.cachette.remote;

import dev.cachette.backend.BackendUnavailableException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/**
 * A failure that another try may get past. It has no cause, as drivers' messages can quote a
 * password.
 */
public final class RetryableFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What is known of the request. Only after {@link #BROKEN} can it have applied. */
  public enum Category {
    /** The connection failed. */
    BROKEN,
    /** This server is not the one to ask. */
    MISDIRECTED,
    /** The server will soon be able to serve. */
    NOT_READY,
    /** Another transaction was in the way. */
    LOCKED
  }

  private final Category kind;
  private final String reason;

  /** The reason is a clause without a full stop. */
  public RetryableFailure(Category kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  public Category kind() {
    return kind;
  }

  public String reason() {
    return reason;
  }

  /**
   * Describes an {@link Error} from a driver. Only one of linkage is sure to quote no password, as
   * it names classes and members.
   */
  public static BackendUnavailableException fatal(Throwable error) {
    boolean linkage = error instanceof LinkageError;
    BackendUnavailableException failure =
        new BackendUnavailableException(
            "The driver failed with %s. Nothing was written.%s"
                .formatted(
                    linkage ? error : error.getClass().getName(),
                    linkage
                        ? " A library is missing or of the wrong version: check the dependencies."
                        : ""),
            linkage && error.getCause() == null ? error : null);
    failure.setStackTrace(error.getStackTrace());
    return failure;
  }

  /** Returns a failure, its causes and what they suppressed. */
  public static List<Throwable> chain(Throwable failure) {
    List<Throwable> chain = new ArrayList<>(List.of(failure));
    for (int i = 0; i < chain.size(); i++) {
      Stream.concat(
              Stream.ofNullable(chain.get(i).getCause()), Stream.of(chain.get(i).getSuppressed()))
          .filter(next -> !chain.contains(next))
          .forEach(chain::add);
    }
    return chain;
  }

  /** Describes a driver's failure by the JDK's own words for it, or else by its class alone. */
  public static String describe(Throwable failure) {
    for (Throwable cause : chain(failure)) {
      if (cause instanceof UnknownHostException) {
        return "the host name is unknown";
      } else if (cause instanceof SocketTimeoutException) {
        return "it did not answer in time";
      } else if (cause instanceof SSLException) {
        return "TLS failed (" + cause.getMessage() + ")";
      } else if (cause instanceof SocketException) {
        return "the connection failed (" + cause.getMessage() + ")";
      }
    }
    return "the connection failed (" + failure.getClass().getSimpleName() + ")";
  }
}
