package dev.cachette.postgres;

import dev.cachette.remote.JdbcConnection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** Statements put together from constant pieces, each with its parameters. */
final class SqlBuilder {
  private final StringBuilder text = new StringBuilder(2048);
  private final List<Object> parameters = new ArrayList<>();

  SqlBuilder add(String piece, Object... values) {
    text.append(piece);
    Collections.addAll(parameters, values);
    return this;
  }

  /** Runs them, and reads the one row that they give. */
  <T> T row(PostgresConnection connection, JdbcConnection.Reader<T> reader) {
    return connection.row(text.toString(), reader, parameters.toArray());
  }

  static <T> byte[][] column(Collection<T> rows, Function<T, byte[]> field) {
    return rows.stream().map(field).toArray(byte[][]::new);
  }
}
