package dev.cachette.postgres;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.remote.RetryableFailure;
import java.sql.SQLException;
import java.util.Set;
import java.util.regex.Pattern;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * What SQLSTATE codes mean for a vault. A pool's exceptions can quote its URL, so none is kept as a
 * cause, and only the words of the server, its driver and the JDK are passed on.
 */
final class PostgresErrors {
  /** Errors that abort a transaction: bad data or state, no right, no room, or a cancellation. */
  private static final Pattern REFUSAL =
      Pattern.compile("(0A|22|23|25|26|3F|42|53|54|55|P0)...|40001|40P01|57014");

  private PostgresErrors() {}

  private static String state(SQLException e) {
    return String.valueOf(e.getSQLState());
  }

  static boolean isRefusal(SQLException e) {
    return REFUSAL.matcher(state(e)).matches();
  }

  static boolean isCancellation(SQLException e) {
    return state(e).equals("57014");
  }

  static boolean isInFailedTransaction(SQLException e) {
    return state(e).equals("25P02");
  }

  static boolean isReadOnly(SQLException e) {
    return state(e).equals("25006");
  }

  static boolean isDuplicate(SQLException e) {
    return Set.of("23505", "42P07", "42710").contains(state(e));
  }

  static RuntimeException refused(String place, SQLException e) {
    String reason = describe(e);
    return switch (state(e)) {
      case "55P03", "40001", "40P01" ->
          new RetryableFailure(RetryableFailure.Category.LOCKED, reason);
      case "57014" ->
          new OperationTimeoutException(
              place + " gave up: " + reason + ". Nothing was written. Try again.");
      case "25006" ->
          new ReadOnlyException(
              place
                  + " is read-only, so nothing was written. Use a role and a server that can write.");
      case "42P01", "42703" ->
          new DamagedException(
              place + " has lost a table or a column: " + reason + ". Restore it from a backup.");
      default ->
          new BackendUnavailableException(
              "%s refused: %s. Nothing was written. %s"
                  .formatted(
                      place,
                      reason,
                      state(e).equals("42501") || state(e).equals("3F000")
                          ? "Have the tables made and rights granted as docs/postgres.md shows."
                          : "Check the server's log."));
    };
  }

  static RetryableFailure broken(Exception e) {
    return new RetryableFailure(RetryableFailure.Category.BROKEN, describe(e));
  }

  private static String describe(Exception e) {
    for (Throwable cause : RetryableFailure.chain(e)) {
      if (cause instanceof PSQLException failure) {
        ServerErrorMessage said = failure.getServerErrorMessage();
        if (said != null) {
          return "the server said \"" + said.getMessage() + "\" (" + state(failure) + ")";
        }
        String words = String.valueOf(failure.getMessage());
        if (failure.getCause() == null && !words.contains("jdbc:")) {
          return "the driver said \"" + words + "\"";
        }
      }
    }
    return RetryableFailure.describe(e);
  }
}
