package dev.cachette.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Randomness;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.Lock;

/** Prepared statements on a connection of the thread's own, with ids as long as a record's. */
final class BareSql implements Store {
  static final String UPSERT =
      "INSERT INTO bare VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET bytes = excluded.bytes";

  private final Connection connection;
  private final Lock writing;
  private final PreparedStatement select;
  private final PreparedStatement upsert;
  private final List<byte[]> ids;
  private final SampleData.Cycle<byte[]> cycle;

  /** Whoever shares the lock takes turns to write. */
  BareSql(Connection connection, String type, List<String> names, Lock writing)
      throws SQLException {
    this.connection = connection;
    this.writing = writing;
    try (Statement ddl = connection.createStatement()) {
      ddl.execute(
          "CREATE TABLE IF NOT EXISTS bare (id " + type + " PRIMARY KEY, bytes " + type + ")");
    }
    select = connection.prepareStatement("SELECT bytes FROM bare WHERE id = ?");
    upsert = connection.prepareStatement(UPSERT);
    ids = names.stream().map(name -> Randomness.bytes(32)).toList();
    List<byte[]> shuffled = new ArrayList<>(ids);
    Collections.shuffle(shuffled, new Random(1));
    cycle = new SampleData.Cycle<>(shuffled);
  }

  @Override
  public Object get() throws SQLException {
    select.setBytes(1, cycle.next());
    try (ResultSet row = select.executeQuery()) {
      row.next();
      return requireNonNull(row.getBytes(1));
    }
  }

  @Override
  public void set(String value) throws SQLException {
    bind(cycle.next(), value);
    writing.lock();
    try {
      upsert.executeUpdate();
    } finally {
      writing.unlock();
    }
  }

  @Override
  public void add(String value) throws SQLException {
    bind(Randomness.bytes(32), value);
    upsert.executeUpdate();
  }

  @Override
  public void setAll(String value) throws SQLException {
    writing.lock();
    try {
      connection.setAutoCommit(false);
      for (byte[] id : ids) {
        bind(id, value);
        upsert.executeUpdate();
      }
      connection.setAutoCommit(true);
    } finally {
      writing.unlock();
    }
  }

  private void bind(byte[] id, String value) throws SQLException {
    upsert.setBytes(1, id);
    upsert.setBytes(2, value.getBytes(UTF_8));
  }
}
